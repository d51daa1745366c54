// An object of your own, in a river of built-in ones. All data is synthetic.
#include <chrono>
#include <string>
#include <utility>
#include <vector>

#include <headrace/hydro.hpp>

#include "../common/program.hpp"

namespace hydro = hr::hydro;

namespace {

/// An irrigation district. It takes water from the river, and some of that comes back a step later.
///
/// A `name`, an `inflow` and an `outflow` are all that the river asks of it.
struct District {
  std::string name;
  hr::Link inflow;
  hr::AnySeries outflow;
  hr::Variable delivery;
  hr::AnySeries harvest;  ///< what each step's delivery is worth

  District(hydro::River& river, std::string district) : name{std::move(district)} {
    // If anything in here throws, the model and the river stay as they were.
    river.add(name, [&] {
      hr::Model& model = river.model();
      inflow = model.link(name + ".inflow");
      delivery = model.variable(name + ".delivery", {.lower = 0, .upper = 30, .initial = 0});
      harvest = model.slot(name + ".harvest", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 9000, 13000}},
                           delivery);
      // Wet fields take up less, so more comes back.
      const auto seepage =
          model.slot(name + ".seepage", hr::Curve<hr::Convex>{{0, 10, 30}, {0, 1, 11}}, delivery);
      outflow = model.expression(name + ".outflow",
                                 [&](int t) { return inflow[t] - delivery[t] + seepage[t - 1]; });
      for (const int t : model.steps()) model.require(delivery[t] <= inflow[t], name + ".intake");
    });
  }
};

int schedule(hr::lp::Session session) {
  const std::vector<double> price{30, 55, 40, 65};
  hr::Model model{hr::Timeline{4, std::chrono::hours{24}}};
  hydro::River river{model};

  const hydro::Reach creek{river, {.name = "creek", .inflow = {25, 40, 35, 20}}};
  const District district{river, "district"};
  const hydro::Reservoir lake{
      river,
      {.name = "lake", .pool = hr::Curve<hr::Linear>{{0, 5}, {100, 110}}, .initial_storage = 2}};
  const hydro::PowerPlant plant{
      river, lake, {.power = hydro::PowerCoefficient{0.3}, .max_flow = 60}};
  river.connect(creek, district);
  river.connect(district, lake);

  model.require(lake.storage[3] >= 2, "refill");
  model.maximize(hr::sum(model.steps(),
                         [&](int t) { return price[t] * plant.energy[t] + district.harvest[t]; }));

  // Refinement and simulation work on the district as on any other object.

  const hr::Solution solution = model.solve(session, hr::Refine{.starts = 4});
  if (!solution.has_values()) return example::infeasible;
  const hr::Simulation run = model.simulate(solution);
  fmt::print("value: {:.0f}\nsimulated_value: {:.0f}\n", solution.objective(), run.objective());
  for (const int t : model.steps())
    fmt::print("delivery[{}]: {:.1f} m3/s\n", t, run.value(district.delivery[t]));
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program{"own_object", "Adds an irrigation district of our own to a river."};
  program.offer_solvers();
  return program.run(argc, argv, [&] { return schedule(program.session()); });
}
