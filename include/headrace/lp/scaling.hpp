/// Scale factors that bring a problem's numbers to where solvers' absolute tolerances suit them.
#pragma once

#include <vector>

#include <headrace/lp/naming.hpp>
#include <headrace/lp/problem.hpp>
#include <headrace/lp/survey.hpp>

namespace headrace::lp {

/// Powers of two, so that scaling is exactly reversible. Both lists are empty if all are 1.
struct Scaling {
  std::vector<double> columns{};  ///< the caller's value is the solver's times this
  std::vector<double> rows{};     ///< the solver's row is the caller's times this
  double objective = 1;           ///< the solver's objective is the caller's times this

  [[nodiscard]] double column(int j) const { return columns.empty() ? 1 : columns[j]; }
  [[nodiscard]] double row(int i) const { return rows.empty() ? 1 : rows[i]; }
  [[nodiscard]] bool none() const { return columns.empty() && rows.empty(); }
};

}  // namespace headrace::lp
