/// The definitions of `model/solution.hpp`.
#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/bound.hpp>
#include <headrace/model/detail/results/gap.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/detail/results/sizes.hpp>
#include <headrace/model/solution.hpp>

namespace headrace {

HEADRACE_INLINE Status Solution::status() const { return outcome_->result.status; }

HEADRACE_INLINE bool Solution::has_values() const { return outcome_->result.feasible; }

HEADRACE_INLINE bool Solution::has_duals() const {
  return has_values() && outcome_->result.has_duals;
}

HEADRACE_INLINE const std::string& Solution::message() const { return outcome_->result.message; }

HEADRACE_INLINE int Solution::lp_solves() const { return outcome_->lp_solves; }

HEADRACE_INLINE double Solution::objective() const { return solved().result.objective; }

HEADRACE_INLINE double Solution::bound() const { return outcome_->result.bound; }

HEADRACE_INLINE double Solution::gap() const {
  return outcome_->proven && has_values() ? detail::gap_of(*outcome_) : infinity;
}

HEADRACE_INLINE double Solution::true_objective() const {
  const detail::Definition& sum = data().objective;
  return detail::total(data(), solved().slot_values.truth, sum.at(0), sum.constants[0]);
}

HEADRACE_INLINE std::vector<double> Solution::values(AnySeries series) const {
  return detail::each_step(data(), series, solved().slot_values.believed);
}

HEADRACE_INLINE std::vector<double> Solution::true_values(AnySeries series) const {
  return detail::each_step(data(), series, solved().slot_values.truth);
}

HEADRACE_INLINE double Solution::dual(ConstraintHandle constraint) const {
  const detail::LoweringRecord& record = solved().record;
  const int index = data().find_constraint(detail::Access::key(constraint));
  if (!has_duals()) {
    detail::fail(
        "'{}' has no dual. Duals need an optimal solution, and a solver that reports them.",
        detail::constraint_text(data(), index));
  }
  const int row = record.row_of[index];
  const detail::Rewrite* rewrite = record.rewrite_of(index);
  const lp::Result& result = outcome_->result;
  if (rewrite == nullptr) return row < 0 ? 0 : result.duals[row];

  const double dual = row < 0 ? result.reduced_costs[rewrite->column] : result.duals[row];
  const bool upper = (dual > 0) == (data().sense == lp::Sense::maximize);
  if (row < 0 && !(upper ? rewrite->holds_upper : rewrite->holds_lower)) return 0;
  return dual * (upper ? rewrite->band.upper : rewrite->band.lower).rate + 0.0;
}

HEADRACE_INLINE SlotError Solution::error(AnySeries series) const {
  return worst_of(data().find(detail::Access::key(series)));
}

HEADRACE_INLINE std::vector<double> Solution::step_errors(AnySeries series) const {
  std::vector<double> errors = detail::each_step(data(), series, solved().slot_values.worst);
  const std::vector<double> truth = true_values(series);
  for (const int t : data().timeline.steps())
    errors[t] = detail::add_cancelling(errors[t], -truth[t]);
  return errors;
}

HEADRACE_INLINE std::vector<SlotError> Solution::errors() const {
  std::vector<SlotError> all;
  for (int q = 0; q < solved().record.data().size(); ++q) {
    if (data().quantities[q].is_function_in_use()) all.push_back(worst_of(q));
  }
  return all;
}

HEADRACE_INLINE std::vector<std::string> Solution::tables_at_their_ends() const {
  std::vector<std::string> found;
  for (int q = 0; q < solved().record.data().size(); ++q) {
    const detail::Quantity& slot = data().quantities[q];
    if (slot.kind != detail::Kind::function || slot.unnamed) continue;
    note_ends(found, q, 0);
    if (slot.function->is_surface()) note_ends(found, q, 1);
  }
  return found;
}

HEADRACE_INLINE Solution::Solution(std::shared_ptr<const detail::Outcome> outcome)
    : outcome_{std::move(outcome)} {}

HEADRACE_INLINE detail::Reader Solution::believed() const {
  return {data(), solved().slot_values.believed};
}

HEADRACE_INLINE detail::Reader Solution::truth() const {
  return {data(), solved().slot_values.truth};
}

HEADRACE_INLINE const detail::ModelData& Solution::data() const { return outcome_->record.data(); }

HEADRACE_INLINE const detail::Outcome& Solution::solved() const {
  if (!has_values()) {
    detail::fail(
        "The solution has no values, as its status is '{}'. {}{}Check status() or has_values() "
        "first.",
        to_string(status()), message(), message().empty() ? "" : " ");
  }
  return *outcome_;
}

HEADRACE_INLINE void Solution::note_ends(std::vector<std::string>& found, int index,
                                         int axis) const {
  constexpr double at_end = 1e-6;  // of what the table's rows cover
  const detail::Quantity& slot = data().quantities[index];
  const double rows = outcome_->record.analysis->rows(index, axis).width();
  for (const auto side : {&Interval::lower, &Interval::upper}) {
    for (const int t : slot.steps()) {
      const auto [x_limits, z_limits] = outcome_->record.analysis->table_limits({index, t});
      const double end = (axis == 0 ? x_limits : z_limits).*side;
      const detail::Cell argument{slot.sources[axis], t};
      if (!(std::abs(detail::value_at(data(), outcome_->slot_values.truth, argument) - end) <=
            at_end * rows))
        continue;
      found.push_back(detail::formatted("{}: {} is at {}, the end of its table", slot.name,
                                        data().name(argument), detail::show(end)));
      break;
    }
  }
}

HEADRACE_INLINE SlotError Solution::worst_of(int index) const {
  const detail::SlotValues& slot_values = solved().slot_values;
  return detail::worst_error(data().quantities[index], slot_values.worst, slot_values.truth);
}

}  // namespace headrace
