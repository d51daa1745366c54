/// The sizes beyond which a problem's numbers count as infinite, or as zero.
#pragma once

#include <headrace/core/error.hpp>
#include <headrace/lp/problem.hpp>

namespace headrace::lp {

/// A bound this large is no bound, and any other number this large is refused.
inline constexpr double huge = 1e20;
/// A cost, coefficient or bound smaller than this is zero.
inline constexpr double negligible = 1e-30;

}  // namespace headrace::lp
