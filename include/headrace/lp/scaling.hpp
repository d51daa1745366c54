/// Scale factors that bring a problem's numbers to where solvers' absolute tolerances suit them.
#pragma once

#include <vector>

#include <headrace/lp/naming.hpp>
#include <headrace/lp/problem.hpp>
#include <headrace/lp/survey.hpp>

namespace headrace::lp {

/// The factors between a caller's problem and the solver's. They are powers of two, so that scaling
/// is exactly reversible. Both lists are empty if all their factors are 1.
struct Scaling {
  std::vector<double> columns{};  ///< the caller's value is the solver's times this
  std::vector<double> rows{};     ///< the solver's row is the caller's times this
  double objective = 1;           ///< the solver's objective is the caller's times this

  /// The factor of column `j`, which is 1 if there is no list. The index is not checked.
  [[nodiscard]] double column(int j) const { return columns.empty() ? 1 : columns[j]; }
  /// The factor of row `i`, which is 1 if there is no list. The index is not checked.
  [[nodiscard]] double row(int i) const { return rows.empty() ? 1 : rows[i]; }
  /// Whether no row or column is scaled. It does not look at `objective`.
  [[nodiscard]] bool none() const { return columns.empty() && rows.empty(); }
};

}  // namespace headrace::lp
