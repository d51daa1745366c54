#include <headrace/solvers/clp.hpp>

#include "support/models.hpp"

namespace {

/// What the LP takes `power` for at a release of 20, under the given sign of its price.
double believed_at_20(const hr::SlotOptions& options, double price) {
  hr::Model model = hourly(1);
  const auto release = model.variable("release", {.lower = 0, .upper = 30});
  const auto power = model.slot("power", power_curve(), release, options);
  model.require(release[0] == 20);
  model.maximize(price * power[0]);
  const hr::Solution solution = model.solve(hr::Clp{});
  CHECK(solution.objective() == near(price * solution.value(power[0])));
  return solution.value(power[0]);
}

}  // namespace

TEST_CASE("tag, pressure, points and preference pick the form") {
  using enum hr::Method;
  CHECK(believed_at_20({}, 1) == near(20));
  CHECK(believed_at_20({}, -1) == near(28.0 * 20 / 30));
  CHECK(believed_at_20({.points = {.line = {{0, 10}}}}, -1) == near(24));
  CHECK(believed_at_20({.range = {5, 30}}, -1) == near(6 + 22.0 * 15 / 25));
  CHECK(believed_at_20({.points = {.tangent = 10}, .prefer = {tangent, line}}, 1) == near(22));
  CHECK(believed_at_20({.points = {.piecewise = {0, 5, 30}}}, 1) == near(6 + 22.0 * 15 / 25));
  CHECK(believed_at_20({.max_error = 3}, 1) == near(28.0 * 20 / 30));
  SUBCASE("no automatic tangent on a curve through the origin") {
    CHECK(believed_at_20({.prefer = {tangent, line}}, 1) == near(28.0 * 20 / 30));
    CHECK_ERROR(believed_at_20({.prefer = {piecewise, tangent}}, -1), "power[0]",
                "preference order");
  }
  SUBCASE("points do not limit the argument") {
    CHECK(believed_at_20({.points = {.piecewise = {0, 5, 15}}}, 1) == near(21));
    CHECK(believed_at_20({.points = {.piecewise = {25, 30}}}, 1) == near(20));
  }
}

TEST_CASE("an automatic tangent touches the middle of the operating range") {
  hr::Model model = hourly(1);
  const auto storage = model.variable("storage", {.lower = 0, .upper = 40});
  model.minimize(model.slot("pool", pool_curve(), storage, {.prefer = {hr::Method::tangent}})[0]);
  CHECK(model.solve(hr::Clp{}).objective() == near(210 - 20 * (0.5 + 0.3125) / 2));
}

TEST_CASE("a method can be forced on one use, but pieces not on the wrong side") {
  SmallDam dam;
  dam.model.maximize(dam.power[0].line() + dam.power[1].tangent() + dam.power[2].piecewise());
  const std::vector<hr::Use> uses = dam.model.linearize().uses();
  CHECK(uses[0].method == hr::Method::line);
  CHECK(uses[1].method == hr::Method::tangent);
  CHECK(uses[2].method == hr::Method::piecewise);
  CHECK_ERROR(dam.model.maximize(-5.0 * dam.power[1].piecewise()), "power[1]", "out of order");

  const auto hidden =
      dam.model.expression("hidden", [&](int t) { return dam.power[t].piecewise(); });
  dam.model.minimize(hidden[2]);
  CHECK_ERROR(dam.model.solve(hr::Clp{}), "power[2]", "out of order");
}

TEST_CASE("a one-term constraint is inverted for either direction and either sign") {
  for (const double direction : {1.0, -1.0}) {
    for (const double coefficient : {2.0, -2.0}) {
      hr::Model model = hourly(1);
      const auto x = model.variable("x");
      const auto f = model.slot(
          "f", hr::Curve<hr::Nonconvex>{{0, 10, 30}, {0, 12 * direction, 28 * direction}}, x);
      model.require(coefficient * f[0] + 1 <= coefficient * direction * 20 + 1);
      const hr::lp::Problem problem = model.linearize().problem();
      const bool caps = direction * coefficient > 0;
      CHECK(problem.rows() == 0);
      CHECK(problem.column_lower[0] == near(caps ? 0 : 20));
      CHECK(problem.column_upper[0] == near(caps ? 20 : 30));
    }
  }
}

TEST_CASE("a known tailwater leaves head with one term") {
  SmallDam dam;
  const auto tailwater =
      dam.model.slot("tailwater", hr::Curve<hr::Convex>{{0, 10, 30}, {150, 151, 160}}, dam.release);
  const auto head = dam.model.expression("head", [&](int t) { return dam.pool[t] - tailwater[t]; });
  const auto first = dam.model.require(head[0] >= 50);
  const auto second = dam.model.require(head[1] >= 50);
  dam.model.set_input(tailwater[0], 160);
  const hr::LinearModel linear = dam.model.linearize();
  CHECK(!linear.row(first));
  CHECK(linear.row(second));
  CHECK(linear.problem().column_lower[linear.column(dam.storage[0])] == near(20));
  dam.model.clear_input(tailwater);
  CHECK(dam.model.linearize().row(first));
}

TEST_CASE("a constant curve is simply true or false") {
  hr::Model model = hourly(1);
  const auto f = model.slot("f", hr::Curve<hr::Convex>{{0, 9}, {5, 5}}, model.variable("x"));
  model.require(f[0] <= 5);
  CHECK(model.solve(hr::Clp{}).status() == hr::Status::optimal);
  model.require(f[0] >= 6);
  CHECK(model.solve(hr::Clp{}).status() == hr::Status::infeasible);
  check_mentions(model.explain(), "always holds", "never holds");
  check_mentions(model.solve(hr::Clp{}).message(), "f[0] >= 6");
}

TEST_CASE("a curve that turns is inverted only where that leaves one interval") {
  hr::Model model = hourly(2);
  const auto x = model.variable("x");
  const auto f = model.slot("f", hr::Curve<hr::Concave>{{0, 2, 6}, {0, 4, 0}}, x);
  model.require(f[0] >= 2);
  model.require(f[1] <= 2);
  const hr::LinearModel linear = model.linearize();
  CHECK(linear.problem().column_lower[0] == near(1));
  CHECK(linear.problem().column_upper[0] == near(4));
  CHECK(linear.uses()[1].method == hr::Method::line);
}

TEST_CASE("a table bounds its argument unless it clamps or extends") {
  const auto most = [](hr::Beyond beyond, bool through_a_sum) {
    hr::Model model = hourly(1);
    const auto x = model.variable("x", {.lower = 0, .upper = 50});
    const auto y = model.variable("y", {.lower = 0, .upper = 0});
    const hr::Curve<hr::Concave> curve{{0, 10, 30}, {0, 12, 28}, {beyond}};
    const auto f = through_a_sum ? model.slot("f", curve, [&](int t) { return x[t] + y[t]; })
                                 : model.slot("f", curve, x);
    model.maximize(x[0] + f[0]);
    return model.solve(hr::Clp{}).objective();
  };
  for (const bool through_a_sum : {false, true}) {
    CHECK(most(hr::Beyond::error, through_a_sum) == near(30 + 28));
    CHECK(most(hr::Beyond::clamp, through_a_sum) == near(50 + 28));
    CHECK(most(hr::Beyond::extend, through_a_sum) == near(50 + 44));
  }
}

TEST_CASE("the net coefficient sets the pressure") {
  SmallDam dam;
  const auto twice = dam.model.expression("twice", [&](int t) { return 2 * dam.power[t]; });
  dam.model.maximize(twice[0] - dam.power[0] + twice[1] - 2 * dam.power[1] + dam.power[2] -
                     twice[2]);
  const std::vector<hr::Use> uses = dam.model.linearize().uses();
  REQUIRE(uses.size() == 2);
  CHECK(uses[0].method == hr::Method::piecewise);
  CHECK(uses[1].step == 2);
  CHECK(uses[1].method == hr::Method::line);
}

TEST_CASE("links add up, and may be connected after they are used") {
  hr::Model model = hourly(2);
  const auto inflow = model.link("inflow");
  const auto x = model.variable("x", {.upper = 4, .initial = 1});
  model.maximize(inflow[1] + inflow[-1]);
  CHECK_ERROR(model.solve(hr::Clp{}), "inflow", "no initial value");
  model.connect(inflow, x);
  model.connect(inflow, model.input("local", {10, 20}, {.initial = 100}));
  CHECK(model.solve(hr::Clp{}).objective() == near(125));

  const auto empty = model.link("empty");
  model.maximize(empty[0]);
  CHECK_ERROR(model.solve(hr::Clp{}), "empty[0]", "nothing is connected");
}

TEST_CASE("a formula may look back at itself over a long timeline") {
  hr::Model model = hourly(20000);
  const auto x = model.variable("x", {.upper = 1});
  const auto mean = model.link("mean");
  model.set_history(mean, {3, 0});
  model.connect(mean, [&](int t) { return 0.5 * mean[t - 1] + 0.5 * mean[t - 2] + x[t]; });
  model.maximize(mean[19999]);
  double before = 3;
  double last = 0;
  for (int t = 0; t < 20000; ++t) before = std::exchange(last, (before + last) / 2 + 1);
  CHECK(model.solve(hr::Clp{}).objective() == near(last));
}

TEST_CASE("a curve of a curve is composed, and has pieces only where the rules allow") {
  SmallDam dam;
  const auto area =
      dam.model.slot("area", hr::Curve<hr::Concave>{{200, 205, 235}, {0, 10, 25}}, dam.pool);
  const auto spill =
      dam.model.slot("spill", hr::Curve<hr::Convex>{{200, 220, 235}, {0, 0, 30}}, dam.pool);
  dam.model.require(spill[1] <= 10);
  dam.model.maximize(area[0] - spill[0]);
  const hr::LinearModel linear = dam.model.linearize();
  CHECK(linear.problem().column_upper[linear.column(dam.storage[1])] == near(68));
  check_mentions(linear.explain(), "piecewise at 0, 10, 20, 100 of storage", "nonconvex, down",
                 "line through 0, 100 of storage");
}

TEST_CASE("pressure passes through a table into the tables of its argument") {
  for (const double direction : {1.0, -1.0}) {
    SmallDam dam;
    const auto head = dam.model.expression(
        "head", [&](int t) { return direction * (dam.pool[t] - 150 - 0.1 * dam.release[t]); });
    const hr::Curve<hr::Concave> curve{{40 * direction, 66 * direction, 90 * direction},
                                       {0, 26, 32}};
    const auto limit = dam.model.slot("limit", curve, head);
    dam.model.require(dam.release[0] <= limit[0]);
    dam.model.maximize(dam.release[0]);
    // At q the head is 210 + (45 - q) 0.3125 - 150 - 0.1 q, and below 66 the limit is head - 40.
    const hr::Solution solution = dam.model.solve(hr::Clp{});
    CHECK(solution.objective() == near((20 + 45 * 0.3125) / 1.4125));
    CHECK(solution.error(limit).error == near(0));
  }
}

TEST_CASE("a surface is cut at a fixed z, with or without its slope") {
  const hr::Surface<hr::Linear> product{{0, {0, 10}, {0, 0}}, {100, {0, 10}, {0, 1000}}};
  const auto believed = [&](const hr::SlotOptions& options) {
    hr::Model model = hourly(1);
    const auto x = model.variable("x");
    const auto z = model.variable("z", {.lower = 40, .upper = 60});
    const auto f = model.slot("f", product, x, z, options);
    model.require(x[0] == 8);
    model.require(z[0] == 58);
    model.maximize(f[0]);
    const hr::Solution solution = model.solve(hr::Clp{});
    CHECK(solution.true_value(f[0]) == near(464));
    CHECK(solution.objective() == near(solution.value(f[0])));
    return solution.value(f[0]);
  };
  constexpr auto multiple = hr::Approximation::multiple;
  CHECK(believed({}) == near(8 * 50));
  CHECK(believed({.points = {.z = 55}}) == near(8 * 55));
  CHECK(believed({.approximation = multiple}) == near(8 * 50 + 5 * 8));
  CHECK(believed({.points = {.tangent = 7, .z = 55}, .approximation = multiple}) ==
        near(8 * 55 + 7 * 3));
}

TEST_CASE("a rounded table works within its tolerance, and its pieces stay in order") {
  const hr::Curve<hr::Concave> rounded{{0, 1, 2, 3, 4}, {0, 2, 2.9, 4, 4.5}};
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.unit = "cfs"});
  CHECK_ERROR(model.slot("f", rounded, x, {.unit = "ft"}),
              "row 3 lies 0.1 ft below the concave envelope (at 2 cfs)");
  const auto f = model.slot("f", rounded, x, {.curvature_tolerance = 0.1});
  model.require(x[0] <= 2);
  model.maximize(f[0]);
  const hr::Solution solution = model.solve(hr::Clp{});
  CHECK(solution.objective() == near(3));
  CHECK(solution.error(f).error == near(0.1));
}

TEST_CASE("explain says what became of each use, and why") {
  SmallDam dam;
  dam.model.require(dam.pool[2] >= 210);
  dam.model.require(dam.power[0] + dam.power[1] <= 40, "cap");
  dam.model.maximize(50 * dam.power[2]);
  CHECK(
      dam.model.explain() ==
      "pool[2] >= 210                  one term                -> storage[2] >= 20        exact\n"
      "cap: power[0] + power[1] <= 40  power[0]: concave, down -> line through 0, 30      off by "
      "up to 2.67\n"
      "cap: power[0] + power[1] <= 40  power[1]: concave, down -> line through 0, 30      off by "
      "up to 2.67\n"
      "maximize 50 power[2]            concave, up             -> piecewise at 0, 10, 30  exact\n");
  check_mentions(dam.model.explain(hr::Detail::brief), "2.67 (and 1 more like it)");
}

TEST_CASE("columns and rows carry the user's names") {
  SmallDam dam;
  dam.maximize_revenue();
  const hr::LinearModel linear = dam.model.linearize();
  const hr::lp::Names names = linear.names();
  CHECK(names.columns[linear.column(dam.release[2])] == "release[2]");
  CHECK(std::ranges::count(names.columns, "power.piece2[1]") == 1);
  CHECK(names.rows[1] == "balance[1]");
  CHECK(std::ssize(names.rows) == linear.problem().rows());
}
