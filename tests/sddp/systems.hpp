/// Small multistage systems with known optima.
#pragma once

#include <headrace/io.hpp>
#include <headrace/sddp.hpp>

#include "support/models.hpp"
#include "support/solvers.hpp"

namespace sddp = hr::sddp;
using Tree = hr::inflow::OpeningTree;

/// One opening a stage.
inline Tree certain(const std::vector<std::vector<double>>& inflows) {
  Tree tree;
  for (const auto& stage : inflows) tree.stages.push_back({{stage}});
  return tree;
}

/// The systems of Cobre's test suite (v0.5.1): dams in series, and stages of 730 hours.
struct Cobre {
  struct Dam {
    double initial, capacity, turbine;
  };
  double load;
  std::vector<Dam> dams;
  hr::inflow::NonNegativity method = hr::inflow::None{};
  double thermal_limit = 100;

  void operator()(sddp::Stage& stage) const {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{730}});
    const auto thermal = model.scalar("thermal", {.lower = 0, .upper = thermal_limit});
    const auto deficit = model.scalar("deficit", {.lower = 0});
    hr::DynamicSum cost = 50 * thermal + 1000 * deficit;
    hr::DynamicSum supply = thermal + deficit;
    hr::DynamicSum above;
    for (int i = 0; i < std::ssize(dams); ++i) {
      const auto storage =
          model.variable(fmt::format("storage{}", i),
                         {.lower = 0, .upper = dams[i].capacity, .initial = dams[i].initial});
      const auto turbine = model.scalar("turbine", {.lower = 0, .upper = dams[i].turbine});
      const auto spill = model.scalar("spill", {.lower = 0});
      const auto excess = model.scalar("excess", {.lower = 0});
      stage.state(storage);
      model.require(storage[0] == storage[-1] + 2.628 * (stage.inflow(i, {method})[0] + above -
                                                         turbine - spill),
                    "balance");
      model.require(turbine + spill - excess <= dams[i].turbine);
      above = turbine + spill;
      supply += turbine;
      cost += 0.01 * spill + 10000 * excess;
    }
    model.require(supply == load);
    model.minimize(730 * cost);
  }
};

/// The first example of SDDP.jl's documentation.
inline Tree three_inflows() {
  const hr::inflow::StageOpenings stage{{{0}, {50}, {100}}};
  return {{stage, stage, stage}};
}

inline void hydro_thermal(sddp::Stage& stage) {
  hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
  const auto volume = model.variable("volume", {.lower = 0, .upper = 200, .initial = 200});
  const auto hydro = model.scalar("hydro", {.lower = 0, .upper = 150});
  stage.state(volume);
  model.require(volume[0] <= volume[-1] + stage.inflow(0)[0] - hydro);
  model.minimize(50 * (stage.index() + 1) * (150 - hydro));
  stage.record("volume", volume[0]);
}
