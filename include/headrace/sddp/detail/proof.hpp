/// What the duals of a stage's answer prove, worked out on the stage's own numbers.
///
/// A cut is valid only if its duals are feasible. A solver sees to that within a tolerance on its
/// scaled copy, and beside a penalty of 1e8 that tolerance hides whole prices.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/lp/problem.hpp>
#include <headrace/lp/result.hpp>
#include <vector>

namespace headrace::sddp::detail {

/// A sum is known to this share of its terms.
inline constexpr double proof_rounding = 1e-14;

[[nodiscard]] inline double activity_of(const lp::Problem& problem, int row,
                                        const std::vector<double>& values) {
  double sum = 0;
  for (int k = problem.row_start[row]; k < problem.row_start[row + 1]; ++k)
    sum += problem.entry_value[k] * values[problem.entry_column[k]];
  return sum;
}

/// How large a stage's own numbers are. Its future is the last column, and its cuts the last rows.
struct StageSizes {
  int first_cut = 0;
  double amount = 1;  ///< the largest finite bound, which stands for how far an open column may go
  double price = 1;   ///< the least cost
};

[[nodiscard]] inline StageSizes sizes_of(const lp::Problem& base) {
  constexpr double farthest = 1e9;  // a larger bound stands for none
  StageSizes sizes{base.rows(), 0, infinity};
  for (const auto* bounds :
       {&base.column_lower, &base.column_upper, &base.row_lower, &base.row_upper}) {
    for (const double bound : *bounds)
      sizes.amount =
          std::abs(bound) < farthest ? (std::max)(sizes.amount, std::abs(bound)) : sizes.amount;
  }
  for (const double cost : base.cost)
    sizes.price = cost != 0 ? (std::min)(sizes.price, std::abs(cost)) : sizes.price;
  return {sizes.first_cut, sizes.amount > 0 ? sizes.amount : 1,
          std::isfinite(sizes.price) ? sizes.price : 1};
}

struct Proof {
  double gap = 0;  ///< by how much the objective exceeds what the duals prove
  double stray =
      0;  ///< about what columns that are open on the side of their gain could still bring
  bool tight = true;       ///< the gap is harmless, and the answer keeps every cut
  bool valid = true;       ///< what strays is harmless
  double wrong_price = 0;  ///< the largest on something that is far from the bound where it belongs
};

/// No more than the optimum, as far as a proof shows.
[[nodiscard]] inline double proven_objective(const lp::Result& result, const Proof& proof) {
  return result.objective - (std::max)(0.0, proof.gap) - (proof.valid ? 0 : proof.stray);
}

/// Checks an answer to a minimization. It zeroes each dual of the wrong sign, and works the reduced
/// costs out again.
[[nodiscard]] inline Proof prove(const lp::Problem& problem, const StageSizes& sizes,
                                 lp::Result& result) {
  constexpr double harmless_gap = 1e-9;    // of the objective
  constexpr double harmless_stray = 1e-7;  // of the least price on the largest amount
  constexpr double near_bound = 1e-6;      // of a value, or of the largest amount
  Proof proof;
  double proven = problem.offset;
  double terms = std::abs(proven);
  const auto add = [&](double price, double value, Interval bounds, double way) {
    const double bound = price > 0 ? bounds.lower : bounds.upper;
    const double distance = std::isfinite(bound) ? value - bound : (std::max)(way, std::abs(value));
    if (std::isfinite(bound)) {
      proven += price * bound;
      terms += std::abs(price * bound);
    } else {
      proof.stray += std::abs(price) * distance;
    }
    if (std::abs(distance) > near_bound * (std::max)(sizes.amount, std::abs(value)))
      proof.wrong_price = (std::max)(proof.wrong_price, std::abs(price));
  };

  std::vector<double>& rates = result.reduced_costs = problem.cost;
  std::vector<double> sizes_of_rates(rates.size());
  for (int i = 0; i < problem.rows(); ++i) {
    double& dual = result.duals[i];
    if (std::isinf(dual > 0 ? problem.row_lower[i] : problem.row_upper[i])) dual = 0;
    if (dual == 0 && i < sizes.first_cut) continue;
    const double activity = activity_of(problem, i, result.values);
    if (i >= sizes.first_cut &&
        problem.row_lower[i] - activity > harmless_gap * std::abs(result.objective) +
                                              proof_rounding * std::abs(problem.row_lower[i]))
      proof.tight = false;
    if (dual == 0) continue;
    add(dual, activity, {problem.row_lower[i], problem.row_upper[i]}, 0);
    for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k) {
      rates[problem.entry_column[k]] -= dual * problem.entry_value[k];
      sizes_of_rates[problem.entry_column[k]] += std::abs(dual * problem.entry_value[k]);
    }
  }
  for (int j = 0; j < problem.columns(); ++j) {
    if (std::abs(rates[j]) <= proof_rounding * sizes_of_rates[j]) rates[j] = 0;
    if (rates[j] != 0)
      add(rates[j], result.values[j], {problem.column_lower[j], problem.column_upper[j]},
          j + 1 < problem.columns() ? sizes.amount : std::abs(result.objective));
  }
  proof.gap =
      std::abs(result.objective - proven) <= proof_rounding * terms ? 0 : result.objective - proven;
  proof.tight = proof.tight && std::abs(proof.gap) <= harmless_gap * std::abs(result.objective);
  proof.valid = proof.stray <= harmless_stray * sizes.price * sizes.amount + proof_rounding * terms;
  return proof;
}

}  // namespace headrace::sddp::detail
