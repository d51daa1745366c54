/// Keeps a cut valid where a solver's tolerance, times a penalty, is as large as a real cost.
///
/// A solver may let a slack be a ten-millionth below zero. Its duals are then those of the penalty,
/// and do not go with its objective. Training comes to just such states, where a steep cut meets a
/// flat one.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/lp/session.hpp>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::sddp::detail {

/// An error is harmless if it is this share of the objective, or that of the terms that it comes
/// from.
inline constexpr double harmless_gap = 1e-9;
inline constexpr double proof_rounding = 1e-15;

[[nodiscard]] inline double activity_of(const lp::Problem& problem, int row,
                                        const std::vector<double>& values) {
  double sum = 0;
  for (int k = problem.row_start[row]; k < problem.row_start[row + 1]; ++k)
    sum += problem.entry_value[k] * values[problem.entry_column[k]];
  return sum;
}

/// By how much the objective of a minimization exceeds what its duals prove. Zero if that is
/// rounding.
[[nodiscard]] inline double unproven(const lp::Problem& problem, const lp::Result& result) {
  double gap = 0;
  double terms = 0;
  const auto add = [&](double price, double value, double lower, double upper) {
    const double bound = price > 0 ? lower : upper;
    gap += std::isfinite(bound) ? price * (value - bound) : 0;
    terms += std::abs(price * value);
  };
  for (int j = 0; j < problem.columns(); ++j) {
    if (result.reduced_costs[j] != 0)
      add(result.reduced_costs[j], result.values[j], problem.column_lower[j],
          problem.column_upper[j]);
  }
  for (int i = 0; i < problem.rows(); ++i) {
    if (result.duals[i] != 0)
      add(result.duals[i], activity_of(problem, i, result.values), problem.row_lower[i],
          problem.row_upper[i]);
  }
  return std::abs(gap) > harmless_gap * std::abs(result.objective) + proof_rounding * terms ? gap
                                                                                            : 0;
}

/// Whether an answer goes with its duals, and keeps the cuts, which are the rows from `first_cut`
/// on. A steep cut is scaled down, so that a solver may miss it by a real cost.
[[nodiscard]] inline bool is_precise(const lp::Problem& problem, const lp::Result& result,
                                     int first_cut) {
  for (int i = first_cut; i < problem.rows(); ++i) {
    if (problem.row_lower[i] - activity_of(problem, i, result.values) >
        harmless_gap * std::abs(result.objective) + proof_rounding * std::abs(problem.row_lower[i]))
      return false;
  }
  return !result.has_duals || unproven(problem, result) == 0;
}

/// One round of iterative refinement: the same LP, moved to
/// an answer and magnified until what that misses is plain to the solver. None if it fails.
[[nodiscard]] inline std::optional<lp::Result> magnified(lp::Session session,
                                                         const lp::Problem& problem,
                                                         const lp::Result& rough) {
  constexpr double farthest = 1e9;  // a longer way is no correction
  constexpr double noise = 1e-15;
  std::vector<double> activities(problem.rows());
  double miss = 0;
  for (int i = 0; i < problem.rows(); ++i) {
    const double value = activities[i] = activity_of(problem, i, rough.values);
    double steepest = 1;
    for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k)
      steepest = std::max(steepest, std::abs(problem.entry_value[k]));
    // A row with a dual should be on its bound.
    const double outside = std::max(problem.row_lower[i] - value, value - problem.row_upper[i]);
    miss = std::max(miss, (rough.duals[i] == 0 ? outside : std::abs(outside)) / steepest);
  }
  if (miss == 0) return std::nullopt;

  lp::Problem moved = problem;
  const auto move = [&](double& bound, double value) {
    const double way =
        std::abs(bound - value) <= noise * std::abs(value) ? 0 : (bound - value) / miss;
    bound = std::abs(way) > farthest ? way * infinity : way;
  };
  for (int j = 0; j < problem.columns(); ++j) {
    for (auto* bounds : {&moved.column_lower, &moved.column_upper})
      move((*bounds)[j], rough.values[j]);
  }
  for (int i = 0; i < problem.rows(); ++i) {
    for (auto* bounds : {&moved.row_lower, &moved.row_upper}) move((*bounds)[i], activities[i]);
  }
  try {
    lp::Result result = session.solve(std::move(moved));
    if (!result.has_duals) return std::nullopt;
    for (int j = 0; j < problem.columns(); ++j)
      result.values[j] = rough.values[j] + miss * result.values[j];
    result.objective = std::inner_product(problem.cost.begin(), problem.cost.end(),
                                          result.values.begin(), problem.offset);
    return result;
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace headrace::sddp::detail
