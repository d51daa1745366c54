/// A lake whose pool all but stays at 200 m, over a tailwater of 100 m.
#pragma once

#include "hydro/valley.hpp"

using namespace std::chrono_literals;

/// The MW of 1 m3/s that falls by 1 m.
inline constexpr double weight = 9.80665e-3;

struct FlatLake {
  hr::Model model;
  hydro::River river{model};
  hydro::Reservoir lake{river,
                        {.name = "lake",
                         .pool = hr::Curve<hr::Concave>{{0, 1000}, {199.9995, 200.0005}},
                         .initial_storage = 500,
                         .spill = {.max_flow = 0}}};

  explicit FlatLake(int steps) : model{hourly(steps)} {}
  explicit FlatLake(hr::Timeline timeline) : model{std::move(timeline)} {}

  hydro::PowerPlant plant(hydro::PlantOptions options) {
    options.tailwater = {{.input = 100}};
    return {river, lake, options};
  }

  static hr::DynamicSum profit(const hydro::PowerPlant& plant, const std::vector<double>& price) {
    return hr::sum(hr::Steps{0, static_cast<int>(price.size())},
                   [&](int t) { return price[t] * plant.energy[t] - plant.start_cost[t]; });
  }
};
