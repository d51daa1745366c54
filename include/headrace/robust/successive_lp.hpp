/// The optimizer that a robust problem runs when it is given an LP solver.
#pragma once

#include <utility>

#include <headrace/lp/successive_lp.hpp>

namespace headrace::robust {

struct SuccessiveLpOptions {
  double tolerance = 1e-7;  ///< the share by which the objective must have stopped improving
  int max_iterations = 500;
};

/// An `lp::Optimizer`. One thread at a time may use it.
class SuccessiveLp {
 public:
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
