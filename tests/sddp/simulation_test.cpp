// Policies on any scenarios, and on the true tables.
#include <headrace/inflow.hpp>

#include "sddp/systems.hpp"

TEST_CASE("a record is replayed year by year, with water values and marginal costs") {
  const auto build = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto volume = model.variable("volume", {.lower = 0, .upper = 200, .initial = 30});
    const auto hydro = model.scalar("hydro", {.lower = 0});
    const auto fuel = model.scalar("fuel", {.lower = 0});
    stage.state(volume);
    stage.record("water", model.require(volume[0] - volume[-1] + hydro == stage.random(0)[0]));
    stage.record("load", model.require(hydro + fuel == 100));
    model.maximize(-(stage.index() == 0 ? 2 : 5) * fuel);
  };
  const hr::inflow::History history{{"river"}, {{9, 10, 20, NAN, 5, 0, 40}}, 2, 1};
  const std::vector<sddp::Scenario> years = sddp::recorded_scenarios(history, 2);
  REQUIRE(years.size() == 2);
  CHECK_ERROR(sddp::recorded_scenarios(history, 4), "4 values");
  sddp::Planner planner{hr::inflow::historical_openings(history, 2), build, hr::Clp{}};
  planner.train();
  const sddp::PolicySimulation run = planner.simulate({.given = years});
  CHECK(run.objectives[0] == near(-200 - 5 * 40));
  CHECK(run.objectives[1] == near(-200 - 5 * 30));
  CHECK(run.true_mean == run.mean);
  CHECK(run.states.at("volume")[0] == std::vector{40.0, 30.0});
  CHECK(run.mean_of("water", 0) == near(5, 1e-12));
  CHECK(run.mean_of("load", 0) == near(-2, 1e-12));
  CHECK(run.mean_of("load", 1) == near(-5, 1e-12));
}

TEST_CASE("a fresh draw of a model with lags is the inflow that the stages get") {
  const hr::inflow::Par par{{{"river", {{100, {0.6}, 10}}}}};
  const auto build = [](sddp::Stage& stage) {
    stage.start(hr::Timeline{1, std::chrono::hours{1}});
    stage.record("inflow", stage.random(0)[0]);
  };
  const sddp::Planner planner{par.opening_tree({4}, 3), build, hr::Clp{}};
  const std::vector<hr::inflow::Path> draw = par.scenario({.stages = 4, .seed = 5});
  const auto run = planner.simulate({.given = {sddp::scenario_of(draw)}});
  for (int t = 0; t < 4; ++t) CHECK(run.mean_of("inflow", t) == near(draw[0].raw[t]));
}

TEST_CASE("a replay hands on the true state, and refinement keeps the true limits") {
  // A release of 5 leaks 4 more, where the LP's line says 2. What is left at the end is sold.
  const auto build = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto volume =
        model.variable("volume", {.lower = 0, .upper = 20, .initial = 20, .state = true});
    const auto release = model.variable("release", {.lower = 0, .upper = 10});
    const auto leak = model.slot("leak", hr::Curve<hr::Concave>{{0, 5, 10}, {0, 4, 4}}, release);
    stage.state(volume);
    model.require(volume[0] == volume[-1] - release[0] - leak[0]);
    if (stage.index() == 1) return model.maximize(volume[0]);
    model.require(volume[0] >= 13, "reserve");
    model.maximize(3 * release[0]);
  };
  sddp::Planner planner{certain({{0}, {0}}), build, hr::Clp{}};
  CHECK(planner.train().bound == near(15 + 13));
  CHECK(std::isnan(planner.simulate().true_mean));

  const auto replayed = planner.simulate({.replay = true});
  CHECK(replayed.true_mean == near(15 + 11));
  REQUIRE(replayed.broken_limits.size() == 1);
  CHECK(replayed.broken_limits[0].limit.name == "reserve");
  CHECK(replayed.broken_limits[0].limit.amount == near(2));

  const auto refined = planner.simulate({.refine = hr::Refine{}});
  CHECK(refined.true_mean == near(3 * 7 / 1.8 + 13, 1e-4));
  CHECK(refined.mean == near(refined.true_mean, 1e-4));
  CHECK(refined.broken_limits.empty());
}

TEST_CASE("threads change nothing in a chain with a cycle, prices and hard limits") {
  const auto build = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto volume =
        model.variable("volume", {.lower = 0, .upper = 20, .initial = 10, .state = true});
    const auto release = model.variable("release", {.lower = 2, .upper = 8, .initial = 4});
    stage.state(volume);
    model.require(volume[0] <= volume[-1] + stage.random(0)[0] - release[0]);
    model.require(release[0] >= release[-1] - 2);
    model.maximize((stage.price(1)[0] + stage.markov_state()) * release[0]);
  };
  const auto run = [&](int threads) {
    sddp::Planner planner{Tree{{{{{2, 3}, {6, 1}}}}},
                          build,
                          hr::Clp{},
                          {.discount = 0.6,
                           .passes = 3,
                           .executor = hr::Threads{threads},
                           .markov = {{{{1, 0}}, {{0.7, 0.3}, {0.4, 0.6}}}},
                           .cycle = 0}};
    planner.train({.max_iterations = 6});
    return std::pair{planner.bounds(), planner.simulate({.scenarios = 4, .stages = 3}).objectives};
  };
  CHECK(run(1) == run(3));
}
