/// The definitions of `lp/successive_lp.hpp`.
#pragma once

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/detail/smooth_slp.hpp>
#include <headrace/lp/successive_lp.hpp>

namespace headrace::lp {

HEADRACE_INLINE NonlinearResult maximize_by_lps(Session& session, const Nonlinear& problem,
                                                double tolerance, int max_iterations) {
  if (!(tolerance > 0) || max_iterations < 1) {
    headrace::detail::fail(
        "maximize_by_lps: the tolerance is {}, and max_iterations {}. Give numbers above zero.",
        tolerance, max_iterations);
  }
  return detail::SmoothSlp{problem, session, tolerance, max_iterations}.run();
}

}  // namespace headrace::lp
