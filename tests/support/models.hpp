/// Small models that several tests start from.
#pragma once

#include <chrono>
#include <cmath>

#include <headrace/headrace.hpp>

#include "support/check.hpp"

inline hr::Model hourly(int steps) { return hr::Model{hr::Timeline{steps, std::chrono::hours{1}}}; }

inline hr::Curve<hr::Concave> power_curve() { return {{0, 10, 30}, {0, 12, 28}}; }
inline hr::Curve<hr::Concave> pool_curve() { return {{0, 20, 100}, {200, 210, 235}}; }

/// Three hours of a reservoir with 5 flowing in, and no objective.
struct SmallDam {
  hr::Model model = hourly(3);
  hr::Variable storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 60});
  hr::Variable release = model.variable("release", {.lower = 0, .upper = 30});
  hr::Slot<hr::Concave> pool = model.slot("pool", pool_curve(), storage);
  hr::Slot<hr::Concave> power = model.slot("power", power_curve(), release);

  SmallDam() {
    for (const int t : model.steps())
      model.require(storage[t] == storage[t - 1] + 5.0 - release[t], "balance");
  }

  /// With the pool at 210 or more, the optimum is 2400.
  void maximize_revenue() {
    for (const int t : model.steps()) model.require(pool[t] >= 210.0);
    model.maximize(30 * power[0] + 50 * power[1] + 40 * power[2]);
  }
};
