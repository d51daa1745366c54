/// A nonlinear optimizer that needs only an LP solver: linearize, and step within a trust region.
///
/// The region and the elastic rows are those of `Refine`.
#pragma once

#include <utility>

#include <headrace/lp/nonlinear.hpp>
#include <headrace/lp/session.hpp>
#include <headrace/lp/trust_region.hpp>

namespace headrace::lp {

struct SuccessiveLpOptions {
  double tolerance = 1e-7;  ///< the share by which the objective must have stopped improving
  int max_iterations = 500;
};

/// An `Optimizer`. One thread at a time may use it.
class SuccessiveLp {
 public:
  /// @throws Error unless both options are above zero.
  explicit SuccessiveLp(Session session, SuccessiveLpOptions options = {});

  /// The same, with a session of its own.
  template <Solver S>
  explicit SuccessiveLp(S solver, SuccessiveLpOptions options = {})
      : SuccessiveLp{Session{std::move(solver)}, options} {}

  /// Searches for a local optimum from the problem's `start`.
  [[nodiscard]] NonlinearResult maximize(const Nonlinear& problem);

 private:
  Session session_;
  SuccessiveLpOptions options_;
};

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/successive_lp.ipp>
#endif
