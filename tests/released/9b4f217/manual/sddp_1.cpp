#include <headrace/headrace.hpp>
#include <headrace/sddp.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;

int main() {
  const hr::inflow::StageOpenings weather{{{0}, {50}, {100}}};  // three openings of one site
  const hr::inflow::OpeningTree tree{{weather, weather, weather}};

  hr::sddp::Planner planner{tree, [](hr::sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    auto storage = model.variable("storage", {.lower = 0, .upper = 200, .initial = 200});
    auto hydro = model.variable("hydro", {.lower = 0, .upper = 150});
    auto spill = model.variable("spill", {.lower = 0});
    auto inflow = stage.inflow(0);
    stage.state(storage);
    model.require(storage[0] == storage[-1] + inflow[0] - hydro[0] - spill[0], "balance");
    model.minimize(50 * (stage.index() + 1) * (150 - hydro[0]));
    stage.record("storage", storage[0]);
  }, hr::Clp{}};

  const hr::sddp::TrainingResult trained = planner.train();
  const hr::sddp::PolicySimulation run = planner.simulate();
  fmt::print("bound {:.2f}, cost {:.2f}: {}\n", trained.bound, run.mean, to_string(trained.stop));
  fmt::print("stage 1 leaves {:.0f} on average, and water at 120 is worth {:.0f}\n",
             run.mean_of("storage", 1), planner.water_values(1, {120})[0]);
}
