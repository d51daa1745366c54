#include "support/models.hpp"
#include "support/solvers.hpp"

TEST_CASE("a simulation works out what the schedule leaves out, and lists the broken limits") {
  SmallDam dam;
  dam.maximize_revenue();
  dam.model.require(dam.storage[2] == 60, "refill");
  const auto run =
      dam.model.simulate(hr::Schedule{}.set(dam.release, {30, 33, 10}).set(dam.power[2], 13));
  CHECK(run.values(dam.storage) == std::vector{35.0, 7.0, 2.0});
  CHECK(run.value(dam.pool[1]) == near(203.5));
  CHECK(run.objective() == near(30 * 28 + 50 * 30.4 + 40 * 12));
  CHECK(run.error(dam.power).error == near(1));
  CHECK(run.error(dam.power).step == 2);

  std::string texts;
  for (const hr::BrokenLimit& limit : run.broken_limits()) texts += limit.text + "\n";
  CHECK(texts ==
        "refill: storage[2] == 60 is broken by 58\n"
        "release[1] <= 30 is broken by 3\n"
        "the table of power: release[1] <= 30 is broken by 3\n"
        "pool[2] >= 210 is broken by 9\n"
        "pool[1] >= 210 is broken by 6.5\n");
  const hr::BrokenLimit worst = run.broken_limits(0.5).at(0);
  CHECK(worst.name == "refill");
  CHECK(worst.step == 2);
  CHECK(worst.share == near(58.0 / 60));
}

TEST_CASE("a state is simulated afresh, and its value in a solution is only a claim") {
  hr::Model model = hourly(2);
  const auto storage =
      model.variable("storage", {.lower = 0, .upper = 100, .initial = 100, .state = true});
  const auto leak = model.slot("leak", hr::Curve<hr::Convex>{{0, 50, 100}, {0, 0, 50}}, storage);
  for (const int t : model.steps()) model.require(storage[t] == storage[t - 1] - leak[t]);
  const auto solution = model.solve(hr::Clp{});
  const auto run = model.simulate(solution);
  // The chord leaks s / 2, and the table s - 50.
  CHECK(solution.value(storage[0]) == near(200.0 / 3));
  CHECK(run.value(storage[0]) == near(75));
  CHECK(run.value(storage[1]) == near(62.5));
  CHECK(run.errors().at(0).error == near(62.5 - 400.0 / 9));
  CHECK(run.broken_limits().empty());
}

TEST_CASE("a solution replays on other inputs") {
  hr::Model model = hourly(2);
  const auto inflow = model.input("inflow", {5, 5});
  const auto storage = model.variable("storage", {.lower = 0, .initial = 0, .state = true});
  const auto release = model.variable("release", {.lower = 0, .upper = 5});
  for (const int t : model.steps())
    model.require(storage[t] == storage[t - 1] + inflow[t] - release[t]);
  model.maximize(release[0] + release[1]);
  const auto solution = model.solve(hr::Clp{});
  model.set_input(inflow, {5, 3});
  CHECK(model.simulate(solution).broken_limits().at(0).text == "storage[1] >= 0 is broken by 2");
}

TEST_CASE("a bad schedule is named") {
  const SmallDam dam;
  const auto simulate = [&](const hr::Schedule& schedule) { return dam.model.simulate(schedule); };
  CHECK_ERROR(simulate({}), "release[0]", "no value");
  CHECK_ERROR(simulate(hr::Schedule{}.set(dam.release, {1, 2})), "release", "2 values for 3 steps");
  CHECK_ERROR(simulate(hr::Schedule{}.set(dam.release, {1, NAN, 2})), "release[1]", "NaN");
  CHECK_ERROR(simulate(hr::Schedule{}.set(dam.release[3], 1)), "release[3]",
              "outside the timeline");
  CHECK_ERROR(simulate(hr::Schedule{}.set(SmallDam{}.release, {1, 2, 3})), "another model");
}
