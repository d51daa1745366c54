/// The short way to lower a constraint that repeats an earlier one at other steps.
///
/// A variable's columns are in the order of its steps. So if a constraint has only variables and
/// inputs, its row is the earlier row with a number added to each column, and nothing needs
/// substituting.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <headrace/model/detail/lowering/analysis.hpp>

namespace headrace::detail {

class Stencils {
 public:
  Stencils(const Analysis& analysis, lp::Problem& problem)
      : analysis_{analysis},
        constraints_{analysis.data().constraints},
        problem_{problem},
        stencils_(constraints_.patterns()) {}

  /// Keeps the row that a constraint has just become, if those like it can copy it.
  void learn(int constraint, int row) {
    Stencil& stencil = stencils_[constraints_.pattern(constraint)];
    if (row < 0 || stencil.row >= 0) return;
    Stencil made{row, constraints_.shift(constraint), analysis_.data().timeline.size()};
    for (const StoredTerm term : constraints_.terms(constraint)) {
      const Cell cell = term.cell();
      const Quantity& quantity = analysis_.data()[cell];
      if (cell.step < 0 ||
          (quantity.kind != Kind::input && !analysis_.layout(cell.quantity).all_free))
        return;
      made.earliest = (std::min)(made.earliest, cell.step);
      if (quantity.kind == Kind::input)
        made.inputs.push_back({term.coefficient(), &quantity.inputs[cell.step]});
    }
    stencil = std::move(made);
  }

  /// Adds a constraint's row and returns it, or -1 if it has to take the long way.
  [[nodiscard, gnu::flatten]] int copy(int constraint) {
    const Stencil& stencil = stencils_[constraints_.pattern(constraint)];
    const int shift = constraints_.shift(constraint) - stencil.shift;
    const Interval bounds = constraints_.bounds(constraint);
    if (stencil.row < 0 || stencil.earliest + shift < 0 || bounds == Interval{}) return -1;
    for (int k = problem_.row_start[stencil.row], end = problem_.row_start[stencil.row + 1];
         k < end; ++k)
      problem_.add_entry(problem_.entry_column[k] + shift, problem_.entry_value[k]);
    double constant = 0;
    for (const Known& input : stencil.inputs)
      constant = add_cancelling(constant, input.coefficient * input.value[shift]);
    return problem_.close_row({add_cancelling(bounds.lower, -constant) + 0.0,
                               add_cancelling(bounds.upper, -constant) + 0.0});
  }

 private:
  struct Known {
    double coefficient = 0;
    const double* value = nullptr;
  };

  struct Stencil {
    int row = -1;
    int shift = 0;
    int earliest = 0;  ///< of the steps in that row
    std::vector<Known> inputs{};
  };

  const Analysis& analysis_;
  const Constraints& constraints_;
  lp::Problem& problem_;
  std::vector<Stencil> stencils_;  ///< by pattern
};

}  // namespace headrace::detail
