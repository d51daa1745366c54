/// All that a model asks of a schedule, as expressions, for code that optimizes over its
/// simulation.
#pragma once

#include <string>
#include <vector>

#include <headrace/expr/handles.hpp>
#include <headrace/expr/sum.hpp>
#include <headrace/model/detail/simulation/replay.hpp>
#include <headrace/model/detail/storage/ranges.hpp>
#include <headrace/model/detail/storage/text.hpp>

namespace headrace {

/// A constraint, a variable's bounds, or the ends of a table.
struct Obligation {
  std::string name{};
  int step = -1;
  DynamicSum expression{};
  Interval bounds{};
  bool is_decision = false;  ///< the bounds of a variable that the schedule gave
};

namespace detail {

[[nodiscard]] inline DynamicSum sum_of(const ModelData& data, Terms terms, double factor = 1) {
  DynamicSum sum;
  for (const StoredTerm term : terms) {
    const Cell cell = term.cell();
    sum += Scaled{factor * term.coefficient(),
                  Term<Undecided>{{{cell.quantity, data[cell].stamp}, cell.step}}};
  }
  return sum;
}

/// Without the equations that the simulation solved, and the ends of tables that bounds keep.
[[nodiscard]] inline std::vector<Obligation> obligations_of(const ModelData& data,
                                                            const Trajectory& run) {
  std::vector<char> solved(data.cells);
  std::vector<char> used(data.constraints.size());
  for (const ReplayStage& stage : run.stages) {
    for (const Cell cell : stage.unknowns) solved[data.index(cell)] = 1;
    for (const int equation : stage.taken) used[equation] = 1;
  }
  std::vector<Obligation> all;
  Ranges ranges{data};
  for (int q = 0; q < data.size(); ++q) {
    const Quantity& quantity = data.quantities[q];
    for (int t = 0; t < quantity.length; ++t) {
      const auto add = [&](int subject, Interval bounds, bool is_decision) {
        const StoredTerm term{{subject, t}, 1};
        if (bounds != Interval{})
          all.push_back({quantity.name, t, sum_of(data, {&term, 1}), bounds, is_decision});
      };
      if (quantity.kind == Kind::variable)
        add(q, quantity.bounds_at(t), solved[data.index({q, t})] == 0);
      if (quantity.kind != Kind::table || is_known(quantity.input(t))) continue;
      if (!quantity.table->x_domain().contains(ranges[quantity.x()].range))
        add(quantity.x(), quantity.table->x_domain(), false);
      if (!quantity.table->z_domain().contains(ranges[quantity.z()].range))
        add(quantity.z(), quantity.table->z_domain(), false);
    }
  }
  for (int c = 0; c < data.constraints.size(); ++c) {
    if (used[c] != 0) continue;
    const Terms terms = data.constraints.terms(c);
    const std::string label{data.constraints.label(c)};
    all.push_back({label.empty() ? constraint_name(data, c) : label, latest_step(data, terms),
                   sum_of(data, terms), data.constraints.bounds(c)});
  }
  return all;
}

}  // namespace detail
}  // namespace headrace
