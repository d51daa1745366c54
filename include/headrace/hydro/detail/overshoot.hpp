/// Where a step is too long for a canal.
///
/// A balance over a whole step takes the head at the mean of the step's two ends. It does not know
/// that the flow stops when the pools are level.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/reservoir.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace headrace::hydro::detail {

/// It fails where the flow that the table gives turns round within a step, and the canal's own
/// water is enough to do that.
[[nodiscard]] inline Assumption does_not_overshoot(const River& river, std::string name,
                                                   const Reservoir& first, const Reservoir& second,
                                                   AnySeries flow, const Curve<Nonconvex>& table) {
  static constexpr double own_flow =
      1e-6;  // a flow that differs from the table by more is an input
  const Model& model = river.model();
  std::vector<double> volume_per_flow;
  for (const int t : model.steps())
    volume_per_flow.push_back(river.units().volume_per_flow(model.timeline().seconds(t)));
  const double height =
      (std::min)(model.range(first.pool).width(), model.range(second.pool).width());
  return {
      std::move(name),
      [flow, table, volume_per_flow = std::move(volume_per_flow), height,
       unit = river.units().length.name, pools = std::array<AnySeries, 2>{first.pool, second.pool},
       storages = std::array<AnySeries, 2>{first.storage, second.storage}](
          const Assumption::Values& value, int t) -> std::optional<Breach> {
        const double before = value(pools[0], t - 1) - value(pools[1], t - 1);
        const double after = value(pools[0], t) - value(pools[1], t);
        double rise_per_volume = 0;
        for (const int k : {0, 1}) {
          const double change = value(storages[k], t) - value(storages[k], t - 1);
          if (change != 0)
            rise_per_volume += (value(pools[k], t) - value(pools[k], t - 1)) / change;
        }
        const auto flow_at = [&](double head) {
          return table(table.beyond() == Beyond::error ? table.span().clamp(head) : head);
        };
        const double early = flow_at(before);
        const double late = flow_at(after);
        if (early * late >= 0) return std::nullopt;
        const double slope = (early - late) / (before - after);
        const bool given = std::abs(value(flow, t) - flow_at((before + after) / 2)) >
                           own_flow * std::abs(early - late);
        if (given || slope * volume_per_flow[t] * rise_per_volume <= 2) return std::nullopt;
        return Breach{
            std::abs(late / slope),
            (std::min)(std::abs(early), std::abs(late)) / slope /
                (std::max)(std::abs(before - after), std::isfinite(height) ? height : 1),
            fmt::format(
                "step {} is too long for this canal. Its pools swap levels, from a difference of "
                "{} to {}, "
                "where they would come to rest. Use shorter steps, or make the two one reservoir.",
                t, headrace::detail::show(before, unit, 4),
                headrace::detail::show(after, unit, 4))};
      }};
}

}  // namespace headrace::hydro::detail
