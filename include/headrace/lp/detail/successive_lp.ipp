/// The definitions of `lp/successive_lp.hpp`.
#pragma once

#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/detail/smooth_slp.hpp>
#include <headrace/lp/successive_lp.hpp>

namespace headrace::lp {

HEADRACE_INLINE SuccessiveLp::SuccessiveLp(Session session, SuccessiveLpOptions options)
    : session_{std::move(session)}, options_{options} {
  if (!(options.tolerance > 0) || options.max_iterations < 1) {
    headrace::detail::fail(
        "successive LPs: the tolerance is {}, and max_iterations {}. Give numbers above zero.",
        options.tolerance, options.max_iterations);
  }
}

HEADRACE_INLINE NonlinearResult SuccessiveLp::maximize(const Nonlinear& problem) {
  return detail::SmoothSlp{problem, session_, options_.tolerance, options_.max_iterations}.run();
}

}  // namespace headrace::lp
