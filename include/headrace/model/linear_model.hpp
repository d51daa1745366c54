/// A model as the LP that a solver gets, in the user's own units.
#pragma once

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
  std::string name{};
  bool approximate =
      false;  ///< it is a table of a decision, in a form with an error. Otherwise, a number
};

/// What `Model::linearize` gives. Later changes to the model do not touch it.
class LinearModel {
 public:
  /// The arrays. `<headrace/lp/eigen.hpp>` opens them as Eigen.
  [[nodiscard]] const lp::Problem& problem() const&;
  [[nodiscard]] lp::Problem problem() &&;

  [[nodiscard]] lp::Names names() const;

  /// The column of a variable at one step, or of a scalar.
  [[nodiscard]] int column(Term<Linear> variable) const;

  /// The row of a constraint. None if it became a bound, or always holds.
  [[nodiscard]] std::optional<int> row(ConstraintHandle constraint) const;

  /// Reads a result of `problem()`, to which rows and columns may have been appended.
  [[nodiscard]] Solution solution(lp::Result result) const;

  /// Each use of a table, and what became of it.
  [[nodiscard]] std::vector<Use> uses() const;

  [[nodiscard]] std::vector<LookBack> look_backs() const;

  /// Each table, with the forms that it took.
  [[nodiscard]] std::vector<TableView> tables() const;

  /// The uses as text.
  [[nodiscard]] std::string explain(Detail detail = Detail::full) const;

  [[nodiscard]] std::string to_mps() const;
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
