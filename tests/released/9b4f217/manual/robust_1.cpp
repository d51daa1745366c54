#include <headrace/hydro.hpp>
#include <headrace/inflow.hpp>
#include <headrace/robust.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;
namespace robust = hr::robust;

int main() {
  hr::Model model{hr::Timeline{3, std::chrono::hours{6}}};
  hr::hydro::River river{model};
  const hr::hydro::Reservoir lake{river, {.name = "lake",
                                          .pool = hr::Curve<hr::Linear>{{0, 12}, {200, 224}},
                                          .initial_storage = 3,
                                          .spill = {.max_flow = 0}}};
  const hr::hydro::PowerPlant plant{river, lake, {.power = hr::hydro::PowerCoefficient{0.5}, .max_flow = 300}};
  model.maximize(30 * plant.energy[0] + 70 * plant.energy[1] + 40 * plant.energy[2]);

  const hr::inflow::KarhunenLoeve inflow{{{100, 110, 120}, {80, 95, 90}, {125, 120, 135}, {95, 90, 110}}};
  const robust::ModelSystem system{model, {.controls = {plant.turbine},
                                           .apply = [&](hr::Model& copy, std::span<const double> flows) {
                                             copy.set_input(lake.local_inflow, {flows.begin(), flows.end()});
                                           }}};
  const robust::Problem problem{system, inflow};
  const robust::Result result = problem.solve(hr::Clp{});
  const robust::Failure worst = problem.check(result.controls, {.samples = 4000}).single.at(0);
  fmt::print("revenue {:.0f}; {} fails with a chance of {:.2f}\n", result.mean, worst.name, worst.chance.estimate);
}
