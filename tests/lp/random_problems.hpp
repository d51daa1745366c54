/// Seeded random problems, and slow but plain ways to judge their answers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <vector>

#include <headrace/lp/problem.hpp>

namespace lp_test {

namespace lp = headrace::lp;
using headrace::infinity;
using headrace::Interval;

/// SplitMix64, for the standard distributions differ between libraries.
class Dice {
 public:
  explicit Dice(int seed) : state_{static_cast<std::uint64_t>(seed)} {}

  double real(double low, double high) {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
    return low + (high - low) * std::ldexp(static_cast<double>((z ^ (z >> 31U)) >> 11U), -53);
  }
  int whole(int low, int high) { return static_cast<int>(std::floor(real(low, high + 1))); }
  bool chance(double probability) { return real(0, 1) < probability; }
  double one_of(std::initializer_list<double> choices) {
    return choices.begin()[whole(0, static_cast<int>(choices.size()) - 1)];
  }

 private:
  std::uint64_t state_;
};

/// Bounds of any kind, with small whole numbers.
inline Interval any_bounds(Dice& dice) {
  Interval bounds{.lower = 1.0 * dice.whole(-6, 2)};
  bounds.upper = bounds.lower + dice.whole(0, 12);
  if (dice.chance(0.25)) bounds.lower = -infinity;
  if (dice.chance(0.35)) bounds.upper = infinity;
  return bounds;
}

/// A small LP with any status, often degenerate, with repeated entries and empty rows and columns.
inline lp::Problem any_lp(Dice& dice, int size = 6) {
  lp::Problem p{.sense = dice.chance(0.5) ? lp::Sense::maximize : lp::Sense::minimize,
                .offset = 1.0 * dice.whole(-3, 3)};
  for (int left = dice.whole(1, size); left > 0; --left) {
    const Interval bounds = any_bounds(dice);
    p.add_column(bounds, dice.whole(-4, 4));
  }
  for (int left = dice.whole(0, size); left > 0; --left) {
    for (int terms = dice.whole(0, 5); terms > 0; --terms) {
      const int column = dice.whole(0, p.columns() - 1);
      p.add_entry(column, dice.whole(-4, 4));
    }
    p.close_row(any_bounds(dice));
  }
  return p;
}

/// A problem of at most five columns, all integers with at most six values.
inline lp::Problem small_mip(Dice& dice) {
  lp::Problem p = any_lp(dice, 5);
  for (int j = 0; j < p.columns(); ++j) {
    p.integers.push_back(j);
    p.column_lower[j] = dice.whole(-3, 0);
    p.column_upper[j] = p.column_lower[j] + dice.whole(1, 5);
    p.cost[j] += dice.whole(0, 3) / 4.0;
  }
  return p;
}

/// An LP with one optimum and one set of duals: its rows are laid around a point in its box.
inline lp::Problem solvable_lp(Dice& dice, int columns, int rows) {
  lp::Problem p{.sense = dice.chance(0.5) ? lp::Sense::maximize : lp::Sense::minimize};
  std::vector<double> point;
  for (int j = 0; j < columns; ++j) {
    point.push_back(dice.real(1, 9));
    p.add_column({0, 10}, dice.real(-5, 5));
  }
  for (int i = 0; i < rows; ++i) {
    double activity = 0;
    for (int terms = 0; terms < 4; ++terms) {
      const int column = dice.whole(0, columns - 1);
      p.add_entry(column, dice.real(0.2, 3) * (terms % 2 == 0 ? 1 : -1));
      activity += p.entry_value.back() * point[column];
    }
    p.close_row({activity - dice.real(0.5, 4), activity + dice.real(0.5, 4)});
  }
  return p;
}

/// The same problem with each row and continuous column in a unit of up to 10^±`digits`.
inline lp::Problem in_other_units(lp::Problem p, Dice& dice, double digits) {
  std::vector<double> unit(p.columns());
  for (double& factor : unit) factor = std::pow(10, dice.real(-digits, digits));
  for (const int j : p.integers) unit[j] = 1;
  for (int j = 0; j < p.columns(); ++j) {
    p.cost[j] *= unit[j];
    p.column_lower[j] /= unit[j];
    p.column_upper[j] /= unit[j];
  }
  for (int i = 0; i < p.rows(); ++i) {
    const double factor = std::pow(10, dice.real(-digits, digits));
    p.row_lower[i] *= factor;
    p.row_upper[i] *= factor;
    for (int k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
      p.entry_value[k] *= factor * unit[p.entry_column[k]];
    }
  }
  return p;
}

/// A problem in which some numbers have any size at all.
inline lp::Problem wild_problem(Dice& dice) {
  lp::Problem p = any_lp(dice, 8);
  const double digits = dice.one_of({6, 12, 19, 19, 26, 300});
  const double share = dice.one_of({0.03, 0.2, 0.8});
  for (auto* numbers :
       {&p.cost, &p.entry_value, &p.column_lower, &p.column_upper, &p.row_lower, &p.row_upper}) {
    for (double& number : *numbers) {
      if (dice.chance(share)) number *= std::pow(10, dice.real(-digits, digits));
    }
  }
  for (int j = 0; j < p.columns(); ++j) {
    if (p.column_lower[j] > p.column_upper[j]) std::swap(p.column_lower[j], p.column_upper[j]);
  }
  for (int left = dice.whole(-3, 4); left > 0; --left) {
    p.integers.push_back(dice.whole(0, p.columns() - 1));
  }
  return p;
}

/// The most by which a point misses a bound or a row.
inline double worst_miss(const lp::Problem& p, const std::vector<double>& x) {
  double worst = 0;
  for (int j = 0; j < p.columns(); ++j) {
    worst = std::max({worst, p.column_lower[j] - x[j], x[j] - p.column_upper[j]});
  }
  for (int i = 0; i < p.rows(); ++i) {
    double activity = 0;
    for (int k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
      activity += p.entry_value[k] * x[p.entry_column[k]];
    }
    worst = std::max({worst, p.row_lower[i] - activity, activity - p.row_upper[i]});
  }
  return worst;
}

/// The optimum of a `small_mip`, from all its points.
inline std::optional<double> brute_force(const lp::Problem& p) {
  const double sign = p.sense == lp::Sense::maximize ? -1 : 1;
  std::optional<double> best;
  std::vector<double> x = p.column_lower;
  for (int digit = 0; digit < p.columns();) {
    double objective = p.offset;
    for (int j = 0; j < p.columns(); ++j) objective += p.cost[j] * x[j];
    if ((!best || sign * objective < sign * *best) && worst_miss(p, x) == 0) best = objective;
    for (digit = 0; digit < p.columns() && ++x[digit] > p.column_upper[digit]; ++digit) {
      x[digit] = p.column_lower[digit];
    }
  }
  return best;
}

}  // namespace lp_test
