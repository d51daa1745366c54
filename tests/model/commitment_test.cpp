// Refinement of models with on/off variables of the user's own.
#include "support/models.hpp"
#include "support/solvers.hpp"

TEST_CASE_TEMPLATE("a fixed commitment gives duals", S, INTEGER_SOLVERS) {
  hr::Model model = hourly(2);
  const auto flow = model.variable("flow", {.lower = 0});
  const auto on = model.variable("on", {.lower = 0, .upper = 1, .integer = true});
  for (const int t : model.steps()) {
    model.require(flow[t] <= 10 * on[t]);
    model.require(flow[t] >= 4 * on[t]);
  }
  const auto water = model.require(flow[0] + flow[1] <= 15, "water");
  model.maximize(50 * flow[0] + 30 * flow[1]);
  CHECK(model.solve(S{}).dual(water) == near(30));
  CHECK(model.solve(S{}, hr::Refine{}).dual(water) == near(30));
  model.set_input(on, {1, 1});
  CHECK(model.solve(S{}).dual(water) == near(30));
  CHECK(model.solve(hr::Clp{}).dual(water) == near(30));
}

TEST_CASE_TEMPLATE("refinement starts a unit whose least flow is far away", S, INTEGER_SOLVERS) {
  hr::Model model = hourly(1);
  const auto flow = model.variable("flow", {.lower = 0, .upper = 100});
  const auto on = model.variable("on", {.lower = 0, .upper = 1, .integer = true});
  const auto head = model.variable("head", {.lower = 50, .upper = 100});
  const hr::Surface<hr::Linear> table{{50, {0, 100}, {0, 50}}, {100, {0, 100}, {0, 100}}};
  const auto power = model.slot("power", table, flow, head);
  model.require(flow[0] <= 100 * on[0]);
  model.require(flow[0] >= 50 * on[0]);
  model.require(head[0] == 95 + 0 * on[0]);
  model.maximize(100 * power[0] - 90 * flow[0]);
  CHECK(model.solve(S{}, hr::Refine{}).true_objective() == near(100 * 95 - 90 * 100));
}

TEST_CASE_TEMPLATE("like units share their flow equally", S, INTEGER_SOLVERS) {
  hr::Model model = hourly(3);
  const auto flow = model.variable("flow", {.lower = 0, .upper = 90});
  const auto running = model.variable("running", {.lower = 0, .upper = 3, .integer = true});
  const hr::Curve<hr::Concave> one{{10, 20, 30}, {6, 19, 27}};
  const auto power = model.shared_slot("power", one, flow, running);
  const std::vector water{9.0, 44.0, 75.0};
  for (const int t : model.steps()) model.require(flow[t] <= water[t]);
  model.maximize(power[0] + power[1] + power[2]);
  for (const hr::Solution& plan :
       {model.solve(S{}), model.solve(S{}, hr::Refine{}), model.solve(S{}, hr::Exact{})})
    CHECK(plan.true_objective() == near(0 + 2 * one(22) + 3 * one(25)));
  CHECK_ERROR(model.shared_slot("other", one, flow, flow), "other", "integer");
}
