// Where refinement may say `optimal`, and the duals that it gives there.
#include "support/models.hpp"
#include "support/solvers.hpp"

namespace {

hr::Solution refined_optimum(const hr::Model& model, const hr::Refine& options = {}) {
  const hr::Solution solution = model.solve(hr::Clp{}, options);
  REQUIRE_MESSAGE(solution.status() == hr::Status::optimal, solution.message());
  return solution;
}

}  // namespace

TEST_CASE_TEMPLATE("refinement follows a kink that runs across two variables", Solver,
                   ALL_SOLVERS) {
  hr::Model model = hourly(2);
  const auto q = model.variable("q", {.lower = 0, .upper = 30, .initial = 10});
  const auto power = model.slot("power", hr::Curve<hr::Nonconvex>{{0, 15, 30}, {0, 21, 40.5}}, q);
  const auto ramp = model.slot("ramp", hr::Curve<hr::Nonconvex>{{-30, 0, 30}, {0, 93, -51}},
                               [&](int t) { return q[t] - q[t - 1]; });
  model.maximize(3 * power[0] + 2 * power[1] + 3 * ramp[0] + 3 * ramp[1]);
  const auto solution = model.solve(Solver{}, hr::Refine{});
  CHECK(solution.status() == hr::Status::optimal);
  CHECK(solution.true_objective() == near(5 * 14 + 2 * 3 * 93, 1e-6));
}

TEST_CASE("refinement follows a kink in z") {
  // The surface is min(z, -2 z) + x / 10, with z = a - b. Both must rise together.
  hr::Model model = hourly(1);
  const auto a = model.variable("a", {.lower = 0, .upper = 10});
  const auto b = model.variable("b", {.lower = 0, .upper = 10});
  const hr::Surface<hr::Nonconvex> ridge{
      {-10, {0, 10}, {-10, -9}}, {0, {0, 10}, {0, 1}}, {10, {0, 10}, {-20, -19}}};
  model.maximize(model.slot("f", ridge, a, [&](int t) { return a[t] - b[t]; })[0] - 0.05 * b[0]);
  CHECK(refined_optimum(model).true_objective() == near(0.5, 1e-4));
}

TEST_CASE("bends that a row ties together are tried against each other, however many there are") {
  // Net, each step earns 0.5 up to 10 and 0.8 beyond, so half should go to 20 and half to 0.
  for (const int steps : {2, 8}) {
    hr::Model model = hourly(steps);
    const auto q = model.variable("q", {.lower = 0, .upper = 20});
    const auto gain = model.slot("gain", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 30, 50}}, q);
    const auto cost = model.slot("cost", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 25, 29}}, q);
    for (int t = 0; t < steps; t += 2) model.require(q[t] + q[t + 1] == 20);
    model.maximize(hr::sum(model.steps(), [&](int t) { return gain[t] - cost[t]; }));
    CHECK(refined_optimum(model).true_objective() == near(13 * steps / 2.0, 1e-6));
  }
}

TEST_CASE_TEMPLATE("an integer that feeds a table moves to its best value", Solver,
                   INTEGER_SOLVERS) {
  hr::Model model = hourly(1);
  const auto n = model.variable("n", {.lower = 0, .upper = 10, .integer = true});
  model.maximize(model.slot("f", hr::Curve<hr::Nonconvex>{{0, 2, 10}, {0, 4, -20}}, n)[0]);
  const auto solution = model.solve(Solver{}, hr::Refine{});
  CHECK(solution.status() == hr::Status::optimal);
  CHECK(solution.true_objective() == near(4));
}

TEST_CASE("a steep start just beside the optimum does not stall refinement") {
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 1});
  model.maximize(model.slot("f", hr::Curve<hr::Nonconvex>{{0, 1e-5, 1}, {1, 0, 0.9}}, x)[0]);
  CHECK(refined_optimum(model).true_objective() == near(1));
}

TEST_CASE("the duals of a refinement are the slopes at its optimum") {
  hr::Model model = hourly(2);
  const auto q = model.variable("q", {.lower = 0, .upper = 30});
  const auto power =
      model.slot("power", hr::Curve<hr::Nonconvex>{{0, 10, 20, 30}, {0, 20, 30, 31}}, q);
  const auto water = model.require(q[0] + q[1] <= 32);
  const auto pipe = model.require(power[1] <= 29);  // 19 of water, and so 13 for the other step
  model.maximize(power[0] + 3 * power[1]);
  const hr::Solution solution = refined_optimum(model);
  CHECK(solution.true_objective() == near(23 + 3 * 29));
  CHECK(solution.dual(water) == near(1));
  CHECK(solution.dual(pipe) == near(3 - 1));
}

TEST_CASE(
    "a row that is worth more than the first price of breaking it does not make a model "
    "unbounded") {
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 10});
  const auto sold = model.scalar("sold");
  model.require(sold <=
                1e6 * model.slot("f", hr::Curve<hr::Nonconvex>{{0, 4, 10}, {0, 8, 2}}, x)[0]);
  model.maximize(sold);
  CHECK(refined_optimum(model).true_objective() == near(8e6, 1e-4));
}

TEST_CASE("a point whose test cannot be passed has stalled, with values and no duals") {
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 10});
  const auto y = model.variable("y", {.lower = 0, .upper = 10});
  model.require(x[0] + y[0] <= 12);
  model.maximize(model.slot("f", hr::Curve<hr::Nonconvex>{{0, 4, 10}, {0, 8, 11}}, x)[0] + y[0]);
  // The LPs of the test are in steps from the point, and only those have a bound below zero.
  const auto spoilt = [](const hr::lp::ProblemView& view) {
    const bool in_steps = *std::min_element(view.column_lower.begin(), view.column_lower.end()) < 0;
    return in_steps ? hr::lp::Result{.status = hr::Status::infeasible} : hr::Clp{}(view);
  };
  const hr::Solution solution = model.solve(spoilt, hr::Refine{});
  CHECK(to_string(solution.status()) == "stalled");
  CHECK(solution.true_objective() == near(16, 1e-3));
  CHECK_FALSE(solution.has_duals());
  check_mentions(solution.message(), "not shown to be a local optimum");
}

TEST_CASE("one LP says when its schedule truly breaks a limit") {
  SmallDam dam;
  dam.model.maximize(dam.release[0] + dam.release[1]);
  CHECK(dam.model.solve(hr::Clp{}).message().empty());
  dam.model.require(dam.release[0] == dam.release[1]);
  dam.model.require(dam.power[0] + dam.power[1] <= 28,
                    "line");  // the chord allows 15 each, which gives 16
  check_mentions(dam.model.solve(hr::Clp{}).message(), "breaks 1 limit", "line", "broken by 4");
}

TEST_CASE("a far bound, a far row or a high datum does not hide a bend") {
  struct Case {
    double bound;
    double last_row;
    double datum;
  };
  for (const auto [bound, last_row, datum] :
       {Case{1e9, 30, 0}, {1e12, 30, 0}, {1e9, 1e9, 0}, {30, 30, 1e6}}) {
    hr::Model model = hourly(2);
    const auto q = model.variable("q", {.lower = 0, .upper = bound});
    const std::vector x{0.0, 10.0, last_row};
    const std::vector y{datum, datum + 10, datum + 10 + 0.91 * (last_row - 10)};
    const auto f = model.slot("f", hr::Curve<hr::Nonconvex>{x, y, {hr::Beyond::extend}}, q);
    model.require(q[0] + q[1] <= 20);
    model.maximize(50 * f[0] + 48 * f[1] - 98 * datum);
    CHECK(refined_optimum(model).true_objective() == near(980, 1e-5));
    CHECK(model.bracket(hr::Clp{}).optimum.upper >= 980 - 1e-3);
    CHECK_ERROR(model.slot("g", hr::Curve<hr::Convex>{x, y, {hr::Beyond::extend}}, q),
                "declared convex");
  }
}
