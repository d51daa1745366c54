// Products, squares, absolute values, minima and maxima.
#include <cmath>

#include <headrace/headrace.hpp>

#include "support/check.hpp"
#include "support/solvers.hpp"

namespace operators {

hr::Model hours(int steps) { return hr::Model{hr::Timeline{steps, std::chrono::hours{1}}}; }

bool is_exact(const hr::Model& model) {
  const std::vector<hr::Use> uses = model.linearize().uses();
  return std::all_of(uses.begin(), uses.end(),
                     [](const hr::Use& use) { return use.max_error == 0; });
}

TEST_CASE_TEMPLATE("the greatest rectangle within a perimeter is a square", Solver, ALL_SOLVERS) {
  hr::Model model = hours(1);
  const auto a = model.scalar("a", {.lower = 0, .upper = 10});
  const auto b = model.scalar("b", {.lower = 0, .upper = 10});
  const auto perimeter = model.require(a + b <= 6);
  model.maximize(a * b);
  const hr::Solution solution = model.solve(Solver{}, hr::Refine{.tolerance = 1e-7});
  REQUIRE(solution.status() == hr::Status::optimal);
  CHECK(solution.true_objective() == near(9, 1e-6));
  CHECK(solution.true_value(a * b) == near(9, 1e-6));
  CHECK(solution.dual(perimeter) == near(3, 1e-2));
}

TEST_CASE("a product with an input is linear, needs no range, and follows set_input") {
  hr::Model model = hours(2);
  const auto price = model.input("price", {3, 5});
  const auto flow = model.variable("flow", {.lower = 0});
  const auto power =
      model.slot("power", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}, {hr::Beyond::clamp}},
                 flow, {.range = {0, 30}});
  const auto sale = model.expression("sale", [&](int t) { return price[t] * flow[t]; });
  model.require(flow[0] + flow[1] <= 20);
  model.maximize(sale[0] + sale[1]);
  CHECK(model.linearize().uses().empty());
  CHECK(model.solve(hr::Clp{}).objective() == near(100));
  model.set_input(price[0], 7);
  CHECK(model.solve(hr::Clp{}).objective() == near(140));
  CHECK(model.solve(hr::Clp{}).value(sale[0]) == near(140));

  // The input's sign picks the method of a table.
  model.maximize(power[0] * price[0] + price[1] * power[1]);
  CHECK(model.solve(hr::Clp{}).objective() == near(12 * 7 + 12 * 5));
  model.set_input(price, {7, -5});
  CHECK(model.linearize().uses()[1].method == hr::Method::line);
  CHECK(model.solve(hr::Clp{}).errors().size() == 1);
}

TEST_CASE("a variable that is given an input makes its product linear at that step alone") {
  hr::Model model = hours(2);
  const auto q = model.variable("q", {.lower = 1, .upper = 3});
  const auto h = model.variable("h", {.lower = 10, .upper = 20});
  model.maximize(hr::sum(model.steps(), [&](int t) { return q[t] * h[t]; }));
  model.set_input(h[0], 12);
  const std::vector<hr::Use> uses = model.linearize().uses();
  REQUIRE(uses.size() == 1);
  CHECK(uses[0].step == 1);
  CHECK(uses[0].max_error == near(5));
  CHECK(model.solve(hr::Clp{}).true_objective() == near(96));
}

TEST_CASE("one LP gives a product no power at no flow") {
  hr::Model model = hours(1);
  const auto q = model.variable("q", {.lower = 0, .upper = 30});
  const auto h = model.variable("h", {.lower = 90, .upper = 110});
  model.require(q[0] == 0);
  model.maximize(h[0] * q[0]);
  CHECK(model.solve(hr::Clp{}).objective() == near(0));
}

TEST_CASE("a concave quadratic form takes pieces, although it is written with a product") {
  hr::Model model = hours(1);
  const auto x = model.variable("x", {.lower = -5, .upper = 5});
  const auto y = model.variable("y", {.lower = -5, .upper = 5});
  // The gradient 3 - 2x + y, x - 2y is zero at (2, 1).
  const auto form = 3 * x[0] - x[0] * x[0] + x[0] * y[0] - hr::square(y[0]);
  const auto named = model.expression("named", [&](int) { return form; });
  for (const hr::DynamicSum& objective : {hr::DynamicSum{form}, hr::DynamicSum{named[0]}}) {
    model.maximize(objective);
    for (const hr::Use& use : model.linearize().uses()) CHECK(use.method == hr::Method::piecewise);
    CHECK(model.solve(hr::Clp{}).true_objective() == near(3, 0.02));
    const hr::Solution refined = model.solve(hr::Clp{}, hr::Refine{.tolerance = 1e-7});
    CHECK(refined.true_objective() == near(3, 1e-6));
    CHECK(refined.value(x[0]) == near(2, 1e-2));
  }
  // A message still shows what was written.
  model.require(form >= 4, "floor");
  const hr::Diagnosis diagnosis = model.diagnose(hr::Clp{});
  CHECK(diagnosis.cause == hr::Cause::conflict);
  check_mentions(diagnosis.text(), "floor", "x[0] * y[0]");

  // With this much more of the product, the matrix is indefinite.
  hr::Model saddle = hours(1);
  const auto u = saddle.variable("u", {.lower = -5, .upper = 5});
  const auto v = saddle.variable("v", {.lower = -5, .upper = 5});
  saddle.maximize(2.1 * u[0] * v[0] - hr::square(u[0]) - hr::square(v[0]));
  check_mentions(saddle.explain(), "product, up");
  CHECK(saddle.solve(hr::Clp{}, hr::Refine{}).true_objective() == near(2.5, 1e-4));
}

TEST_CASE("a high datum costs a quadratic form no digits") {
  hr::Model model = hours(1);
  const auto x = model.variable("x", {.lower = 1e8, .upper = 1e8 + 4});
  model.maximize((x[0] - 1e8) * (1e8 + 2 - x[0]));
  const hr::Solution solution = model.solve(hr::Clp{}, hr::Refine{});
  CHECK(solution.true_objective() == near(1, 1e-4));
}

TEST_CASE("a minimum of concave tables that is pushed up has no error, and needs no range") {
  hr::Model model = hours(2);
  const auto flow = model.variable("flow", {.lower = 0});
  const auto power = model.slot(
      "power", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}, {hr::Beyond::extend}}, flow);
  model.require(flow[0] + flow[1] <= 40);
  model.maximize(hr::minimum(power[0], 2 * power[1] - 4, 100));
  CHECK(is_exact(model));
  // 4 + 0.8 a = 2 (4 + 0.8 (40 - a)) - 4 at a = 80 / 3.
  const hr::Solution solution = model.solve(hr::Clp{});
  CHECK(solution.objective() == near(4 + 64.0 / 3));
  CHECK(solution.true_objective() == near(4 + 64.0 / 3));
}

TEST_CASE("a peak over many steps, and ramps, are exact") {
  hr::Model model = hours(1000);
  const auto flow = model.variable("flow", {.initial = 0});
  for (const int t : model.steps()) model.require(hr::abs(flow[t] - flow[t - 1]) <= 1);
  model.require(hr::sum(model.steps(), [&](int t) { return flow[t]; }) >= 1 + 2 + 998 * 3);
  const hr::DynamicSum peak = hr::maximum(model.steps(), [&](int t) { return flow[t]; });
  model.minimize(peak);
  const hr::Solution solution = model.solve(hr::Clp{});
  CHECK(solution.objective() == near(3));
  CHECK(solution.true_value(peak) == near(3));
  CHECK(solution.errors().size() < 30);
}

TEST_CASE("a sum that is built from itself is read once for each step") {
  hr::Model model = hours(40);
  const auto inflow = model.variable("inflow", {.lower = 0, .upper = 1});
  hr::DynamicSum level;
  double expected = 0;
  for (const int t : model.steps()) {
    level = level + inflow[t] - 0.01 * hr::square(level);
    expected += 1 - 0.01 * expected * expected;
  }
  model.maximize(level);
  const hr::Simulation run = model.simulate(hr::Schedule{}.set(inflow, std::vector(40, 1.0)));
  CHECK(run.value(level) == near(expected));
  CHECK(run.objective() == near(expected));
}

TEST_CASE_TEMPLATE("Exact finds the global optimum of operators under the wrong pressure", Solver,
                   INTEGER_SOLVERS) {
  hr::Model model = hours(2);
  const auto x = model.variable("x", {.lower = -1, .upper = 3});
  model.require(x[0] + x[1] == 1);
  model.maximize(hr::abs(x[0] - 1) + hr::maximum(x[1], 0) + 0.6 * hr::square(x[0]) + x[0] * x[1]);
  // At x[0] = -1 that is 2 + 2 + 0.6 - 2, and at 2 it is 1 + 0 + 2.4 - 2. Between, it is 2 - x -
  // 0.4 x^2 up to 1.
  const hr::Solution solution = model.solve(Solver{}, hr::Exact{});
  REQUIRE(solution.status() == hr::Status::optimal);
  CHECK(solution.true_objective() == near(2.6, 1e-5));
}

TEST_CASE_TEMPLATE("a product with a binary has no error", Solver, INTEGER_SOLVERS) {
  hr::Model model = hours(2);
  const auto on = model.variable("on", {.lower = 0, .upper = 1, .integer = true});
  const auto flow = model.variable("flow", {.lower = 2, .upper = 5});
  model.require(flow[0] + flow[1] <= 8);
  model.maximize(3 * on[0] * flow[0] + on[1] * (flow[1] - 4));
  CHECK(is_exact(model));
  const hr::Solution solution = model.solve(Solver{});
  CHECK(solution.objective() == near(15));
  CHECK(solution.true_objective() == near(15));
}

TEST_CASE("a saddle is not called optimal") {
  hr::Model model = hours(1);
  const auto x = model.scalar("x", {.lower = 0, .upper = 2});
  const auto y = model.scalar("y", {.lower = 0, .upper = 2});
  model.maximize(-x - y);
  const hr::Solution origin = model.solve(hr::Clp{});
  model.maximize(x * y);
  CHECK(model.solve(hr::Clp{}, hr::Refine{.from = origin}).true_objective() == near(4));
}

TEST_CASE("a formula with operators has a value before the first step") {
  hr::Model model = hours(2);
  const auto rate = model.input("rate", {2, 3}, {.initial = 1});
  const auto storage = model.variable("storage", {.lower = 1, .upper = 4, .initial = 3});
  model.require(hr::square(storage[1] - 7) <=
                100);  // it must not take the place of the formula's own
  const auto area = model.expression("area", [&](int t) {
    return hr::square(storage[t] + 1) + storage[t] * (1 - storage[t]) / 2;
  });
  const auto loss = model.expression("loss", [&](int t) { return rate[t] * storage[t]; });
  CHECK(model.initial(area) == near(13));
  model.minimize(area[-1] + loss[-1] + area[0] + loss[0]);
  CHECK(model.solve(hr::Clp{}).true_objective() == near(13 + 3 + 4 + 2));
  model.vary_initial(storage);
  CHECK(model.solve(hr::Clp{}, hr::Refine{}).true_objective() == near(4 + 1 + 4 + 2));
}

TEST_CASE("a factor with no finite range is an error that names it, and the model stays usable") {
  hr::Model model = hours(4);
  const auto spill = model.variable("spill", {.lower = 0});
  const auto head = model.variable("head", {.lower = 1, .upper = 2});
  model.require(spill[3] <= 5);
  model.maximize((spill[3] + 1) * head[3]);
  CHECK_ERROR(model.solve(hr::Clp{}), "(spill[3] + 1) * head[3]", "spill[3] has none",
              "Give bounds");
  CHECK_ERROR(model.solve(hr::Clp{}, hr::Refine{}), "spill[3] has none");
  model.set_bounds(spill[3], {0, 9});
  CHECK(model.solve(hr::Clp{}, hr::Refine{}).true_objective() == near(12));
  model.maximize(hr::abs(spill[0] - 1));
  CHECK_ERROR(model.solve(hr::Clp{}), "abs(spill[0] - 1)", "spill[0] has none");
}

TEST_CASE("a call that throws leaves none of its operators behind") {
  hr::Model model = hours(2);
  const auto x = model.variable("x", {.lower = 0, .upper = 2});
  const auto link = model.link("link");
  model.connect(link, x);
  model.maximize(x[0] - hr::square(x[0] - 1));
  const std::string before = model.linearize().to_lp();
  CHECK_ERROR(model.require(hr::square(x[1] - 1) + x[0] * x[2] <= 1), "step 2 is outside");
  CHECK_ERROR(model.require(hr::square(x[1] - std::nan("")) <= 1), "NaN");
  CHECK_ERROR(model.maximize(hr::abs(x[1]) + x[-1] * x[0]), "no initial value");
  CHECK_ERROR(model.connect(link, [&](int t) { return link[t] * x[t]; }), "cycle");
  CHECK_ERROR(model.expression("e", [&](int t) { return x[t] * x[t + 1]; }), "step 2 is outside");
  CHECK(model.linearize().to_lp() == before);
  CHECK(model.simulate(hr::Schedule{}.set(x, {1, 1})).errors().size() == 1);
}

TEST_CASE("a simulation solves a balance with a product in it, and differentiates it") {
  hr::Model model = hours(1);
  const auto gate = model.variable("gate", {.lower = 0, .upper = 1});
  const auto storage =
      model.variable("storage", {.lower = 0, .upper = 20, .initial = 12, .state = true});
  model.require(storage[0] == storage[-1] - gate[0] * storage[0]);
  const hr::Simulation run = model.simulate(hr::Schedule{}.set(gate, {0.5}));
  // storage = 12 / (1 + gate)
  CHECK(run.value(storage[0]) == near(8));
  CHECK(run.gradient(hr::square(storage[0]), {gate[0]})[0] == near(-2 * 144 / std::pow(1.5, 3)));
}

TEST_CASE("a row with a product is mended from where that has no slope") {
  hr::Model model = hours(1);
  const auto x = model.scalar("x", {.lower = 0, .upper = 100});
  const auto y = model.scalar("y", {.lower = 0, .upper = 100});
  model.require(x * y >= 4);
  model.minimize(x + 4 * y);
  CHECK(model.solve(hr::Clp{}, hr::Refine{}).true_objective() == near(8, 2e-4));
}

TEST_CASE_TEMPLATE("a factor that is made of a binary has no error either", Solver,
                   INTEGER_SOLVERS) {
  hr::Model model = hours(2);
  const auto price = model.input("price", {2, 3});
  const auto on = model.variable("on", {.lower = 0, .upper = 1.5, .integer = true});
  const auto x = model.variable("x", {.lower = 0, .upper = 100});
  for (const int t : model.steps()) model.require(x[t] <= 5);
  model.maximize(price[0] * on[0] * x[0] + price[1] * on[1] * x[1] - 11 * (on[0] + on[1]));
  CHECK(is_exact(model));
  CHECK(model.solve(Solver{}).true_objective() == near(4));
  model.maximize((1 - on[0]) * x[1] + 6 * on[0]);
  CHECK(model.solve(Solver{}).objective() == near(6));
}

}  // namespace operators
