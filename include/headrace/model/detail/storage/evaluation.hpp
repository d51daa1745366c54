/// The order in which slots depend on each other, and their true values.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <string>
#include <vector>

#include <headrace/core/detail/memory.hpp>
#include <headrace/model/detail/storage/initial.hpp>

namespace headrace::detail {

/// The cells of sums and tables, each after all that it is made of.
class Order {
 public:
  /// Throws if a cell is made of itself.
  explicit Order(const ModelData& data) : level_{filled(data.cells, 0)} {
    const auto derived =
        std::count_if(data.quantities.begin(), data.quantities.end(),
                      [](const Quantity& quantity) { return quantity.is_derived(); });
    cells_.reserve(derived * data.timeline.size());
    std::vector<Frame> path;
    for (int q = 0; q < data.size(); ++q) {
      const Quantity& quantity = data.quantities[q];
      if (!quantity.is_derived()) continue;
      const bool nested =
          std::any_of(quantity.sources.begin(), quantity.sources.end(),
                      [&](int source) { return data.quantities[source].is_derived(); });
      depth_ = (std::max)(depth_, 1);
      for (const int t : quantity.steps()) {
        int& level = level_[quantity.first_cell + t];
        if (level != 0) continue;
        if (nested) {
          descend(data, {q, t}, path);
        } else {
          level = 1;
          cells_.push_back({q, t});
        }
      }
    }
  }

  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }

  /// 0 for a variable or an input, and otherwise one more than the highest of its sources.
  [[nodiscard]] int level(int index) const { return level_[index]; }
  [[nodiscard]] int depth() const { return depth_; }

 private:
  static constexpr int on_path = -1;

  struct Frame {
    Cell cell{};
    std::size_t next = 0;
    int level = 1;
  };

  /// A recursive formula makes a chain as long as the timeline, so this keeps its own stack.
  void descend(const ModelData& data, Cell root, std::vector<Frame>& path) {
    level_[data.index(root)] = on_path;
    path.push_back({root});
    while (!path.empty()) {
      Frame& top = path.back();
      const Quantity& quantity = data[top.cell];
      const Terms terms = quantity.definition.empty() || !quantity.exists(top.cell.step)
                              ? Terms{}
                              : quantity.definition.at(top.cell.step);
      if (top.next == (quantity.is_sum() ? terms.size() : quantity.sources.size())) {
        level_[data.index(top.cell)] = top.level;
        depth_ = (std::max)(depth_, top.level);
        cells_.push_back(top.cell);
        path.pop_back();
        continue;
      }
      const Cell source = quantity.is_sum() ? terms[top.next].cell()
                                            : Cell{quantity.sources[top.next], top.cell.step};
      if (!data.is_past(source) && data[source].is_derived()) {
        int& level = level_[data.index(source)];
        if (level == on_path) refuse_cycle(data, path, source);
        if (level == 0) {
          level = on_path;
          path.push_back({source});
          continue;
        }
        top.level = (std::max)(top.level, level + 1);
      }
      ++top.next;
    }
  }

  [[noreturn, gnu::cold]] static void refuse_cycle(const ModelData& data,
                                                   const std::vector<Frame>& path, Cell again) {
    constexpr std::size_t longest_list = 400;  // characters
    std::string names;
    for (const Frame& frame : path) {
      const bool started = !names.empty() || data.index(frame.cell) == data.index(again);
      if (started && names.size() < longest_list) names += data.name(frame.cell) + " -> ";
    }
    fail(
        "These slots form a cycle: {}{}. Take out one link, or make one of them a variable and "
        "state its equation with require().",
        names, data.name(again));
  }

  std::vector<int> level_;
  std::vector<Cell> cells_;
  int depth_ = 0;
};

/// The quantities that a definition names, each once.
[[nodiscard]] inline std::vector<int> sources_of(const ModelData& data, const Definition& sum) {
  std::vector<int> sources;
  std::vector<char> seen(data.quantities.size());
  for (const StoredTerm term : sum.terms) {
    const int source = term.cell().quantity;
    if (seen[source] == 0) sources.push_back(source);
    seen[source] = 1;
  }
  return sources;
}

/// Whether a quantity is made of itself, at any step. Only then can its cells form a cycle.
[[nodiscard]] inline bool refers_to_itself(const ModelData& data, int quantity) {
  std::vector<char> seen(data.quantities.size());
  std::vector<int> pending{quantity};
  while (!pending.empty() && seen[quantity] == 0) {
    const int next = pending.back();
    pending.pop_back();
    for (const int source : data.quantities[next].sources) {
      if (seen[source] == 0) pending.push_back(source);
      seen[source] = 1;
    }
  }
  return seen[quantity] != 0;
}

/// Visits the arguments of a function's cell, or the terms of a sum's.
template <std::invocable<Cell> Visitor>
void for_each_source(const ModelData& data, Cell cell, const Visitor& visit) {
  const Quantity& quantity = data[cell];
  if (quantity.kind == Kind::function) {
    for (const int source : quantity.sources) visit(Cell{source, cell.step});
  } else if (!quantity.definition.empty()) {
    for (const StoredTerm term : quantity.definition.at(cell.step)) visit(term.cell());
  }
}

/// Throws if a cell is an empty link, or lies before the timeline and has no value.
inline void check_defined(const ModelData& data, Cell cell) {
  const Quantity& quantity = data[cell];
  if (data.is_past(cell)) {
    static_cast<void>(initial_value(data, cell));
  } else if (quantity.kind == Kind::link && quantity.definition.empty() &&
             !is_known(quantity.input(cell.step))) {
    fail("{}: nothing is connected to this link. Call connect() or set_input() on it.",
         data.name(cell));
  }
}

/// Throws unless every slot has all that it is made of.
inline void check_complete(const ModelData& data, const Order& order) {
  for (const Cell cell : order.cells()) {
    // A slot has a cell at step -1 only if all that it needs is there.
    if (cell.step < 0 || is_known(data[cell].input(cell.step))) continue;
    for_each_source(data, cell, [&](Cell source) { check_defined(data, source); });
  }
}

[[nodiscard]] inline double value_at(const ModelData& data, const CellValues& values, Cell cell) {
  return data.is_past(cell) ? earlier_value(data, cell, false).value : values[data.index(cell)];
}

[[nodiscard]] inline double total(const ModelData& data, const CellValues& values, Terms terms,
                                  double constant = 0) {
  for (const StoredTerm term : terms)
    constant += term.coefficient() * value_at(data, values, term.cell());
  return constant;
}

/// The x and the z of a function's cell.
[[nodiscard]] inline std::array<double, 2> arguments_of(const ModelData& data,
                                                        const CellValues& values, Cell slot) {
  return {value_at(data, values, {data[slot].x(), slot.step}),
          value_at(data, values, {data[slot].z(), slot.step})};
}

/// Its derivatives by those two.
[[nodiscard]] inline std::array<double, 2> slopes_of(const ModelData& data,
                                                     const CellValues& values, Cell slot) {
  const std::array<double, 2> at = arguments_of(data, values, slot);
  const AnyFunction& function = *data[slot].function;
  return in_cell(data, slot, [&] {
    return std::array{function.x_slope(at[0], at[1]), function.z_slope(at[0], at[1])};
  });
}

/// The true value of a sum or a table, from the values of its sources.
[[nodiscard]] inline double evaluate(const ModelData& data, const CellValues& values, Cell cell) {
  const Quantity& quantity = data[cell];
  if (is_known(quantity.input(cell.step))) return quantity.input(cell.step);
  if (quantity.is_sum()) {
    const Definition& sum = quantity.definition;
    return sum.empty() ? unknown : total(data, values, sum.at(cell.step), sum.constant(cell.step));
  }
  const auto [x, z] = arguments_of(data, values, cell);
  return is_known(x) && is_known(z) ? function_value(data, cell, x, z) : unknown;
}

/// Fills in all sums and tables from the variables and inputs.
inline void evaluate(const ModelData& data, const Order& order, CellValues& values) {
  for (const Cell cell : order.cells()) values[data.index(cell)] = evaluate(data, values, cell);
}

/// The cells that no decision touches. The others are `unknown`.
[[nodiscard]] inline CellValues known_values(const ModelData& data, const Order& order) {
  check_complete(data, order);
  CellValues values = filled(data.cells, unknown);
  for (const Quantity& quantity : data.quantities) {
    std::copy(quantity.inputs.begin(), quantity.inputs.end(), values.begin() + quantity.first_cell);
  }
  evaluate(data, order, values);
  return values;
}

/// The sum of the sizes of some terms.
[[nodiscard]] inline double magnitude(const ModelData& data, const CellValues& values,
                                      Terms terms) {
  double sum = 0;
  for (const StoredTerm term : terms) {
    sum += std::abs(term.coefficient() * value_at(data, values, term.cell()));
  }
  return sum;
}

}  // namespace headrace::detail
