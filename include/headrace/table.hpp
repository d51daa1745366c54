/// Curves and surfaces, from tables or from formulas.
#pragma once

#include <headrace/table/breakpoints.hpp>
#include <headrace/table/compose.hpp>
#include <headrace/table/curvature.hpp>
#include <headrace/table/curve.hpp>
#include <headrace/table/smooth.hpp>
#include <headrace/table/surface.hpp>
#include <headrace/table/table.hpp>
