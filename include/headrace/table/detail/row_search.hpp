/// The fewest rows of a long polyline whose chords stay within a tolerance of it.
///
/// It is a breadth-first search over chords, in which a row looks at whole stretches of later rows
/// at once. The convex hulls of a stretch say how it narrows the wedge of chords that are still
/// possible, and whether any row in it that is not reached yet could lie in that wedge.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include <headrace/table/detail/polyline.hpp>

namespace headrace::detail {

class RowSearch {
 public:
  [[nodiscard]] static Polyline run(const Polyline& f, double tolerance) {
    RowSearch search{f, tolerance};
    for (std::vector<int> layer{0}; search.from_.back() < 0;
         layer = std::exchange(search.next_, {})) {
      // The furthest go first, and leave little for the others to find.
      std::sort(layer.begin(), layer.end(), std::greater{});
      for (std::size_t k = 0; k < layer.size() && search.from_.back() < 0; ++k) {
        Interval wedge;
        search.scan(0, layer[k], wedge);
      }
    }
    Polyline kept;
    for (int i = f.size() - 1; i >= 0; i = i == 0 ? -1 : search.from_[i]) kept.add(f.x[i], f.y[i]);
    std::reverse(kept.x.begin(), kept.x.end());
    std::reverse(kept.y.begin(), kept.y.end());
    return kept;
  }

 private:
  static constexpr int shortest_stretch = 64;

  /// The rows of the lower hull, and of the upper.
  using Hulls = std::array<std::vector<int>, 2>;

  struct Stretch {
    int first = 0;
    int end = 0;
    std::array<int, 2> halves{-1, -1};
    Hulls all{};
    Hulls open{};  ///< of the rows that are not reached yet
    bool stale = true;
  };

  RowSearch(const Polyline& f, double tolerance)
      : f_{f}, tolerance_{tolerance}, from_(f.size(), -1) {
    add(0, f.size());
  }

  int add(int first, int end) {
    const int index = static_cast<int>(stretches_.size());
    stretches_.push_back({first, end});
    if (end - first > shortest_stretch) {
      const std::array halves{add(first, (first + end) / 2), add((first + end) / 2, end)};
      stretches_[index].halves = halves;
    }
    stretches_[index].all = open_of(index);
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

  const Hulls& open_of(int index) {
    Stretch& own = stretches_[index];
    if (!std::exchange(own.stale, false)) return own.open;
    for (const int side : {0, 1}) {
      std::vector<int>& hull = own.open[side];
      hull.clear();
      const double sign = side == 0 ? -1 : 1;
      const auto keep = [&](int j) {
        while (hull.size() >= 2 && sign * bend(hull[hull.size() - 2], 0, hull.back(), j) >= 0)
          hull.pop_back();
        hull.push_back(j);
      };
      for (int j = own.first; own.halves[0] < 0 && j < own.end; ++j) {
        if (from_[j] < 0) keep(j);
      }
      for (std::size_t k = 0; own.halves[0] >= 0 && k < 2; ++k) {
        for (const int j : open_of(own.halves[k])[side]) keep(j);
      }
    }
    return own.open;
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

  /// Marks the rows of a stretch that row i reaches, and narrows its wedge by them all.
  void scan(int index, int i, Interval& wedge) {
    Stretch& own = stretches_[index];
    if (wedge.empty() || own.end <= i + 1) return;
    if (own.first > i) {
      const Hulls& open = open_of(index);
      if (open[0].empty() || tangent(i, 0, open, 0) > wedge.upper ||
          tangent(i, 0, open, 1) < wedge.lower) {
        wedge = intersection(
            wedge, {tangent(i, tolerance_, own.all, 1), tangent(i, -tolerance_, own.all, 0)});
        return;
      }
    }
    const std::size_t before = next_.size();
    for (std::size_t k = 0; own.halves[0] >= 0 && k < 2; ++k) scan(own.halves[k], i, wedge);
    for (int j = std::max(own.first, i + 1); own.halves[0] < 0 && j < own.end; ++j) {
      if (from_[j] < 0 && wedge.contains(slope(i, 0, j))) from_[next_.emplace_back(j)] = i;
      wedge = intersection(wedge, {slope(i, tolerance_, j), slope(i, -tolerance_, j)});
    }
    own.stale = own.stale || next_.size() > before;
  }

  const Polyline& f_;
  double tolerance_;
  std::vector<int> from_;  ///< the row that each was reached from, or -1
  std::vector<int> next_;  ///< those that this layer has reached
  std::vector<Stretch> stretches_;
};

}  // namespace headrace::detail
