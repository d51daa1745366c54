/// How far a schedule's true objective is from its bound.
#pragma once

#include <headrace/model/bound.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/detail/results/sizes.hpp>

namespace headrace::detail {

/// The outcome must have values.
[[nodiscard]] inline double gap_of(const Outcome& outcome) {
  const ModelData& data = outcome.record.data();
  const CellValues& truth = outcome.slot_values.truth;
  const double objective = total(data, truth, data.objective.at(0), data.objective.constants[0]);
  if (data.sign() * (outcome.result.bound - objective) <= outcome.noise) return 0;
  return gap_between(data.sign() * objective, data.sign() * outcome.result.bound,
                     gap_scale(data, truth));
}

}  // namespace headrace::detail
