/// The definitions of `model/schedule.hpp`.
#pragma once

#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/schedule.hpp>

namespace headrace {

HEADRACE_INLINE Schedule::Schedule(const Solution& solution) {
  const detail::ModelData& data = detail::Access::outcome(solution).record.data();
  static_cast<void>(solution.objective());  // throws if there are no values
  const detail::CellValues& believed = detail::Access::outcome(solution).slot_values.believed;
  for (int q = 0; q < data.size(); ++q) {
    const detail::Quantity& quantity = data.quantities[q];
    if (quantity.kind == detail::Kind::input) continue;
    const auto first = believed.begin() + quantity.first_cell;
    entries_.push_back({{q, quantity.stamp}, {first, first + quantity.length}, 0, false, true});
    for (int t = 0; t < quantity.length; ++t) {
      if (!quantity.exists(t)) entries_.back().values[t] = detail::unknown;
    }
  }
}

HEADRACE_INLINE Schedule& Schedule::set(AnySeries series, std::vector<double> values) {
  entries_.push_back({detail::Access::key(series), std::move(values)});
  return *this;
}

}  // namespace headrace
