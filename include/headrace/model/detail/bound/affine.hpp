/// Numbers that are known up to a few shared uncertainties, and the most that one of them can be.
///
/// This is affine arithmetic. Each uncertainty runs from -1 to 1, and stands for where an input is
/// in its box, or for how far a function is from its plane.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <headrace/model/detail/bound/clusters.hpp>
#include <vector>

namespace headrace::detail::bounding {

/// How many limits can have a multiplier at once. Each brings an uncertainty of its own.
inline constexpr int most_multipliers = 4;
using Uncertainties = std::array<double, most_members + most_multipliers>;

struct Affine {
  double centre = 0;
  Uncertainties rates{};

  /// Only the first `count` uncertainties are in use.
  void add(const Affine& other, double factor, int count) {
    centre += factor * other.centre;
    for (int j = 0; j < count; ++j) rates[j] += factor * other.rates[j];
  }

  [[nodiscard]] double radius(int count) const {
    double sum = 0;
    for (int j = 0; j < count; ++j) sum += std::abs(rates[j]);
    return sum;
  }

  [[nodiscard]] Interval range(int count) const {
    return {centre - radius(count), centre + radius(count)};
  }

  [[nodiscard]] double at(const Uncertainties& where, int count) const {
    double sum = centre;
    for (int j = 0; j < count; ++j) sum += rates[j] * where[j];
    return sum;
  }
};

struct AffineLimit {
  Affine value{};
  Interval allowed{};  ///< finite
  double tolerance = 0;
};

/// Adds a multiple of a limit to the objective, which changes nothing where the limit holds. Each
/// limit has one turn, the worst broken first, and takes the multiple that lowers the objective's
/// peak the most. That need not give the true maximum, but never less.
class Peak {
 public:
  Peak(const Affine& objective, const std::vector<AffineLimit>& limits, int count)
      : reduced{objective}, count_{count} {
    for (int j = 0; j < count; ++j)
      where[j] = objective.rates[j] > 0 ? 1 : objective.rates[j] < 0 ? -1 : 0;
    for (unsigned used = 0; turns_ < most_multipliers && possible;) {
      double worst = 0;
      std::size_t chosen = 0;
      for (std::size_t k = 0; k < limits.size(); ++k) {
        const double value = limits[k].value.at(where, count);
        const double miss = std::abs(value - limits[k].allowed.clamp(value)) - limits[k].tolerance;
        if ((used >> k) % 2 == 1 || miss <= 0 || miss <= worst * limits[k].value.radius(count))
          continue;
        worst = miss / (limits[k].value.radius(count) + tiny);
        chosen = k;
      }
      if (worst == 0) break;
      used |= 1U << chosen;
      add(limits[chosen]);
    }
    height = reduced.range(count_).upper;
  }

  Affine reduced;         ///< the objective with those multiples
  Uncertainties where{};  ///< about where its peak is
  double height = 0;
  bool possible = true;  ///< whether the limits may hold together

 private:
  void add(const AffineLimit& limit) {
    Affine& row = rows_[turns_];
    row = limit.value;
    row.centre -= limit.allowed.middle();
    row.rates[count_++] = -limit.allowed.width() / 2;
    for (int k = 0; k < turns_; ++k) eliminate(row, k);
    double slope = row.centre - row.radius(count_);
    if (std::abs(row.centre) > row.radius(count_) + limit.tolerance) possible = false;

    // The best multiple is a weighted median of those at which a rate of the objective changes its
    // sign.
    const double least_rate = rounding_share * row.radius(count_);
    int pivot = -1;
    unsigned open = 0;
    for (int j = 0; j < count_; ++j) {
      if (std::abs(row.rates[j]) <= least_rate) continue;
      open |= 1U << j;
      where[j] = row.rates[j] > 0 ? -1 : 1;
    }
    while (open != 0 && (pivot < 0 || slope < 0)) {
      double least = infinity;
      for (int j = 0; j < count_; ++j) {
        if ((open >> j) % 2 == 0 || -reduced.rates[j] / row.rates[j] > least) continue;
        least = -reduced.rates[j] / row.rates[j];
        pivot = j;
      }
      open &= ~(1U << pivot);
      slope += 2 * std::abs(row.rates[pivot]);
      where[pivot] = -where[pivot];
    }
    if (pivot < 0) {
      --count_;
      return;
    }
    pivots_[turns_] = pivot;
    eliminate(reduced, turns_++);
    for (int k = turns_; k-- > 0;)
      where[pivots_[k]] -= rows_[k].at(where, count_) / rows_[k].rates[pivots_[k]];
  }

  void eliminate(Affine& from, int turn) const {
    from.add(rows_[turn], -from.rates[pivots_[turn]] / rows_[turn].rates[pivots_[turn]], count_);
    from.rates[pivots_[turn]] = 0;
  }

  int count_;
  int turns_ = 0;
  std::array<Affine, most_multipliers> rows_;  ///< each is zero where its limit holds
  std::array<int, most_multipliers> pivots_{};
};

}  // namespace headrace::detail::bounding
