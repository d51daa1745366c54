/// Finds scale factors that bring a problem's numbers to where solvers' absolute tolerances suit
/// them.
///
/// Geometric passes fit, by least squares on logarithms, coefficients near 1, bounds near one
/// common size and costs near another. Bounds and costs have a small weight: enough to hold a long
/// chain of rows, or a column in no row, in place. Two shifts then set the common sizes.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/lp/detail/normalize.hpp>
#include <headrace/lp/detail/numeric_range.hpp>
#include <headrace/lp/scaling.hpp>

namespace headrace::lp::detail {

inline void apply(const Scaling& scaling, Problem& p) {
  if (scaling.none()) return;
  for (int j = 0; j < p.columns(); ++j) {
    p.cost[j] *= scaling.columns[j] * scaling.objective;
    p.column_lower[j] /= scaling.columns[j];
    p.column_upper[j] /= scaling.columns[j];
  }
  for (int i = 0; i < p.rows(); ++i) {
    p.row_lower[i] *= scaling.rows[i];
    p.row_upper[i] *= scaling.rows[i];
    for (int k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
      p.entry_value[k] *= scaling.rows[i] * scaling.columns[p.entry_column[k]];
    }
  }
}

inline void undo(Scaling scaling, Problem& p) {
  for (double& factor : scaling.columns) factor = 1 / factor;
  for (double& factor : scaling.rows) factor = 1 / factor;
  scaling.objective = 1 / scaling.objective;
  apply(scaling, p);
}

/// From this size on, a bound looks like a big M.
inline constexpr double far_bound = 1e9;
/// Typical bounds and costs are brought to 2 to this power.
inline constexpr int typical_exponent = 6;
/// By how many powers of two that gives way to a number that would else fall below 1.
inline constexpr int most_give = 12;
/// The weights of a cost and of a bound in the fit, beside a coefficient's 1.
inline constexpr float cost_weight = 0.05F;
inline constexpr float bound_weight = 0.25F;

/// A number's binary logarithm, and its weight in the fit.
struct WeightedLog {
  float size = 0;
  float weight = 0;
};

/// Whether a bound looks like a big M, which stands for no bound.
[[nodiscard]] inline bool is_far(double upper) { return upper >= far_bound && upper < infinity; }

/// Gives each number its weight in the fit.
struct LogWeigher {
  /// The share of its weight that a number keeps if it looks like a rounding error or a big M.
  float doubt = 1;

  [[nodiscard]] WeightedLog weigh(double value, float weight, bool distant = false) const {
    if (value == 0 || std::isinf(value)) return {};
    const bool doubtful = distant || std::abs(value) < residue;
    return {static_cast<float>(std::log2(std::abs(value))), doubtful ? weight * doubt : weight};
  }
  [[nodiscard]] WeightedLog entry(double value) const { return weigh(value, 1); }
  [[nodiscard]] WeightedLog cost(double value) const { return weigh(value, cost_weight); }
  /// That of the more credible of two bounds, or else of the larger.
  [[nodiscard]] WeightedLog bounds(double lower, double upper) const {
    const WeightedLog low = weigh(lower, bound_weight, is_far(-lower));
    const WeightedLog high = weigh(upper, bound_weight, is_far(upper));
    if (low.weight != high.weight) return low.weight > high.weight ? low : high;
    return low.size > high.size ? low : high;
  }
};

/// A weighted mean.
struct WeightedMean {
  double sum = 0;
  double weight = 0;

  void add(double value, double share) {
    sum += value * share;
    weight += share;
  }
  [[nodiscard]] double mean() const { return weight > 0 ? sum / weight : 0; }
};

/// The size that should become the typical one: the median of the credible sizes. It gives way to a
/// size that would else fall below 1, for solvers suffer more from small than large.
[[nodiscard]] inline double typical_size(std::vector<WeightedLog> logs) {
  float best = 0;
  for (const WeightedLog& one : logs) best = (std::max)(best, one.weight);
  std::erase_if(logs, [&](WeightedLog one) { return one.weight == 0 || one.weight < best; });
  if (logs.empty()) return typical_exponent;
  const auto smaller = [](WeightedLog a, WeightedLog b) { return a.size < b.size; };
  const auto middle = logs.begin() + static_cast<std::ptrdiff_t>((logs.size() - 1) / 2);
  std::nth_element(logs.begin(), middle, logs.end(), smaller);
  const float least = std::min_element(logs.begin(), logs.end(), smaller)->size;
  return std::clamp(least + typical_exponent, middle->size - most_give, middle->size);
}

/// Finds the exponents of the factors.
class ScaleFit {
 public:
  ScaleFit(const Problem& p, LogWeigher weigher)
      : p_{p}, column_(p.columns()), row_(p.rows()), whole_(p.columns()), mixed_(p.rows()) {
    for (const int j : p.integers) whole_[j] = 1;
    entries_.reserve(p.entries());
    for (const double value : p.entry_value) entries_.push_back(weigher.entry(value));
    for (int j = 0; j < p.columns(); ++j) {
      costs_.push_back(weigher.cost(p.cost[j]));
      column_bounds_.push_back(whole_[j] ? WeightedLog{}
                                         : weigher.bounds(p.column_lower[j], p.column_upper[j]));
    }
    for (int i = 0; i < p.rows(); ++i) {
      for (int k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
        if (!whole_[p.entry_column[k]]) mixed_[i] = 1;
      }
      row_bounds_.push_back(mixed_[i] ? weigher.bounds(p.row_lower[i], p.row_upper[i])
                                      : WeightedLog{});
    }
    for (int passes = 0; passes < max_passes && pass() > least_move;) ++passes;
  }

  [[nodiscard]] Scaling scaling() const {
    std::vector<WeightedLog> bounds;
    each_bound(
        [&](double size, float weight) { bounds.push_back({static_cast<float>(size), weight}); });
    const double shift = typical_size(std::move(bounds)) - typical_exponent;
    Scaling found;
    std::vector<WeightedLog> costs = costs_;
    for (int j = 0; j < p_.columns(); ++j) {
      found.columns.push_back(whole_[j] ? 1 : power(column_[j] + shift));
      costs[j].size += static_cast<float>(std::ilogb(found.columns[j]));
    }
    // A row of integers alone is in no unit that the shift could change.
    for (int i = 0; i < p_.rows(); ++i)
      found.rows.push_back(power(row_[i] - (mixed_[i] ? shift : 0)));
    found.objective = power(cost_exponent(std::move(costs)));
    return found;
  }

 private:
  static constexpr int max_passes = 60;
  /// The fit has settled when no exponent moves by more.
  static constexpr double least_move = 0.05;
  static constexpr double most_exponent = 200;

  /// Typical costs give way to one that solvers would else refuse, while the least stays well in
  /// sight.
  [[nodiscard]] static double cost_exponent(std::vector<WeightedLog> costs) {
    constexpr Interval usable{-10, 39};
    Interval sizes = headrace::detail::nowhere;
    for (const WeightedLog& cost : costs)
      sizes = cost.weight > 0 ? hull(sizes, {cost.size, cost.size}) : sizes;
    const double usual = typical_exponent - typical_size(std::move(costs));
    if (sizes.empty() || std::exp2(sizes.upper + std::round(usual)) <= most_value) return usual;
    return (std::min)(usual, (std::max)(usable.upper - sizes.upper, usable.lower - sizes.lower));
  }

  [[nodiscard]] static double power(double exponent) {
    return std::exp2(std::round(std::clamp(exponent, -most_exponent, most_exponent)));
  }

  template <std::invocable<double, float> Visit>
  void each_bound(Visit visit) const {
    for (int i = 0; i < p_.rows(); ++i) visit(row_bounds_[i].size + row_[i], row_bounds_[i].weight);
    for (int j = 0; j < p_.columns(); ++j) {
      visit(column_bounds_[j].size - column_[j], column_bounds_[j].weight);
    }
  }

  /// Fits the rows to the columns, then the columns to the rows. Returns the largest move.
  double pass() {
    WeightedMean bounds;
    WeightedMean costs;
    each_bound([&](double size, float weight) { bounds.add(size, weight); });
    for (int j = 0; j < p_.columns(); ++j) costs.add(costs_[j].size + column_[j], costs_[j].weight);
    const double bound_size = bounds.mean();
    const double cost_size = costs.mean();

    double moved = 0;
    const auto move = [&](double& exponent, const WeightedMean& targets) {
      moved = (std::max)(moved, std::abs(targets.mean() - exponent));
      exponent = targets.mean();
    };
    targets_.assign(p_.columns(), {});
    for (int i = 0; i < p_.rows(); ++i) {
      WeightedMean targets;
      targets.add(bound_size - row_bounds_[i].size, row_bounds_[i].weight);
      for (int k = p_.row_start[i]; k < p_.row_start[i + 1]; ++k) {
        targets.add(-entries_[k].size - column_[p_.entry_column[k]], entries_[k].weight);
      }
      move(row_[i], targets);
      for (int k = p_.row_start[i]; k < p_.row_start[i + 1]; ++k) {
        targets_[p_.entry_column[k]].add(-entries_[k].size - row_[i], entries_[k].weight);
      }
    }
    for (int j = 0; j < p_.columns(); ++j) {
      if (whole_[j]) continue;
      targets_[j].add(column_bounds_[j].size - bound_size, column_bounds_[j].weight);
      targets_[j].add(cost_size - costs_[j].size, costs_[j].weight);
      move(column_[j], targets_[j]);
    }
    return moved;
  }

  const Problem& p_;
  std::vector<double> column_;
  std::vector<double> row_;
  std::vector<char> whole_;  ///< the column is an integer
  std::vector<char> mixed_;  ///< the row has a column that is not
  std::vector<WeightedLog> entries_;
  std::vector<WeightedLog> costs_;
  std::vector<WeightedLog> column_bounds_;
  std::vector<WeightedLog> row_bounds_;
  std::vector<WeightedMean> targets_;
};

}  // namespace headrace::lp::detail
