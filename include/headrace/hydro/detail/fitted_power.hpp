/// A plant's power that one LP takes as a variable under fitted planes, and that stays the true
/// power for all else.
///
///     power = true power + error(variable - true power)
///
/// The error is a table of zeros whose method is the line of slope 1. So one LP sees the variable
/// alone, refinement and simulation see the true power, and `Solution::errors` has the difference.
///
/// Beyond the spill or the storage of the fit, a plane can fall to zero. As power cannot be less,
/// the LP cannot go further. No LP can both lose power to spill and spill without limit, so that
/// limit stays, and an assumption refuses any answer that it has changed.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/hydro/detail/plane_source.hpp>
#include <headrace/hydro/detail/planes.hpp>

namespace headrace::hydro::detail {

struct ByPlanes {
  static constexpr std::string_view name = "planes";
  static constexpr bool admits(Shape /*shape*/, Pressure /*pressure*/) { return true; }
  [[nodiscard]] Approximant approximate(const Section& /*section*/) const { return {Line{0, 1}}; }
};

[[nodiscard]] inline double value_of(const Plane& plane, double flow, double storage,
                                     double spill) {
  return plane.constant + plane.turbine * flow + plane.storage * storage + plane.spill * spill;
}

/// The ways in which a model can bring a plane below zero: by leaving the ranges of the fit, or by
/// running the turbines where the true power is negative.
class WaysDown {
 public:
  WaysDown(const Model& model, const PlantSeries& series, const PlaneSet& set)
      : flow_{set.flow},
        fitted_{set.storage},
        max_spill_{set.max_spill},
        size_{(std::max)(std::abs(fitted_.lower), std::abs(fitted_.upper))},
        storage_{model.range(series.level)},
        most_spill_{model.range(series.outflow).upper} {
    bool given = false;
    for (const int t : model.steps()) given = given || model.is_given(series.outflow[t]);
    if (!given && std::isfinite(most_spill_)) most_spill_ -= model.range(series.turbine).upper;
  }

  /// Whether a plane falls along any of them.
  [[nodiscard]] bool lower(const Plane& plane) const {
    return by_spill(plane) || by_storage(plane, plane.storage > 0 ? -infinity : infinity) ||
           by_flow(plane);
  }

  /// Whether a step with this spill is within the fit, whatever its storage.
  [[nodiscard]] bool is_inside(double spill) const {
    return spill < max_spill_ * (1 - margin) && fitted_.contains(storage_);
  }

  /// The cause and the remedy, if the plane falls along one that this point has come to.
  [[nodiscard]] std::optional<std::string> cause(const Plane& plane, double storage,
                                                 double spill) const {
    if (by_spill(plane) && spill >= max_spill_ * (1 - margin)) {
      return fmt::format(
          "a spill of {:g}, as they are fitted only up to {:g}. Raise max_spill in the plant's "
          "PlaneOptions to the greatest spill that you expect.",
          spill, max_spill_);
    }
    if (!by_storage(plane, storage)) return std::nullopt;
    return fmt::format(
        "a storage of {:g}, as they are fitted only from {:g} to {:g}. Give a wider storage in the "
        "plant's PlaneOptions.",
        storage, fitted_.lower, fitted_.upper);
  }

 private:
  /// Within this share of a range's end, a value is at that end.
  static constexpr double margin = 1e-6;

  [[nodiscard]] bool by_flow(const Plane& plane) const {
    return plane.turbine < 0 &&
           value_of(plane, flow_.upper, plane.storage > 0 ? fitted_.lower : fitted_.upper,
                    plane.spill < 0 ? max_spill_ : 0) < 0;
  }

  [[nodiscard]] bool by_spill(const Plane& plane) const {
    return plane.spill < 0 && most_spill_ > max_spill_ * (1 + margin);
  }

  [[nodiscard]] bool by_storage(const Plane& plane, double at) const {
    const double room = margin * size_;
    if (plane.storage > 0)
      return storage_.lower < fitted_.lower - room && at <= fitted_.lower + room;
    return plane.storage < 0 && storage_.upper > fitted_.upper + room && at >= fitted_.upper - room;
  }

  Interval flow_;
  Interval fitted_;  ///< the storages of the fit
  double max_spill_;
  double size_;       ///< of those storages
  Interval storage_;  ///< what the model allows
  double most_spill_;
};

/// It fails where a plane is below zero, and outside the fit where one is at zero or below the
/// power that a loosened LP claims.
[[nodiscard]] inline Assumption stays_above_zero(const PlaneSource& source,
                                                 PlaneSource::ByStep planes, WaysDown ways,
                                                 Variable claimed,
                                                 std::vector<std::vector<ConstraintHandle>> rows) {
  static constexpr double zero_share = 1e-6;  // of the most that a plane gains from turbine flow
  double zero = 0;
  for (const PlaneSet& set : planes.sets) {
    for (const Plane& p : set.fit.planes)
      zero = (std::max)(zero, zero_share * std::abs(p.turbine * set.flow.upper));
  }
  return {
      source.name(),
      [series = source.series(), planes = std::move(planes), ways, claimed, zero](
          const Assumption::Values& value, int t) -> std::optional<Breach> {
        const double flow = value(series.turbine, t);
        const double spill = value(series.outflow, t) - flow;
        if (value(claimed, t) > zero && ways.is_inside(spill)) return std::nullopt;
        const double storage = value(series.level, t);
        for (const Plane& p : planes.sets[planes.set_of[t]].fit.planes) {
          const double power = value_of(p, flow, storage, spill);
          if (power > zero && power >= value(claimed, t) - zero) continue;
          if (const std::optional<std::string> cause = ways.cause(p, storage, spill))
            return Breach{.text = fmt::format("at step {} they fall {} at {}", t,
                                              power > zero ? "short" : "to zero", *cause)};
          if (power >= -zero) continue;
          return Breach{
              .text = fmt::format(
                  "at step {} they are below zero at a turbine flow of {:g}, as the true power is "
                  "negative there. Check the tailwater, or let the turbines stop.",
                  t, flow)};
        }
        return std::nullopt;
      },
      std::move(rows)};
}

/// Keeps `claimed` under the planes that suit the model as it now stands.
inline void require_planes(Model& now, const PlaneSource& source, Variable claimed,
                           AnySeries power) {
  const PlantSeries& series = source.series();
  PlaneSource::ByStep planes = source.planes_for(now);
  const WaysDown ways{now, series, planes.sets.at(0)};
  std::vector<std::vector<ConstraintHandle>> falling(now.timeline().size());
  bool any_falls = false;
  std::optional<Variable> pad;  // keeps a plane a row, and not a bound, where the flow is given
  for (const int t : now.steps()) {
    const bool padded = now.is_given(series.turbine[t]);
    if (padded && !pad) pad = now.variable(source.name() + "_pad", {.lower = 0, .upper = 0});
    for (const Plane& p : planes.sets[planes.set_of[t]].fit.planes) {
      const auto plane = p.constant + p.turbine * series.turbine[t] + p.storage * series.level[t] +
                         p.spill * (series.outflow[t] - series.turbine[t]);
      const ConstraintHandle row =
          padded ? now.require(claimed[t] <= plane + pad.value()[t], source.name())
                 : now.require(claimed[t] <= plane, source.name());
      if (ways.lower(p)) falling[t].push_back(row);
    }
    any_falls = any_falls || !falling[t].empty();
    // In one LP this is claimed >= 0. In truth a low enough `claimed` keeps it, at any power.
    now.require(claimed[t] <= 2 * power[t], source.name());
  }
  if (any_falls)
    now.assume(stays_above_zero(source, std::move(planes), ways, claimed, std::move(falling)));
}

/// Returns the plant's power, and the planes that it is made with. `series` has no `level` yet.
[[nodiscard]] inline std::pair<AnySeries, FittedPlanes> power_under_planes(
    River& river, const Reservoir& reservoir, const std::string& plant, PlantSeries series,
    AnySeries true_power, const PlantRatings& options) {
  PlaneSource::check(plant + ".planes", options);
  Model& model = river.model();
  const std::string name = plant + ".power";
  const std::string& unit = river.units().power.name;
  const double size = reach_of(model.range(true_power));
  // It is an input but where the model is linearized, so that no schedule has to give it. It has no
  // bounds, so that the planes cannot limit the true model.
  const Variable claimed = model.variable(name + "_by_planes", {.unit = unit});
  model.set_input(claimed, std::vector<double>(model.timeline().size()));
  const auto error = model.slot(
      name + "_planes", Curve<Nonconvex>{{-size, size}, {0, 0}, {Beyond::extend}},
      [&](int t) { return claimed[t] - true_power[t]; }, Methods{ByPlanes{}}, {.unit = unit});
  const AnySeries power =
      model.expression(name, [&](int t) { return true_power[t] + error[t]; }, {.unit = unit});
  series.level = model.expression(name + "_storage", [&](int t) {
    return options.end_share * reservoir.storage[t] +
           (1 - options.end_share) * reservoir.storage[t - 1];
  });
  const auto source =
      std::make_shared<const PlaneSource>(river, reservoir, plant + ".planes", series, options);
  model.before_linearizing([source, claimed, power](Model& now) {
    now.clear_input(claimed);
    require_planes(now, *source, claimed, power);
  });
  return {power, source->first()};
}

}  // namespace headrace::hydro::detail
