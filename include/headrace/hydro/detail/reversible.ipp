/// The definitions of `hydro/reversible.hpp`.
#pragma once

#include <headrace/core/detail/inline.hpp>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/reversible.hpp>

namespace headrace::hydro {

HEADRACE_INLINE Reversible::Reversible(River& river, const GeneratingUnit& unit, const Pump& pump,
                                       const ReversibleOptions& options) {
  river.add(unit.name + " (reversible)", [&] {
    Model& model = river.model();
    const double most = options.max_flow.value_or(model.range(pump.flow).upper / unit.count);
    detail::check_number(unit.name, "pumping's max_flow", most, {0, detail::finite.upper},
                         "a finite flow");
    detail::check_number(unit.name, "pumping's min_flow", options.min_flow, {0, most},
                         "a flow from zero to its max_flow");
    detail::check_number(unit.name, "pumping's start_cost", options.start_cost,
                         {0, detail::finite.upper}, "zero or more");
    detail::check_number(unit.name, "initially_pumping", options.initially_pumping,
                         {0, unit.count - model.initial(unit.running).value_or(0)},
                         "no more than the units that do not generate at the start");
    pumping = model.variable(unit.name + ".pumping", {.lower = 0,
                                                      .upper = 1.0 * unit.count,
                                                      .initial = options.initially_pumping,
                                                      .integer = true});
    start_cost = model.expression(unit.name + ".pumping_cost", [&](int t) {
      return options.start_cost * maximum(pumping[t] - pumping[t - 1], 0);
    });
    for (const int t : model.steps()) {
      model.require(pump.flow[t] >= options.min_flow * pumping[t], unit.name + ".least_pumping");
      model.require(pump.flow[t] <= most * pumping[t], unit.name + ".most_pumping");
      model.require(unit.running[t] + pumping[t] <= unit.available[t],
                    unit.name + ".pumps_or_generates");
    }
  });
}

}  // namespace headrace::hydro
