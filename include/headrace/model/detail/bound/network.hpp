/// A model as the proof of a bound sees it: variables, functions and sums, each with a range.
///
/// It is made from what the user wrote, and takes nothing from a linearization. A constraint is a
/// sum that has limits of its own. The objective is a sum too, and is negated if the model
/// minimizes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <headrace/core/detail/sorted.hpp>
#include <headrace/model/detail/bound/enclosure.hpp>
#include <headrace/model/detail/lowering/analysis.hpp>
#include <headrace/model/detail/storage/limits.hpp>
#include <utility>
#include <vector>

namespace headrace::detail::bounding {

/// A sum of nodes, which each entry names as its `column`.
struct NodeSum {
  std::vector<lp::Entry> entries{};
  double constant = 0;

  void add(const NodeSum& other, double factor) {
    constant += factor * other.constant;
    for (const lp::Entry& entry : other.entries) add(entry.column, factor * entry.value);
  }

  /// The entries stay in rising order, and none is zero.
  void add(int node, double value) {
    auto at = entries.end();
    if (!entries.empty() && entries.back().column >= node)
      at = std::partition_point(entries.begin(), at,
                                [&](const lp::Entry& entry) { return entry.column < node; });
    if (at == entries.end() || at->column != node) at = entries.insert(at, {node, 0});
    at->value = add_cancelling(at->value, value);
    if (at->value == 0) entries.erase(at);
  }

  [[nodiscard]] double coefficient(int node) const {
    for (const lp::Entry& entry : entries) {
      if (entry.column == node) return entry.value;
    }
    return 0;
  }
};

/// Variables and functions are the atoms, which have a column in an LP.
struct Node {
  enum class Kind : std::uint8_t { variable, function, sum };

  Kind kind = Kind::sum;
  Cell cell{-1, 0};  ///< what messages call it, if it is one of the model's
  Interval limits{};
  bool integer = false;
  NodeSum terms{};                 ///< a sum's, as written
  NodeSum flat{};                  ///< in atoms alone
  std::array<int, 2> arguments{};  ///< a function's. A curve's z is its x
  int enclosure = 0;

  [[nodiscard]] bool is_row() const { return kind == Kind::sum && limits != Interval{}; }
};

/// A range for each node.
using NodeRanges = std::vector<Interval>;

class Network {
 public:
  /// `analysis` must outlive this.
  explicit Network(const Analysis& analysis)
      : analysis_{analysis}, data_{analysis.data()}, node_of_(data_.cells, -1) {
    std::vector<int> enclosure_of;
    for (int q = 0; q < data_.size(); ++q) {
      const Quantity& quantity = data_.quantities[q];
      enclosure_of.push_back(static_cast<int>(enclosures_.size()));
      if (quantity.kind == Kind::function) enclosures_.emplace_back(quantity);
      for (int t = 0; quantity.kind == Kind::variable && t < quantity.length; ++t) {
        const double given = quantity.input(t);
        variables.push_back(node_of_[data_.index({q, t})] = add_atom(
                                {Node::Kind::variable,
                                 {q, t},
                                 is_known(given) ? Interval{given, given} : quantity.bounds_at(t),
                                 quantity.integer && !is_known(given)}));
      }
    }
    for (const Cell cell : needed_cells()) {
      const Quantity& quantity = data_[cell];
      node_of_[data_.index(cell)] =
          quantity.is_sum() ? add_cell(cell) : add_function(cell, enclosure_of[cell.quantity]);
    }
    for_each_limit(data_, [&](const ModelLimit& limit) {
      if (limit.kind == ModelLimit::Kind::bounds || limit.bounds == Interval{}) return;
      NodeSum sum;
      limit.constraint >= 0 ? add_terms(sum, data_.constraints.terms(limit.constraint), 1)
                            : add_term(sum, limit.subject, 1);
      require(std::move(sum), limit.bounds);
    });
    NodeSum gain{{}, data_.sign() * data_.objective.constants[0]};
    add_terms(gain, data_.objective.at(0), data_.sign());
    objective = add_sum(std::move(gain));
  }

  std::vector<Node> nodes;     ///< each after all that it is made of
  std::vector<int> variables;  ///< the node of each column of the analysis
  int objective = 0;

  [[nodiscard]] const ModelData& data() const { return data_; }
  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
  [[nodiscard]] const Enclosure& enclosure(int function) const {
    return enclosures_[nodes[function].enclosure];
  }

  /// The true value of each node, given those of the variables' columns.
  [[nodiscard]] std::vector<double> values_at(const std::vector<double>& columns) const {
    const CellValues truth = analysis_.true_values(columns);
    std::vector<double> values;
    for (const Node& node : nodes) {
      double value =
          node.kind == Node::Kind::variable ? truth[data_.index(node.cell)] : node.terms.constant;
      for (const lp::Entry& term : node.terms.entries) value += term.value * values[term.column];
      if (node.kind == Node::Kind::function)
        value = enclosures_[node.enclosure](values[node.arguments[0]], values[node.arguments[1]]);
      values.push_back(value);
    }
    return values;
  }

  /// A node that is this sum. It may be one that is there already.
  int node_for(NodeSum terms) {
    const bool is_alias =
        terms.entries.size() == 1 && terms.entries[0].value == 1 && terms.constant == 0;
    return is_alias ? terms.entries[0].column : add_sum(std::move(terms));
  }

 private:
  /// A sum of more atoms gets a column, so that one that uses its own earlier steps does not fill
  /// the LP.
  static constexpr std::size_t most_atoms = 48;

  /// The sums and functions that a decision moves and a limit or the objective needs, sources
  /// first.
  [[nodiscard]] std::vector<Cell> needed_cells() const {
    std::vector<char> needed(data_.cells);
    const auto need = [&](Cell cell) {
      if (analysis_.moves(cell)) needed[data_.index(cell)] = 1;
    };
    const auto need_all = [&](Terms terms) {
      for (const StoredTerm term : terms) {
        if (term.coefficient() != 0) need(term.cell());
      }
    };
    need_all(data_.objective.at(0));
    for_each_limit(data_, [&](const ModelLimit& limit) {
      if (limit.bounds != Interval{})
        limit.constraint >= 0 ? need_all(data_.constraints.terms(limit.constraint))
                              : need(limit.subject);
    });
    std::vector<Cell> cells;
    for (std::size_t k = analysis_.order().cells().size(); k-- > 0;) {
      const Cell cell = analysis_.order().cells()[k];
      if (needed[data_.index(cell)] == 0) continue;
      cells.push_back(cell);
      if (data_[cell].is_sum()) need_all(data_[cell].definition.at(cell.step));
      for (std::size_t axis = 0; !data_[cell].is_sum() && axis < data_[cell].sources.size(); ++axis)
        need({data_[cell].sources[axis], cell.step});
    }
    std::reverse(cells.begin(), cells.end());
    return cells;
  }

  void add_term(NodeSum& sum, Cell cell, double factor) const {
    if (factor == 0) return;
    if (analysis_.moves(cell)) return sum.add(node_of_[data_.index(cell)], factor);
    sum.constant += factor * value_at(data_, analysis_.known(), cell);
  }

  void add_terms(NodeSum& sum, Terms terms, double factor) const {
    for (const StoredTerm term : terms) add_term(sum, term.cell(), factor * term.coefficient());
  }

  int add_atom(Node node) {
    node.flat.add(size(), 1);
    nodes.push_back(std::move(node));
    return size() - 1;
  }

  /// Taking the atoms in their order keeps a long objective from being shifted again and again.
  int add_sum(NodeSum terms, Interval limits = {}) {
    Node node{.limits = limits, .flat = {{}, terms.constant}};
    std::vector<int> atoms;
    std::vector<double> values;
    for (const lp::Entry& term : terms.entries) {
      node.flat.constant += term.value * nodes[term.column].flat.constant;
      for (const lp::Entry& entry : nodes[term.column].flat.entries) {
        atoms.push_back(entry.column);
        values.push_back(term.value * entry.value);
      }
    }
    for (const int k : order_of(atoms)) node.flat.add(atoms[k], values[k]);
    node.terms = std::move(terms);
    nodes.push_back(std::move(node));
    return size() - 1;
  }

  void require(NodeSum sum, Interval bounds) {
    constexpr double plain_miss = 1e-6;  // of a constant. The lowering judges a smaller one
    if (sum.entries.empty() && std::abs(sum.constant - bounds.clamp(sum.constant)) <=
                                   plain_miss * (1 + std::abs(sum.constant)))
      return;
    if (sum.entries.size() != 1) return static_cast<void>(add_sum(std::move(sum), bounds));
    const lp::Entry only = sum.entries[0];
    Interval& limits = nodes[only.column].limits;
    const Interval moved{bounds.lower - sum.constant, bounds.upper - sum.constant};
    limits = intersection(limits, hull({moved.lower / only.value, moved.lower / only.value},
                                       {moved.upper / only.value, moved.upper / only.value}));
  }

  int add_cell(Cell cell) {
    NodeSum sum{{}, data_[cell].definition.constant(cell.step)};
    add_terms(sum, data_[cell].definition.at(cell.step), 1);
    const int made = node_for(std::move(sum));
    if (nodes[made].cell.quantity < 0) nodes[made].cell = cell;
    if (nodes[made].flat.entries.size() <= most_atoms) return made;
    const int own = add_atom({Node::Kind::variable, cell});
    require({{{made, 1}, {own, -1}}}, {0, 0});
    return own;
  }

  /// The planes of a kink are rows, which hold whatever its range is.
  int add_function(Cell cell, int index) {
    const Quantity& slot = data_[cell];
    const Enclosure& f = enclosures_[index];
    const auto argument = [&](int source) {
      NodeSum sum;
      add_term(sum, {source, cell.step}, 1);
      return node_for(std::move(sum));
    };
    const int x = argument(slot.x());
    const int z = slot.function->is_surface() ? argument(slot.z()) : x;
    const int own = add_atom({.kind = Node::Kind::function,
                              .cell = cell,
                              .arguments = {x, f.is_kink() ? x : z},
                              .enclosure = index});
    if (!f.is_kink()) return own;
    for (const double way : {-1.0, 1.0}) {
      NodeSum above{{{own, 1}}};
      above.add(x, -way * f(way, 0));
      require(std::move(above),
              f(-1, 0) + f(1, 0) > 0 ? Interval{.lower = 0} : Interval{.upper = 0});
    }
    return slot.function->is_surface() ? add_sum({{{z, 1}, {own, 1}}}) : own;
  }

  const Analysis& analysis_;
  const ModelData& data_;
  std::vector<int> node_of_;  ///< by the index of a cell
  std::vector<Enclosure> enclosures_;
};

}  // namespace headrace::detail::bounding
