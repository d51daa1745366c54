/// A direction along which a problem's objective improves for ever.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <headrace/lp/session.hpp>

namespace headrace::lp::detail {

/// Of the steepest rays within the unit box, the shortest, so that no column moves idly. Empty if
/// there is none.
[[nodiscard]] inline std::vector<double> improving_ray(Session& session, const Problem& problem) {
  constexpr double least_slope = 1e-8;  // of the sizes of the objective's terms
  constexpr double tolerance =
      1e-9;  // on the slope that is kept, and on a move within the unit box
  const auto open = [](double bound) { return std::abs(bound) >= huge; };
  const double sign = problem.sense == Sense::maximize ? 1 : -1;
  // Column 2j is how far column j rises, and column 2j + 1 how far it falls.
  Problem cone{.sense = Sense::maximize};
  for (int j = 0; j < problem.columns(); ++j) {
    cone.add_column({0, open(problem.column_upper[j]) ? 1.0 : 0.0}, sign * problem.cost[j]);
    cone.add_column({0, open(problem.column_lower[j]) ? 1.0 : 0.0}, -sign * problem.cost[j]);
  }
  for (int i = 0; i < problem.rows(); ++i) {
    for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k) {
      cone.add_entry(2 * problem.entry_column[k], problem.entry_value[k]);
      cone.add_entry(2 * problem.entry_column[k] + 1, -problem.entry_value[k]);
    }
    cone.close_row(
        {open(problem.row_lower[i]) ? -infinity : 0, open(problem.row_upper[i]) ? infinity : 0});
  }
  const Result steepest = session.solve(cone);
  double terms = 0;
  for (int j = 0; steepest.feasible && j < cone.columns(); ++j) {
    terms += std::abs(cone.cost[j] * steepest.values[j]);
    if (cone.cost[j] != 0) cone.add_entry(j, cone.cost[j]);
  }
  if (!(steepest.objective > least_slope * terms)) return {};
  cone.close_row({.lower = (1 - tolerance) * steepest.objective});
  std::fill(cone.cost.begin(), cone.cost.end(), -1);
  const Result shortest = session.solve(cone);
  const std::vector<double>& moves = (shortest.feasible ? shortest : steepest).values;
  std::vector<double> ray(problem.columns());
  for (std::size_t j = 0; j < ray.size(); ++j) {
    const double move = moves[2 * j] - moves[2 * j + 1];
    ray[j] = std::abs(move) > tolerance ? move : 0;
  }
  return ray;
}

}  // namespace headrace::lp::detail
