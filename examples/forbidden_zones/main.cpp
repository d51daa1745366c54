// Three turbine units that must stay out of a rough zone, and cost something to start. All data is
// synthetic.
#include <chrono>
#include <vector>

#include <headrace/headrace.hpp>

#include "../common/program.hpp"

namespace {

int dispatch(hr::lp::Session session) {
  const std::vector<double> load{25, 48, 110, 175, 140, 52};  // MW
  hr::Model model{hr::Timeline{6, std::chrono::hours{1}}};

  std::vector<hr::Variable> powers;
  hr::DynamicSum water;
  for (int k = 1; k <= 3; ++k) {
    const std::string name = fmt::format("unit{}", k);
    const auto flow = model.variable(name + ".flow");
    const auto power = model.variable(name + ".power");
    const auto on =
        model.variable(name + ".on", {.lower = 0, .upper = 1, .initial = 0, .integer = true});
    // A unit is off, or below the rough zone from 30 to 50 MW, or on one of two pieces above it.
    const hr::Pieces zones{model,
                           {.name = name,
                            .linked = {{power, {{15, 30}, {50, 62}, {62, 70}}},
                                       {flow, {{24, 40}, {59, 70}, {70, 82}}}},
                            .on = on}};
    const auto start = model.variable(name + ".start", {.lower = 0});
    for (const int t : model.steps()) {
      model.require(start[t] >= on[t] - on[t - 1]);
      water += (1 + 0.01 * k) * flow[t] + 5 * start[t];  // the later units are a little worn
    }
    powers.push_back(power);
  }
  for (const int t : model.steps()) {
    model.require(hr::sum(powers, [t](hr::Variable power) { return power[t]; }) == load[t], "load");
  }
  model.minimize(water);

  const hr::Solution solution = model.solve(session);
  if (!solution.has_values()) return example::infeasible;
  fmt::print("water: {:.2f} m3/s for an hour\n", solution.objective());
  for (const int t : model.steps()) {
    fmt::print("power[{}]: {:.1f} {:.1f} {:.1f} MW\n", t, solution.value(powers[0][t]),
               solution.value(powers[1][t]), solution.value(powers[2][t]));
  }
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program{"forbidden_zones",
                           "Shares a load among turbine units with a rough zone."};
  program.offer_solvers("cbc");
  return program.run(argc, argv, [&] { return dispatch(program.session()); });
}
