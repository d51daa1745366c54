/// The box within which a sequence of LPs may move, with a radius for each column.
///
/// An LP's answer is a corner, so a column whose best value lies between its bounds jumps back and
/// forth over it. Each such turn halves that column's radius alone, which is a bisection. Columns
/// that keep going one way get more room.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <headrace/lp/problem.hpp>

namespace headrace::lp {

class TrustRegion {
 public:
  /// Each radius starts at `share` of its column's size. An infinite size leaves a column free.
  TrustRegion(std::vector<double> sizes, double share)
      : size_{std::move(sizes)}, radius_(size_.size()), last_(size_.size()), turns_(size_.size()) {
    reset(share);
  }

  void reset(double share) {
    for (std::size_t j = 0; j < size_.size(); ++j) radius_[j] = share * size_[j];
    std::fill(last_.begin(), last_.end(), 0.0);
    std::fill(turns_.begin(), turns_.end(), 0);
  }

  /// Narrows the bounds of the problem's first columns to the box around `centre`.
  void restrict(Problem& problem, std::span<const double> centre) const {
    for (std::size_t j = 0; j < size_.size(); ++j) {
      const Interval own{problem.column_lower[j], problem.column_upper[j]};
      if (own.empty()) continue;
      const double at = own.clamp(centre[j]);
      problem.column_lower[j] = own.clamp(at - radius_[j]);
      problem.column_upper[j] = own.clamp(at + radius_[j]);
    }
  }

  /// After a step that was taken.
  void accept(std::span<const double> from, std::span<const double> to) {
    for (std::size_t j = 0; j < size_.size(); ++j) {
      const double step = to[j] - from[j];
      if (!moved(j, step)) continue;
      const bool held = std::abs(step) > 0.99 * radius_[j];
      turns_[j] = step * last_[j] < 0 ? turns_[j] + 1 : 0;
      if (turns_[j] > 0) {
        // A column that is not at its radius mostly follows others, as storage does flows.

        if (held || turns_[j] >= 3) set(j, std::max(std::abs(step), std::abs(last_[j])) / 2);
      } else if (last_[j] != 0 && held) {
        radius_[j] *= 2;
      }
      last_[j] = step;
    }
  }

  /// After a step that went too far: each column that moved may now move `share` as much.
  void reject(std::span<const double> from, std::span<const double> to, double share) {
    for (std::size_t j = 0; j < size_.size(); ++j) {
      if (moved(j, to[j] - from[j])) set(j, share * std::abs(to[j] - from[j]));
    }
  }

  /// Holds every radius to `share` of its column's size.
  void cap(double share) {
    for (std::size_t j = 0; j < size_.size(); ++j) set(j, share * size_[j]);
  }

  /// The longest part of a step, as a share of its column's size.
  [[nodiscard]] double length(std::span<const double> from, std::span<const double> to) const {
    double longest = 0;
    for (std::size_t j = 0; j < size_.size(); ++j) {
      longest = std::max(longest, std::abs(to[j] - from[j]) / size_[j]);
    }
    return longest;
  }

 private:
  /// A smaller share of a column's size is within a solver's tolerances.
  static constexpr double least = 1e-9;

  [[nodiscard]] bool moved(std::size_t j, double step) const {
    return std::abs(step) > least * size_[j];
  }

  void set(std::size_t j, double radius) {
    radius_[j] = std::max(std::min(radius_[j], radius), least * size_[j]);
  }

  std::vector<double> size_;
  std::vector<double> radius_;
  std::vector<double> last_;  ///< each column's last move
  std::vector<int> turns_;    ///< how many of its moves in a row have turned back
};

}  // namespace headrace::lp
