/// Bounds one region, by relaxing each cluster to the convex hull of its graph.
///
/// Each round solves the LP of the rows and the cuts so far, whose duals give a bound, and then
/// cuts off its solution.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <headrace/model/detail/bound/proof_run.hpp>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::detail::bounding {

/// A part of the model's ranges, and what was learnt of it.
struct Region {
  NodeRanges ranges{};
  double bound = infinity;
  std::vector<Cut> cuts{};
  std::vector<std::vector<MixedPoint>> mixes{};  ///< of each cluster, nearest to the last solution
  lp::Basis basis{};                             ///< without the cuts
};

/// How a cluster's values in the LP differ from the truth.
struct Mismatch {
  double loss = 0;   ///< what that is worth at the duals
  double share = 0;  ///< the largest error of a function, as a share of its range
  Members truth{};   ///< at the LP's inputs
};

class Relaxation {
 public:
  /// It stops once two rounds have taken less than the share `care` off the gap.
  Relaxation(ProofRun& run, Region& region, double care)
      : run_{run},
        network_{run.network},
        region_{region},
        hulls_(run.clusters.size()),
        prices_(run.clusters.size()) {
    const bool fresh = region.mixes.empty();
    region.mixes.resize(run.clusters.size());
    if (!run.propagate(region.ranges)) region.bound = -infinity;
    region.bound = (std::min)(region.bound, region.ranges[network_.objective].upper);
    for (std::size_t c = 0; c < hulls_.size() && is_open(); ++c) {
      if (can_enclose(run.clusters[c]))
        hulls_[c] = std::make_unique<Hull>(network_, run.clusters[c], region.ranges, run.seen,
                                           region.mixes[c]);
    }
    if (fresh && is_open()) add_first_cuts();
    cut_while_it_pays(care);
  }

  /// The last solution of the LP. It has no values if there was none.
  lp::Result solution;

  [[nodiscard]] bool is_open() const { return region_.bound > run_.enough(); }

  [[nodiscard]] Mismatch mismatch(std::size_t c) const {
    const Cluster& cluster = run_.clusters[c];
    const Members believed = values_of(cluster);
    Mismatch found{.truth = completed(network_, cluster, believed)};
    for (int k = cluster.inputs; k < cluster.size(); ++k) {
      if (run_.seen[cluster.members[k]] == 0) continue;
      const double error = std::abs(add_cancelling(believed[k], -found.truth[k]));
      found.loss += std::abs(prices_[c][k]) * error;
      found.share = (std::max)(found.share,
                               error / (region_.ranges[cluster.members[k]].width() + error + tiny));
    }
    return found;
  }

 private:
  static constexpr int most_rounds = 60;
  static constexpr int most_idle = 2;
  static constexpr double widest_range = 1e30;
  /// A cut is added if it is this share of the gap deep, both as shares, within these limits.
  static constexpr double least_depth = 0.02;
  static constexpr Interval useful_depths{1e-9, 1e-4};
  /// How far a first cut may be from the hull, as a share of the members' ranges.
  static constexpr double first_tolerance = 1e-4;

  /// Whether its ranges are finite, and enough is known of its functions.
  [[nodiscard]] bool can_enclose(const Cluster& cluster) const {
    const NodeRanges& ranges = region_.ranges;
    for (int k = 0; k < cluster.size(); ++k) {
      const int node = cluster.members[k];
      const auto [x, z] = network_.nodes[node].arguments;
      if (k < cluster.inputs
              ? !(ranges[node].width() < widest_range)
              : network_.enclosure(node).missing_option(ranges[x], ranges[z]) != nullptr)
        return false;
    }
    return true;
  }

  [[nodiscard]] Members values_of(const Cluster& cluster) const {
    Members values{};
    for (int k = 0; k < cluster.size(); ++k)
      values[k] = run_.linear.value(cluster.members[k], solution);
    return values;
  }

  void add(std::size_t cluster, Cut cut) {
    cut.cluster = static_cast<int>(cluster);
    if (cut.most == -infinity) region_.bound = -infinity;
    if (std::isfinite(cut.most)) region_.cuts.push_back(cut);
  }

  /// Each function gets a cut on either side, with its slopes at the best schedule.
  void add_first_cuts() {
    constexpr double window = 1e-3;  // of a range
    const std::vector<double> at_best =
        run_.best.columns.empty() ? std::vector<double>{} : network_.values_at(run_.best.columns);
    for (std::size_t c = 0; c < hulls_.size(); ++c) {
      const Cluster& cluster = run_.clusters[c];
      if (!hulls_[c] || cluster.only_kinks) continue;
      Members point{};
      for (int i = 0; i < cluster.inputs; ++i) {
        const Interval range = region_.ranges[cluster.members[i]];
        point[i] = at_best.empty() ? range.middle() : range.clamp(at_best[cluster.members[i]]);
      }
      std::array<Members, most_members> rates{};
      for (int i = 0; i < cluster.inputs; ++i) {
        const Interval range = region_.ranges[cluster.members[i]];
        Members low = point;
        Members high = point;
        low[i] = range.clamp(point[i] - window * range.width());
        high[i] = range.clamp(point[i] + window * range.width());
        low = completed(network_, cluster, low);
        high = completed(network_, cluster, high);
        for (int k = cluster.inputs; k < cluster.size() && high[i] > low[i]; ++k)
          rates[k][i] = (low[k] - high[k]) / (high[i] - low[i]);
      }
      for (int k = cluster.inputs; k < cluster.size(); ++k) {
        rates[k][k] = 1;
        for (int side = 0; side < 2 && run_.seen[cluster.members[k]] != 0; ++side) {
          add(c, hulls_[c]->support(rates[k], first_tolerance));
          for (double& rate : rates[k]) rate = -rate;
        }
      }
    }
  }

  void cut_while_it_pays(double care) {
    constexpr int rounds_without_best = 6;
    std::array<double, 2> before{infinity, infinity};
    for (int round = 0; is_open() && run_.report(region_.bound) && solve(); ++round) {
      const double gap = region_.bound - run_.best.gain;
      const bool pays = std::isinf(gap) ? round < rounds_without_best
                                        : std::exchange(before[round % 2], solution.objective) -
                                                  solution.objective >
                                              care * gap;
      const double least = useful_depths.clamp(least_depth * gap / (run_.best.scale + gap + tiny));
      const std::size_t cuts = region_.cuts.size();
      for (std::size_t c = 0; c < hulls_.size() && is_open(); ++c) {
        if (!hulls_[c] || (run_.clusters[c].only_kinks && mismatch(c).share <= least)) continue;
        if (const std::optional<Cut> cut = hulls_[c]->separate(
                values_of(run_.clusters[c]), std::isinf(gap) ? useful_depths.middle() : least))
          add(c, *cut);
      }
      if (!pays || region_.cuts.size() == cuts || round == most_rounds) break;
    }
    narrow_by_reduced_costs();
  }

  /// Says whether there is a solution.
  [[nodiscard]] bool solve() {
    std::erase_if(region_.cuts, [](const Cut& cut) { return cut.idle > most_idle; });
    lp::Problem problem = run_.linear.problem(region_.ranges);
    run_.linear.set_objective(problem, network_.objective, 1);
    const int first_cut = problem.rows();
    lp::Basis basis = region_.basis;
    for (const Cut& cut : region_.cuts) {
      run_.linear.add_row(problem, run_.clusters[cut.cluster], cut);
      if (!basis.empty()) basis.rows.push_back(cut.position);
    }
    lp::Result result = run_.solver.solve(problem, basis, first_cut);
    if (result.status == Status::infeasible && run_.cannot_hold(problem)) region_.bound = -infinity;
    if (result.status != Status::optimal) return false;
    solution = std::move(result);
    last_ = run_.linear.dual_bound(problem, solution);
    region_.bound = (std::min)(region_.bound, last_.value);

    std::fill(prices_.begin(), prices_.end(), Members{});
    int row = first_cut;
    for (Cut& cut : region_.cuts) {
      const double dual = solution.duals[row];
      cut.position = solution.basis.empty() ? lp::Position::basic : solution.basis.rows[row];
      cut.idle = dual != 0 || cut.position != lp::Position::basic ? 0 : cut.idle + 1;
      for (int k = 0; k < most_members; ++k) prices_[cut.cluster][k] += dual * cut.rates[k];
      ++row;
    }
    region_.basis = solution.basis;
    if (!solution.basis.empty()) region_.basis.rows.resize(first_cut);
    return true;
  }

  /// An atom cannot go so far from its end that the bound would fall below the best schedule.
  void narrow_by_reduced_costs() {
    const double room = last_.value - run_.best.gain;
    for (std::size_t j = 0; j < last_.rates.size() && room > 0 && room < infinity; ++j) {
      Interval& range = region_.ranges[run_.linear.atoms()[j]];
      if (last_.rates[j] > 0)
        range.lower = (std::max)(range.lower, range.upper - room / last_.rates[j]);
      if (last_.rates[j] < 0)
        range.upper = (std::min)(range.upper, range.lower - room / last_.rates[j]);
    }
  }

  ProofRun& run_;
  const Network& network_;
  Region& region_;
  std::vector<std::unique_ptr<Hull>> hulls_;  ///< of the clusters that can have cuts
  std::vector<Members> prices_;  ///< of each cluster's members, by the duals of its cuts
  LinearPart::DualBound last_;
};

}  // namespace headrace::detail::bounding
