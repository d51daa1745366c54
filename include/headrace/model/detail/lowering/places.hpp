/// Where in time each column of a lowered model belongs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include <headrace/lp/detail/parts/stages.hpp>
#include <headrace/model/detail/lowering/record.hpp>

namespace headrace::detail {

/// Series go by their names, so they are the same in a model that is built again. So many timeless
/// `slacks` come first.
[[nodiscard]] inline std::vector<lp::detail::Place> places_of(const LoweringRecord& record,
                                                              int slacks) {
  using lp::detail::mixed;
  const ModelData& data = record.data();
  std::vector<lp::detail::Place> places(slacks + record.columns);
  std::vector<std::uint32_t> series;
  std::unordered_map<std::uint64_t, int> namesakes;
  for (int q = 0; q < data.size(); ++q) {
    const Quantity& quantity = data.quantities[q];
    const std::uint64_t name = std::hash<std::string>{}(quantity.name);
    series.push_back(mixed(name, namesakes[name]++));
    for (int t = 0; quantity.kind == Kind::variable && t < quantity.length; ++t)
      places[slacks + record.analysis->first_column(q) + t] = {
          series[q], quantity.scalar ? lp::detail::Place::timeless : t};
  }
  for (const PieceSet& set : record.piece_sets) {
    for (int k = 0; k < set.form->columns() && !data[set.cell].scalar; ++k)
      places[slacks + set.first_column + k] = {mixed(series[set.cell.quantity], k),
                                               (std::max)(set.cell.step, 0)};
  }
  return places;
}

}  // namespace headrace::detail
