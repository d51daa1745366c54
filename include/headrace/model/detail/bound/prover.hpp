/// Proves a bound: it relaxes the whole model, narrows the ranges that loosen it, and splits them
/// while a gap is to be closed.
///
/// Only schedules that beat the best known are looked at, so the bound is the greater of that and
/// of what any region can hold.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <headrace/core/detail/numbering.hpp>
#include <headrace/model/detail/bound/splits.hpp>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace headrace::detail::bounding {

struct Proof {
  double bound = infinity;          ///< on the gain. Minus infinity if there is no schedule
  double noise = 0;                 ///< a gap this small is rounding
  bool closed = false;              ///< to the gap that was asked for
  Status status = Status::stalled;  ///< why not
  std::string obstacle{};           ///< what the user could change, if that is known
  int lp_solves = 0;
};

inline void check_bound(const Bound& options) {
  if (options.gap && !(*options.gap >= 0))
    fail("bound: gap is {}. Give a share of zero or more.", *options.gap);
  if (!(options.seconds >= 0)) fail("bound: seconds is {}. Give zero or more.", options.seconds);
  if (options.max_splits < 0)
    fail("bound: max_splits is {}. Give zero or more.", options.max_splits);
}

class Prover {
 public:
  /// Looks for a schedule near some values of the variables, and gives the best that is then known.
  using Search = std::function<Incumbent(const std::vector<double>& columns)>;

  [[nodiscard]] static Proof run(const Analysis& analysis, lp::Session& session,
                                 const Bound& options, Incumbent best, const Search& search) {
    ProofRun shared{analysis, session, options, std::move(best)};
    return Prover{shared, search}.prove();
  }

 private:
  /// The share of its gap that the relaxation of the whole may leave, and that of a part.
  static constexpr double care_for_whole = 0.05;
  static constexpr double care_for_part = 0.2;
  /// Where no gap was asked for, no more is spent on one that is this small.
  static constexpr double small_gap = 1e-3;
  /// Ranges are narrowed for as long as that takes this share off the gap.
  static constexpr double least_progress = 0.05;
  static constexpr int most_narrowings = 8;
  /// With more nodes, an end that the user gave is not worth an LP.
  static constexpr int few_nodes = 3000;
  static constexpr std::size_t most_bytes = 2'000'000'000;
  /// The most regions between two searches from solutions that look promising.
  static constexpr int longest_pause = 64;
  /// No share of an objective of zero can be reached, so a gap also counts as closed if it is
  /// within this share of the objective's narrowest term, and no larger than `most_noise`.
  static constexpr double noise_share = 1e-9;
  static constexpr double most_noise = 1e-6;

  struct Part {
    std::shared_ptr<const Region> parent{};
    int node = 0;
    Interval range{};
  };

  Prover(ProofRun& run, const Search& search) : run_{run}, network_{run.network}, search_{search} {}

  [[nodiscard]] Proof prove() {
    Region whole;
    for (const Node& node : network_.nodes) whole.ranges.push_back(node.limits);
    const bool possible = Propagation::run(network_, whole.ranges);
    run_.least_noise = possible ? noise_within(whole.ranges) : 0;
    if (possible && run_.propagate(whole.ranges)) {
      close_open_ranges(whole);
      examine_whole(std::move(whole));
    }
    while (!parts_.empty() && run_.options.gap && !run_.stopped) {
      std::size_t top = 0;
      for (std::size_t k = 0; k < parts_.size(); ++k)
        top = parts_[k].parent->bound >= parts_[top].parent->bound ? k : top;
      if (parts_[top].parent->bound <= run_.enough() || run_.splits > run_.options.max_splits)
        break;
      if (parts_.size() * bytes_of_part_ > most_bytes) {
        obstacle_ = "The parts that are left fill 2 GB. Ask for a wider gap.";
        break;
      }
      const Part part = std::exchange(parts_[top], parts_.back());
      parts_.pop_back();
      run_.elsewhere = bound_of_rest();
      Region region = *part.parent;
      region.ranges[part.node] = intersection(region.ranges[part.node], part.range);
      if (region.ranges[part.node].empty()) continue;
      const Relaxation relaxed{run_, region, care_for_part};
      conclude(region, relaxed);
    }
    run_.elsewhere = bound_of_rest();
    const std::optional<Status> stopped = run_.stopped;
    run_.report(-infinity);
    const double bound = (std::max)(run_.bound, run_.best.gain);
    return {bound,
            run_.noise(),
            bound <= run_.enough(),
            stopped.value_or(run_.splits > run_.options.max_splits ? Status::iteration_limit
                                                                   : Status::stalled),
            obstacle_.empty() ? run_.solver.failure : obstacle_,
            run_.solver.solves};
  }

  /// The widest term would not do: a penalty's range says nothing of what matters.
  [[nodiscard]] double noise_within(const NodeRanges& ranges) const {
    double noise = most_noise;
    for (const lp::Entry& term : network_.nodes[network_.objective].flat.entries) {
      const Interval range = ranges[term.column];
      if (range.width() > sliver_width(range))
        noise = (std::min)(noise, noise_share * std::abs(term.value) * range.width());
    }
    return noise;
  }

  [[nodiscard]] double bound_of_rest() const {
    double most = settled_;
    for (const Part& part : parts_) most = (std::max)(most, part.parent->bound);
    return most;
  }

  void close_open_ranges(Region& whole) {
    std::vector<RangeEnd> ends;
    for (const Cluster& cluster : run_.clusters) {
      for (int i = 0; i < cluster.inputs && !cluster.only_kinks; ++i) {
        const Interval range = whole.ranges[cluster.members[i]];
        if (std::isinf(range.lower)) add_end(ends, {cluster.members[i], -1});
        if (std::isinf(range.upper)) add_end(ends, {cluster.members[i], 1});
      }
    }
    if (!ends.empty()) run_.tighten(whole.ranges, ends, infinity);
    tightened_ = {};
  }

  void add_end(std::vector<RangeEnd>& ends, RangeEnd end) {
    if (tightened_.add({end.node, end.way > 0 ? 1 : 0}).fresh) ends.push_back(end);
  }

  void examine_whole(Region whole) {
    double before = infinity;
    for (int narrowings = 0;; ++narrowings) {
      const Relaxation relaxed{run_, whole, care_for_whole};
      const bool is_small =
          !run_.options.gap && whole.bound <= run_.best.gain + small_gap * run_.best.scale;
      if (is_small || !relaxed.is_open() || run_.stopped) {
        settled_ = whole.bound;
        return;
      }
      const double known = run_.best.gain;
      if (narrowings == 0 && relaxed.solution.feasible) search_from(relaxed);
      const bool pays =
          narrowings < most_narrowings && whole.bound < infinity && std::isfinite(run_.best.gain) &&
          (narrowings == 0 || before - whole.bound > least_progress * (before - run_.best.gain));
      const std::vector<RangeEnd> ends = pays && relaxed.solution.feasible && relaxed.is_open()
                                             ? loose_ends(whole, relaxed)
                                             : std::vector<RangeEnd>{};
      run_.first_ranges = whole.ranges;
      if (ends.empty() && run_.best.gain <= known + run_.noise()) return conclude(whole, relaxed);
      before = whole.bound;
      run_.tighten(whole.ranges, ends, whole.bound);
    }
  }

  /// The ends of ranges that a mix leans on, in the clusters that cost more than their share.
  [[nodiscard]] std::vector<RangeEnd> loose_ends(const Region& region, const Relaxation& relaxed) {
    constexpr double least_loss = 0.2;  // of an equal share of the gap
    constexpr double near_end = 0.02;   // of a range
    std::array<std::vector<RangeEnd>, std::size_t{2} * most_cluster_inputs> alike;
    for (std::size_t c = 0; c < run_.clusters.size(); ++c) {
      const Cluster& cluster = run_.clusters[c];
      const Mismatch mismatch = relaxed.mismatch(c);
      if (mismatch.loss * static_cast<double>(run_.clusters.size()) <
          least_loss * (region.bound - run_.best.gain))
        continue;
      for (const MixedPoint& point : region.mixes[c]) {
        for (int i = 0; i < cluster.inputs && point.weight > 0; ++i) {
          const int node = cluster.members[i];
          const Interval range = region.ranges[node];
          const bool upper = point.values[i] > mismatch.truth[i];
          const double end = upper ? range.upper : range.lower;
          const Interval own = network_.nodes[node].limits;
          const bool is_own = network_.size() > few_nodes && end == (upper ? own.upper : own.lower);
          if (!is_own && std::abs(end - point.values[i]) <= near_end * range.width() &&
              std::abs(end - mismatch.truth[i]) > near_end * range.width())
            add_end(alike[2 * i + (upper ? 1 : 0)], {node, upper ? 1.0 : -1.0});
        }
      }
    }
    // Like ends of neighbouring steps have like LPs.
    std::vector<RangeEnd> ends;
    for (const std::vector<RangeEnd>& some : alike)
      ends.insert(ends.end(), some.begin(), some.end());
    return ends;
  }

  /// Says whether it has found a better schedule.
  bool search_from(const Relaxation& relaxed) {
    std::vector<double> columns;
    for (const int node : network_.variables) {
      const double value = run_.linear.value(node, relaxed.solution);
      columns.push_back(network_.nodes[node].integer ? std::round(value) : value);
    }
    const double before = run_.best.gain;
    run_.best = search_(columns);
    return run_.best.gain > before + run_.noise();
  }

  /// Splits a region, or else lets its bound stand.
  void conclude(Region& region, const Relaxation& relaxed) {
    const bool open = relaxed.is_open() && !run_.stopped;
    const Split split = open && run_.options.gap ? choose_split(run_, region, relaxed) : Split{};
    const bool promising =
        split.node < 0 ||
        (!split.fractional && split.loss < (relaxed.solution.objective - run_.best.gain) / 2);
    const bool may_search = open && relaxed.solution.feasible && run_.splits > 0;
    if (may_search) ++examined_;
    if (may_search && (examined_ == next_search_ ||
                       (promising && (split.node < 0 || examined_ >= pause_ends_)))) {
      next_search_ *= examined_ == next_search_ ? 2 : 1;
      pause_ = search_from(relaxed) ? 1 : (std::min)(2 * pause_, longest_pause);
      pause_ends_ = examined_ + pause_;
    }
    if (open && obstacle_.empty()) obstacle_ = obstacle_in(network_, run_.clusters, region.ranges);
    if (split.node < 0 || !relaxed.is_open()) {
      settled_ = (std::max)(settled_, region.bound);
      return;
    }
    ++run_.splits;
    for (std::vector<MixedPoint>& mix : region.mixes) mix = std::vector<MixedPoint>{};
    std::erase_if(region.cuts, [](const Cut& cut) { return cut.idle > 0; });
    region.cuts.shrink_to_fit();
    bytes_of_part_ = region.cuts.size() * sizeof(Cut) + region.ranges.size() * sizeof(Interval);
    const auto parent = std::make_shared<const Region>(std::move(region));
    parts_.push_back({parent, split.node, {.upper = split.at}});
    parts_.push_back(
        {parent, split.node, {.lower = split.at + (network_.nodes[split.node].integer ? 1 : 0)}});
  }

  ProofRun& run_;
  const Network& network_;
  const Search& search_;
  std::vector<Part> parts_;     ///< that are still to be examined
  double settled_ = -infinity;  ///< the bound on the regions that are done with
  Numbering tightened_;         ///< the ends that have had their LP
  std::string obstacle_;
  std::size_t bytes_of_part_ = 0;  ///< of the latest
  int examined_ = 0;
  int next_search_ = 4;
  int pause_ = 1;
  int pause_ends_ = 0;
};

}  // namespace headrace::detail::bounding
