/// The fewest rows of a long polyline whose chords stay within a tolerance of it.
///
/// It is a breadth-first search from the last row. In each round, a row that is not reached yet
/// looks for a chord to one that is. It passes whole stretches of rows at once: their convex hulls
/// say how they narrow the wedge of chords that are still possible, and whether a reached row could
/// be in it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/core/timeline.hpp>
#include <headrace/table/detail/polyline.hpp>

namespace headrace::detail {

class RowSearch {
 public:
  [[nodiscard]] static Polyline run(const Polyline& f, double tolerance) {
    RowSearch search{f, tolerance};
    search.reach(f.size() - 1, f.size());
    for (Steps round{f.size() - 1, f.size()}; search.to_[0] < 0;) round = search.next_round(round);
    Polyline kept;
    for (int i = 0; i < f.size(); i = search.to_[i]) kept.add(f.x[i], f.y[i]);
    return kept;
  }

 private:
  static constexpr int shortest_stretch = 16;

  /// The rows of the lower hull, and of the upper.
  using Hulls = std::array<std::vector<int>, 2>;

  struct Stretch {
    int first = 0;
    int end = 0;
    std::array<int, 2> halves{-1, -1};
    Hulls all{};
    Hulls reached{};
    bool stale = true;
  };

  RowSearch(const Polyline& f, double tolerance) : f_{f}, tolerance_{tolerance}, to_(f.size(), 0) {
    add(0, f.size());  // with all rows as reached
    std::fill(to_.begin(), to_.end(), -1);
    for (Stretch& stretch : stretches_) stretch.reached = {};
  }

  int add(int first, int end) {
    const int index = static_cast<int>(stretches_.size());
    stretches_.push_back({first, end});
    if (end - first > shortest_stretch) {
      const std::array halves{add(first, (first + end) / 2), add((first + end) / 2, end)};
      stretches_[index].halves = halves;
    }
    stretches_[index].all = reached_of(index);
    return index;
  }

  [[nodiscard]] double slope(int i, double lift, int j) const {
    return (f_.y[j] - f_.y[i] - lift) / (f_.x[j] - f_.x[i]);
  }

  /// Above zero if the way from row i, lifted, turns up at row j towards row k.
  [[nodiscard]] double bend(int i, double lift, int j, int k) const {
    return (f_.y[k] - f_.y[j]) * (f_.x[j] - f_.x[i]) -
           (f_.y[j] - f_.y[i] - lift) * (f_.x[k] - f_.x[j]);
  }

  const Hulls& reached_of(int index) {
    Stretch& own = stretches_[index];
    if (!std::exchange(own.stale, false)) return own.reached;
    for (const int side : {0, 1}) {
      std::vector<int>& hull = own.reached[side];
      hull.clear();
      const double sign = side == 0 ? -1 : 1;
      const auto keep = [&](int j) {
        while (hull.size() >= 2 && sign * bend(hull[hull.size() - 2], 0, hull.back(), j) >= 0)
          hull.pop_back();
        hull.push_back(j);
      };
      for (int j = own.first; own.halves[0] < 0 && j < own.end; ++j) {
        if (to_[j] >= 0) keep(j);
      }
      for (std::size_t k = 0; own.halves[0] >= 0 && k < 2; ++k) {
        for (const int j : reached_of(own.halves[k])[side]) keep(j);
      }
    }
    return own.reached;
  }

  /// The least slope from row i, lifted, to a lower hull, or the greatest to an upper one.
  [[nodiscard]] double tangent(int i, double lift, const Hulls& hulls, int side) const {
    const std::vector<int>& hull = hulls[side];
    std::size_t low = 0;
    for (std::size_t high = hull.size() - 1; low < high;) {
      const std::size_t middle = (low + high) / 2;
      const bool rises = bend(i, lift, hull[middle], hull[middle + 1]) > 0;
      if (rises == (side == 1)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return slope(i, lift, hull[low]);
  }

  /// A reached row of a stretch that row i has a chord to, or else -1. It narrows the wedge by the
  /// rows that it passes.
  [[nodiscard]] int scan(int index, int i, Interval& wedge) {
    const Stretch& own = stretches_[index];
    if (wedge.empty() || own.end <= i + 1) return -1;
    if (own.first > i) {
      const Hulls& reached = reached_of(index);
      if (reached[0].empty() || tangent(i, 0, reached, 0) > wedge.upper ||
          tangent(i, 0, reached, 1) < wedge.lower) {
        wedge = intersection(
            wedge, {tangent(i, tolerance_, own.all, 1), tangent(i, -tolerance_, own.all, 0)});
        return -1;
      }
    }
    if (own.halves[0] >= 0) {
      const int found = scan(own.halves[0], i, wedge);
      return found >= 0 ? found : scan(own.halves[1], i, wedge);
    }
    for (int j = (std::max)(own.first, i + 1); j < own.end; ++j) {
      if (to_[j] >= 0 && wedge.contains(slope(i, 0, j))) return j;
      wedge = intersection(wedge, {slope(i, tolerance_, j), slope(i, -tolerance_, j)});
    }
    return -1;
  }

  void reach(int row, int next) {
    to_[row] = next;
    for (int index = 0; index >= 0;) {
      Stretch& own = stretches_[index];
      own.stale = true;
      index = own.halves[row < (own.first + own.end) / 2 ? 0 : 1];
    }
  }

  /// The first row that can have a chord over `row`. Where a line is within the tolerance of some
  /// rows, the chord of their ends is within twice that.
  [[nodiscard]] int furthest_before(int row) const {
    Interval wedge;
    int i = row;
    for (; i > 0 && wedge.contains(slope(row, 0, i - 1)); --i)
      wedge = intersection(wedge,
                           {slope(row, -2 * tolerance_, i - 1), slope(row, 2 * tolerance_, i - 1)});
    return i;
  }

  /// Takes the rows from the first to the last that a round reached, and gives those of the next.
  [[nodiscard]] Steps next_round(Steps last) {
    std::vector<std::pair<int, int>> chords;
    for (const int i : Steps{furthest_before(*last.begin()), *last.end()}) {
      Interval wedge;
      if (const int j = to_[i] < 0 ? scan(0, i, wedge) : -1; j >= 0) chords.emplace_back(i, j);
    }
    for (const auto& [i, j] : chords) reach(i, j);
    // The row before the first that is reached has a chord to that, so there is always one.
    return {chords.front().first, chords.back().first + 1};
  }

  const Polyline& f_;
  double tolerance_;
  std::vector<int> to_;  ///< the next row on the way to the end, or -1
  std::vector<Stretch> stretches_;
};

}  // namespace headrace::detail
