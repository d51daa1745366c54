/// The definitions of `hydro/reservoir.hpp`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/detail/drying.hpp>
#include <headrace/hydro/detail/full_spill.hpp>
#include <headrace/hydro/reservoir.hpp>

namespace headrace::hydro {

HEADRACE_INLINE Reservoir::Reservoir(River& river, const ReservoirOptions& options)
    : name{options.name} {
  river.add(name, [&] {
    add_storage(river, options);
    add_surface(river, options);
    add_outflow(river, options);
    add_balance(river, options);
    if (options.spill_only_when_full && options.spill.max_flow > 0)
      detail::spill_only_when_full(river.model(),
                                   {name, storage, river.model().as_variable(regulated_spill),
                                    inflow, exchange, diversion, precipitation, evaporation},
                                   river.units().volume_per_flow(1));
  });
}

HEADRACE_INLINE AnySeries Reservoir::zero(Model& model, const std::string& what) const {
  return Given{}.series(model, name + "." + what, {});
}

HEADRACE_INLINE double Reservoir::start(const ReservoirOptions& options,
                                        const Curve<Nonconvex>& curve) const {
  if (options.initial_pool.has_value() == options.initial_storage.has_value()) {
    detail::fail("{}.storage needs one initial value. Give either initial_pool or initial_storage.",
                 name);
  }
  const bool by_pool = options.initial_pool.has_value();
  const double value = by_pool ? *options.initial_pool : options.initial_storage.value_or(0);
  const Interval rows = by_pool ? Interval{curve.y().front(), curve.y().back()} : curve.span();
  if (!(curve.beyond() == Beyond::extend ? detail::finite : rows).contains(value)) {
    detail::fail("{}.{} starts at {}, outside the table ({} to {}). Check the units, or add rows.",
                 name, by_pool ? "pool" : "storage", value, rows.lower, rows.upper);
  }
  return by_pool ? curve.x_at(value) : value;
}

HEADRACE_INLINE void Reservoir::add_storage(River& river, const ReservoirOptions& options) {
  const Curve<Nonconvex>& curve = options.pool.table(name + ".pool");
  pool_table = curve;
  for (std::size_t i = 1; i < curve.y().size(); ++i) {
    if (curve.y()[i] > curve.y()[i - 1]) continue;
    detail::fail(
        "{}.pool: the elevation does not rise at a storage of {}. Correct that row of the table.",
        name, curve.x()[i]);
  }
  const Interval limits{options.min_pool, options.max_pool};
  const std::vector<Interval> allowed =
      limits.empty() ? std::vector<Interval>{} : curve.where(limits);
  if (allowed.empty()) {
    detail::fail(
        "{}.pool: no elevation of the table ({} to {}) lies from min_pool {} to max_pool {}. "
        "Correct the limits.",
        name, curve.y().front(), curve.y().back(), limits.lower, limits.upper);
  }
  const Interval bounds =
      curve.beyond() == Beyond::clamp ? intersection(allowed[0], curve.span()) : allowed[0];
  storage = river.model().variable(name + ".storage", {.lower = bounds.lower,
                                                       .upper = bounds.upper,
                                                       .initial = start(options, curve),
                                                       .unit = river.units().volume.name,
                                                       .state = true});
  pool = options.pool.slot(river.model(), name + ".pool", river.units().length.name, storage);
  river.model().bind_inputs(pool);
  if (options.end_value.present()) {
    end_value = options.end_value.slot(river.model(), name + ".end_value", "",
                                       storage)[river.model().timeline().size() - 1];
  }
}

HEADRACE_INLINE void Reservoir::add_surface(River& river, const ReservoirOptions& options) {
  Model& model = river.model();
  const bool needed =
      options.area.present() || options.precipitation.present() || options.evaporation.present();
  area = needed ? options.area.slot(model, name + ".area", river.units().area.name, storage)
                : zero(model, "area");
  const auto volume = [&](const std::string& what, const Given& given) -> AnySeries {
    if (!given.present()) return zero(model, what);
    const std::vector<double> rate = given.numbers(model, name + "." + what);
    const double per_second = river.units().volume_per_depth() / units::day;
    return model.expression(name + "." + what,
                            [&](int t) {
                              return rate[t] * per_second * model.timeline().seconds(t) *
                                     average(area, t);
                            },
                            {.unit = river.units().volume.name});
  };
  precipitation = volume("precipitation", options.precipitation);
  evaporation = volume("evaporation", options.evaporation);
  if (!options.evaporation.present()) return;
  const Curve<Nonconvex>& curve = options.pool.table(name);
  Interval volumes = curve.span();
  if (curve.beyond() == Beyond::extend) volumes.lower = (std::min)(volumes.lower, 0.0);
  model.assume(detail::does_not_dry_up(name + ".evaporation", storage, evaporation, volumes,
                                       river.units().volume.name));
}

HEADRACE_INLINE AnySeries Reservoir::add_outlet(River& river, const std::string& what,
                                                Outlet outlet, double bottom) const {
  Model& model = river.model();
  const std::string& unit = river.units().flow.name;
  detail::check_limit(name, what + ".max_flow", outlet.max_flow);
  if (outlet.max_flow == 0) return zero(model, what);
  const Variable flow =
      model.variable(name + "." + what, {.lower = 0, .upper = outlet.max_flow, .unit = unit});
  if (outlet.capacity.present()) {
    // A tangent could promise capacity at a pool that has none.
    if (outlet.capacity.options.methods.empty())
      std::erase(outlet.capacity.options.prefer, Method::tangent);
    outlet.capacity.continue_zero_down_to(model.range(pool).lower, bottom);
    const std::string label = name + "." + what + "_capacity";
    const AnySeries capacity = outlet.capacity.slot(model, label, unit, pool);
    for (const int t : model.steps()) model.require(flow[t] <= capacity[t], label);
  }
  return flow;
}

HEADRACE_INLINE void Reservoir::add_outflow(River& river, const ReservoirOptions& options) {
  Model& model = river.model();
  const std::string& unit = river.units().flow.name;
  const double bottom = options.pool.table(name).y().front();
  regulated_spill = add_outlet(river, "regulated_spill", options.spill, bottom);
  bypass = add_outlet(river, "bypass", options.bypass, bottom);
  GivenCurve<Convex> weir = options.unregulated_spill;
  weir.continue_zero_down_to(model.range(pool).lower, bottom);
  unregulated_spill = weir.present() ? weir.slot(model, name + ".unregulated_spill", unit, pool)
                                     : zero(model, "unregulated_spill");
  spill = model.expression(
      name + ".spill", [&](int t) { return regulated_spill[t] + unregulated_spill[t] + bypass[t]; },
      {.unit = unit});
  outflow = model.link(name + ".outflow",
                       {.initial = options.initial_outflow, .unit = unit, .carry = Carry::mean});
  model.connect(outflow, spill);
  model.bind_inputs(spill);
  model.bind_inputs(outflow);
}

HEADRACE_INLINE void Reservoir::add_balance(River& river, const ReservoirOptions& options) {
  Model& model = river.model();
  const std::string& unit = river.units().flow.name;
  local_inflow = options.inflow.series(model, name + ".local_inflow", {.unit = unit});
  inflow = river.inflow_link(name, local_inflow);
  diversion = options.diversion.series(model, name + ".diversion", {.unit = unit});
  exchange = model.link(name + ".exchange", {.unit = unit});
  model.connect(exchange, [](int) { return 0.0; });

  const std::string label = name + ".balance";
  for (const int t : model.steps()) {
    const double volume = river.units().volume_per_flow(model.timeline().seconds(t));
    const auto net_flow = inflow[t] + exchange[t] - diversion[t] - outflow[t];
    balance.push_back(model.require(
        storage[t] == storage[t - 1] + volume * net_flow + precipitation[t] - evaporation[t],
        label));
  }
}

HEADRACE_INLINE AnySeries head_between(River& river, const std::string& name, const Reservoir& high,
                                       const Reservoir& low) {
  return river.model().expression(
      name, [&](int t) { return average(high.pool, t) - average(low.pool, t); },
      {.unit = river.units().length.name});
}

HEADRACE_INLINE void move_water(River& river, const std::string& object, const Reservoir& from,
                                const Reservoir& to, AnySeries flow) {
  if (from.name == to.name)
    detail::fail("{}.flow would go from {} to itself. Give two reservoirs.", object, from.name);
  Model& model = river.model();
  model.atomically([&] {
    model.connect(from.exchange, [&](int t) { return -flow[t]; });
    model.connect(to.exchange, flow);
    model.bind_inputs(from.exchange);
    model.bind_inputs(to.exchange);
  });
}

}  // namespace headrace::hydro
