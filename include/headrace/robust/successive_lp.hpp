/// The optimizer that a robust problem runs when it is given an LP solver.
#pragma once

#include <utility>

#include <headrace/lp/successive_lp.hpp>

namespace headrace::robust {

/// When successive LPs stop.
struct SuccessiveLpOptions {
  /// The share by which the objective must have stopped improving: above zero.
  double tolerance = 1e-7;
  /// After this many in one run, the status is `iteration_limit`.
  int max_iterations = 500;
};

/// An `lp::Optimizer`. One thread at a time may use it.
class SuccessiveLp {
 public:
  /// Solves its LPs in `session`.
  /// @throws Error unless both options are above zero.
  explicit SuccessiveLp(lp::Session session, SuccessiveLpOptions options = {})
      : session_{std::move(session)}, options_{options} {
    if (!(options.tolerance > 0) || options.max_iterations < 1) {
      headrace::detail::fail(
          "successive LPs: the tolerance is {}, and max_iterations {}. Give numbers above zero.",
          options.tolerance, options.max_iterations);
    }
  }

  /// The same, with a session of its own.
  template <Solver S>
  explicit SuccessiveLp(S solver, SuccessiveLpOptions options = {})
      : SuccessiveLp{lp::Session{std::move(solver)}, options} {}

  /// Searches for a local optimum from the problem's `start`.
  [[nodiscard]] lp::NonlinearResult maximize(const lp::Nonlinear& problem) {
    return lp::maximize_by_lps(session_, problem, options_.tolerance, options_.max_iterations);
  }

 private:
  lp::Session session_;
  SuccessiveLpOptions options_;
};

}  // namespace headrace::robust
