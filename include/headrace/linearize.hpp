/// The strategy table, and the methods that make a table linear.
#pragma once

#include <headrace/linearize/line.hpp>
#include <headrace/linearize/method.hpp>
#include <headrace/linearize/methods.hpp>
#include <headrace/linearize/options.hpp>
#include <headrace/linearize/piecewise.hpp>
#include <headrace/linearize/strategy.hpp>
#include <headrace/linearize/substitution.hpp>
#include <headrace/linearize/tangent.hpp>
