/// Which range of a region to split, and what stands in the way where none would help.
#pragma once

#include <cmath>
#include <cstddef>
#include <headrace/model/detail/bound/relaxation.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace headrace::detail::bounding {

struct Split {
  int node = -1;  ///< if there is any
  double at = 0;  ///< for an integer, the last value of the lower part
  bool fractional = false;
  double loss = 0;  ///< what the errors of all the clusters are worth
};

/// The input along which a cluster's mix lies furthest apart. It is split at a knot between the
/// points, or else near their mean.
[[nodiscard]] inline Split split_in(const ProofRun& run, const Region& region, std::size_t index,
                                    const Members& mean) {
  const Network& network = run.network;
  const Cluster& cluster = run.clusters[index];
  constexpr double least_part = 0.1;  // of the distance between the points
  constexpr double least_weight = 1e-12;
  constexpr double narrowest = 1e-10;  // of an input's values
  Split best;
  double most = 0;
  for (int i = 0; i < cluster.inputs; ++i) {
    const int node = cluster.members[i];
    Interval spread = nowhere;
    for (const MixedPoint& point : region.mixes[index]) {
      if (point.weight > least_weight) spread = hull(spread, {point.values[i], point.values[i]});
    }
    spread = intersection(spread, region.ranges[node]);
    if (!(spread.width() > narrowest * std::abs(mean[i]))) continue;
    // The part of the error that would go if this input had no spread.
    Members mixed{};
    for (const MixedPoint& point : region.mixes[index]) {
      Members moved = point.values;
      moved[i] = mean[i];
      moved = completed(network, cluster, moved);
      for (int k = cluster.inputs; k < cluster.size(); ++k)
        mixed[k] += point.weight * (point.values[k] - moved[k]);
    }
    double effect = 0;
    for (int k = cluster.inputs; k < cluster.size(); ++k)
      effect += std::abs(mixed[k]) / (region.ranges[cluster.members[k]].width() + tiny);
    const double score =
        (effect + least_weight) * spread.width() /
        ((std::min)(run.first_ranges[node].width(), spread.width() / least_weight) + tiny);
    if (score <= most) continue;
    most = score;
    const double knot = knot_near(network, cluster, i, spread, mean[i]);
    const Interval inner{spread.lower + least_part * spread.width(),
                         spread.upper - least_part * spread.width()};
    best = {node, network.nodes[node].integer ? std::floor(inner.clamp(mean[i]))
                  : is_known(knot)            ? knot
                                              : inner.clamp(mean[i])};
  }
  return best;
}

/// Where an error is too small a share of the ranges for a mix to show its cause, the widest input
/// is split near its value. Where a stated slope makes the error, only halving shrinks that.
[[nodiscard]] inline Split split_widest(const ProofRun& run, const Region& region,
                                        const Cluster& cluster, const Members& at) {
  constexpr double sliver = 1e-3;
  constexpr double narrowest = 1e-9;  // of an input's values
  bool halves = false;
  for (int k = cluster.inputs; k < cluster.size(); ++k) {
    const auto [x, z] = run.network.nodes[cluster.members[k]].arguments;
    halves = halves || run.network.enclosure(cluster.members[k])
                           .rests_on_slope(region.ranges[x], region.ranges[z]);
  }
  Split best;
  double most = rounding_share;
  for (int i = 0; i < cluster.inputs; ++i) {
    const int node = cluster.members[i];
    const Interval range = region.ranges[node];
    const double share = range.width() / (std::min)(run.first_ranges[node].width(),
                                                    1 / rounding_share * range.width());
    if (!(share >= most) || range.width() <= narrowest * std::abs(at[i])) continue;
    most = share;
    const double knot = knot_near(run.network, cluster, i, range, at[i]);
    const double inner = halves ? range.middle()
                                : Interval{range.lower + sliver * range.width(),
                                           range.upper - sliver * range.width()}
                                      .clamp(at[i]);
    best = {node, run.network.nodes[node].integer ? std::floor(inner)
                  : is_known(knot)                ? knot
                                                  : inner};
  }
  return best;
}

/// An integer that is furthest from a whole value comes first, and then the cluster whose error is
/// worth the most.
[[nodiscard]] inline Split choose_split(const ProofRun& run, const Region& region,
                                        const Relaxation& relaxed) {
  constexpr double whole_tolerance = 1e-6;
  constexpr double weight_of_share = 1e-6;  // an error that the duals put no price on still counts
  const Network& network = run.network;
  Split best;
  if (!relaxed.solution.feasible) return best;
  double most = whole_tolerance;
  for (const int node : network.variables) {
    const double value = run.linear.value(node, relaxed.solution);
    if (!network.nodes[node].integer || std::abs(value - std::round(value)) <= most) continue;
    most = std::abs(value - std::round(value));
    best = {node, std::floor(value), true};
  }
  if (best.fractional) return best;
  double loss = 0;
  most = 0;
  const double gap =
      std::isfinite(run.best.gain) ? region.bound - run.best.gain : std::abs(region.bound) + 1;
  for (std::size_t c = 0; c < run.clusters.size(); ++c) {
    const Mismatch mismatch = relaxed.mismatch(c);
    const double score = mismatch.loss + weight_of_share * gap * mismatch.share;
    loss += mismatch.loss;
    if (score <= most) continue;
    Split split = split_in(run, region, c, mismatch.truth);
    if (split.node < 0) split = split_widest(run, region, run.clusters[c], mismatch.truth);
    if (split.node < 0) continue;
    most = score;
    best = split;
  }
  best.loss = loss;
  return best;
}

/// Names a function that the proof had to leave out, and what it lacks. It is empty if there is
/// none.
[[nodiscard]] inline std::string obstacle_in(const Network& network,
                                             const std::vector<Cluster>& clusters,
                                             const NodeRanges& ranges) {
  const ModelData& data = network.data();
  for (const bool kinks : {false, true}) {
    for (const Cluster& cluster : clusters) {
      for (int k = cluster.inputs; k < cluster.size() && cluster.only_kinks == kinks; ++k) {
        const Node& node = network.nodes[cluster.members[k]];
        const auto [x, z] = node.arguments;
        if (const char* option =
                network.enclosure(cluster.members[k]).missing_option(ranges[x], ranges[z]))
          return formatted("Samples prove nothing of {}. Give it a {} in its options{}.",
                           data[node.cell].name, option,
                           std::string_view{option} == "max_slope"
                               ? ", or a convex or concave tag for all that its argument can reach"
                               : "");
        for (const int argument : node.arguments) {
          for (const lp::Entry& atom : network.nodes[argument].flat.entries) {
            const Interval range = ranges[atom.column];
            if (std::isinf(ranges[argument].width()) && std::isinf(range.width()))
              return formatted("{} needs {} bound, as it feeds {}. Give it one.",
                               data.name(network.nodes[atom.column].cell),
                               std::isinf(range.upper) ? "an upper" : "a lower",
                               data.name(node.cell));
          }
        }
      }
    }
  }
  return {};
}

}  // namespace headrace::detail::bounding
