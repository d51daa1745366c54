/// Errors, units, the timeline and convexity tags.
#pragma once

#include <headrace/core/convexity.hpp>
#include <headrace/core/error.hpp>
#include <headrace/core/interval.hpp>
#include <headrace/core/number.hpp>
#include <headrace/core/timeline.hpp>
#include <headrace/core/units.hpp>
