/// Two published hydro models, written as their equations are. Their figures are in the data sets.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <vector>

#include <headrace/headrace.hpp>
#include <headrace/io.hpp>

namespace published {

// NOLINTBEGIN(readability-identifier-naming): the letters are those of the publications

namespace hr = headrace;

/// The four-reservoir hydrothermal system of the CEC 2011 competition. With `clipped`, a plant's
/// power is max(P, 0), and otherwise P >= 0.
inline hr::Model four_reservoirs(const std::filesystem::path& folder, bool clipped = false) {
  const hr::io::Sheet plants = hr::io::read_csv(folder / "plants.csv");
  const hr::io::Sheet series = hr::io::read_csv(folder / "series.csv");
  const auto of = [&](int i, const char* column) { return plants.numbers({column})[i]; };
  const std::vector<double> load = series.numbers({"load"});

  hr::Model model{hr::Timeline{24, std::chrono::hours{1}}};
  std::vector<hr::Variable> V;
  std::vector<hr::Variable> Q;
  std::vector<hr::AnySeries> P;
  for (int i = 0; i < 4; ++i) {
    V.push_back(model.variable(
        fmt::format("V{}", i),
        {.lower = of(i, "vmin"), .upper = of(i, "vmax"), .initial = of(i, "v0"), .state = true}));
    Q.push_back(
        model.variable(fmt::format("Q{}", i), {.lower = of(i, "qmin"), .upper = of(i, "qmax")}));
    model.set_history(Q[i], {0, 0, 0, 0});
    P.push_back(model.expression(fmt::format("P{}", i), [&](int t) {
      return of(i, "c1") * hr::square(V[i][t]) + of(i, "c2") * hr::square(Q[i][t]) +
             of(i, "c3") * V[i][t] * Q[i][t] + of(i, "c4") * V[i][t] + of(i, "c5") * Q[i][t] +
             of(i, "c6");
    }));
  }
  for (int i = 0; i < 4; ++i) {
    const std::vector<double> inflow = series.numbers({fmt::format("inflow{}", i)});
    for (const int t : model.steps()) {
      hr::DynamicSum upstream;
      for (int j = 0; j < 4; ++j) {
        if (of(j, "down") == i) upstream += Q[j][t - static_cast<int>(of(j, "delay"))];
      }
      model.require(V[i][t] == V[i][t - 1] + inflow[t] - Q[i][t] + upstream);
      if (!clipped) model.require(P[i][t] >= 0);
    }
    model.require(V[i][23] == of(i, "vend"));
  }
  const auto T = model.expression("T", [&](int t) {
    return load[t] - hr::sum(P, [&](hr::AnySeries power) {
             return clipped ? hr::DynamicSum{hr::maximum(power[t], 0)} : power[t];
           });
  });
  for (const int t : model.steps()) model.require(hr::between(500, T[t], 2500));
  model.minimize(
      hr::sum(model.steps(), [&](int t) { return 5000 + 19.2 * T[t] + 0.002 * hr::square(T[t]); }));
  return model;
}

/// MINLPLib's hydroenergy1, 2 or 3.
inline hr::Model hydroenergy(const std::filesystem::path& folder, int instance) {
  const hr::io::Sheet plants = hr::io::read_csv(folder / fmt::format("plants_{}.csv", instance));
  const hr::io::Sheet series = hr::io::read_csv(folder / fmt::format("series_{}.csv", instance));
  const auto of = [&](int i, const char* column) { return plants.numbers({column})[i]; };
  const std::vector<double> price = series.numbers({"price"});

  hr::Model model{hr::Timeline{24, std::chrono::hours{1}}};
  std::vector<hr::Variable> v;
  std::vector<hr::Variable> q;
  std::vector<hr::Variable> s;
  for (int i = 0; i < plants.rows(); ++i) {
    v.push_back(model.variable(
        fmt::format("v{}", i),
        {.lower = of(i, "vmin"), .upper = of(i, "vmax"), .initial = of(i, "v0"), .state = true}));
    q.push_back(model.variable(fmt::format("q{}", i), {.lower = 0, .upper = of(i, "qmax")}));
    s.push_back(model.variable(fmt::format("s{}", i), {.lower = 0}));
  }
  hr::DynamicSum profit;
  for (int i = 0; i < plants.rows(); ++i) {
    const std::vector<double> inflow = series.numbers({fmt::format("inflow{}", i)});
    const auto on = model.variable(fmt::format("on{}", i),
                                   {.lower = 0, .upper = 1, .initial = 0, .integer = true});
    const auto z = model.variable(fmt::format("z{}", i), {.lower = 0, .upper = 1, .integer = true});
    const int down = static_cast<int>(of(i, "down"));
    const auto p = model.expression(fmt::format("p{}", i), [&](int t) {
      return q[i][t] * (of(i, "a") * v[i][t] + of(i, "b") - of(i, "c") * v[down < 0 ? i : down][t]);
    });
    for (const int t : model.steps()) {
      hr::DynamicSum upstream;
      for (int j = 0; j < plants.rows(); ++j) {
        if (of(j, "down") == i) upstream += q[j][t] + s[j][t];
      }
      model.require(v[i][t] == v[i][t - 1] + inflow[t] + upstream - q[i][t] - s[i][t]);
      model.require(q[i][t] >= of(i, "qmin") * on[t]);
      model.require(q[i][t] <= of(i, "qmax") * on[t]);
      model.require(p[t] >= of(i, "pmin") * on[t]);
      model.require(p[t] <= of(i, "pmax") * on[t]);
      if (t > 0) model.require(hr::abs(q[i][t] - q[i][t - 1]) <= of(i, "ramp"));
      model.require(z[t] >= on[t] - on[t - 1]);
      profit += price[t] * p[t] - of(i, "start") * z[t];
    }
    model.require(v[i][23] == of(i, "vend"));
  }
  model.maximize(profit);
  return model;
}

// NOLINTEND(readability-identifier-naming)

}  // namespace published
