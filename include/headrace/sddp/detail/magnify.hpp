/// One round of iterative refinement of an LP's answer.
///
/// The same LP is moved to that answer, in its values and in its duals, and magnified until what
/// the answer misses is plain to the solver. All that is far larger than that is cut down to size.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/lp/session.hpp>
#include <headrace/sddp/detail/proof.hpp>
#include <numeric>
#include <optional>
#include <utility>

namespace headrace::sddp::detail {

/// The most by which the values miss a row, or the bound of one that has a dual, in units of a
/// column.
[[nodiscard]] inline double largest_miss(const lp::Problem& problem, const lp::Result& rough) {
  double miss = 0;
  for (int i = 0; i < problem.rows(); ++i) {
    const double value = activity_of(problem, i, rough.values);
    double steepest = 1;
    for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k)
      steepest = (std::max)(steepest, std::abs(problem.entry_value[k]));
    const double outside = (std::max)(problem.row_lower[i] - value, value - problem.row_upper[i]);
    miss = (std::max)(miss, (rough.duals[i] == 0 ? outside : std::abs(outside)) / steepest);
  }
  return miss;
}

/// It mends the prices if the proof found a wrong one, and otherwise the values. None if it fails.
[[nodiscard]] inline std::optional<lp::Result> magnified(lp::Session session,
                                                         const lp::Problem& problem,
                                                         const lp::Result& rough,
                                                         const Proof& proof) {
  constexpr double farthest = 1e9;  // a longer way is no correction
  constexpr double dearest =
      1e4;  // times the wrong price, which is enough to hold a column in place
  constexpr double cheapest = 1e-6;
  const bool prices = proof.wrong_price > 0;
  const double length = prices ? 1 : largest_miss(problem, rough);
  if (length == 0) return std::nullopt;
  const auto way_to = [&](Interval bounds, double value) {
    for (double* bound : {&bounds.lower, &bounds.upper}) {
      const double way = std::abs(*bound - value) <= proof_rounding * std::abs(value)
                             ? 0
                             : (*bound - value) / length;
      *bound = !prices && std::abs(way) > farthest ? way * infinity : way;
    }
    return prices ? hull(bounds, {0, 0}) : bounds;
  };
  const auto price_of = [&](double rate) {
    const double share = rate / proof.wrong_price;
    return std::abs(share) < cheapest ? 0 : std::clamp(share, -dearest, dearest);
  };

  lp::Problem moved;
  for (int j = 0; j < problem.columns(); ++j) {
    moved.add_column(way_to({problem.column_lower[j], problem.column_upper[j]}, rough.values[j]),
                     prices ? price_of(rough.reduced_costs[j]) : problem.cost[j]);
  }
  for (int i = 0; i < problem.rows(); ++i) {
    for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k)
      moved.add_entry(problem.entry_column[k], problem.entry_value[k]);
    const Interval room =
        way_to({problem.row_lower[i], problem.row_upper[i]}, activity_of(problem, i, rough.values));
    // A row's dual becomes the price of its slack.
    const bool priced =
        prices && rough.duals[i] != 0 && problem.row_lower[i] != problem.row_upper[i];
    if (priced)
      moved.add_entry(
          moved.add_column(room, (std::min)(dearest, std::abs(rough.duals[i]) / proof.wrong_price) *
                                     (rough.duals[i] > 0 ? 1 : -1)),
          -1);
    moved.close_row(priced ? Interval{0, 0} : room);
  }
  try {
    lp::Result result = session.solve(std::move(moved));
    if (!result.has_duals) return std::nullopt;
    result.values.resize(problem.columns());
    for (int j = 0; j < problem.columns(); ++j)
      result.values[j] = std::clamp(rough.values[j] + length * result.values[j],
                                    problem.column_lower[j], problem.column_upper[j]);
    for (int i = 0; prices && i < problem.rows(); ++i)
      result.duals[i] =
          headrace::detail::add_cancelling(rough.duals[i], proof.wrong_price * result.duals[i]);
    result.objective = std::inner_product(problem.cost.begin(), problem.cost.end(),
                                          result.values.begin(), problem.offset);
    return result;
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace headrace::sddp::detail
