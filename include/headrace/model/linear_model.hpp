/// A model as the LP that a solver gets, in the user's own units.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <headrace/expr/handles.hpp>
#include <headrace/lp/lp_format.hpp>
#include <headrace/lp/mps.hpp>
#include <headrace/model/explanation.hpp>
#include <headrace/model/solution.hpp>
#include <headrace/model/table_views.hpp>

namespace headrace {

namespace detail {
struct Lowered;
struct LoweringRecord;
}  // namespace detail

/// A series that the LP reads before the first step, and not as a decision.
struct LookBack {
  std::string name{};  ///< the series' name
  /// True if the earlier value is a table of a decision, which the LP approximates. False if it is
  /// a plain number.
  bool approximate = false;
};

/// A model's LP, with the way back to its names and handles. `Model::linearize` returns it. It
/// outlives the model, and later changes to that do not affect it.
class LinearModel {
 public:
  /// The LP's arrays, valid while this object lives. `<headrace/lp/eigen.hpp>` opens them as Eigen
  /// objects.
  [[nodiscard]] const lp::Problem& problem() const&;
  /// Moves the LP's arrays out of a temporary, so that no reference dangles.
  [[nodiscard]] lp::Problem problem() &&;

  /// Builds a name for each column and row, such as "storage[12]".
  [[nodiscard]] lp::Names names() const;

  /// The column of a variable at one step, or of a scalar.
  /// @throws Error if the term is not a decision, its step is outside the timeline, or it is
  /// another model's.
  [[nodiscard]] int column(Term<Linear> variable) const;

  /// The row of a constraint. None if it became a bound, or always holds.
  /// @throws Error if the handle is another model's.
  [[nodiscard]] std::optional<int> row(ConstraintHandle constraint) const;

  /// Reads a result of `problem()`, to which rows and columns may have been appended.
  /// @throws Error if the result has fewer columns or rows than the problem.
  [[nodiscard]] Solution solution(lp::Result result) const;

  /// Checks a result against the assumptions that have `lp_rows`, as a solve of one LP does.
  /// `solved` is `problem()`, perhaps with other bounds or with rows and columns appended. `solve`
  /// is called at most once, and only if the result is infeasible or has a breach.
  /// @throws Error if rows whose assumption fails have made the LP infeasible or its optimum worse,
  /// or if `solved` or an optimal result is smaller than the problem.
  void check_assumptions(const lp::Problem& solved, const lp::Result& result,
                         const std::function<lp::Result(lp::Problem)>& solve) const;

  /// Each use of a table, and what became of it.
  [[nodiscard]] std::vector<Use> uses() const;

  /// The series whose values before step 0 the LP reads, other than as decisions.
  [[nodiscard]] std::vector<LookBack> look_backs() const;

  /// Each table, with the forms that it took.
  [[nodiscard]] std::vector<TableView> tables() const;

  /// The uses as text.
  [[nodiscard]] std::string explain(Detail detail = Detail::full) const;

  /// The LP as the text of an MPS file, with its names. A maximization is written negated.
  [[nodiscard]] std::string to_mps() const;
  /// The LP as the text of a file in CPLEX's LP format, with its names.
  [[nodiscard]] std::string to_lp() const;

 private:
  friend struct detail::Access;

  explicit LinearModel(detail::Lowered&& lowered);

  lp::Problem problem_;
  std::shared_ptr<const detail::LoweringRecord> record_;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/results/linear_model.ipp>
#endif
