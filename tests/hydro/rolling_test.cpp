#include <random>

#include "hydro/flat_lake.hpp"

namespace {

using Values = std::vector<double>;

/// Two lakes with five hours of river between them, in steps of two hours.
struct Horizon {
  hr::Model model;
  hydro::River river{model};
  hydro::Reservoir upper{river,
                         {.name = "upper",
                          .pool = upper_pool(),
                          .initial_storage = 8,
                          .initial_outflow = 40,
                          .inflow = 40}};
  hydro::Reach reach{river, {.name = "reach", .routing = hydro::Lag{5h}, .earlier_inflow = {40}}};
  hydro::Reservoir lower{river, {.name = "lower", .pool = lower_pool(), .initial_storage = 3}};
  hydro::PowerPlant plant{river,
                          upper,
                          {.tailwater = {{.input = 150}},
                           .units = {{.count = 2,
                                      .efficiency = 0.9,
                                      .min_flow = 20,
                                      .max_flow = 45,
                                      .start_cost = 50,
                                      .min_up = 8h,
                                      .min_down = 6h,
                                      .initially_on = 1}}}};

  Horizon(const Values& price, int first, int steps) : model{hr::Timeline{steps, 2h}} {
    river.connect(upper, reach);
    river.connect(reach, lower);
    for (const int t : model.steps())
      model.require(hr::abs(upper.outflow[t] - upper.outflow[t - 1]) <= 45, "ramp");
    model.maximize(FlatLake::profit(plant, {price.begin() + first, price.begin() + first + steps}) +
                   6000 * upper.storage[steps - 1] + lower.storage[steps - 1]);
  }

  [[nodiscard]] std::array<hr::AnySeries, 4> decisions() const {
    return {plant.units[0].bands[0].running, plant.turbine, upper.regulated_spill,
            lower.regulated_spill};
  }
};

}  // namespace

TEST_CASE_TEMPLATE("seven daily plans, rolled on, replay as one week", S, INTEGER_SOLVERS) {
  constexpr int day = 12;
  std::mt19937 random{15};  // NOLINT(bugprone-random-generator-seed)
  Values price(std::size_t{8} * day);
  for (double& each : price) each = static_cast<double>(random() % 120) - 20;

  std::array<Values, 4> done;
  Values storage;
  std::optional<hr::Solution> last;
  for (int first = 0; first < 7 * day; first += day) {
    Horizon today{price, first, day + 2};
    if (last) CHECK(today.model.continue_from(*last, day - 1).empty());
    last = today.model.solve(S{}, hr::Refine{});
    REQUIRE(last->status() == hr::Status::optimal);
    for (int t = 0; t < day; ++t) {
      for (int k = 0; k < 4; ++k) done[k].push_back(last->value(today.decisions()[k][t]));
      storage.push_back(last->value(today.lower.storage[t]));
    }
  }

  const Horizon week{price, 0, 7 * day};
  hr::Schedule schedule;
  for (int k = 0; k < 4; ++k) schedule.set(week.decisions()[k], done[k]);
  const hr::Simulation run = week.model.simulate(schedule);
  CHECK(run.broken_limits().empty());
  const auto released = [&](int t) { return t < 0 ? 40 : done[1][t] + done[2][t]; };
  double stored = 3;
  int switches = 0;
  for (int t = 0; t < 7 * day; ++t) {
    stored += 0.0072 * ((released(t - 2) + released(t - 3)) / 2 - done[3][t]);
    CHECK(storage[t] == near(stored, 1e-6));
    CHECK(run.value(week.lower.storage[t]) == near(stored, 1e-6));
    switches += t > 0 && std::abs(done[0][t] - done[0][t - 1]) > 0.5 ? 1 : 0;
  }
  CHECK(switches > 7);
}

TEST_CASE_TEMPLATE("a unit's time in its status passes into shorter steps", S, INTEGER_SOLVERS) {
  const hydro::PlantOptions options{
      .units = {{.efficiency = 0.9, .min_flow = 20, .max_flow = 50, .min_up = 3h}}};
  FlatLake today{2};
  const hydro::PowerPlant plant = today.plant(options);
  today.model.maximize(FlatLake::profit(plant, {-1, 10}));
  const hr::Solution plan = today.model.solve(S{}, hr::Refine{});

  hr::Model model{hr::Timeline{6, 30min}};
  hydro::River river{model};
  const hydro::Reservoir lake{
      river,
      {.name = "lake", .pool = hr::Curve<hr::Concave>{{0, 1000}, {199, 201}}, .initial_pool = 200}};
  hydro::PlantOptions same = options;
  same.tailwater = {{.input = 100}};
  const hydro::PowerPlant next{river, lake, same};
  model.maximize(FlatLake::profit(next, Values(6, -1)));
  CHECK_ERROR(model.continue_from(plan, 2), "no step 2");
  CHECK_ERROR(hourly(2).continue_from(plan, 1), "same names");
  CHECK(model.continue_from(today.model.simulate(plan), 1).empty());
  const hr::Solution later = model.solve(S{}, hr::Refine{});
  for (const int t : model.steps())
    CHECK(later.value(next.units[0].running[t]) == near(t < 4 ? 1 : 0));
}

TEST_CASE_TEMPLATE("the time that a unit had run before is not rounded", S, INTEGER_SOLVERS) {
  const auto plan = [](hr::Timeline timeline, int count, const hr::Solution* earlier) {
    FlatLake site{std::move(timeline)};
    std::vector<hydro::UnitStatus> initial(count, {true, 90min});
    const hydro::PowerPlant plant = site.plant({.units = {{.count = count,
                                                           .efficiency = 0.9,
                                                           .min_flow = 20,
                                                           .max_flow = 50,
                                                           .min_up = 210min,
                                                           .initial = initial}}});
    site.model.maximize(FlatLake::profit(plant, Values(site.model.timeline().size(), -10)));
    if (earlier) site.model.continue_from(*earlier, 0);
    return site.model.solve(S{}, hr::Refine{});
  };
  const hr::Solution first = plan({1, 90min}, 2, nullptr);
  CHECK(plan({3, 30min}, 2, &first).true_objective() ==
        near(-10 * 0.5 * 2 * weight * 0.9 * 20 * 100, 1e-6));
  CHECK_ERROR(plan({3, 30min}, 1, &first), "lake.unit1", "2 of its 1");
}

TEST_CASE("no water in a reach is lost where the steps change") {
  const auto river_with = [](hr::Model& model, const Values& inflow) {
    hydro::River river{model};
    return hydro::Reach{
        river,
        {.name = "reach", .routing = hydro::Lag{3h}, .inflow = inflow, .earlier_inflow = {0}}}
        .outflow;
  };
  hr::Model first = hourly(4);
  river_with(first, {10, 20, 30, 40});
  for (const std::chrono::minutes step : {20min, 60min, 75min, 120min, 240min}) {
    hr::Model next{hr::Timeline{12, step}};
    const hr::AnySeries outflow = river_with(next, Values(12));
    next.continue_from(first.simulate(hr::Schedule{}), 3);
    const hr::Simulation run = next.simulate(hr::Schedule{});
    double arrived = 0;
    for (const int t : next.steps()) arrived += run.value(outflow[t]) * next.timeline().hours(t);
    CHECK(arrived == near(20 + 30 + 40));
  }
}
