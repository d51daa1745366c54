/// The reserves of a plant's units: how far those that run can follow a call.
///
/// Each stays in its band, so that any part of the reserve can be given.
#pragma once

#include <cstddef>
#include <headrace/hydro/detail/powerhouse.hpp>
#include <optional>
#include <vector>

namespace headrace::hydro::detail {

/// `room` is the further flow that the plant can take, if that may be less than its units could. It
/// goes to the bands in their order.
inline void add_reserves(River& river, Powerhouse& house, const std::vector<UnitOptions>& given,
                         std::optional<AnySeries> room) {
  Model& model = river.model();
  const SeriesOptions of_power{.unit = river.units().power.name};
  std::vector<GeneratingUnit::Band> served;
  const auto called_flow = [&](const GeneratingUnit::Band& band, AnySeries whole, int t) {
    const DynamicSum left = whole[t] - sum(served, [t](const GeneratingUnit::Band& earlier) {
                              return earlier.flows.upper * earlier.running[t] - earlier.flow[t];
                            });
    return minimum(band.flows.upper * band.running[t],
                   band.flow[t] + (served.empty() ? left : maximum(left, 0)));
  };
  for (std::size_t k = 0; k < given.size(); ++k) {
    GeneratingUnit& unit = house.units[k];
    std::vector<AnySeries> most;
    std::vector<AnySeries> least;
    for (std::size_t b = 0; b < unit.bands.size(); ++b) {
      const GeneratingUnit::Band& band = unit.bands[b];
      most.push_back(room ? house.power_of(k, b, ".greatest_power",
                                           model.expression(
                                               fmt::format("{}.called_flow{}", unit.name, b + 1),
                                               [&](int t) { return called_flow(band, *room, t); }))
                          : house.power_at(k, b, ".greatest_power", band.flows.upper));
      least.push_back(house.power_at(k, b, ".least_power", band.flows.lower));
      served.push_back(band);
    }
    const UnitOptions& options = given[k];
    const Steps bands{0, static_cast<int>(unit.bands.size())};
    unit.reserve_up = model.expression(
        unit.name + ".reserve_up",
        [&](int t) {
          return sum(bands,
                     [&](int b) {
                       return options.max_power == infinity
                                  ? DynamicSum{most[b][t]}
                                  : minimum(most[b][t],
                                            options.max_power * unit.bands[b].running[t]);
                     }) -
                 unit.power[t];
        },
        of_power);
    unit.reserve_down = model.expression(
        unit.name + ".reserve_down",
        [&](int t) {
          return unit.power[t] - sum(bands, [&](int b) {
                   return options.min_power == 0
                              ? DynamicSum{least[b][t]}
                              : maximum(least[b][t], options.min_power * unit.bands[b].running[t]);
                 });
        },
        of_power);
  }
}

}  // namespace headrace::hydro::detail
