/// The definitions of `hydro/canal.hpp`.
#pragma once

#include <headrace/core/detail/inline.hpp>
#include <headrace/hydro/canal.hpp>
#include <headrace/hydro/detail/overshoot.hpp>

namespace headrace::hydro {

HEADRACE_INLINE Canal::Canal(River& river, const Reservoir& first, const Reservoir& second,
                             const CanalOptions& options)
    : name{options.name} {
  river.add(name, [&] {
    head = head_between(river, name + ".head", first, second);
    flow = options.flow.slot(river.model(), name + ".flow", river.units().flow.name, head);
    move_water(river, name, first, second, flow);
    river.model().assume(detail::does_not_overshoot(river, name + ".flow", first, second, flow,
                                                    options.flow.table(name)));
  });
}

}  // namespace headrace::hydro
