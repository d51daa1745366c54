/// A nonlinear optimizer that needs only an LP solver: linearize, and step within a trust region.
///
/// The region and the elastic rows are those of `Refine`.
#pragma once

#include <headrace/lp/nonlinear.hpp>
#include <headrace/lp/session.hpp>
#include <headrace/lp/trust_region.hpp>

namespace headrace::lp {

/// Searches for a local optimum from the problem's `start`. It ends when the objective has stopped
/// improving by the share `tolerance`, or after `max_iterations` LPs.
/// @throws Error unless `tolerance` and `max_iterations` are above zero.
/// @throws SolverError if the solver fails.
[[nodiscard]] NonlinearResult maximize_by_lps(Session& session, const Nonlinear& problem,
                                              double tolerance, int max_iterations);

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/successive_lp.ipp>
#endif
