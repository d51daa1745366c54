/// The definitions of `model/linear_model.hpp`.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/lowering/table_views.hpp>
#include <headrace/model/detail/results/lp_assumptions.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/linear_model.hpp>

namespace headrace {

HEADRACE_INLINE const lp::Problem& LinearModel::problem() const& { return problem_; }

HEADRACE_INLINE lp::Problem LinearModel::problem() && { return std::move(problem_); }

HEADRACE_INLINE lp::Names LinearModel::names() const { return detail::make_names(*record_, false); }

HEADRACE_INLINE int LinearModel::column(Term<Linear> variable) const {
  const detail::ModelData& data = record_->data();
  const detail::Cell cell = data.find_step(detail::Access::place(variable));
  if (data[cell].kind != detail::Kind::variable) {
    detail::fail("{} has no column, as it is not a decision. Ask for a variable.", data.name(cell));
  }
  return record_->analysis->first_column(cell.quantity) + cell.step;
}

HEADRACE_INLINE std::optional<int> LinearModel::row(ConstraintHandle constraint) const {
  const int index =
      record_->row_of[record_->data().find_constraint(detail::Access::key(constraint))];
  return index < 0 ? std::nullopt : std::optional{index};
}

HEADRACE_INLINE Solution LinearModel::solution(lp::Result result) const {
  if (result.feasible &&
      (std::cmp_less(result.values.size(), record_->columns) ||
       (result.has_duals && std::cmp_less(result.duals.size(), record_->rows)))) {
    detail::fail(
        "The result has fewer columns or rows than this linear model. Solve its own problem().");
  }
  return detail::Access::make<Solution>(
      std::make_shared<const detail::Outcome>(*record_, std::move(result)));
}

HEADRACE_INLINE void LinearModel::check_assumptions(
    const lp::Problem& solved, const lp::Result& result,
    const std::function<lp::Result(lp::Problem)>& solve) const {
  const bool optimal = result.status == Status::optimal;
  if (solved.columns() < record_->columns || solved.rows() < record_->rows ||
      (optimal && std::ssize(result.values) < solved.columns()))
    detail::fail("The LP or its result is too short for this linear model. Give its own.");
  detail::LpAssumptions::check(*record_, solved, result, solve);
}

HEADRACE_INLINE LinearModel Solution::linearization() const {
  return detail::Access::make<LinearModel>(detail::Lowering::run(outcome_->record.analysis));
}

HEADRACE_INLINE std::vector<Use> LinearModel::uses() const { return detail::list_uses(*record_); }

HEADRACE_INLINE std::vector<LookBack> LinearModel::look_backs() const {
  std::vector<LookBack> all;
  for (int q = 0; q < record_->data().size(); ++q) {
    if (record_->past[q] != detail::Past::unread)
      all.push_back(
          {record_->data().quantities[q].name, record_->past[q] == detail::Past::approximated});
  }
  return all;
}

HEADRACE_INLINE std::vector<TableView> LinearModel::tables() const {
  return detail::view_tables(*record_);
}

HEADRACE_INLINE std::string LinearModel::explain(Detail detail) const {
  return detail::explanation_text(uses(), detail);
}

HEADRACE_INLINE std::string LinearModel::to_mps() const { return lp::to_mps(problem_, names()); }

HEADRACE_INLINE std::string LinearModel::to_lp() const { return lp::to_lp(problem_, names()); }

HEADRACE_INLINE LinearModel::LinearModel(detail::Lowered&& lowered)
    : problem_{std::move(lowered.problem)},
      record_{std::make_shared<const detail::LoweringRecord>(std::move(lowered.record))} {}

}  // namespace headrace
