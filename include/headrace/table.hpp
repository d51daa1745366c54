/// Curves and surfaces.
#pragma once

#include <headrace/table/breakpoints.hpp>
#include <headrace/table/compose.hpp>
#include <headrace/table/curvature.hpp>
#include <headrace/table/curve.hpp>
#include <headrace/table/detail/envelope.hpp>
#include <headrace/table/detail/inverse.hpp>
#include <headrace/table/detail/polyline.hpp>
#include <headrace/table/surface.hpp>
#include <headrace/table/table.hpp>
