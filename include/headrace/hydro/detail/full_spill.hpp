/// Spill that is allowed only from a full reservoir.
///
///     spill <= most x full,   storage >= least + (greatest - least) x full,   full is 0 or 1
///
/// Those limits follow the model's bounds and inflows, so the rows are added at each solve.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/model/model.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace headrace::hydro::detail {

/// What the rule needs of a reservoir.
struct SpillingLake {
  std::string name;
  Variable storage;
  Variable spill;
  AnySeries inflow;
  AnySeries exchange;
  AnySeries diversion;
  AnySeries precipitation;
  AnySeries evaporation;
};

/// `volume_per_flow` is that of one second.
inline void spill_only_when_full(Model& model, const SpillingLake& lake, double volume_per_flow) {
  const Variable spill = lake.spill;
  std::vector<double> tops;
  for (const int t : model.steps()) tops.push_back(model.bounds(lake.storage[t]).upper);
  if (std::isinf(tops[0]))
    fail("{}: it is to spill only when full, but it has no greatest storage. Give max_pool.",
         lake.name);
  const Input top = model.input(lake.name + ".full_storage", std::move(tops));
  const std::string label = lake.name + ".spill_only_when_full";

  model.before_linearizing([lake, spill, top, label, volume_per_flow](Model& now) {
    const Variable full =
        now.variable(lake.name + ".full", {.lower = 0, .upper = 1, .integer = true});
    // What comes in, and what a lake that was above its bound must get rid of.
    const double arriving = now.range(lake.inflow).upper + now.range(lake.exchange).upper -
                            now.range(lake.diversion).lower;
    const double falling = now.range(lake.precipitation).upper - now.range(lake.evaporation).lower;
    const double start =
        (std::max)(now.initial(lake.storage).value_or(0), now.range(lake.storage).upper);
    for (const int t : now.steps()) {
      const Interval storage = now.bounds(lake.storage[t]);
      const double before = t == 0 ? start : now.bounds(lake.storage[t - 1]).upper;
      const double most =
          (std::min)(now.bounds(spill[t]).upper,
                     (std::max)(0.0, arriving + (falling + before - storage.upper) /
                                                    (volume_per_flow * now.timeline().seconds(t))));
      if (!std::isfinite(most + storage.width()))
        fail(
            "{}: it is to spill only when full, and that needs finite limits on its storage and on "
            "what it can spill. Give its spill a max_flow, or limit all that flows into it.",
            lake.name);
      now.set_input(top[t], storage.upper);
      now.set_bounds(spill[t], {now.bounds(spill[t]).lower, most});
      now.require(spill[t] <= most * full[t], label);
      now.require(lake.storage[t] >= storage.lower + storage.width() * full[t], label);
    }
  });

  model.assume({label,
                [storage = lake.storage, spill, top, volume_per_flow, timeline = model.timeline()](
                    const Assumption::Values& value, int t) -> std::optional<Breach> {
                  const double room = value(top, t) - value(storage, t);
                  const double wasted =
                      (std::min)(room, value(spill, t) * volume_per_flow * timeline.seconds(t));
                  if (!(wasted > 0)) return std::nullopt;
                  return Breach{wasted, wasted / (std::max)(std::abs(value(top, t)), room),
                                fmt::format("at step {} it spills {:g}, with room for {:g} more", t,
                                            value(spill, t), room)};
                }});
}

}  // namespace headrace::hydro::detail
