/// Carries a basis from one LP of a refinement to the next, although their rows and columns differ.
///
/// It keeps where the variables and the model's own rows stood, and guesses the rest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <headrace/model/detail/modes/step_lp.hpp>
#include <headrace/model/detail/modes/subproblem.hpp>
#include <vector>

namespace headrace::detail {

class StepBasis {
 public:
  /// From the last LP of the search with secants.
  StepBasis(const LocalModel& model, const Iterate& iterate) {
    if (iterate.basis.empty()) return;
    const auto first = iterate.basis.columns.begin() + iterate.slack_columns;
    columns_.assign(first, first + std::ssize(model.bounds()));
    for (const LocalRow& row : model.rows()) rows_.push_back(iterate.basis.rows[row.row]);
  }

  void remember(const StepLp& lp, const lp::Basis& basis, int slack_columns) {
    if (basis.empty() || columns_.empty()) return;
    std::copy_n(basis.columns.begin() + slack_columns, columns_.size(), columns_.begin());
    for (std::size_t k = 0; k < rows_.size(); ++k)
      rows_[k] = lp.row_of[k] < 0 ? lp::Position::basic : basis.rows[lp.row_of[k]];
  }

  /// A basis with the right number of basic members. The solver mends it if it is singular.
  [[nodiscard]] lp::Basis guess(const StepLp& lp, int slack_columns) const {
    using lp::Position;
    if (columns_.empty()) return {};
    lp::Basis basis{std::vector(lp.problem.columns(), Position::lower),
                    std::vector(lp.problem.rows(), Position::basic)};
    std::copy(columns_.begin(), columns_.end(), basis.columns.begin() + slack_columns);
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      if (lp.row_of[k] >= 0) basis.rows[lp.row_of[k]] = rows_[k];
    }
    std::ptrdiff_t spare = lp::detail::spare_members(basis);
    // An argument that is on a bend is mostly held there.
    for (const StepAxis& axis : lp.axes) {
      const Interval straight = axis.section.straight;
      if (spare <= 0 || axis.row < 0 || (straight.lower != 0 && straight.upper != 0)) continue;
      basis.rows[axis.row] = straight.lower == 0 ? Position::lower : Position::upper;
      --spare;
    }
    for (Position& position : basis.columns) {
      if (position == Position::basic && spare > 0) {
        position = Position::lower;
        --spare;
      }
    }
    for (Position& position : basis.rows) {
      if (position != Position::basic && spare < 0) {
        position = Position::basic;
        ++spare;
      }
    }
    return basis;
  }

 private:
  std::vector<lp::Position> columns_;
  std::vector<lp::Position> rows_;
};

}  // namespace headrace::detail
