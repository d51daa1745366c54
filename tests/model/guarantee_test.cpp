#include "support/models.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

TEST_CASE_TEMPLATE("a chord breaks a limit that the conservative tangent keeps", Solver,
                   ALL_SOLVERS) {
  SmallDam dam;
  dam.model.require(dam.power[0] + dam.power[1] <= 28);
  dam.model.require(dam.release[0] == dam.release[1]);
  dam.model.maximize(dam.release[0]);
  CHECK(dam.model.solve(Solver{}).true_value(dam.power[0] + dam.power[1]) == near(32));
  const auto safe = dam.model.solve(Solver{}, hr::Conservative{});
  CHECK(safe.true_value(dam.power[0] + dam.power[1]) <= 28 + 1e-9);
  // The tangent lies on the piece that holds the true optimum, 12.5. The chord allows 15, and the
  // proof does not.
  const hr::Bracket bracket = dam.model.bracket(Solver{});
  CHECK(bracket.optimum.lower == near(12.5));
  CHECK(bracket.relaxed.bound() == near(15));
  CHECK(bracket.optimum.upper == near(12.5, 1e-4));
}

TEST_CASE("the bracket of an exact model is its optimum") {
  SmallDam dam;
  dam.maximize_revenue();
  const hr::Bracket bracket = dam.model.bracket(hr::Clp{});
  CHECK(bracket.optimum.lower == near(2400));
  CHECK(bracket.optimum.upper == near(2400));
}

TEST_CASE(
    "on random models the bracket holds the optimum of a search, and its schedule is feasible") {
  Dice dice{32};
  int closed = 0;
  for (int round = 0; round < 150; ++round) {
    CAPTURE(round);
    const auto f = dice.curve<hr::Concave>(dice.whole(3, 20), 0.1, 3);
    const auto g = dice.curve<hr::Convex>(dice.whole(3, 20), -1, 2, hr::Beyond::extend);
    const auto h = dice.curve<hr::Nonconvex>(5, 0.5, 1.5, hr::Beyond::extend);
    const double most = f.span().upper;
    const double sign = dice.coin() ? 1 : -1;
    const double pivot = dice.real(0.2, 0.8) * most;
    const double level = g(f(pivot) + 1) + h(pivot);
    const hr::Interval band{dice.coin() ? level - 12 : -hr::infinity, level + 3};

    hr::Model model = hourly(1);
    const auto x = model.variable("x", {.lower = 0, .upper = most});
    const auto y = model.slot("y", f, x, {.max_error = dice.real(0, 1)});
    const auto z =
        model.slot("z", g, [&](int t) { return y[t] + 1; }, {.max_error = dice.real(0, 1)});
    const auto w = model.slot("w", h, x);
    model.require(hr::between(band.lower, z[0] + w[0], band.upper));
    const auto objective = y[0] - 0.5 * w[0];
    sign > 0 ? model.maximize(objective) : model.minimize(objective);

    double best = -hr::infinity;
    for (int k = 0; k <= 2000; ++k) {
      const double at = most * k / 2000;
      if (band.contains(g(f(at) + 1) + h(at))) best = std::max(best, sign * (f(at) - 0.5 * h(at)));
    }
    const double grid = 4 * most / 2000;
    const hr::Bracket bracket = model.bracket(hr::Clp{});
    CHECK(bracket.optimum.lower <= sign * best + grid);
    CHECK(bracket.optimum.upper >= sign * best - grid);
    if (!bracket.conservative.has_values()) continue;
    ++closed;
    CHECK(model.simulate(bracket.conservative).broken_limits(1e-9).empty());
    CHECK(sign * bracket.conservative.true_objective() >=
          sign * bracket.conservative.objective() - 1e-9);
    CHECK(bracket.conservative.value(objective) == near(bracket.conservative.objective()));
  }
  CHECK(closed > 30);
}

TEST_CASE("what has no safe side is named") {
  SmallDam dam;
  dam.model.require(dam.power[0] + dam.power[1] == 20);
  CHECK_ERROR(dam.model.solve(hr::Clp{}, hr::Conservative{}), "power[", "equality", "Refine");

  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0});
  model.maximize(
      model.slot("y", hr::Curve<hr::Nonconvex>{{0, 1, 2}, {0, 2, 1}, {hr::Beyond::extend}}, x)[0]);
  CHECK_ERROR(model.solve(hr::Clp{}, hr::Conservative{}), "y[0]", "no bound");
}

TEST_CASE("an infeasible conservative LP promises a diagnosis only if it is the true model") {
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 30});
  const auto y = model.variable("y", {.lower = 0, .upper = 0});
  const auto f = model.slot("f", power_curve(), x);
  model.require(x[0] >= 1);
  model.minimize(x[0]);
  hr::Model linear = model;
  model.require(f[0] + y[0] <= 1.5);  // f(1) is 1.2
  const hr::Solution safe = model.solve(hr::Clp{}, hr::Conservative{});
  REQUIRE(safe.status() == hr::Status::infeasible);
  check_mentions(safe.message(), "the true model may have one", "hr::Refine");
  CHECK(safe.message().find("names the cause") == std::string::npos);
  CHECK(model.solve(hr::Clp{}, hr::Refine{}).true_objective() == near(1));

  linear.require(x[0] + y[0] <= 0.5);
  check_mentions(linear.solve(hr::Clp{}, hr::Conservative{}).message(), "names the cause");
  CHECK(linear.diagnose(hr::Clp{}).cause == hr::Cause::conflict);
}

TEST_CASE("the note on a limit that one LP breaks is a sentence") {
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 30});
  const auto y = model.variable("y", {.lower = 0, .upper = 0});
  const auto f = model.slot("f", power_curve(), x);
  model.require(x[0] >= 10);
  model.require(f[0] + y[0] <= 11);  // f(10) is 12, and its chord 9.33
  model.minimize(x[0]);
  check_mentions(model.solve(hr::Clp{}).message(),
                 ". At worst, f[0] + y[0] <= 11 is broken by 1. ");
}
