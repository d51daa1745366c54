// A lower priority takes nothing from a higher one, whatever the tables and the bounds.
#include <headrace/hydro.hpp>
#include <headrace/policy.hpp>

#include "support/models.hpp"
#include "support/solvers.hpp"

TEST_CASE("a lower priority does not take what a line had hidden of a higher one's level") {
  for (const bool forced : {false, true}) {
    hr::Model model = hourly(1);
    const auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 20});
    const auto farms = model.variable("farms", {.lower = 0, .upper = 100});
    const auto pool =
        model.slot("pool", hr::Curve<hr::Nonconvex>{{0, 20, 100}, {200, 210, 235}}, storage);
    model.require(storage[0] == storage[-1] - farms[0]);
    hr::Policy policy;
    forced ? policy.priority("pool").add(pool[0].line() >= 220)
           : policy.priority("pool").add(pool[0] >= 220);
    policy.maximize("farms", farms[0]);
    const hr::PolicyResult result = policy.solve(model, hr::Clp{});
    CHECK_MESSAGE(result.complete(), result.message);
    CHECK(result.solution.true_value(pool[0]) == near(210));
  }
}

TEST_CASE_TEMPLATE("a far bound does not let one missed goal pull down its neighbour", Solver,
                   ALL_SOLVERS) {
  for (const double far : {1e9, hr::infinity}) {
    hr::Model model = hourly(1);
    const auto a = model.variable("a", {.lower = 0, .upper = far});
    const auto b = model.variable("b", {.lower = 0, .upper = far});
    model.require(a[0] >= 15);
    hr::Policy policy;
    policy.priority("flood").add(a[0] <= 10, {.label = "a"}).add(b[0] <= 10, {.label = "b"});
    policy.maximize("sales", b[0]);
    const hr::PolicyResult result = policy.solve(model, Solver{});
    CHECK(result.solution.value(b[0]) == near(10));
    CHECK(result.priorities[0].shortfalls.size() == 1);
  }
}

TEST_CASE("a goal on outflow with the default spill is measured against its target") {
  hr::Model model{hr::Timeline{2, std::chrono::seconds{1'000'000}}};  // 1 m3/s is 1 hm3
  hr::hydro::River river{model};
  const hr::hydro::Reservoir lake{river,
                                  {.name = "lake",
                                   .pool = hr::Curve<hr::Linear>{{0, 20}, {100, 120}},
                                   .initial_storage = 20,
                                   .inflow = {15, 35}}};
  for (const double target : {20.0, 5.0}) {
    hr::Policy policy;
    policy.priority("flood").add(lake.outflow[0] <= target).add(lake.outflow[1] <= target);
    const hr::PolicyResult result = policy.solve(model, hr::Clp{});
    CHECK(result.solution.value(lake.outflow[0]) == near(25));
    CHECK(result.priorities[0].satisfaction == near(target == 20 ? 0.75 : 0));
  }
}

TEST_CASE("a policy that is linearized once says when it breaks one of the model's own limits") {
  SmallDam dam;
  dam.model.require(dam.release[0] == dam.release[1]);
  dam.model.require(dam.power[0] + dam.power[1] <= 28, "line");
  hr::Policy policy;
  policy.maximize("release", dam.release[0]);
  check_mentions(policy.solve(dam.model, hr::Clp{}).text(), "breaks 1 of the model's limits",
                 "line", "broken by 4");
  CHECK(policy.solve(dam.model, hr::Clp{}, {.refine = hr::Refine{}}).message.empty());
}

TEST_CASE("a level that was reached only within the tolerance can still be kept") {
  hr::Model model{hr::Timeline{2, std::chrono::hours{24}}};
  hr::hydro::River river{model};
  const hr::hydro::Reservoir lake{
      river,
      {.name = "lake",
       .pool = hr::Curve<hr::Concave>{{0, 5, 13, 24}, {100, 105, 110.5, 115}},
       .initial_storage = 6,
       .inflow = {93, 29},
       .area = hr::Curve<hr::Concave>{{0, 7, 24}, {2.4, 12, 19}},
       .evaporation = 0.02}};
  model.vary_initial(lake.storage);
  model.require(lake.pool[-1] == lake.pool[1]);
  hr::Policy policy;
  policy.priority("flow").add(lake.outflow[0] >= 95).add(lake.outflow[1] >= 95);
  policy.maximize("pool", lake.pool[1]);
  const hr::PolicyResult result =
      policy.solve(model, hr::Clp{}, {.refine = hr::Refine{}, .explain = false});
  CHECK_MESSAGE(result.complete(), result.message);
  CHECK(result.priorities[1].objective.value_or(0) ==
        near(100, 1e-3));  // an empty lake loses the least
}
