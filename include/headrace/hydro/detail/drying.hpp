/// Where a step is too long for evaporation.
///
/// A balance over a whole step takes the area at the mean of the step's two ends. It does not know
/// that a dry pond loses nothing.
#pragma once

#include <algorithm>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/river.hpp>
#include <optional>
#include <string>
#include <utility>

namespace headrace::hydro::detail {

/// `volumes` run from the empty reservoir to the full one.
[[nodiscard]] inline Assumption does_not_dry_up(std::string name, AnySeries storage,
                                                AnySeries evaporation, Interval volumes,
                                                std::string unit) {
  return {
      std::move(name),
      [=, unit = std::move(unit)](const Assumption::Values& value, int t) -> std::optional<Breach> {
        const double held = (std::max)(0.0, value(storage, t - 1) - volumes.lower);
        const double lost = value(evaporation, t);
        const double lacking = volumes.lower - value(storage, t);
        if (!(lacking > 0 && lost > held &&
              lacking <= lost + headrace::detail::rounding_slack(volumes)))
          return std::nullopt;
        return Breach{
            lacking, lacking / (std::min)(volumes.width(), lost),
            fmt::format(
                "step {} is too long for it. It takes {} from a reservoir that holds {}, and so "
                "goes on "
                "after that is dry. Use shorter steps, and an area that is zero when it is empty.",
                t, headrace::detail::show(lost, unit, 4), headrace::detail::show(held, unit, 4))};
      }};
}

}  // namespace headrace::hydro::detail
