/// Turns a model's limits into expressions that a simulation can read.
#pragma once

#include <string>
#include <vector>

#include <headrace/model/detail/simulation/replay.hpp>
#include <headrace/model/detail/storage/limits.hpp>
#include <headrace/model/detail/storage/ranges.hpp>
#include <headrace/model/obligations.hpp>

namespace headrace::detail {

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
  for_each_limit(data, [&](const ModelLimit& limit) {
    if (const int c = limit.constraint; c >= 0) {
      if (used[c] != 0) return;
      const std::string name = name_of(data, limit);
      all.push_back({name.empty() ? constraint_name(data, c) : name, step_of(data, limit),
                     sum_of(data, data.constraints.terms(c)), limit.bounds});
      return;
    }
    const bool of_variable = limit.kind == ModelLimit::Kind::bounds;
    if (limit.bounds.contains(of_variable ? Interval{} : ranges.at(limit.subject))) return;
    const StoredTerm term{limit.subject, 1};
    all.push_back({name_of(data, limit), limit.owner.step, sum_of(data, {&term, 1}), limit.bounds,
                   of_variable && solved[data.index(limit.owner)] == 0});
  });
  return all;
}

}  // namespace headrace::detail
