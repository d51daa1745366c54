/// Narrows each range to what the sums and functions let it reach, one of those at a time.
///
/// This is known as feasibility-based bound tightening. Every new end is moved outwards by more
/// than rounding could explain.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/model/detail/bound/network.hpp>
#include <vector>

namespace headrace::detail::bounding {

class Propagation {
 public:
  /// Says whether every range still holds a value.
  [[nodiscard]] static bool run(const Network& network, NodeRanges& ranges) {
    constexpr int most_sweeps = 12;
    Propagation own{network, ranges};
    for (int k = 0; k < network.size(); ++k) own.narrow(k, ranges[k], 0);
    for (int sweep = 0, last = -1;
         sweep < most_sweeps && own.possible_ && (sweep < 2 || own.last_change_ > last); ++sweep) {
      last = own.clock_;
      for (int k = 0; k < network.size() && own.possible_; ++k)
        own.visit(sweep % 2 == 0 ? k : network.size() - 1 - k);
    }
    return own.possible_;
  }

 private:
  /// Of the numbers that an end is made of.
  static constexpr double padding = 1e-11;
  /// Ends that cross by no more than this share of those numbers still leave a value.
  static constexpr double harmless_crossing = 1e-8;
  static constexpr double whole_tolerance = 1e-6;
  /// A range that loses a smaller share of its width wakes nothing.
  static constexpr double least_change = 0.01;

  Propagation(const Network& network, NodeRanges& ranges)
      : network_{network}, ranges_{ranges}, changed_(ranges.size()), visited_(ranges.size(), -1) {}

  [[nodiscard]] static double size_of(double end) { return std::isfinite(end) ? std::abs(end) : 0; }

  void narrow(int node, Interval found, double size) {
    Interval& range = ranges_[node];
    Interval next =
        intersection(range, {found.lower - padding * size, found.upper + padding * size});
    if (network_.nodes[node].integer) {
      next = {std::ceil(next.lower - whole_tolerance), std::floor(next.upper + whole_tolerance)};
      possible_ = possible_ && !next.empty();
    } else if (next.empty()) {
      possible_ =
          possible_ && -next.width() <= harmless_crossing * (std::max)(size, size_of(next.lower));
      next.lower = next.upper = range.empty() ? range.lower : range.clamp(next.lower);
    }
    if (next == range) return;
    if (std::isinf(range.width()) || next.width() < (1 - least_change) * range.width())
      changed_[node] = last_change_ = ++clock_;
    range = next;
  }

  void visit(int index) {
    const Node& node = network_.nodes[index];
    if (node.kind == Node::Kind::variable) return;
    int latest = changed_[index];
    for (const lp::Entry& entry : node.terms.entries)
      latest = (std::max)(latest, changed_[entry.column]);
    if (node.kind == Node::Kind::function)
      latest = (std::max)({latest, changed_[node.arguments[0]], changed_[node.arguments[1]]});
    if (latest <= visited_[index]) return;
    if (node.kind == Node::Kind::function) {
      visit_function(index);
    } else {
      visit_sum(index, node.terms);
      // Terms may cancel once they are opened up.
      if (node.flat.entries.size() <= node.terms.entries.size()) visit_sum(index, node.flat);
    }
    visited_[index] = clock_;
  }

  /// The finite part of a sum of ends, and how many of those are infinite.
  struct Total {
    double sum = 0;
    double size = 0;
    int open = 0;

    void add(double end) {
      open += std::isinf(end) ? 1 : 0;
      sum += std::isinf(end) ? 0 : end;
      size += size_of(end);
    }

    /// `way` is the sign of its infinite ends, and the way in which it is padded.
    [[nodiscard]] double without(double end, double way) const {
      if (open > (std::isinf(end) ? 1 : 0)) return way * infinity;
      return sum - (std::isinf(end) ? 0 : end) + way * padding * size;
    }
  };

  void visit_sum(int index, const NodeSum& sum) {
    Total least;
    Total most;
    least.add(sum.constant);
    most.add(sum.constant);
    for (const lp::Entry& entry : sum.entries) {
      const Interval part = add_scaled({0, 0}, entry.value, ranges_[entry.column]);
      least.add(part.lower);
      most.add(part.upper);
    }
    const Interval reach = sum.entries.empty() ? Interval{sum.constant, sum.constant}
                                               : Interval{least.without(0, -1), most.without(0, 1)};
    narrow_unpadded(index, reach, (std::max)(least.size, most.size));
    const Interval own = ranges_[index];
    if (own.contains(reach)) return;
    for (const lp::Entry& entry : sum.entries) {
      const Interval part = add_scaled({0, 0}, entry.value, ranges_[entry.column]);
      const Interval left{own.lower - most.without(part.upper, 1) - padding * size_of(own.lower),
                          own.upper - least.without(part.lower, -1) + padding * size_of(own.upper)};
      if (!left.empty())
        narrow_unpadded(entry.column, add_scaled({0, 0}, 1 / entry.value, left),
                        (std::max)(least.size, most.size) / std::abs(entry.value));
    }
  }

  /// `found` is padded already, so `size` only judges a crossing.
  void narrow_unpadded(int node, Interval found, double size) {
    const Interval range = ranges_[node];
    const double crossing = (std::max)(found.lower - range.upper, range.lower - found.upper);
    if (crossing > 0 && crossing <= harmless_crossing * size)
      found.lower = found.upper = range.clamp(found.lower);
    narrow(node, found, 0);
  }

  void visit_function(int index) {
    const auto [x, z] = network_.nodes[index].arguments;
    const Enclosure& f = network_.enclosure(index);
    const Interval reach = f.image(ranges_[x], ranges_[z]);
    const double size = (std::max)(size_of(reach.lower), size_of(reach.upper));
    narrow(index, reach, size);
    const Interval own = ranges_[index];
    if (own.contains(reach) || !possible_) return;
    const Interval levels{own.lower - padding * size_of(own.lower),
                          own.upper + padding * size_of(own.upper)};
    for (int axis = 0; axis < (f.is_surface() ? 2 : 1); ++axis) {
      const int node = axis == 0 ? x : z;
      const Interval left = f.narrowed(
          axis, ranges_[node], f.is_surface() ? ranges_[x + z - node] : Interval{0, 0}, levels);
      narrow(node, left,
             (std::min)(std::abs(left.lower), std::abs(left.upper)) < infinity
                 ? (std::max)(size_of(left.lower), size_of(left.upper))
                 : 0);
    }
  }

  const Network& network_;
  NodeRanges& ranges_;
  std::vector<int> changed_;  ///< the clock when each range last changed
  std::vector<int> visited_;  ///< and when each node last had its turn
  int clock_ = 0;
  int last_change_ = 0;
  bool possible_ = true;
};

}  // namespace headrace::detail::bounding
