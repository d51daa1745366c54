/// Finds a plane between a point and the convex hull of a cluster's graph, or else a mix of the
/// graph that is at the point.
///
/// This is Wolfe's search for the nearest point of a hull. It only chooses the plane's direction.
/// Where the plane lies is the bound of the pricing, so that it holds however well the search has
/// done.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <headrace/lp/result.hpp>
#include <headrace/model/detail/bound/pricing.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::detail::bounding {

/// Every point of a cluster has rates . members <= most.
struct Cut {
  int cluster = 0;
  Members rates{};
  double most = 0;
  lp::Position position = lp::Position::basic;
  int idle = 0;  ///< the solutions since it last held one back
};

struct MixedPoint {
  Members values{};
  double weight = 0;
};

class Hull {
 public:
  /// `mix` has points of an earlier search, and keeps those of the last. Only the members that are
  /// `seen` count.
  Hull(const Network& network, const Cluster& cluster, const NodeRanges& ranges,
       const std::vector<char>& seen, std::vector<MixedPoint>& mix)
      : pricing_{network, cluster, ranges}, mix_{mix}, count_{cluster.size()} {
    constexpr double least_unit = 1e-6;  // of a member's values
    for (int k = 0; k < count_; ++k) {
      const Interval range = intersection(ranges[cluster.members[k]], pricing_.reach(k));
      const double unit = (std::max)(range.width(), least_unit * std::abs(range.lower));
      if (k < cluster.inputs || seen[cluster.members[k]] != 0)
        per_unit_[k] = unit > 0 ? 1 / unit : 1;
    }
    std::erase_if(mix_, [&](const MixedPoint& point) { return !pricing_.allows(point.values); });
  }

  /// The cut in one direction. It has a `most` of minus infinity if the cluster has no point.
  [[nodiscard]] Cut support(Members rates, double tolerance) {
    double length = 0;
    for (int k = 0; k < count_; ++k)
      length += per_unit_[k] > 0 ? std::abs(rates[k]) / per_unit_[k] : 0;
    for (int k = 0; k < count_; ++k)
      rates[k] = std::abs(rates[k]) > least_rate * length * per_unit_[k] && per_unit_[k] > 0
                     ? rates[k] / length
                     : 0;
    double known = -infinity;
    for (const MixedPoint& point : mix_)
      known = (std::max)(known, worth_of(rates, point.values, count_));
    const Priced found = pricing_.best(rates, known, tolerance);
    if (found.point) mix_.push_back({*found.point});
    return {.rates = rates, .most = found.bound};
  }

  /// A cut that `at` breaks by more than `least`, as a share of the members' ranges, if one is
  /// found.
  [[nodiscard]] std::optional<Cut> separate(const Members& at, double least) {
    at_ = at;
    std::optional<Cut> best;
    double deepest = least;
    if (mix_.empty()) best = support({}, 0);
    if (mix_.empty()) return best->most == -infinity ? best : std::nullopt;
    best.reset();
    for (MixedPoint& point : mix_) point.weight = 0;
    mix_.back().weight = 1;
    for (int step = 0; step < most_steps; ++step) {
      const Members nearest = offset_of_mix();
      double distance = 0;
      Members rates{};
      for (int k = 0; k < count_; ++k) {
        rates[k] = -nearest[k] * per_unit_[k];
        distance += std::abs(nearest[k]);
      }
      if (distance <= least) break;
      // No plane in this direction is further from the point than this.
      const double depth = worth_of(nearest, nearest, count_) / distance;
      std::size_t next = 0;
      for (std::size_t p = 0; p < mix_.size(); ++p)
        next = worth_of(nearest, offset(p), count_) < worth_of(nearest, offset(next), count_)
                   ? p
                   : next;
      if (worth_of(nearest, offset(next), count_) >= (1 - accuracy) * depth * distance) {
        next = mix_.size();
        const Cut cut = support(rates, (std::max)(accuracy * depth, least) / 2);
        const double own = worth_of(cut.rates, at, count_) - cut.most;
        if (own > deepest) best = cut;
        deepest = (std::max)(deepest, own);
        if (own >= (1 - 2 * accuracy) * depth - least || next == mix_.size()) break;
      }
      if (!take_in(next)) break;
    }
    std::erase_if(mix_, [&](const MixedPoint& point) {
      return point.weight == 0 &&
             &point < mix_.data() + mix_.size() - (std::min)(mix_.size(), spare_points);
    });
    return best;
  }

 private:
  static constexpr int most_steps = 30;
  /// A cut may fall short of the hull by this share of its depth.
  static constexpr double accuracy = 0.05;
  /// A rate that can do a smaller share of what all can would only stretch the range of the LP's
  /// numbers.
  static constexpr double least_rate = 1e-8;
  /// So many of the latest points are kept though they have no weight.
  static constexpr std::size_t spare_points = 12;

  [[nodiscard]] Members offset(std::size_t point) const {
    Members scaled{};
    for (int k = 0; k < count_; ++k) scaled[k] = (mix_[point].values[k] - at_[k]) * per_unit_[k];
    return scaled;
  }

  static void add(Members& sum, double factor, const Members& part) {
    for (int k = 0; k < most_members; ++k) sum[k] += factor * part[k];
  }

  [[nodiscard]] Members offset_of_mix() const {
    Members sum{};
    for (std::size_t p = 0; p < mix_.size(); ++p) {
      if (mix_[p].weight > 0) add(sum, mix_[p].weight, offset(p));
    }
    return sum;
  }

  /// The weights, of any sign, that bring some points nearest. None, if one of those is a mix of
  /// the others.
  [[nodiscard]] std::vector<double> nearest_weights(const std::vector<int>& points) const {
    constexpr double least_length = 1e-11;
    const std::size_t count = points.size() - 1;
    if (std::cmp_greater(count, count_)) return {};
    // Each edge from the first point is made square to those before it.
    std::array<Members, most_members> edges;
    std::array<Members, most_members> made_of;
    Members rest = offset(points[0]);
    Members shares{};
    for (std::size_t e = 0; e < count; ++e) {
      edges[e] = offset(points[e + 1]);
      add(edges[e], -1, offset(points[0]));
      made_of[e] = {};
      made_of[e][e] = 1;
      for (std::size_t before = 0; before < e; ++before) {
        const double factor = -worth_of(edges[e], edges[before], count_) /
                              worth_of(edges[before], edges[before], count_);
        add(edges[e], factor, edges[before]);
        add(made_of[e], factor, made_of[before]);
      }
      const double square = worth_of(edges[e], edges[e], count_);
      if (square <= least_length * least_length) return {};
      const double factor = -worth_of(rest, edges[e], count_) / square;
      add(rest, factor, edges[e]);
      add(shares, factor, made_of[e]);
    }
    std::vector<double> weights{1};
    for (std::size_t e = 0; e < count; ++e) {
      weights[0] -= shares[e];
      weights.push_back(shares[e]);
    }
    return weights;
  }

  /// Moves the mix to the nearest that one more point allows. Says whether that point was of use.
  [[nodiscard]] bool take_in(std::size_t next) {
    std::vector<int> points;
    for (std::size_t p = 0; p < mix_.size(); ++p) {
      if (mix_[p].weight > 0 || p == next) points.push_back(static_cast<int>(p));
    }
    for (;;) {
      const std::vector<double> wanted = nearest_weights(points);
      if (wanted.empty()) return false;
      double share = 1;
      std::size_t leaving = points.size();
      for (std::size_t k = 0; k < points.size(); ++k) {
        const double now = mix_[points[k]].weight;
        if (wanted[k] >= 0 || now / (now - wanted[k]) >= share) continue;
        share = now / (now - wanted[k]);
        leaving = k;
      }
      for (std::size_t k = 0; k < points.size(); ++k) {
        double& weight = mix_[points[k]].weight;
        weight = k == leaving ? 0 : (std::max)(0.0, weight + share * (wanted[k] - weight));
      }
      if (leaving == points.size()) return mix_[next].weight > 0;
      points.erase(points.begin() + static_cast<std::ptrdiff_t>(leaving));
    }
  }

  Pricing pricing_;
  std::vector<MixedPoint>& mix_;
  int count_;
  Members per_unit_{};  ///< zero for a member that does not count
  Members at_{};
};

}  // namespace headrace::detail::bounding
