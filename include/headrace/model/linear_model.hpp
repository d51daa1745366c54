/// A model as the LP that a solver gets, in the user's own units.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/expr/handles.hpp>
#include <headrace/lp/lp_format.hpp>
#include <headrace/lp/mps.hpp>
#include <headrace/model/detail/lowering/lowering.hpp>
#include <headrace/model/explanation.hpp>
#include <headrace/model/solution.hpp>
#include <headrace/model/table_views.hpp>

namespace headrace {

/// A series that the LP reads before the first step, and not as a decision.
struct LookBack {
  std::string name{};
  bool approximate =
      false;  ///< it is a table of a decision, taken as its line. Otherwise, a number
};

/// What `Model::linearize` gives. Later changes to the model do not touch it.
class LinearModel {
 public:
  explicit LinearModel(detail::Lowered lowered)
      : problem_{std::move(lowered.problem)}, record_{std::move(lowered.record)} {}

  /// The arrays. `<headrace/lp/eigen.hpp>` opens them as Eigen.
  [[nodiscard]] const lp::Problem& problem() const& { return problem_; }
  [[nodiscard]] lp::Problem problem() && { return std::move(problem_); }

  [[nodiscard]] lp::Names names() const { return detail::make_names(record_, false); }

  /// The column of a variable at one step, or of a scalar.
  [[nodiscard]] int column(Term<Linear> variable) const {
    const detail::ModelData& data = record_.data();
    const detail::Cell cell = data.find(variable.place);
    if (cell.step < 0) data.refuse_step(cell);
    if (data[cell].kind != detail::Kind::variable) {
      detail::fail("{} has no column, as it is not a decision. Ask for a variable.",
                   data.name(cell));
    }
    return record_.analysis->first_column(cell.quantity) + cell.step;
  }

  /// The row of a constraint. None if it became a bound, or always holds.
  [[nodiscard]] std::optional<int> row(ConstraintHandle constraint) const {
    const int index = record_.row_of[record_.data().find_constraint(constraint.key)];
    return index < 0 ? std::nullopt : std::optional{index};
  }

  /// Reads a result of `problem()`, to which rows and columns may have been appended.
  [[nodiscard]] Solution solution(lp::Result result) const {
    if (result.feasible &&
        (std::cmp_less(result.values.size(), record_.columns) ||
         (result.has_duals && std::cmp_less(result.duals.size(), record_.rows)))) {
      detail::fail(
          "The result has fewer columns or rows than this linear model. Solve its own problem().");
    }
    return Solution{std::make_shared<const detail::Outcome>(record_, std::move(result))};
  }

  /// Each use of a table, and what became of it.
  [[nodiscard]] std::vector<Use> uses() const { return detail::list_uses(record_); }

  [[nodiscard]] std::vector<LookBack> look_backs() const {
    std::vector<LookBack> all;
    for (int q = 0; q < record_.data().size(); ++q) {
      if (record_.past[q] != detail::Past::unread)
        all.push_back({record_.data().quantities[q].name, record_.past[q] == detail::Past::line});
    }
    return all;
  }

  /// Each table, with the forms that it took.
  [[nodiscard]] std::vector<TableView> tables() const { return detail::view_tables(record_); }

  /// The uses as text.
  [[nodiscard]] std::string explain(Detail detail = Detail::full) const {
    return detail::explanation_text(uses(), detail);
  }

  [[nodiscard]] std::string to_mps() const { return lp::to_mps(problem_, names()); }
  [[nodiscard]] std::string to_lp() const { return lp::to_lp(problem_, names()); }

 private:
  lp::Problem problem_;
  detail::LoweringRecord record_;
};

}  // namespace headrace
