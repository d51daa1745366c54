/// The rows of a network as an LP, and the bound that any duals give for it.
///
/// That bound is worked out here, and is not the solver's objective. So a solver's errors only
/// weaken it, except on a column that has no finite range. There the solver is believed that
/// nothing is to be gained.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/lp/result.hpp>
#include <headrace/model/detail/bound/hull.hpp>
#include <vector>

namespace headrace::detail::bounding {

/// The first columns of each LP are the atoms.
class LinearPart {
 public:
  explicit LinearPart(const Network& network) : network_{network}, column_of_(network.size(), -1) {
    for (int k = 0; k < network.size(); ++k) {
      if (network.nodes[k].kind == Node::Kind::sum) continue;
      column_of_[k] = static_cast<int>(atoms_.size());
      atoms_.push_back(k);
    }
  }

  [[nodiscard]] const std::vector<int>& atoms() const { return atoms_; }

  [[nodiscard]] lp::Problem problem(const NodeRanges& ranges) const {
    lp::Problem made{.sense = lp::Sense::maximize};
    for (const int atom : atoms_) made.add_column(ranges[atom]);
    for (int k = 0; k < network_.size(); ++k) {
      const Node& node = network_.nodes[k];
      if (!node.is_row() || node.flat.entries.empty()) continue;
      add_entries(made, k, 1);
      made.close_row(add_times(ranges[k], -node.flat.constant, {1, 1}));
    }
    return made;
  }

  void add_entries(lp::Problem& problem, int node, double factor) const {
    for (const lp::Entry& entry : network_.nodes[node].flat.entries)
      problem.add_entry(column_of_[entry.column], factor * entry.value);
  }

  void add_row(lp::Problem& problem, const Cluster& cluster, const Cut& cut) const {
    constexpr double padding = 1e-12;  // of the numbers in the row's bound
    NodeSum sum;
    for (int k = 0; k < cluster.size(); ++k) {
      if (cut.rates[k] != 0) sum.add(network_.nodes[cluster.members[k]].flat, cut.rates[k]);
    }
    for (const lp::Entry& entry : sum.entries)
      problem.add_entry(column_of_[entry.column], entry.value);
    problem.close_row({.upper = cut.most - sum.constant +
                                padding * (1 + std::abs(cut.most) + std::abs(sum.constant))});
  }

  void set_objective(lp::Problem& problem, int node, double factor) const {
    std::fill(problem.cost.begin(), problem.cost.end(), 0.0);
    problem.offset = factor * network_.nodes[node].flat.constant;
    for (const lp::Entry& entry : network_.nodes[node].flat.entries)
      problem.cost[column_of_[entry.column]] = factor * entry.value;
  }

  [[nodiscard]] double value(int node, const lp::Result& result) const {
    double sum = network_.nodes[node].flat.constant;
    for (const lp::Entry& entry : network_.nodes[node].flat.entries)
      sum += entry.value * result.values[column_of_[entry.column]];
    return sum;
  }

  struct DualBound {
    double value = 0;
    std::vector<double> rates{};  ///< the reduced cost of each atom
  };

  /// The most that the objective, less each row times its dual, can be within the
  /// atoms' ranges. Without the `objective`, a value below zero shows that the rows cannot hold.
  [[nodiscard]] DualBound dual_bound(const lp::Problem& problem, const lp::Result& result,
                                     bool objective = true) const {
    constexpr double solver_tolerance = 1e-7;  // of the terms of a reduced cost
    const auto count = static_cast<int>(atoms_.size());
    DualBound bound{objective ? problem.offset : 0};
    std::vector<double> sizes(count);
    bound.rates.resize(count);
    if (objective) std::copy_n(problem.cost.begin(), count, bound.rates.begin());
    const auto add = [&](double part) { bound.value += part + rounding_share * std::abs(part); };
    for (int i = 0; i < problem.rows(); ++i) {
      const double dual = result.duals[i];
      const double side = dual > 0 ? problem.row_upper[i] : problem.row_lower[i];
      if (dual == 0 || std::isinf(side)) continue;
      add(dual * side);
      for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k) {
        if (problem.entry_column[k] >= count) continue;
        bound.rates[problem.entry_column[k]] -= dual * problem.entry_value[k];
        sizes[problem.entry_column[k]] += std::abs(dual * problem.entry_value[k]);
      }
    }
    for (int j = 0; j < count; ++j) {
      double& rate = bound.rates[j];
      const double end = rate > 0 ? problem.column_upper[j] : problem.column_lower[j];
      const bool believed =
          std::abs(rate) <= rounding_share * sizes[j] ||
          (std::isinf(end) && (objective || std::abs(rate) <= solver_tolerance * sizes[j]));
      add(rate * (believed ? result.values[j] : end));
      if (believed) rate = 0;
    }
    return bound;
  }

 private:
  const Network& network_;
  std::vector<int> column_of_;
  std::vector<int> atoms_;
};

}  // namespace headrace::detail::bounding
