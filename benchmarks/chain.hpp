/// The chain: reservoirs in a row, each with a concave power curve of eight pieces.
///
/// It is written twice, to the same matrix: through the public API, and into arrays by hand.
#pragma once

#include <chrono>
#include <cmath>
#include <concepts>
#include <numbers>
#include <vector>

#include <headrace/headrace.hpp>

namespace hr = headrace;

namespace chain {

inline constexpr int pieces = 8;
inline constexpr double volume_per_flow = 0.0036;

[[nodiscard]] constexpr double max_flow(int reservoir) { return 600 + 40.0 * reservoir; }
[[nodiscard]] constexpr double slope(int piece) { return 1 - 0.05 * piece; }

/// The series, worked out beforehand so that no contender is timed on sines.
struct Data {
  int reservoirs;
  int steps;
  std::vector<double> price{};
  std::vector<std::vector<double>> inflow{};

  Data(int reservoir_count, int step_count)
      : reservoirs{reservoir_count}, steps{step_count}, inflow(reservoir_count) {
    constexpr double turn = 2 * std::numbers::pi;
    for (int t = 0; t < steps; ++t) {
      price.push_back(40 + 15 * std::sin(turn * t / 24) + 5 * std::sin(turn * t / 168));
      for (int r = 0; r < reservoirs; ++r)
        inflow[r].push_back((r == 0 ? 300 : 20) * (1 + 0.3 * std::sin(turn * t / 168 + r)));
    }
  }

  [[nodiscard]] int columns() const { return (3 + pieces) * reservoirs * steps; }
  [[nodiscard]] int rows() const { return reservoirs * (4 * steps - 1); }
  [[nodiscard]] int most_entries() const { return (11 + pieces) * reservoirs * steps; }
};

[[nodiscard]] inline hr::Curve<hr::Concave> power_curve(int reservoir) {
  const double width = max_flow(reservoir) / pieces;
  std::vector<double> flow{0};
  std::vector<double> power{0};
  for (int k = 0; k < pieces; ++k) {
    flow.push_back((k + 1) * width);
    power.push_back(power.back() + slope(k) * width);
  }
  return {flow, power};
}

/// `inflows`, if it is given, gets the handles by which they can be changed.
[[nodiscard]] inline hr::Model model(const Data& data, std::vector<hr::Input>* inflows = nullptr) {
  hr::Model model{hr::Timeline{data.steps, std::chrono::hours{1}}};
  std::vector<hr::Slot<hr::Concave>> powers;
  hr::Variable turbine_above;
  hr::Variable spill_above;
  for (int r = 0; r < data.reservoirs; ++r) {
    const hr::Variable storage =
        model.variable("storage", {.lower = 10, .upper = 100, .initial = 55});
    const hr::Variable turbine = model.variable("turbine", {.lower = 0, .upper = max_flow(r)});
    const hr::Variable spill = model.variable("spill", {.lower = 0});
    const hr::Input inflow = model.input("inflow", data.inflow[r]);
    if (inflows != nullptr) inflows->push_back(inflow);
    powers.push_back(model.slot("power", power_curve(r), turbine));
    for (const int t : model.steps()) {
      const auto gain = inflow[t] - turbine[t] - spill[t];
      if (r == 0) {
        model.require(storage[t] == storage[t - 1] + volume_per_flow * gain);
      } else {
        model.require(storage[t] == storage[t - 1] + volume_per_flow * (gain + turbine_above[t] +
                                                                        spill_above[t]));
      }
      model.require(turbine[t] + spill[t] >= 100);
      if (t > 0) model.require(hr::between(-150, turbine[t] - turbine[t - 1], 150));
    }
    model.require(storage[data.steps - 1] >= 55);
    turbine_above = turbine;
    spill_above = spill;
  }
  model.maximize(hr::sum(powers, [&](hr::Slot<hr::Concave> power) {
    return hr::sum(model.steps(), [&data, power](int t) { return data.price[t] * power[t]; });
  }));
  return model;
}

/// Anything that takes a problem column by column and row by row.
template <class T>
concept Builder = requires(T lp, hr::Interval bounds) {
  { lp.add_column(bounds, 1.0) } -> std::same_as<int>;
  lp.add_entry(0, 1.0);
  lp.close_row(bounds);
};

/// The textbook form: a flow, its pieces, and a row that links them.
template <Builder B>
void write(const Data& data, B& lp) {
  constexpr int per_step = 3 + pieces;
  for (int r = 0; r < data.reservoirs; ++r) {
    for (int t = 0; t < data.steps; ++t) {
      const int storage = lp.add_column({t == data.steps - 1 ? 55.0 : 10.0, 100}, 0);
      const int turbine = lp.add_column({0, max_flow(r)}, 0);
      const int spill = lp.add_column({0, hr::infinity}, 0);

      lp.add_entry(storage, 1);
      if (t > 0) lp.add_entry(storage - per_step, -1);
      for (const int flow : {turbine, spill}) {
        lp.add_entry(flow, volume_per_flow);
        if (r > 0) lp.add_entry(flow - per_step * data.steps, -volume_per_flow);
      }
      const double gain = volume_per_flow * data.inflow[r][t] + (t == 0 ? 55 : 0);
      lp.close_row({gain, gain});
      lp.add_entry(turbine, 1);
      lp.add_entry(spill, 1);
      lp.close_row({100, hr::infinity});
      if (t > 0) {
        lp.add_entry(turbine, 1);
        lp.add_entry(turbine - per_step, -1);
        lp.close_row({-150, 150});
      }

      lp.add_entry(turbine, 1);
      for (int k = 0; k < pieces; ++k)
        lp.add_entry(lp.add_column({0, max_flow(r) / pieces}, data.price[t] * slope(k)), -1);
      lp.close_row({0, 0});
    }
  }
}

[[nodiscard]] inline hr::lp::Problem by_hand(const Data& data) {
  hr::lp::Problem lp{.sense = hr::lp::Sense::maximize};
  write(data, lp);
  return lp;
}

}  // namespace chain
