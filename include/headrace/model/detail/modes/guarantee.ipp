/// The definitions of `model/guarantee.hpp`.
#pragma once

#include <algorithm>
#include <memory>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/modes/notes.hpp>
#include <headrace/model/detail/modes/one_sided_forms.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

namespace detail {

[[nodiscard]] inline Solution solve_one_sided(const Model& model, lp::Session& session, Side side) {
  const std::shared_ptr<const Analysis> analysis = analyse(model);
  return with_assumptions_noted(solve_lowered(
      session, Lowering::run(analysis, std::make_shared<OneSidedForms>(analysis->data(), side))));
}

HEADRACE_INLINE Bracket Bracketing::run(const Model& model, lp::Session& session) const {
  const Solution conservative = solve_one_sided(model, session, Side::inner);
  const Solution relaxed = solve_one_sided(model, session, Side::outer);
  const double sign = Access::store(model).data().sign();
  double worse = conservative.has_values() ? sign * conservative.true_objective() : -infinity;
  double better = relaxed.has_values() ? sign * relaxed.bound() : infinity;
  if (conservative.status() == Status::unbounded) worse = infinity;
  if (relaxed.status() == Status::infeasible) better = -infinity;
  better = std::max(better, worse);  // they can cross by the solver's tolerance
  return {sign > 0 ? Interval{worse, better} : Interval{-better, -worse}, conservative, relaxed};
}

}  // namespace detail

HEADRACE_INLINE Solution Conservative::run(const Model& model, lp::Session& session) const {
  return detail::solve_one_sided(model, session, detail::Side::inner);
}

}  // namespace headrace
