/// The bounds of the variables' columns: their own, and the constraints that became bounds.
#pragma once

#include <utility>
#include <vector>

#include <headrace/model/detail/lowering/record.hpp>

namespace headrace::detail {

/// The band on x, given the band on `coefficient * x + constant`.
[[nodiscard]] inline Band solve_for(const Band& band, double coefficient, double constant) {
  const auto moved = [&](Limit limit) {
    return Limit{add_cancelling(limit.value, -constant) / coefficient, limit.rate / coefficient};
  };
  return coefficient > 0 ? Band{moved(band.lower), moved(band.upper)}
                         : Band{moved(band.upper), moved(band.lower)};
}

inline void add_variable_bounds(const ModelData& data, lp::Problem& problem) {
  for (const Quantity& quantity : data.quantities) {
    if (quantity.kind != Kind::variable) continue;
    const int first = static_cast<int>(problem.column_lower.size());
    problem.column_lower.resize(first + quantity.length, quantity.bounds.lower);
    problem.column_upper.resize(first + quantity.length, quantity.bounds.upper);
    if (!quantity.integer && quantity.inputs.empty() && quantity.step_bounds.empty()) continue;
    for (int t = 0; t < quantity.length; ++t) {
      const double input = quantity.input(t);
      const Interval bounds = intersection(is_known(input) ? Interval{input, input} : Interval{},
                                           quantity.bounds_at(t));
      problem.column_lower[first + t] = bounds.lower;
      problem.column_upper[first + t] = bounds.upper;
      if (quantity.integer) problem.integers.push_back(first + t);
    }
  }
}

/// A column's reduced cost belongs to the first constraint that sets its bound.
inline void mark_binding_rewrites(LoweringRecord& record, const lp::Problem& problem) {
  if (record.rewrites.empty()) return;
  std::vector<char> lower_taken(record.analysis->variable_columns());
  std::vector<char> upper_taken(record.analysis->variable_columns());
  const auto takes = [](char& taken, bool sets_it) {
    return sets_it && std::exchange(taken, char{1}) == 0;
  };
  for (Rewrite& rewrite : record.rewrites) {
    const int j = rewrite.column;
    if (j < 0) continue;
    rewrite.holds_lower =
        takes(lower_taken[j], rewrite.band.lower.value == problem.column_lower[j]);
    rewrite.holds_upper =
        takes(upper_taken[j], rewrite.band.upper.value == problem.column_upper[j]);
  }
}

}  // namespace headrace::detail
