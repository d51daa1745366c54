// All that a stage reads before its first step is what the stage before left.
#include <headrace/hydro.hpp>

#include "sddp/systems.hpp"

namespace {

/// The site's water goes through a reach, with 7 on its way at the start.
auto through_reach(const std::vector<hr::Timeline>& timelines, const hr::hydro::Routing& routing) {
  return [=](sddp::Stage& stage) {
    hr::Model& model = stage.start(timelines[stage.index()]);
    hr::hydro::River river{model};
    const hr::hydro::Reach reach{
        river,
        {.name = "reach", .routing = routing, .inflow = stage.random(0), .earlier_inflow = {7}}};
    const hr::DynamicSum volume =
        hr::sum(model.steps(), [&](int t) { return model.timeline().hours(t) * reach.outflow[t]; });
    stage.record("volume", volume);
    model.maximize(volume);
  };
}

std::vector<double> each_stage(const sddp::PolicySimulation& run, const std::string& name) {
  std::vector<double> all;
  for (const std::vector<double>& stage : run.records.at(name))
    all.push_back(std::round(stage[0] * 1e6) / 1e6);
  return all;
}

}  // namespace

TEST_CASE("water in a reach arrives after its lag, however many stages that takes") {
  using namespace std::chrono_literals;
  const Tree tree = certain({{100}, {0}, {0}, {0}});
  const auto arrivals = [&](const std::vector<hr::Timeline>& timelines,
                            const hr::hydro::Routing& routing) {
    sddp::Planner planner{tree, through_reach(timelines, routing), hr::Clp{}, {.passes = 1}};
    CHECK(planner.train({.stall_iterations = 2}).warnings.empty() == (timelines[0].size() == 1));
    return each_stage(planner.simulate(), "volume");
  };
  const std::vector days(4, hr::Timeline{1, 24h});
  using Volumes = std::vector<double>;
  CHECK(arrivals(days, hr::hydro::Lag{12h}) == Volumes{1200 + 84, 1200, 0, 0});
  CHECK(arrivals(days, hr::hydro::Lag{54h}) == Volumes{168, 168, 42 + 1800, 600});
  CHECK(arrivals(days, hr::hydro::ImpulseResponse{{0.5, 0, 0.5}}) == Volumes{1284, 84, 1200, 0});
  CHECK(arrivals({{24, 1h}, {1, 6h}, {2, 2h}, {1, 168h}}, hr::hydro::Lag{12h}) ==
        Volumes{1284, 600, 400, 200});
}

TEST_CASE("the states of look-backs come last, and may be left out") {
  const auto build = [](bool restart) {
    return [restart](sddp::Stage& stage) {
      hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
      const auto release = model.variable("release", {.lower = 0, .upper = 40, .initial = 10});
      const auto volume = model.variable("volume", {.lower = 0, .upper = 200, .initial = 200});
      stage.state(volume);
      if (restart) stage.restart(release);
      model.require(volume[0] == volume[-1] - release[0]);
      model.require(release[0] <= release[-1] + 5);
      model.maximize(release[0]);
      stage.record("rise", release[0] - release[-1]);
    };
  };
  sddp::Planner planner{certain({{0}, {0}, {0}}), build(false), hr::Clp{}};
  CHECK(planner.train().bound == near(15 + 20 + 25));
  CHECK(each_stage(planner.simulate(), "rise") == std::vector{5.0, 5.0, 5.0});
  CHECK(planner.state_names() == std::vector<std::string>{"volume", "release[-1]"});
  CHECK(planner.future_value(0, {185, 15}) == near(45));
  CHECK(planner.future_value(0, {185}) == near(35));  // from the given 10
  CHECK(planner.water_values(0, {185}).size() == 1);
  CHECK(planner.water_values(0, {185, 15})[1] == near(2));

  sddp::Planner afresh{certain({{0}, {0}, {0}}), build(true), hr::Clp{}};
  CHECK(afresh.train().bound == near(45));
  CHECK(afresh.state_names().size() == 1);
}

TEST_CASE(
    "an input adds a state only if its history disagrees, and a missing series is a warning") {
  const auto plan = [](double second_initial, const std::string& first_name) {
    return sddp::Planner{certain({{0}, {0}}),
                         [=](sddp::Stage& stage) {
                           hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
                           const bool first = stage.index() == 0;
                           const auto load = model.input(first ? first_name : "load", {4},
                                                         {.initial = first ? 1 : second_initial});
                           const auto output = model.scalar("output");
                           model.require(output >= load[-1]);
                           model.minimize(output);
                         },
                         hr::Clp{}};
  };
  CHECK(plan(4, "load").state_names().empty());
  CHECK(plan(1, "load").train().bound == near(5));
  const sddp::TrainingResult lacking = plan(2, "other").train();
  CHECK(lacking.bound == near(3));
  REQUIRE(lacking.warnings.size() == 1);
  check_mentions(lacking.warnings[0], "load", "stage 0 has no series");
}

TEST_CASE_TEMPLATE("a unit's minimum time holds across stages", Solver, INTEGER_SOLVERS) {
  // It starts for the first price, and must then run at its least flow for two hours more.
  const std::vector prices{100.0, -1.0, -1.0, -1.0, -1.0};
  const auto build = [&](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    hr::hydro::River river{model};
    const hr::hydro::Reservoir lake{river,
                                    {.name = "lake",
                                     .pool = hr::Curve<hr::Linear>{{0, 1000}, {199.9995, 200.0005}},
                                     .initial_storage = 500}};
    const hr::hydro::PowerPlant plant{
        river,
        lake,
        {.tailwater = {{.input = 100}},
         .units = {
             {.min_flow = 20, .max_flow = 50, .start_cost = 1, .min_up = std::chrono::hours{3}}}}};
    stage.state(lake.storage);
    model.maximize(prices[stage.index()] * plant.energy[0] - plant.start_cost[0]);
    stage.record("flow", plant.turbine[0]);
  };
  sddp::Planner planner{
      certain({{0}, {0}, {0}, {0}, {0}}), build, hr::Clp{}, {.passes = 1, .relax_integers = true}};
  const double bound = planner.train({.stall_iterations = 3}).bound;
  const auto run = planner.simulate(
      {.refine = hr::Refine{}, .sessions = [] { return hr::lp::Session{Solver{}}; }});
  CHECK(each_stage(run, "flow") == std::vector{50.0, 20.0, 20.0, 0.0, 0.0});
  CHECK(run.true_mean == near(0.980665 * (5000 - 40) - 1, 1e-6));
  CHECK(bound >= run.true_mean - 1e-3);
  CHECK(run.broken_limits.empty());
  CHECK(run.unsettled == 0);
}

TEST_CASE("a unit that keeps running hands on no stops, and one that stays off no starts") {
  for (const double price : {60.0, -20.0}) {
    const auto build = [&](sddp::Stage& stage) {
      hr::Model& model = stage.start(hr::Timeline{2, std::chrono::hours{1}});
      hr::hydro::River river{model};
      const hr::hydro::Reservoir lake{
          river,
          {.name = "lake",
           .pool = hr::Curve<hr::Linear>{{0, 1000}, {199.9995, 200.0005}},
           .initial_storage = 500}};
      const hr::hydro::PowerPlant plant{river,
                                        lake,
                                        {.tailwater = {{.input = 100}},
                                         .units = {{.min_flow = 30,
                                                    .max_flow = 50,
                                                    .min_up = std::chrono::hours{3},
                                                    .min_down = std::chrono::hours{3}}}}};
      stage.state(lake.storage);
      model.maximize(price * (plant.energy[0] + plant.energy[1]));
    };
    sddp::Planner planner{
        certain({{0}, {0}, {0}}), build, hr::Clp{}, {.passes = 1, .relax_integers = true}};
    CHECK(planner.train({.stall_iterations = 2}).bound ==
          near(std::max(0.0, price) * 6 * 50 * 0.980665, 1e-5));
  }
}

TEST_CASE("water whose time a longer step forgets leaves the bound uncertified") {
  using namespace std::chrono_literals;
  const auto trained = [](std::chrono::hours lag) {
    return sddp::Planner{certain({{100}, {0}}),
                         through_reach({{24, 1h}, {1, 24h}}, hr::hydro::Lag{lag}),
                         hr::Clp{},
                         {.passes = 1}}
        .train({.stall_iterations = 1});
  };
  CHECK_FALSE(trained(30h).certified);
  check_mentions(trained(30h).warnings.at(0), "reach.inflow", "early or late");
  CHECK(trained(48h).certified);
  CHECK(trained(5h).certified);
}

TEST_CASE("a policy stays certified when only the first stage's steps and history change") {
  using namespace std::chrono_literals;
  const auto plan = [](const hr::Timeline& first, double earlier) {
    return sddp::Planner{certain({{100}, {0}, {0}}),
                         [=](sddp::Stage& stage) {
                           hr::Model& model =
                               stage.start(stage.index() == 0 ? first : hr::Timeline{2, 1h});
                           hr::hydro::River river{model};
                           const auto flow = model.variable("flow", {.lower = 0, .upper = 10});
                           const hr::hydro::Reach reach{river,
                                                        {.name = "reach",
                                                         .routing = hr::hydro::Lag{3h},
                                                         .inflow = flow,
                                                         .earlier_inflow = {earlier}}};
                           model.maximize(reach.outflow[0] + reach.outflow[1]);
                         },
                         hr::Clp{},
                         {.passes = 1}};
  };
  sddp::Planner first = plan({2, 1h}, 7);
  first.train({.stall_iterations = 2});
  first.save("history.policy");
  sddp::Planner second = plan({4, 30min}, 3);
  second.load("history.policy");
  const sddp::TrainingResult resumed = second.train({.stall_iterations = 2});
  CHECK(resumed.certified);
  CHECK(resumed.bound == near(3 * 3 + 3 * 10));
}
