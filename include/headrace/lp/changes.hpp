/// The difference between two problems of the same dimensions, for a solver that edits in place.
#pragma once

#include <vector>

#include <headrace/lp/view.hpp>

namespace headrace::lp {

/// A coefficient's new value. It may be new to the matrix; zero removes it.
struct EntryChange {
  int row = 0;       ///< the index of its row
  int column = 0;    ///< the index of its column
  double value = 0;  ///< the new coefficient
};

/// What differs from the last view. New bounds and costs are in the view that comes with it.
struct Changes {
  std::vector<int> costs{};            ///< the columns whose cost changed, ascending
  std::vector<int> column_bounds{};    ///< the columns with a changed bound, ascending
  std::vector<int> row_bounds{};       ///< the rows with a changed bound, ascending
  std::vector<EntryChange> entries{};  ///< the coefficients that changed, row by row
};

/// What an `EditableSolver` must change to go from one view to another of the same dimensions.
[[nodiscard]] Changes changes_between(const ProblemView& before, const ProblemView& after);

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/changes.ipp>
#endif
