/// The most that a cluster can earn at given prices for its members, and a point that comes near
/// it.
///
/// It splits the box of the inputs, the most promising part first, until no part can beat the best
/// point by more than a tolerance. The bound holds whenever it stops. The point is only a
/// suggestion, on which no proof rests.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <headrace/model/detail/bound/affine.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::detail::bounding {

struct Priced {
  double bound = -infinity;  ///< minus infinity if no point keeps the cluster's limits
  std::optional<Members> point{};
};

[[nodiscard]] inline double worth_of(const Members& prices, const Members& point, int count) {
  double sum = 0;
  for (int k = 0; k < count; ++k) sum += prices[k] * point[k];
  return sum;
}

/// A point's inputs, with the functions' true values there.
[[nodiscard]] inline Members completed(const Network& network, const Cluster& cluster,
                                       Members point) {
  for (int k = cluster.inputs; k < cluster.size(); ++k) {
    const auto argument = [&](int axis) {
      const MemberSum& sum = cluster.arguments[2 * (k - cluster.inputs) + axis];
      return sum.constant + worth_of(sum.rates, point, k);
    };
    point[k] = network.enclosure(cluster.members[k])(argument(0), argument(1));
  }
  return point;
}

class Pricing {
 public:
  /// The inputs have finite ranges.
  Pricing(const Network& network, const Cluster& cluster, const NodeRanges& ranges)
      : network_{network},
        cluster_{cluster},
        ranges_{ranges},
        inputs_{cluster.inputs},
        count_{cluster.size()} {
    for (int i = 0; i < inputs_; ++i) whole_.sides[i] = ranges[cluster.members[i]];
    enclose(whole_);
    for (int k = 0; k < count_; ++k) reach_[k] = values_[k].range(count_);
    for (const MemberSum& limit : cluster.limits) {
      const Affine value = combine(limit.constant, limit.rates);
      double size = std::abs(limit.constant);
      for (int k = 0; k < count_; ++k)
        size +=
            std::abs(limit.rates[k]) * (std::abs(values_[k].centre) + values_[k].radius(count_));
      rounding_.push_back(rounding * size);
      tolerances_.push_back(rounding_.back() + point_tolerance * value.radius(count_));
    }
  }

  /// What a member can be.
  [[nodiscard]] Interval reach(int member) const { return reach_[member]; }

  /// Whether a completed point lies in the box and keeps the limits, to a tolerance.
  [[nodiscard]] bool allows(const Members& point) const {
    for (int i = 0; i < inputs_; ++i) {
      if (!whole_.sides[i].contains(point[i])) return false;
    }
    for (std::size_t k = 0; k < cluster_.limits.size(); ++k) {
      const MemberSum& limit = cluster_.limits[k];
      const double value = limit.constant + worth_of(limit.rates, point, count_);
      if (std::abs(value - ranges_[limit.node].clamp(value)) > tolerances_[k]) return false;
    }
    return true;
  }

  /// It looks only for points that earn more than `known`, and its bound is no less.
  [[nodiscard]] Priced best(const Members& prices, double known, double tolerance) {
    prices_ = prices;
    best_ = known;
    tolerance_ = tolerance;
    found_ = {known};
    open_.clear();
    examine(whole_);
    for (int splits = 0; !open_.empty(); ++splits) {
      std::size_t top = 0;
      for (std::size_t k = 1; k < open_.size(); ++k)
        top = open_[k].bound > open_[top].bound ? k : top;
      const Box box = open_[top];
      if (box.bound <= best_ + tolerance_ || splits == most_splits) {
        found_.bound = (std::max)(found_.bound, box.bound);
        break;
      }
      open_[top] = open_.back();
      open_.pop_back();
      split(box);
    }
    found_.bound = (std::max)(found_.bound, best_);
    return found_;
  }

 private:
  static constexpr int most_splits = 400;
  static constexpr int most_contractions = 6;
  static constexpr int most_corrections = 4;
  /// A box is examined again, before it is split, if a side has shrunk to this share.
  static constexpr double good_contraction = 0.6;
  static constexpr double rounding = 1e-11;  ///< of the numbers in a sum
  /// A point may break a limit by this share of how far that can move.
  static constexpr double point_tolerance = 1e-6;

  /// How much the width of a side counts in the choice of a split, beside its part in the error.
  static constexpr double weight_of_width = 0.2;

  struct Box {
    std::array<Interval, most_cluster_inputs> sides{};
    double bound = infinity;
    int axis = 0;  ///< to be split
  };

  [[nodiscard]] bool is_integer(int input) const {
    return network_.nodes[cluster_.members[input]].integer;
  }

  [[nodiscard]] Affine combine(double constant, const Members& rates) const {
    Affine sum{constant};
    for (int k = 0; k < count_; ++k) {
      if (rates[k] != 0) sum.add(values_[k], rates[k], k + 1);
    }
    return sum;
  }

  /// Works out each member within a box.
  void enclose(const Box& box) {
    for (int i = 0; i < inputs_; ++i) {
      values_[i] = {box.sides[i].middle()};
      values_[i].rates[i] = box.sides[i].width() / 2;
      blame_[i] = {};
      blame_[i][i] = 1;
    }
    for (int k = inputs_; k < count_; ++k) {
      std::array<Affine, 2> arguments;
      std::array<Interval, 2> reach;
      blame_[k] = {};
      for (const int axis : {0, 1}) {
        const MemberSum& sum = cluster_.arguments[2 * (k - inputs_) + axis];
        const Affine& own = arguments[axis] = combine(sum.constant, sum.rates);
        // Where an argument is out of its range, a limit rules the point out.
        const Interval all = own.range(k);
        reach[axis] = {ranges_[sum.node].clamp(all.lower), ranges_[sum.node].clamp(all.upper)};
        add_blame(blame_[k], own, 0.5, 0, k);
      }
      const Slab slab = network_.enclosure(cluster_.members[k]).slab(reach[0], reach[1]);
      values_[k] = {slab.offset.middle()};
      values_[k].add(arguments[0], slab.x_rate, k);
      values_[k].add(arguments[1], slab.z_rate, k);
      values_[k].rates[k] = slab.offset.width() / 2;
    }
  }

  /// Shares `amount` out among the inputs, by their part in the uncertainties of `of` from `first`
  /// to before `last`.
  void add_blame(Members& blame, const Affine& of, double amount, int first, int last) const {
    const double radius = of.radius(last) - of.radius(first);
    for (int j = first; j < last && radius > 0; ++j) {
      for (int i = 0; i < inputs_; ++i)
        blame[i] += amount * std::abs(of.rates[j]) / radius * blame_[j][i];
    }
  }

  /// Collects the limits that may be broken in the box that was last enclosed. Says whether each
  /// can hold.
  [[nodiscard]] bool collect_limits() {
    limits_.clear();
    for (std::size_t k = 0; k < cluster_.limits.size(); ++k) {
      const MemberSum& limit = cluster_.limits[k];
      const Affine value = combine(limit.constant, limit.rates);
      const Interval allowed = add_times(ranges_[limit.node], rounding_[k], {-1, 1});
      const Interval own = value.range(count_);
      if (intersection(allowed, own).empty()) return false;
      if (!allowed.contains(own))
        limits_.push_back({value, intersection(allowed, own), rounding_[k]});
    }
    return true;
  }

  /// Tries the peak's point. If that breaks a limit, the functions are taken with the errors that
  /// they have there.
  void try_point(const Box& box, const Affine& objective, Uncertainties where) {
    for (int corrections = 0;; ++corrections) {
      Members point{};
      for (int i = 0; i < inputs_; ++i) {
        const Interval side = box.sides[i];
        point[i] = side.clamp(where[i] <= -1  ? side.lower
                              : where[i] >= 1 ? side.upper
                                              : values_[i].at(where, inputs_));
        if (is_integer(i)) point[i] = std::round(point[i]);
        where[i] = side.width() > 0 ? (point[i] - side.middle()) / values_[i].rates[i] : 0;
      }
      point = completed(network_, cluster_, point);
      const double worth = worth_of(prices_, point, count_);
      if (allows(point)) {
        if (worth > best_) found_.point = point;
        best_ = (std::max)(best_, worth);
        return;
      }
      if (worth <= best_ || corrections == most_corrections) return;
      for (int k = inputs_; k < count_; ++k)
        where[k] = values_[k].rates[k] > 0
                       ? (point[k] - values_[k].at(where, k)) / values_[k].rates[k]
                       : 0;
      corrected_ = limits_;
      for (AffineLimit& limit : corrected_) {
        for (int k = inputs_; k < count_; ++k)
          limit.value.centre += std::exchange(limit.value.rates[k], 0) * where[k];
      }
      Affine by_inputs = objective;
      std::fill(by_inputs.rates.begin() + inputs_, by_inputs.rates.end(), 0.0);
      const Peak peak{by_inputs, corrected_, inputs_};
      if (!peak.possible) return;
      where = peak.where;
    }
  }

  /// Cuts from `next` the parts of the enclosed box in which a value that can reach `reach` is not
  /// within `allowed`.
  void contract(Box& next, const Affine& value, Interval reach, Interval allowed) const {
    for (int i = 0; i < inputs_; ++i) {
      const double rate = std::abs(value.rates[i]);
      if (!(rate > rounding * (reach.width() + std::abs(reach.lower)))) continue;
      const Interval left{1 - (reach.upper - allowed.lower) / rate,
                          (allowed.upper - reach.lower) / rate - 1};
      const Interval side = add_times({values_[i].centre, values_[i].centre},
                                      std::copysign(values_[i].rates[i], value.rates[i]),
                                      intersection(left, {-2, 2}));
      next.sides[i] = intersection(
          next.sides[i], add_times(side, rounding_share * std::abs(values_[i].centre), {-1, 1}));
    }
  }

  void examine(Box box) {
    constexpr double whole_tolerance = 1e-6;
    for (int contractions = 0;; ++contractions) {
      enclose(box);
      if (!collect_limits()) return;
      const Affine objective = combine(0, prices_);
      const Peak peak{objective, limits_, count_};
      if (!peak.possible) return;
      box.bound = (std::min)(box.bound, peak.height);
      if (box.bound > best_ + tolerance_) try_point(box, objective, peak.where);
      if (box.bound <= best_ + tolerance_) {
        found_.bound = (std::max)(found_.bound, box.bound);
        return;
      }
      Box next = box;
      contract(next, peak.reduced, {peak.height - 2 * peak.reduced.radius(count_), peak.height},
               {.lower = best_});
      for (const AffineLimit& limit : limits_)
        contract(next, limit.value, limit.value.range(count_), limit.allowed);
      bool shrunk = false;
      for (int i = 0; i < inputs_; ++i) {
        Interval& side = next.sides[i];
        if (is_integer(i))
          side = {std::ceil(side.lower - whole_tolerance),
                  std::floor(side.upper + whole_tolerance)};
        if (side.empty()) return;
        shrunk = shrunk || side.width() < good_contraction * box.sides[i].width();
      }
      box = next;
      if (shrunk && contractions < most_contractions) continue;
      box.axis = axis_to_split(box, peak);
      if (box.axis >= 0) return open_.push_back(box);
      found_.bound = (std::max)(found_.bound, box.bound);
      return;
    }
  }

  /// It is -1 for a box that is as good as a point.
  [[nodiscard]] int axis_to_split(const Box& box, const Peak& peak) const {
    Members score{};
    add_blame(score, peak.reduced, 1, inputs_, count_);
    if (peak.reduced.radius(count_) - peak.reduced.radius(inputs_) < tolerance_) {
      for (const AffineLimit& limit : limits_) add_blame(score, limit.value, 1, inputs_, count_);
    }
    Members widths{};
    double widest = tiny;
    for (int i = 0; i < inputs_; ++i) {
      if (box.sides[i].width() <= sliver_width(box.sides[i])) continue;
      if (is_integer(i)) return i;
      widest = (std::max)(widest, widths[i] = box.sides[i].width() / whole_.sides[i].width());
    }
    int axis = -1;
    for (int i = 0; i < inputs_; ++i) {
      score[i] += weight_of_width * widths[i] / widest;
      if (widths[i] > rounding_share && (axis < 0 || score[i] > score[axis])) axis = i;
    }
    return axis;
  }

  void split(const Box& box) {
    const Interval side = box.sides[box.axis];
    const double knot = knot_near(network_, cluster_, box.axis, side, side.middle());
    const double at = is_integer(box.axis) ? std::floor(side.middle())
                      : is_known(knot)     ? knot
                                           : side.middle();
    Box part = box;
    part.sides[box.axis] = {side.lower, at};
    examine(part);
    part.sides[box.axis] = {is_integer(box.axis) ? at + 1 : at, side.upper};
    examine(part);
  }

  const Network& network_;
  const Cluster& cluster_;
  const NodeRanges& ranges_;
  int inputs_;
  int count_;
  Box whole_;
  std::array<Interval, most_members> reach_;

  std::vector<double> rounding_;    ///< of each limit
  std::vector<double> tolerances_;  ///< of each limit, for a point
  // Of the box that was last enclosed:
  std::array<Affine, most_members> values_;
  std::array<Members, most_members> blame_{};  ///< each input's share in each uncertainty
  std::vector<AffineLimit> limits_;
  std::vector<AffineLimit> corrected_;
  // Of the search:
  Members prices_{};
  double best_ = 0;
  double tolerance_ = 0;
  Priced found_;
  std::vector<Box> open_;
};

}  // namespace headrace::detail::bounding
