/// Handles and expressions.
#pragma once

#include <headrace/expr/arithmetic.hpp>
#include <headrace/expr/comparison.hpp>
#include <headrace/expr/expression.hpp>
#include <headrace/expr/handles.hpp>
#include <headrace/expr/nodes.hpp>
#include <headrace/expr/nonlinear.hpp>
#include <headrace/expr/sum.hpp>
