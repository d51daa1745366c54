// A policy costs what its bound says, or training says that it does not.
#include <headrace/hydro.hpp>

#include "sddp/systems.hpp"

namespace {

/// The first stage needs 50 at a price of 1, and the second 10 at `penalty`. There is 55.
auto two_needs(double penalty) {
  return [penalty](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 55});
    const auto hydro = model.variable("hydro", {.lower = 0});
    const auto bought = model.variable("bought", {.lower = 0});
    stage.state(storage);
    model.require(storage[0] == storage[-1] - hydro[0]);
    model.require(hydro[0] + bought[0] >= (stage.index() == 0 ? 50 : 10));
    model.minimize((stage.index() == 0 ? 1 : penalty) * bought[0]);
  };
}

bool warns(const sddp::TrainingResult& result, const std::string& part) {
  return std::any_of(result.warnings.begin(), result.warnings.end(),
                     [&](const std::string& text) { return text.find(part) != std::string::npos; });
}

}  // namespace

TEST_CASE_TEMPLATE("a policy costs its bound, whatever the size of a penalty", Solver,
                   ALL_SOLVERS) {
  for (const double penalty : {10.0, 1e6, 1e8}) {
    CAPTURE(penalty);
    sddp::Planner planner{certain({{0}, {0}}), two_needs(penalty), Solver{}};
    const sddp::TrainingResult result = planner.train();
    CHECK(result.bound == near(5, 1e-6));
    CHECK(planner.simulate().mean == near(5, 1e-6));
    CHECK(result.warnings.empty());
  }
}

TEST_CASE("training warns while the simulated cost and the bound disagree") {
  sddp::Planner planner{three_inflows(), hydro_thermal, hr::Clp{}, {.passes = 1}};
  CHECK(warns(planner.train({.max_iterations = 1}), "disagree"));
  CHECK(planner.train().warnings.empty());
}

TEST_CASE("training warns when bought inflow is much of the objective") {
  const auto build = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 0});
    stage.state(storage);
    model.require(storage[0] == storage[-1] + stage.inflow(0, {.price = 100})[0] - 5.0);
    model.minimize(200);
  };
  sddp::Planner planner{certain({{2}, {2}}), build, hr::Clp{}};
  CHECK(warns(planner.train(), "Bought inflow is 60%"));
  CHECK(planner.simulate().inflow_cost == near(600));
  CHECK(sddp::Planner{certain({{5}, {5}}), build, hr::Clp{}}.train().warnings.empty());
}

TEST_CASE("a limit on a state as it comes in is kept, or its stage is infeasible") {
  const auto build = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 20});
    stage.state(storage);
    model.require(storage[0] == storage[-1]);
    model.require(storage[-1] >= 30, "start");
  };
  CHECK_ERROR((sddp::Planner{certain({{0}}), build, hr::Clp{}}.train()), "infeasible", "start");
}

TEST_CASE("a policy whose stages took a capacity as a line still loads, and is not certified") {
  const auto with_capacity = [](double capacity) {
    return [capacity](sddp::Stage& stage) {
      hr::Model& model = stage.start(hr::Timeline{1, std::chrono::seconds{1'000'000}});
      hr::hydro::River river{model};
      const hr::hydro::Reservoir lake{river,
                                      {.name = "lake",
                                       .pool = hr::Curve<hr::Linear>{{0, 200}, {0, 10}},
                                       .initial_storage = 200}};
      const hr::hydro::PowerPlant plant{
          river,
          lake,
          {.power = hr::hydro::PowerSurface{{{0, 1, 0, 0}, {20, 0.5, 0, 0}}},
           .capacity = capacity,
           .max_flow = 100}};
      stage.state(lake.storage);
      model.maximize(plant.power[0]);
    };
  };
  sddp::Planner earlier{certain({{0}, {0}}), with_capacity(62), hr::Clp{}};
  CHECK(earlier.train().certified);
  earlier.save("line.policy");
  for (int round = 0; round < 2; ++round) {  // saving it again does not clear it
    sddp::Planner now{certain({{0}, {0}}), with_capacity(35), hr::Clp{}};
    now.load("line.policy");
    CHECK_FALSE(now.train().certified);
    now.save("line.policy");
  }
}

TEST_CASE("a cut is made from no more than a solver's duals prove") {
  // It sees no price below a millionth of the largest, as a solver's tolerance can have it.
  struct Blunt {
    hr::lp::Result operator()(hr::lp::ProblemView view) const {
      std::vector<double> costs(view.cost.begin(), view.cost.end());
      double largest = 0;
      for (const double cost : costs) largest = std::max(largest, std::abs(cost));
      for (double& cost : costs) cost = std::abs(cost) < 1e-6 * largest ? 0 : cost;
      view.cost = costs;
      return hr::Clp{}(view);
    }
  };
  const auto build = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto storage = model.variable("storage", {.lower = 0, .upper = 10, .initial = 4});
    const auto hydro = model.scalar("hydro", {.lower = 0});
    const auto coal = model.scalar("coal", {.lower = 0, .upper = 10});
    const auto oil = model.scalar("oil", {.lower = 0, .upper = 10});
    const auto deficit = model.scalar("deficit", {.lower = 0});
    stage.state(storage);
    model.require(storage[0] == storage[-1] - hydro);
    model.require(hydro + coal + oil + deficit == 12);
    model.minimize(coal + 3 * oil + 1e8 * deficit);
  };
  sddp::Planner planner{certain({{0}, {0}}), build, [] { return hr::lp::Session{Blunt{}}; }};
  const sddp::TrainingResult result = planner.train();
  CHECK(result.bound == near(20, 1e-6));  // water takes the place of all oil
  CHECK(planner.simulate().mean == near(20, 1e-6));
}
