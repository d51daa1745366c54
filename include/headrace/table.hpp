/// Curves and surfaces.
#pragma once

#include <headrace/table/breakpoints.hpp>
#include <headrace/table/compose.hpp>
#include <headrace/table/curvature.hpp>
#include <headrace/table/curve.hpp>
#include <headrace/table/surface.hpp>
#include <headrace/table/table.hpp>
