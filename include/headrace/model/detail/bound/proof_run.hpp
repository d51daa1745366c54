/// What all the parts of one proof share: the model, the solver, the best schedule and the clock.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <headrace/lp/session.hpp>
#include <headrace/model/bound.hpp>
#include <headrace/model/detail/bound/clusters.hpp>
#include <headrace/model/detail/bound/linear_part.hpp>
#include <headrace/model/detail/bound/proof_solver.hpp>
#include <headrace/model/detail/bound/propagation.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace headrace::detail::bounding {

/// The best schedule that is known. Its gain is the objective, negated if the model minimizes.
struct Incumbent {
  double gain = -infinity;
  double scale = 0;  ///< what a gap is a share of
  std::vector<double> columns{};
};

/// The end of a node's range.
struct RangeEnd {
  int node = 0;
  double way = 1;  ///< 1 for the upper, and -1 for the lower
};

class ProofRun {
 public:
  ProofRun(const Analysis& analysis, lp::Session& session, const Bound& given, Incumbent known)
      : options{given},
        network{analysis},
        clusters{Clustering::run(network)},
        linear{network},
        solver{session},
        best{std::move(known)} {
    seen.resize(network.size());
    const auto see = [&](int node) {
      for (const lp::Entry& entry : network.nodes[node].flat.entries) seen[entry.column] = 1;
    };
    for (int k = 0; k < network.size(); ++k) {
      if (network.nodes[k].limits != Interval{} || k == network.objective) see(k);
    }
    for (const Cluster& cluster : clusters) {
      for (int i = 0; i < cluster.inputs; ++i) see(cluster.members[i]);
    }
  }

  const Bound& options;
  Network network;
  std::vector<Cluster> clusters;
  LinearPart linear;
  ProofSolver solver;
  std::vector<char> seen;  ///< the atoms that anything outside their own cluster uses
  Incumbent best;
  NodeRanges first_ranges;       ///< before any was split
  double elsewhere = -infinity;  ///< the bound on all but the region at hand
  double bound = infinity;       ///< on the whole model
  double least_noise = 0;        ///< which counts where the objective is next to zero
  int splits = 0;
  std::optional<Status> stopped;

  /// A bound this near to the best schedule differs from it by rounding.
  [[nodiscard]] double noise() const {
    constexpr double noise_share = 1e-10;  // of the objective
    return (std::max)(least_noise, noise_share * best.scale);
  }

  /// A region whose bound is no more than this needs no further work.
  [[nodiscard]] double enough() const {
    constexpr double close_enough = 1e-5;  // where no gap was asked for
    constexpr double safety = 0.99;
    return best.gain +
           (std::max)(safety * options.gap.value_or(close_enough) * best.scale, noise());
  }

  /// Takes in a bound on the region at hand, and tells the user. Says whether the work may go on.
  bool report(double here) {
    bound = (std::min)(bound, (std::max)(elsewhere, here));
    const double seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
    const double sign = network.data().sign();
    const double most = (std::max)(bound, best.gain);
    if (!stopped && options.progress &&
        !options.progress({sign * best.gain, sign * most, gap_between(best.gain, most, best.scale),
                           splits, seconds}))
      stopped = Status::cancelled;
    if (!stopped && seconds >= options.seconds) stopped = Status::time_limit;
    return !stopped;
  }

  /// Checks a solver's word that an LP has no solution, by the duals of one whose rows may give
  /// way.
  [[nodiscard]] bool cannot_hold(const lp::Problem& problem) {
    const lp::Problem elastic = ProofSolver::elastic(problem);
    const lp::Result result = solver.solve(elastic, {}, 0);
    return result.status == Status::optimal && linear.dual_bound(elastic, result, false).value < 0;
  }

  /// Narrows ranges to what they can be in a schedule that beats the best. Says whether there can
  /// be any.
  [[nodiscard]] bool propagate(NodeRanges& ranges) const {
    Interval& gain = ranges[network.objective];
    gain.lower = (std::max)(gain.lower, best.gain);
    return !gain.empty() && Propagation::run(network, ranges);
  }

  /// Moves each of the ends to what all the rows together let it reach, which takes one LP.
  void tighten(NodeRanges& ranges, const std::vector<RangeEnd>& ends, double here) {
    lp::Problem problem = linear.problem(ranges);
    if (const Node& gain = network.nodes[network.objective];
        std::isfinite(best.gain) && !gain.flat.entries.empty()) {
      linear.add_entries(problem, network.objective, 1);
      problem.close_row({.lower = best.gain - gain.flat.constant});
    }
    lp::Basis basis;
    for (std::size_t k = 0; k < ends.size() && report(here); ++k) {
      const auto [node, way] = ends[k];
      linear.set_objective(problem, node, way);
      lp::Result result = solver.solve(problem, basis, problem.rows() - 1);
      if (result.status != Status::optimal) continue;
      const LinearPart::DualBound most = linear.dual_bound(problem, result);
      double& end = way > 0 ? ranges[node].upper : ranges[node].lower;
      end = ranges[node].clamp(way * most.value);
      basis = std::move(result.basis);
    }
  }

 private:
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace headrace::detail::bounding
