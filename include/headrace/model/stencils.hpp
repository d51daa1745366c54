/// The short way to lower a constraint that repeats an earlier one at other steps.
///
/// A variable's columns are in the order of its steps. So if a constraint has only variables and
/// inputs, its row is the earlier row with a number added to each column, and nothing needs
/// substituting.
#pragma once

#include <algorithm>
#include <vector>

#include <headrace/lp/problem.hpp>
#include <headrace/model/analysis.hpp>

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
    bool has_inputs = false;
    int earliest = analysis_.data().timeline.size();
    for (const StoredTerm term : constraints_.terms(constraint)) {
      if (term.cell().step < 0 ||
          !(is_input(term) || analysis_.layout(term.cell().quantity).all_free))
        return;
      earliest = std::min(earliest, term.cell().step);
      has_inputs = has_inputs || is_input(term);
    }
    stencil = {row, constraints_.shift(constraint), earliest, has_inputs};
  }

  /// Adds a constraint's row and returns it, or -1 if it has to take the long way.
  [[nodiscard]] int copy(int constraint) {
    const Stencil& stencil = stencils_[constraints_.pattern(constraint)];
    const int shift = constraints_.shift(constraint) - stencil.shift;
    const Interval bounds = constraints_.bounds(constraint);
    if (stencil.row < 0 || stencil.earliest + shift < 0 || bounds == Interval{}) return -1;
    for (int k = problem_.row_start[stencil.row], end = problem_.row_start[stencil.row + 1];
         k < end; ++k)
      problem_.add_entry(problem_.entry_column[k] + shift, problem_.entry_value[k]);
    double constant = 0;
    for (const StoredTerm term : stencil.has_inputs ? constraints_.terms(constraint) : Terms{}) {
      if (is_input(term))
        constant = add_cancelling(
            constant, term.coefficient() * analysis_.data()[term.cell()].inputs[term.cell().step]);
    }
    return problem_.close_row({add_cancelling(bounds.lower, -constant) + 0.0,
                               add_cancelling(bounds.upper, -constant) + 0.0});
  }

 private:
  struct Stencil {
    int row = -1;
    int shift = 0;
    int earliest = 0;  ///< of the steps in that row
    bool has_inputs = false;
  };

  [[nodiscard]] bool is_input(StoredTerm term) const {
    return analysis_.data()[term.cell()].kind == Kind::input;
  }

  const Analysis& analysis_;
  const Constraints& constraints_;
  lp::Problem& problem_;
  std::vector<Stencil> stencils_;  ///< by pattern
};

}  // namespace headrace::detail
