/// Puts the functions that move together into clusters, each a function of a few inputs.
///
/// Flow, tailwater and head move together, and a product's own envelope forgets that. So a plant's
/// step is one cluster, with the limits that hold among its inputs and values. Any grouping gives a
/// true bound, and a good one gives a close one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <headrace/model/detail/bound/network.hpp>
#include <utility>
#include <vector>

namespace headrace::detail::bounding {

/// The most inputs and functions that one cluster has, together.
inline constexpr int most_members = 16;
/// The most of those that are inputs. One is an integer that only a limit brings in.
inline constexpr int most_cluster_inputs = 5;
/// A number for each member of a cluster: its inputs, and then its functions.
using Members = std::array<double, most_members>;

/// A node, as a sum of a cluster's members.
struct MemberSum {
  int node = 0;
  double constant = 0;
  Members rates{};
};

struct Cluster {
  std::vector<int> members{};  ///< their nodes
  int inputs = 0;
  std::vector<MemberSum> arguments{};  ///< the x and the z of each function
  std::vector<MemberSum> limits{};  ///< nodes whose ranges may rule out some values of the inputs
  bool only_kinks = true;           ///< then rows already say most of what it could

  [[nodiscard]] int size() const { return static_cast<int>(members.size()); }
};

/// The value of an input, strictly inside `range` and nearest to `at`, at which a table of that
/// input alone has a knot. It may be `unknown`.
[[nodiscard]] inline double knot_near(const Network& network, const Cluster& cluster, int input,
                                      Interval range, double at) {
  double best = unknown;
  for (int k = 0; k < std::ssize(cluster.arguments); ++k) {
    const MemberSum& sum = cluster.arguments[k];
    const Enclosure& f = network.enclosure(cluster.members[cluster.inputs + k / 2]);
    const double rate = sum.rates[input];
    if (rate == 0 || (k % 2 == 1 && !f.is_surface()) ||
        std::count(sum.rates.begin(), sum.rates.end(), 0.0) < most_members - 1)
      continue;
    const double knot = (f.knot_near(k % 2, add_scaled({sum.constant, sum.constant}, rate, range),
                                     sum.constant + rate * at) -
                         sum.constant) /
                        rate;
    if (is_known(knot) && !(std::abs(best - at) <= std::abs(knot - at))) best = knot;
  }
  return best;
}

class Clustering {
 public:
  /// It adds a node for each input that the model has no name for.
  [[nodiscard]] static std::vector<Cluster> run(Network& network) {
    Clustering own{network};
    own.join_functions();
    std::vector<Cluster> clusters;
    for (const std::vector<int>& functions : own.groups_) {
      if (!functions.empty()) clusters.push_back(own.make(functions));
    }
    return clusters;
  }

 private:
  static constexpr std::size_t most_inputs = most_cluster_inputs - 1;
  static constexpr std::size_t most_functions = most_members - most_cluster_inputs;
  /// Only so many of the rows and the functions that hold one atom are looked at.
  static constexpr std::size_t most_users = 24;
  static constexpr std::size_t most_limits = 24;

  /// The sums that some inputs and functions can make, by elimination.
  struct Span {
    std::vector<int> functions{};
    std::vector<NodeSum> inputs{};   ///< without their constants
    std::vector<NodeSum> reduced{};  ///< for each, what the earlier ones cannot make of it
    std::vector<NodeSum> made_of{};  ///< and that in terms of the inputs, by their places

    /// Moves from `rest` to `parts` all that the inputs can make.
    void reduce(NodeSum& rest, NodeSum& parts) const {
      for (std::size_t k = 0; k < reduced.size(); ++k) {
        const lp::Entry pivot = reduced[k].entries[0];
        const double factor = rest.coefficient(pivot.column) / pivot.value;
        if (factor == 0) continue;
        rest.add(reduced[k], -factor);
        rest.add(pivot.column, -rest.coefficient(pivot.column));
        parts.add(made_of[k], factor);
      }
    }

    [[nodiscard]] NodeSum outside(const NodeSum& flat) const {
      NodeSum rest{flat.entries};
      for (const int function : functions) rest.add(function, -flat.coefficient(function));
      return rest;
    }

    /// Says whether it was new.
    bool add(const NodeSum& input) {
      NodeSum rest = input;
      NodeSum parts;
      reduce(rest, parts);
      if (rest.entries.empty()) return false;
      NodeSum own{{{static_cast<int>(inputs.size()), 1}}};
      own.add(parts, -1);
      inputs.push_back(input);
      reduced.push_back(std::move(rest));
      made_of.push_back(std::move(own));
      return true;
    }
  };

  explicit Clustering(Network& network)
      : network_{network},
        groups_(network.size()),
        group_of_(network.size()),
        rows_(network.size()) {
    for (int k = 0; k < network.size(); ++k) {
      const Node& node = network.nodes[k];
      group_of_[k] = k;
      if (node.kind == Node::Kind::function) groups_[k] = {k};
      for (const lp::Entry& entry : node.flat.entries) {
        if (node.is_row() && rows_[entry.column].size() < most_users)
          rows_[entry.column].push_back(k);
      }
    }
  }

  [[nodiscard]] const NodeSum& flat(int node) const { return network_.nodes[node].flat; }
  [[nodiscard]] bool is_function(int node) const {
    return network_.nodes[node].kind == Node::Kind::function;
  }

  /// Short sums come first, so that a variable is an input rather than a difference of two.
  [[nodiscard]] Span span_of(const std::vector<int>& functions,
                             std::vector<int>* arguments = nullptr) const {
    Span span{functions};
    std::vector<int> all;
    std::vector<int> lengths;
    for (const int function : functions) {
      for (const int argument : network_.nodes[function].arguments) {
        all.push_back(argument);
        lengths.push_back(static_cast<int>(span.outside(flat(argument)).entries.size()));
      }
    }
    for (const int k : order_of(lengths)) {
      if (span.add(span.outside(flat(all[k]))) && arguments != nullptr)
        arguments->push_back(all[k]);
    }
    return span;
  }

  [[nodiscard]] static bool share_an_atom(const NodeSum& a, const NodeSum& b) {
    for (const lp::Entry& entry : a.entries) {
      if (b.coefficient(entry.column) != 0) return true;
    }
    return false;
  }

  /// Two groups join if that takes no further input. If one `feeds` a surface of the other, it may
  /// take some, provided that it is the `whole` of an argument or that the two have an atom in
  /// common.
  void join(int first, int second, bool feeds, bool whole) {
    std::vector<int>& a = groups_[group_of_[first]];
    std::vector<int>& b = groups_[group_of_[second]];
    if (&a == &b || a.size() + b.size() > most_functions) return;
    std::vector<int> both = a;
    both.insert(both.end(), b.begin(), b.end());
    std::sort(both.begin(), both.end());
    const std::size_t inputs = span_of(both).inputs.size();
    if (inputs > most_inputs) return;
    const Span of_a = span_of(a);
    const Span of_b = span_of(b);
    bool tied = whole;
    for (const NodeSum& x : of_a.inputs) {
      for (const NodeSum& y : of_b.inputs) tied = tied || share_an_atom(x, y);
    }
    if (inputs > (std::max)(of_a.inputs.size(), of_b.inputs.size()) && !(feeds && tied)) return;
    for (const int function : b) group_of_[function] = group_of_[first];
    a = std::move(both);
    b.clear();
  }

  void join_functions() {
    std::vector<std::vector<int>> users(network_.size());
    for (const bool again : {false, true}) {
      for (int k = 0; k < network_.size(); ++k) {
        const bool is_surface = is_function(k) && network_.enclosure(k).is_surface();
        for (int axis = 0; is_function(k) && axis < (is_surface ? 2 : 1); ++axis) {
          const std::vector<lp::Entry>& atoms = flat(network_.nodes[k].arguments[axis]).entries;
          for (const lp::Entry& atom : atoms) {
            if (is_function(atom.column)) join(k, atom.column, is_surface, atoms.size() == 1);
            if (!again || users[atom.column].size() == most_users) continue;
            for (const int other : users[atom.column]) join(other, k, false, false);
            users[atom.column].push_back(k);
          }
        }
      }
    }
  }

  /// What the members make of a node, and in `rest` what they do not.
  [[nodiscard]] MemberSum express(const Cluster& cluster, const Span& span, int node,
                                  NodeSum& rest) const {
    MemberSum sum{node, flat(node).constant};
    NodeSum parts;
    rest = span.outside(flat(node));
    span.reduce(rest, parts);
    for (const lp::Entry& part : parts.entries) {
      sum.rates[part.column] = part.value;
      sum.constant -= part.value * flat(cluster.members[part.column]).constant;
    }
    for (int k = cluster.inputs; k < cluster.size(); ++k)
      sum.rates[k] = flat(node).coefficient(cluster.members[k]);
    return sum;
  }

  [[nodiscard]] Cluster make(const std::vector<int>& functions) {
    Cluster cluster;
    Span span = span_of(functions, &cluster.members);
    for (std::size_t k = 0; k < span.inputs.size(); ++k) {
      const std::size_t atoms = span.inputs[k].entries.size();
      const int first = span.inputs[k].entries[0].column;
      if (atoms != flat(cluster.members[k]).entries.size() ||
          (atoms == 1 && network_.nodes[first].integer)) {
        cluster.members[k] = atoms == 1 ? first : network_.node_for(span.inputs[k]);
      }
    }
    span = {functions};
    for (const int input : cluster.members) span.add({flat(input).entries});

    std::vector<int> candidates = near_nodes(span);
    NodeSum rest;
    cluster.inputs = cluster.size();
    for (const int node : candidates) {
      static_cast<void>(express(cluster, span, node, rest));
      if (rest.entries.size() != 1 || !network_.nodes[rest.entries[0].column].integer ||
          !network_.nodes[node].is_row())
        continue;
      cluster.members.push_back(rest.entries[0].column);
      span.add(flat(cluster.members.back()));
      ++cluster.inputs;
      break;
    }
    for (const int function : functions) {
      cluster.members.push_back(function);
      cluster.only_kinks = cluster.only_kinks && network_.enclosure(function).is_kink();
    }
    for (const int function : functions) {
      for (const int argument : network_.nodes[function].arguments)
        cluster.arguments.push_back(express(cluster, span, argument, rest));
    }
    for (const int node : candidates) {
      const MemberSum sum = express(cluster, span, node, rest);
      const auto inputs_end = cluster.members.begin() + cluster.inputs;
      if (rest.entries.empty() && !flat(node).entries.empty() &&
          cluster.limits.size() < most_limits &&
          std::find(cluster.members.begin(), inputs_end, node) == inputs_end)
        cluster.limits.push_back(sum);
    }
    return cluster;
  }

  /// The nodes that may be made of a cluster's members. One is what is left of an input without an
  /// earlier one, as spill is of outflow.
  [[nodiscard]] std::vector<int> near_nodes(const Span& span) {
    std::vector<int> atoms = span.functions;
    std::vector<int> found;
    for (const int function : span.functions) {
      for (const int argument : network_.nodes[function].arguments) found.push_back(argument);
    }
    for (std::size_t k = 0; k < span.inputs.size(); ++k) {
      for (const lp::Entry& entry : span.inputs[k].entries) atoms.push_back(entry.column);
      const std::size_t left = span.reduced[k].entries.size();
      if (left > 1 && left < span.inputs[k].entries.size())
        found.push_back(network_.node_for(span.reduced[k]));
    }
    for (const int atom : atoms) {
      found.push_back(atom);
      found.insert(found.end(), rows_[atom].begin(), rows_[atom].end());
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

  Network& network_;
  std::vector<std::vector<int>> groups_;  ///< of functions, each in rising order
  std::vector<int> group_of_;
  std::vector<std::vector<int>> rows_;  ///< that hold each atom
};

}  // namespace headrace::detail::bounding
