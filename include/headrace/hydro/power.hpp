/// The four ways from turbine flow to power.
#pragma once

#include <variant>
#include <vector>

#include <headrace/hydro/reservoir.hpp>

namespace headrace::hydro {

/// P = coefficient x flow
struct PowerCoefficient {
  double coefficient = 0;
};

/// P = table(flow, head)
struct PowerTable {
  GivenSurface<Concave> table{};
};

/// P = the weight of water x efficiency x flow x head
struct PowerFormula {
  double efficiency = 1;
  SlotOptions options{};
};

/// constant + turbine x flow + storage x avg(storage) + spill x spill
struct Plane {
  double constant = 0;
  double turbine = 0;
  double storage = 0;
  double spill = 0;
};

/// P = the least of the planes and the plant's capacity
struct PowerSurface {
  std::vector<Plane> planes{};
};

/// The first alternative is "none given".
using PowerMethod =
    std::variant<std::monostate, PowerCoefficient, PowerTable, PowerFormula, PowerSurface>;

}  // namespace headrace::hydro
