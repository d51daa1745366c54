#include <headrace/solvers/clp.hpp>

#include "support/models.hpp"

TEST_CASE("bad input is named, and leaves the model as it was") {
  SmallDam dam;
  dam.maximize_revenue();
  hr::Model& model = dam.model;
  const auto storage = dam.storage;
  const auto release = dam.release;
  const auto power = dam.power;
  const std::string before = model.linearize().to_lp();

  SUBCASE("numbers that are not finite") {
    CHECK_ERROR(model.require(storage[1] == storage[0] + NAN), "storage[1]", "NaN");
    CHECK_ERROR(model.require(release[2] <= hr::infinity, "gate"), "gate", "release[2]",
                "infinite");
    CHECK_ERROR(model.require(release[0] + NAN * power[1] <= 1), "power[1]", "coefficient is NaN");
    CHECK_ERROR(model.require(release[1] / 0 <= 1), "release[1]", "infinite");
    CHECK_ERROR(model.require(hr::between(NAN, release[1], 3)), "release[1]", "NaN");
    CHECK_ERROR(model.require(hr::between(0, release[1], -hr::infinity)), "release[1]");
    CHECK_ERROR(model.maximize(power[0] + hr::infinity), "objective", "infinite");
    CHECK_ERROR(model.variable("v", {.lower = NAN}), "v:", "bounds");
    CHECK_ERROR(model.variable("v", {.lower = hr::infinity}), "v:", "bounds");
    CHECK_ERROR(model.variable("v", {.initial = NAN}), "v[-1]");
    CHECK_ERROR(model.expression("e", [&](int t) { return release[t] + (t == 2 ? NAN : 0.0F); }),
                "e[2]");
    CHECK_ERROR(model.set_input(power[1], NAN), "power[1]");
    CHECK_ERROR(model.set_input(release, {1, 2, hr::infinity}), "release[2]");
    CHECK_ERROR(model.set_bounds(release[1], {0, NAN}), "release[1]");
    CHECK_ERROR(model.set_initial(storage, NAN), "storage[-1]");
    CHECK_ERROR(model.set_history(storage, {NAN, 1}), "storage[-2]");
  }
  SUBCASE("steps outside the timeline") {
    CHECK_ERROR(model.require(release[0] + storage[3] <= 1), "storage[3]", "outside the timeline",
                "0 to 2");
    CHECK_ERROR(model.require(storage[-2] <= 1), "storage[-2]", "outside the timeline");
    CHECK_ERROR(model.require(storage[std::int64_t{1} << 40] <= 1), "outside the timeline");
    CHECK_ERROR(model.set_bounds(storage[-1], {0, 1}), "storage[-1]");
    CHECK_ERROR(model.input("short", {1, 2}), "short", "2 values for 3 steps");
    CHECK_ERROR(model.solve(hr::Clp{}).value(power[3]), "power[3]");
  }
  SUBCASE("a missing initial value") {
    CHECK_ERROR(model.require(release[0] - release[-1] <= 1), "release[-1]", "no initial value");
    CHECK_ERROR(model.require(power[-1] <= 1), "power[-1]: release has no initial value");
    CHECK_ERROR(model.solve(hr::Clp{}).value(release[-1]), "release[-1]");
  }
  SUBCASE("the wrong curvature") {
    CHECK_ERROR(
        model.slot("tailwater", hr::Curve<hr::Convex>{power_curve()},
                   [&](int t) { return release[t]; }),
        "tailwater: declared convex, but row 2 lies 2.67 above the convex envelope (at 10)");
  }
  SUBCASE("points outside the table") {
    CHECK_ERROR(model.slot("s", power_curve(), release, {.points = {.tangent = 31}}),
                "s: the tangent point is 31");
    CHECK_ERROR(model.slot("s", power_curve(), release, {.points = {.line = {{-1, 5}}}}),
                "s: the first line point");
    CHECK_ERROR(model.set_options(power, {.points = {.piecewise = {0, 40}}}),
                "power: piecewise point 2");
    CHECK_ERROR(model.set_options(power, {.range = {40, 50}}), "power: the range");
    CHECK_ERROR(model.set_options(power, {.prefer = {}}), "power", "empty");
    CHECK_ERROR(model.set_options(power, {.max_error = -1}), "power", "max_error");
    CHECK_ERROR(model.slot("s", power_curve(), dam.pool), "s: pool runs from 200 to 235",
                "outside the table");
    CHECK_ERROR(model.slot("s", power_curve(), model.input("flow", {1, 35, 2})),
                "s[1]: flow[1] is 35");
  }
  SUBCASE("a link cycle") {
    const auto a = model.link("a");
    const auto b = model.link("b");
    model.connect(a, model.expression("c", [&](int t) { return 2 * b[t]; }));
    CHECK_ERROR(model.connect(b, a), "cycle", "a[0] -> c[0] -> b[0] -> a[0]");
    model.connect(b, release);
  }
  SUBCASE("handles of another model, or of none") {
    SmallDam other;
    const auto foreign = other.model.require(other.release[0] <= 1);
    CHECK_ERROR(model.require(other.release[0] <= 1), "another model");
    CHECK_ERROR(model.slot("s", power_curve(), other.release), "another model");
    CHECK_ERROR(model.solve(hr::Clp{}).value(other.release[0]), "another model");
    CHECK_ERROR(model.solve(hr::Clp{}).dual(foreign), "another model");
    CHECK_ERROR(model.require(hr::Variable{}[0] <= 1), "empty");
    CHECK_ERROR(model.solve(hr::Clp{}).dual({}), "empty");
  }
  SUBCASE("a formula that changes the model, or throws") {
    CHECK_ERROR(
        model.maximize(hr::sum(model.steps(), [&](int t) { return model.variable("v")[t]; })),
        "formula");
    const auto failing = [&](int t) { return std::vector{1.0, 2.0}.at(t) * release[t]; };
    CHECK_THROWS_AS(model.require(hr::sum(model.steps(), failing) <= 1), std::out_of_range);
  }
  SUBCASE("a group of changes is taken back whole") {
    hr::Variable lost;
    CHECK_ERROR(model.atomically([&] {
      lost = model.variable("lost");
      model.set_bounds(release, {1, 2});
      model.atomically([&] { model.set_initial(storage, 3); });
      model.require(lost[0] + release[0] <= 1);
      model.minimize(lost[1]);
      model.require(lost[3] <= 1);
    }),
                "lost[3]");
    model.input("in_its_place", {1, 2, 3});
    CHECK_ERROR(model.require(lost[0] <= 1), "another model");
  }

  CHECK(model.linearize().to_lp() == before);
  CHECK(model.solve(hr::Clp{}).objective() == near(2400));
}

TEST_CASE("what goes wrong only after a change is named at the solve, and can be put right") {
  hr::Model model = hourly(2);
  const auto flow = model.input("flow", {1, 2});
  model.maximize(model.slot("power", power_curve(), flow)[1]);
  model.set_input(flow[1], 31);
  CHECK_ERROR(model.solve(hr::Clp{}), "power[1]: flow[1] is 31");
  model.set_input(flow[1], 30);
  CHECK(model.solve(hr::Clp{}).objective() == near(28));

  const auto x = model.variable("x", {.upper = 2});
  model.slot("bent", hr::Curve<hr::Concave>{{0, 1, 2, 3}, {0, 2, 3, 9}}, x);
  model.set_bounds(x[1], {0, 3});
  CHECK_ERROR(model.solve(hr::Clp{}), "bent: declared concave");
}

TEST_CASE("a copy shares the handles made before it, and no later ones") {
  SmallDam dam;
  dam.maximize_revenue();
  hr::Model copy = dam.model;
  const auto ours = dam.model.variable("ours");
  const auto our_limit = dam.model.require(ours[0] <= 1);
  copy.variable("theirs");
  copy.require(dam.release[1] <= 10);
  CHECK(dam.model.solve(hr::Clp{}).objective() == near(2400));
  CHECK(copy.solve(hr::Clp{}).objective() == near(30 * 16 + 50 * 12 + 40 * 28));
  CHECK_ERROR(copy.require(ours[0] <= 1), "another model");
  CHECK_ERROR(copy.solve(hr::Clp{}).dual(our_limit), "another model");

  const hr::Model moved = std::move(dam.model);
  CHECK(moved.solve(hr::Clp{}).value(ours[0]) <= 1);
  CHECK_ERROR(dam.model.variable("v"), "moved from");
}
