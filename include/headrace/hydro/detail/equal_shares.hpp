/// Where a group's units would do better with uneven loads.
///
/// They share their flow equally. That is the best way wherever flow times efficiency is concave.
/// Elsewhere it pays to put some of them on a row of the efficiency table, and to let the others
/// share the rest.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/hydro/detail/unit_curves.hpp>
#include <optional>

namespace headrace::hydro::detail {

/// The useful flow of the best such split, as a multiple of that of equal shares.
[[nodiscard]] inline double gain_of_uneven_loads(const UnitCurves& curves, Interval band, int count,
                                                 double flow, double head) {
  const auto useful = [&](double each) { return each * curves.efficiency(each, head); };
  const double equal = count * useful(band.clamp(flow / count));
  double best = equal;
  for (const double row : curves.by_head[0].x()) {
    const double own = band.clamp(row);
    for (int some = 1; some < count; ++some) {
      const double rest = (flow - some * own) / (count - some);
      if (band.contains(rest))
        best = (std::max)(best, some * useful(own) + (count - some) * useful(rest));
    }
  }
  return equal > 0 ? best / equal : 1;
}

[[nodiscard]] inline Assumption shares_equally(const GeneratingUnit& unit,
                                               const UnitCurves& curves) {
  static constexpr double least_gain = 1e-3;  // of the power, that is worth a word
  return {.name = unit.name,
          .check = [bands = unit.bands, head = unit.net_head, curves](
                       const Assumption::Values& value, int t) -> std::optional<Breach> {
            double gain = 0;
            for (const GeneratingUnit::Band& band : bands) {
              const auto count = static_cast<int>(std::lround(value(band.running, t)));
              if (count > 1)
                gain = (std::max)(gain, gain_of_uneven_loads(curves, band.flows, count,
                                                             value(band.flow, t), value(head, t)) -
                                            1);
            }
            if (!(gain > least_gain)) return std::nullopt;
            return Breach{
                gain, gain,
                fmt::format("its units share their flow equally, and at step {} uneven loads would "
                            "give {:.2g}% more power. If they can run so, list them singly.",
                            t, 100 * gain)};
          }};
}

}  // namespace headrace::hydro::detail
