#include <headrace/policy.hpp>
#include <headrace/report.hpp>

#include "hydro/flat_lake.hpp"

namespace {

using Values = std::vector<double>;

hydro::UnitOptions plain_unit() {
  return {.name = "g", .efficiency = 0.9, .min_flow = 20, .max_flow = 50};
}

constexpr double full_power = weight * 0.9 * 50 * 100;

Values rounded(Values values) {
  for (double& value : values) value = std::round(value);
  return values;
}

}  // namespace

TEST_CASE_TEMPLATE("a unit pays for its starts and keeps its least times", S, INTEGER_SOLVERS) {
  hydro::UnitOptions unit = plain_unit();
  const Values price{10, -1, 10, -30, -30, 10};
  Values running;
  double expected = 0;
  constexpr double least = 0.4 * full_power;
  SUBCASE("free starts") {
    running = {1, 0, 1, 0, 0, 1};
    expected = 30 * full_power;
  }
  SUBCASE("a start that costs more than an idle hour") {
    unit.start_cost = 60;
    unit.stop_cost = 5;
    running = {1, 1, 1, 0, 0, 1};
    expected = 30 * full_power - least - 125;
  }
  SUBCASE("a least down time that began before the plan") {
    unit.min_down = 3h;
    unit.initial = {{.on = false, .time = 2h}};
    running = {0, 0, 0, 0, 0, 1};
    unit.start_cost = 1;
    unit.available = Values{1, 1, 0, 1, 1, 1};
    expected = 10 * full_power - 1;
  }
  SUBCASE("a least up time that began before the plan") {
    unit.min_up = 5h;
    unit.initial = {{.on = true, .time = 1h}};
    running = {1, 1, 1, 1, 0, 1};
    expected = 30 * full_power - 31 * least;
  }
  SUBCASE("an outage that the idle unit can take") {
    unit.count = 2;
    unit.min_up = 5h;
    unit.initial = {{.on = true, .time = 1h}, {}};
    unit.available = 1;
    running = {1, 1, 1, 1, 0, 1};
    expected = 30 * full_power - 31 * least;
  }
  SUBCASE("an outage that ends a least up time") {
    unit.min_up = 5h;
    unit.initial = {{.on = true, .time = 1h}};
    unit.available = Values{1, 0, 1, 1, 1, 1};
    running = {1, 0, 0, 0, 0, 1};
    expected = 20 * full_power;
  }
  FlatLake site{6};
  const hydro::PowerPlant plant = site.plant({.units = {unit}});
  site.model.maximize(FlatLake::profit(plant, price));
  for (const hr::Solution& plan : {site.model.solve(S{}), site.model.solve(S{}, hr::Refine{})}) {
    CHECK(plan.status() == hr::Status::optimal);
    CHECK(rounded(plan.values(plant.units[0].running)) == running);
    CHECK(plan.true_objective() == near(expected, 1e-6));
  }
}

TEST_CASE_TEMPLATE("a unit's power follows its curves and its penstocks", S, INTEGER_SOLVERS) {
  FlatLake site{1};
  const hr::Surface<hr::Nonconvex> hill{{90, {20, 50}, {0.7, 0.8}}, {110, {20, 50}, {0.8, 0.95}}};
  const hr::Curve<hr::Nonconvex> generator{{0, 100}, {0.9, 1}};
  const hydro::PowerPlant plant =
      site.plant({.units = {{.name = "a", .efficiency = hill, .generator_efficiency = generator},
                            {.name = "b",
                             .count = 2,
                             .efficiency = 0.9,
                             .generator_efficiency = 0.98,
                             .max_flow = 30}},
                  .penstocks = {{.loss = 2e-4}, {.loss = 1e-3, .units = {"a"}}}});
  site.model.require(plant.units[0].flow[0] == 35);
  site.model.maximize(plant.power[0]);
  const hr::Solution plan = site.model.solve(S{}, hr::Refine{});
  REQUIRE(plan.status() == hr::Status::optimal);

  const double head_b = 100 - 2e-4 * 95 * 95;
  const double head_a = head_b - 1e-3 * 35 * 35;
  const double shaft = weight * (0.75 + 0.125 * (head_a - 90) / 20) * 35 * head_a;
  const double power_a = shaft * (0.9 + shaft / 1000);
  const double power_b = 0.98 * weight * 0.9 * 60 * head_b;
  CHECK(plan.true_value(plant.units[0].net_head[0]) == near(head_a, 1e-6));
  CHECK(plan.true_value(plant.units[0].power[0]) == near(power_a, 1e-4));
  CHECK(plan.true_value(plant.units[1].power[0]) == near(power_b, 1e-6));
  CHECK(plan.true_objective() == near(power_a + power_b, 1e-4));
}

TEST_CASE_TEMPLATE("a unit keeps out of its zones and within its powers", S, INTEGER_SOLVERS) {
  hydro::UnitOptions unit = plain_unit();
  double water = 35;
  double flow = 0;
  SUBCASE("a zone") {
    unit.forbidden = {{25, 40}};
    flow = 25;
  }
  SUBCASE("two units on either side of it") {
    unit.forbidden = {{25, 40}};
    unit.count = 2;
    water = flow = 70;
  }
  SUBCASE("the greatest power") {
    unit.max_power = 0.6 * full_power;
    flow = 30;
  }
  SUBCASE("the least power") { unit.min_power = 0.8 * full_power; }
  FlatLake site{1};
  const hydro::PowerPlant plant = site.plant({.units = {unit}});
  site.model.require(plant.turbine[0] <= water);
  site.model.maximize(plant.power[0]);
  CHECK(site.model.solve(S{}, hr::Refine{}).value(plant.turbine[0]) == near(flow, 1e-4));
}

TEST_CASE_TEMPLATE("reserves are required, or sold, and shown in the report", S, INTEGER_SOLVERS) {
  FlatLake site{3};
  hydro::UnitOptions unit = plain_unit();
  unit.count = 2;
  const hydro::PowerPlant plant = site.plant({.units = {unit}, .reserves = true});
  site.model.require(plant.reserve_up[0] >= 10);
  site.model.require(plant.reserve_down[1] >= 10);
  site.model.maximize(FlatLake::profit(plant, {10, -10, 10}) + 30 * plant.reserve_up[2]);
  const hr::Solution plan = site.model.solve(S{}, hr::Refine{});
  CHECK(plan.true_value(plant.power[0]) == near(2 * full_power - 10, 1e-4));
  CHECK(plan.true_value(plant.power[1]) == near(0.4 * full_power + 10, 1e-4));
  CHECK(plan.true_value(plant.reserve_up[2]) == near(2 * 0.6 * full_power, 1e-4));

  hr::report::Page page{"Plan", site.model, plan};
  page.add(plant);
  CHECK(page.html().find("Units running") != std::string::npos);
  CHECK(page.html().find("Reserves") != std::string::npos);
}

TEST_CASE_TEMPLATE("a reserve is no more than the plant can deliver", S, INTEGER_SOLVERS) {
  hydro::UnitOptions unit = plain_unit();
  unit.count = 2;
  hydro::PlantOptions options{.reserves = true};
  double most = 70;  // the greatest flow that a call can reach, from 44
  double least = 40;
  SUBCASE("the plant's greatest flow") { options.max_flow = 70; }
  SUBCASE("its flow capacity") {
    options.flow_capacity = hr::Curve<hr::Concave>{{50, 150}, {60, 80}};
  }
  SUBCASE("the lesser of the two") {
    options.flow_capacity = hr::Curve<hr::Concave>{{50, 150}, {60, 80}};
    options.max_flow = most = 64;
  }
  SUBCASE("with a generator") {
    options.max_flow = 70;
    unit.generator_efficiency = hr::Curve<hr::Nonconvex>{{0, 60}, {1, 1}};
  }
  SUBCASE("single units share the room") {
    options.max_flow = most = 85;
    unit.count = 1;
    options.units = {unit};
    unit.name = "h";
  }
  SUBCASE("a zone above") {
    unit.forbidden = {{30, 40}};
    most = 60;
  }
  options.units.push_back(unit);
  FlatLake site{1};
  const hydro::PowerPlant plant = site.plant(options);
  site.model.require(plant.turbine[0] == 44);
  site.model.maximize(plant.reserve_up[0]);
  const hr::Solution plan = site.model.solve(S{}, hr::Refine{});
  REQUIRE(plan.status() == hr::Status::optimal);
  CHECK(plan.true_value(plant.reserve_up[0]) == near(full_power * (most - 44) / 50, 1e-4));
  CHECK(plan.true_value(plant.reserve_down[0]) == near(full_power * (44 - least) / 50, 1e-4));
  site.model.require(plant.reserve_up[0] >= full_power * (most - 43) / 50);
  CHECK(site.model.solve(S{}, hr::Refine{}).status() == hr::Status::infeasible);
}

TEST_CASE_TEMPLATE("a plan says where uneven loads would give more", S, INTEGER_SOLVERS) {
  const auto message = [](double flow) {
    FlatLake site{1};
    const hydro::PowerPlant plant = site.plant(
        {.units = {{.count = 2,
                    .efficiency = hr::Curve<hr::Nonconvex>{{20, 40, 50}, {0.8, 0.92, 0.9}}}}});
    site.model.require(plant.turbine[0] == flow);
    site.model.maximize(plant.power[0]);
    return site.model.solve(S{}, hr::Refine{}).message();
  };
  // 20 x 0.8 + 40 x 0.92 = 52.8, against 60 x 0.86 = 51.6.
  CHECK(message(60).find("uneven loads would give 2.3% more") != std::string::npos);
  CHECK(message(90).find("uneven") == std::string::npos);
}

TEST_CASE_TEMPLATE("two units cross a zone together, to where the head is higher", S,
                   INTEGER_SOLVERS) {
  FlatLake site{1};
  const hydro::PowerPlant plant = site.plant(
      {.units = {{.count = 2,
                  .efficiency = hr::Curve<hr::Nonconvex>{{20, 35, 50}, {0.8296, 0.8821, 0.90153}},
                  .min_power = 22.566,
                  .max_power = 37.944,
                  .forbidden = {{28, 38}}}},
       .penstocks = {{.loss = 0.000945}}});
  site.model.require(plant.power[0] >= 38.9);
  site.model.maximize(plant.power[0] - 0.879 * plant.turbine[0]);
  // Each unit gives its least power at a flow of 27.669.
  const hr::Solution plan = site.model.solve(S{}, hr::Refine{});
  CHECK(plan.value(plant.turbine[0]) == near(2 * 27.669, 2e-4));
}

TEST_CASE_TEMPLATE("a reversible unit never pumps while it generates", S, INTEGER_SOLVERS) {
  FlatLake site{2};
  const hydro::Reservoir below{
      site.river, {.name = "below", .pool = lower_pool(), .initial_storage = 0.0, .spill = {0}}};
  site.river.connect(site.lake, below);

  const hydro::PowerPlant plant = site.plant({.units = {plain_unit()}});
  const hr::Surface<hr::Convex> draw{{0, {0, 40}, {0, 60}}, {100, {0, 40}, {0, 60}}};
  const hydro::Pump pump{site.river, below, site.lake, {.name = "pump", .power = draw}};
  // The lower lake is empty, so all that is pumped must have been let down first.
  site.model.maximize(FlatLake::profit(plant, {-10, -10}) + 10 * (pump.energy[0] + pump.energy[1]));
  const double for_each_step = 10 * (60 - 0.8 * full_power);
  CHECK(site.model.solve(S{}, hr::Refine{}).true_objective() == near(2 * for_each_step, 1e-5));
  const hydro::Reversible reversible{site.river, plant.units[0], pump};
  const hr::Solution plan = site.model.solve(S{}, hr::Refine{});
  CHECK(plan.true_objective() == near(for_each_step, 1e-5));
  CHECK(rounded(plan.values(reversible.pumping)) == Values{0, 1});
}

TEST_CASE("head is taken at the start, the mean or the end of a step") {
  for (const auto& [at, share] : {std::pair{hydro::HeadAt::start, 0.0},
                                  {hydro::HeadAt::mean, 0.5},
                                  {hydro::HeadAt::end, 1.0}}) {
    Valley valley;
    const hydro::PowerPlant plant{valley.river,
                                  valley.upper,
                                  {.power = hydro::PowerFormula{0.9},
                                   .tailwater = {{.input = 150}},
                                   .max_flow = 150,
                                   .head_at = at}};
    const auto run = valley.agreed(plant.energy, {plant.head});
    for (const int t : valley.model.steps()) {
      CHECK(run.value(plant.head[t]) == near(std::lerp(run.value(valley.upper.pool[t - 1]),
                                                       run.value(valley.upper.pool[t]), share) -
                                             150));
    }
  }
}

TEST_CASE_TEMPLATE("a lake spills only when it is full", S, INTEGER_SOLVERS) {
  hr::Model model{hr::Timeline{3, std::chrono::seconds{1'000'000}}};
  hydro::River river{model};
  const hydro::Reservoir lake{river,
                              {.name = "lake",
                               .pool = hr::Curve<hr::Concave>{{0, 20}, {100, 110}},
                               .initial_storage = 10,
                               .inflow = 8,
                               .spill_only_when_full = true}};
  const hydro::PowerPlant plant{river, lake, {.power = hydro::PowerCoefficient{1}, .max_flow = 2}};
  model.maximize(hr::sum(model.steps(), [&](int t) { return plant.power[t]; }));
  const auto check = [&](const Values& spill) {
    for (const hr::Solution& plan : {model.solve(S{}), model.solve(S{}, hr::Refine{})}) {
      for (const int t : model.steps()) CHECK(plan.value(lake.spill[t]) == near(spill[t], 1e-6));
    }
  };
  check({0, 2, 6});
  model.set_bounds(lake.storage[1], {0, 17});
  check({0, 5, 3});
  const hr::Schedule wasteful =
      hr::Schedule{}.set(plant.turbine, {2, 2, 2}).set(lake.regulated_spill, {0, 22, 0});
  CHECK_FALSE(model.simulate(wasteful).broken_assumptions().empty());
}

TEST_CASE("a bad unit is named, and leaves the model as it was") {
  FlatLake site{2};
  const auto with = [&](auto change) {
    hydro::UnitOptions unit = plain_unit();
    change(unit);
    return site.plant({.units = {unit}});
  };
  CHECK_ERROR(with([](auto& unit) { unit.efficiency = 92.0; }), "lake.g", "efficiency");
  CHECK_ERROR(with([](auto& unit) { unit.efficiency = 0.0; }), "lake.g", "efficiency");
  CHECK_ERROR(with([](auto& unit) { unit.forbidden = {{45, 60}}; }), "lake.g", "zone");
  CHECK_ERROR(with([](auto& unit) { unit.initially_on = 2; }), "lake.g", "initially_on");
  CHECK_ERROR(with([](auto& unit) { unit.available = 2; }), "lake.g", "available");
  CHECK_ERROR(site.plant({.units = {plain_unit()}, .penstocks = {{.loss = 1e-4, .units = {"h"}}}}),
              "'h'");
  site.model.maximize(site.plant({.units = {plain_unit()}}).power[0]);
  CHECK_ERROR(site.model.solve(hr::Clp{}), "lake.g", "Cbc");
  CHECK_ERROR(site.model.solve(hr::Clp{}, hr::Refine{}), "lake.g", "Cbc");
}

TEST_CASE_TEMPLATE("an impossible commitment is explained in units' names", S, INTEGER_SOLVERS) {
  FlatLake site{3};
  hydro::UnitOptions unit = plain_unit();
  unit.min_up = 2h;
  unit.available = Values{1, 0, 1};
  const hydro::PowerPlant plant = site.plant({.units = {unit}});
  const hr::Model free = site.model;
  site.model.require(plant.power[0] >= 5, "load");
  const std::string text = site.model.diagnose(S{}).text();
  CHECK(text.find("lake.g.min_up") != std::string::npos);
  CHECK(text.find("lake.g.available") != std::string::npos);
  int calls = 0;
  CHECK(site.model.diagnose(S{}, {.progress = [&](int) { return ++calls < 2; }}).cancelled);
  CHECK(calls == 2);

  hr::Policy policy;
  policy.priority("load").add(plant.power[0] >= 5);
  calls = 0;
  const auto stop = [&](const std::string& name, int) {
    CHECK(name == "load");
    ++calls;
    return false;
  };
  const hr::PolicyResult result = policy.solve(free, S{}, {.explain_progress = stop});
  CHECK(calls == 1);
  CHECK(result.solution.value(plant.power[0]) == near(0));
}
