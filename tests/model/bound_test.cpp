#include "support/models.hpp"
#include "support/solvers.hpp"

namespace {

/// Two hills, of which refinement climbs the lower: 4 at x = 2, and 5 at x = 9.5.
struct Hills {
  hr::Model model = hourly(1);
  hr::Variable x = model.variable("x", {.lower = 0, .upper = 10});
  hr::Slot<hr::Nonconvex> y =
      model.slot("y", hr::Curve<hr::Nonconvex>{{0, 2, 9, 9.5, 10}, {3, 4, 0, 5, 0}}, x);
};

/// Products in a ring, whose relaxation is far from the truth. Five numbers from -1 to 1 cannot
/// all differ in sign from both neighbours, so the most is 3, and the relaxation allows 5.
hr::Model ring() {
  hr::Model model = hourly(5);
  const auto x = model.variable("x", {.lower = -1, .upper = 1});
  model.maximize(hr::sum(model.steps(), [&](int t) { return -x[t] * x[(t + 1) % 5]; }));
  return model;
}

hr::Refine closing(double gap = 1e-4) {
  return {.bound = hr::Bound{.gap = gap, .seconds = hr::infinity}};
}

}  // namespace

TEST_CASE_TEMPLATE("a bound finds the hill that refinement missed, in either sense", S,
                   ALL_SOLVERS) {
  for (const double sign : {1.0, -1.0}) {
    Hills hills;
    sign > 0 ? hills.model.maximize(hills.y[0] + 7) : hills.model.minimize(-7 - hills.y[0]);
    const hr::Solution local = hills.model.solve(S{}, hr::Refine{});
    REQUIRE(local.true_objective() == near(sign * 11));
    CHECK(local.bound() == sign * hr::infinity);
    CHECK(local.gap() == hr::infinity);
    const hr::Solution proven = hills.model.solve(S{}, hr::Refine{.bound = hr::Bound{}});
    CHECK(proven.status() == hr::Status::optimal);
    CHECK(proven.true_objective() == near(sign * 12));
    CHECK(proven.bound() == near(sign * 12, 1e-4));
    CHECK(proven.has_duals());
  }
}

TEST_CASE_TEMPLATE("splitting closes a gap that one relaxation leaves", S, ALL_SOLVERS) {
  const hr::Solution once = ring().solve(S{}, hr::Refine{.bound = hr::Bound{}});
  CHECK(once.bound() >= 3);
  CHECK(once.gap() > 0.1);
  CHECK(once.gap() == near(once.bound() / once.true_objective() - 1));
  const hr::Solution closed = ring().solve(S{}, closing());
  CHECK(closed.status() == hr::Status::optimal);
  CHECK(closed.true_objective() == near(3, 1e-4));
  CHECK(closed.bound() >= 3 - 1e-9);
  CHECK(closed.gap() <= 1e-4);
}

TEST_CASE("a proof that is stopped keeps its bound, and does not claim the gap") {
  for (int calls = 1; calls < 12; ++calls) {
    int seen = 0;
    double last = hr::infinity;
    hr::Refine refine;
    refine.bound = hr::Bound{.gap = 1e-4, .progress = [&](const hr::BoundProgress& now) {
                               CHECK(now.objective <= 3 + 1e-9);
                               CHECK(hr::Interval{3 - 1e-9, last}.contains(now.bound));
                               last = now.bound;
                               return ++seen < calls;
                             }};
    const hr::Solution cancelled = ring().solve(hr::Clp{}, refine);
    CHECK(seen == calls);
    CHECK(cancelled.status() == hr::Status::cancelled);
    CHECK(hr::Interval{3, last}.contains(cancelled.bound()));
    CHECK(cancelled.has_values());
  }
  const hr::Solution late =
      ring().solve(hr::Clp{}, hr::Refine{.bound = hr::Bound{.gap = 1e-4, .seconds = 0}});
  CHECK(late.status() == hr::Status::time_limit);
  CHECK(late.bound() >= 3);
  const hr::Solution few =
      ring().solve(hr::Clp{}, hr::Refine{.bound = hr::Bound{.gap = 1e-4, .max_splits = 0}});
  CHECK(few.status() == hr::Status::iteration_limit);
  check_mentions(few.message(), "not reached", "max_splits");
}

TEST_CASE("the rows give a range to a variable that has no bounds") {
  hr::Model model = hourly(2);
  const auto x = model.variable("x");
  const auto y = model.slot(
      "y", hr::Curve<hr::Nonconvex>{{0, 1, 2, 3}, {0, 2, 1, 4}, {hr::Beyond::extend}}, x);
  // No one row bounds either step, and together they keep both within 4 of zero.
  model.require(hr::between(-4, x[0] + x[1], 4));
  model.require(hr::between(-4, x[0] - x[1], 4));
  model.maximize(y[0] + 0.5 * y[1]);
  const hr::Solution solution = model.solve(hr::Clp{}, closing());
  CHECK(solution.status() == hr::Status::optimal);
  CHECK(solution.bound() == near(7, 1e-4));
}

TEST_CASE("a quantity that keeps the bound infinite is named") {
  hr::Model model = hourly(1);
  const auto x = model.variable("spill", {.lower = 0});
  const auto y =
      model.slot("y", hr::Curve<hr::Nonconvex>{{0, 1, 2}, {0, 2, 3}, {hr::Beyond::extend}}, x);
  model.maximize(y[0] - 1.5 * x[0]);
  const hr::Solution solution = model.solve(hr::Clp{}, closing());
  CHECK(solution.true_objective() == near(0.5));
  CHECK(solution.bound() == hr::infinity);
  CHECK(solution.status() == hr::Status::stalled);
  check_mentions(solution.message(), "spill[0] needs an upper bound", "y[0]");
}

TEST_CASE(
    "a smooth function needs a tag or a slope, and a spike between its samples is then found") {
  const auto solve = [](double max_slope) {
    hr::Model model = hourly(1);
    const auto x = model.variable("x", {.lower = 0, .upper = 10});
    const hr::SmoothCurve<hr::Nonconvex> f{
        [](double at) { return std::sin(at) + std::max(0.0, 3 - 2000 * std::abs(at - 4.7123)); }};
    model.maximize(model.slot("f", f, x, {.max_slope = max_slope})[0]);
    return model.solve(hr::Clp{}, closing(1e-2));
  };
  const hr::Solution unknown = solve(hr::infinity);
  CHECK(unknown.bound() == hr::infinity);
  check_mentions(unknown.message(), "f", "max_slope");
  CHECK(solve(2001).bound() >= 2);
  CHECK_ERROR(solve(0.1), "f", "max_slope is 0.1");

  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 100});
  const hr::SmoothCurve<hr::Concave> root{[](double at) { return std::sqrt(at); },
                                          {.domain = {0, 100}}};
  model.maximize(10 * model.slot("root", root, x)[0] - x[0]);
  CHECK(model.solve(hr::Clp{}, closing(1e-5)).bound() == near(25, 2e-5));
}

TEST_CASE("a relaxation with no solution proves that there is none") {
  hr::Model plain = hourly(2);
  const auto x = plain.variable("x", {.lower = 0, .upper = 10});
  plain.require(x[0] + x[1] == 10);
  plain.require(x[0] * x[1] == 25.5, "area");
  plain.maximize(x[0]);
  CHECK(plain.solve(hr::Clp{}, hr::Refine{}).bound() == hr::infinity);
  const hr::Solution none = plain.solve(hr::Clp{}, closing());
  CHECK(none.status() == hr::Status::infeasible);
  CHECK(none.bound() == -hr::infinity);
  check_mentions(none.message(), "proven");
  CHECK(plain.diagnose(hr::Clp{}).cause == hr::Cause::conflict);
}

TEST_CASE("a bracket works with a table in an equality") {
  SmallDam dam;
  dam.model.require(dam.power[0] + dam.power[1] == 20);
  dam.model.minimize(dam.release[0] + dam.release[1]);
  // The first 10 of release give 12 of power, in either step.
  const hr::Bracket bracket = dam.model.bracket(hr::Clp{});
  CHECK(bracket.optimum.lower == near(20 / 1.2, 1e-4));
  CHECK(bracket.optimum.upper == near(20 / 1.2, 1e-6));
  CHECK(dam.model.simulate(bracket.conservative).broken_limits().empty());
}

#ifdef HEADRACE_HAS_HIGHS
TEST_CASE("a solver that stops at its own wider gap does not make a linear model optimal") {
  constexpr int items = 30;
  hr::Model model = hourly(items);
  const auto take = model.variable("take", {.lower = 0, .upper = 1, .integer = true});
  const auto weight = [](int k) { return 100 + 37 * k * k % 211; };
  const auto worth = [&](int k) { return weight(k) + 60 + k % 7; };
  constexpr int room = 2503;
  model.require(hr::sum(model.steps(), [&](int k) { return weight(k) * take[k]; }) <= room);
  model.maximize(hr::sum(model.steps(), [&](int k) { return worth(k) * take[k]; }));
  std::vector<int> best(room + 1);
  for (int k = 0; k < items; ++k) {
    for (int left = room; left >= weight(k); --left)
      best[left] = std::max(best[left], best[left - weight(k)] + worth(k));
  }
  const hr::Solution loose = model.solve(hr::Highs{{.gap = 0.5}}, closing(1e-6));
  CHECK(loose.status() == hr::Status::stalled);
  CHECK(loose.gap() > 1e-6);
  CHECK(loose.bound() >= best[room]);
  CHECK(loose.message().find("Limits") != std::string::npos);
  CHECK(model.solve(hr::Highs{}, hr::Refine{.bound = hr::Bound{.gap = 1e-6, .seconds = 0}})
            .status() == hr::Status::time_limit);
  const hr::Solution closed = model.solve(hr::Highs{}, closing(1e-6));
  CHECK(closed.status() == hr::Status::optimal);
  CHECK(closed.true_objective() == near(best[room]));
}
#endif

TEST_CASE("an objective of zero closes too") {
  Hills hills;
  hills.model.maximize(hills.y[0] - 5);
  const hr::Solution solution = hills.model.solve(hr::Clp{}, closing());
  CHECK(solution.status() == hr::Status::optimal);
  CHECK(std::abs(solution.bound()) < 1e-4);
}

TEST_CASE("a wide range of the objective does not pass for rounding") {
  for (const double money : {1e-9, 1.0, 1e6}) {
    for (const double most : {1e3, 1e6, 1e7, 1e9}) {
      CAPTURE(money);
      CAPTURE(most);
      Hills hills;
      const auto slack = hills.model.variable("slack", {.lower = 0, .upper = most});
      hills.model.require(hills.x[0] <= 9.8 + slack[0]);
      hills.model.maximize(money * (hills.y[0] - 1e6 * slack[0]));
      const hr::Solution solution = hills.model.solve(hr::Clp{}, closing());
      CHECK(solution.status() == hr::Status::optimal);
      CHECK(solution.true_objective() / money == near(5, 1e-4));
      CHECK(solution.bound() / money >= 5 - 1e-9);
    }
  }
  for (const double far : {1e4, 1e6, 1e9}) {
    hr::Model model = hourly(1);
    const auto x = model.variable("x", {.lower = -far, .upper = far});
    const auto well = model.slot(
        "well",
        hr::Curve<hr::Nonconvex>{{-1, 2, 3, 4}, {1, 1, -10, 1}, {.beyond = hr::Beyond::clamp}}, x);
    model.minimize(hr::square(x[0]) + well[0]);
    CHECK(model.solve(hr::Clp{}, closing()).bound() == near(-1, 2e-4));
  }
}

TEST_CASE("a spike between the samples of a smooth function escapes no proof") {
  constexpr double peak = 3.33;
  for (const double bend : {0.0, 0.001}) {
    CAPTURE(bend);
    const auto f = [=](double x) {
      return 0.01 * x + bend * x * x + 0.5 * std::max(0.0, 1 - std::abs(x - peak) / 0.008);
    };
    hr::Model model = hourly(1);
    const auto x = model.variable("x", {.lower = 0, .upper = 10});
    const auto y = model.slot("y", hr::SmoothCurve<hr::Nonconvex>{f, {.domain = {0, 10}}}, x);
    model.maximize(y[0]);
    CHECK(model.solve(hr::Clp{}, hr::Refine{}).bound() == hr::infinity);
    CHECK(model.solve(hr::Clp{}, closing()).bound() == hr::infinity);
    CHECK(model.bracket(hr::Clp{}).optimum.upper == hr::infinity);
    hr::Model needy = model;
    needy.require(y[0] >= 0.4);
    CHECK(needy.diagnose(hr::Clp{}).cause == hr::Cause::likely_conflict);
    hr::Model capped = model;
    capped.require(y[0] + 0.001 * x[0] <= 0.3);
    capped.require(x[0] <= peak);
    capped.maximize(x[0]);
    CHECK_ERROR(capped.solve(hr::Clp{}, hr::Conservative{}), "between its samples");
#ifdef HEADRACE_HAS_CBC
    for (const hr::Model& unproven : {model, needy}) {
      const hr::Solution found = unproven.solve(hr::Cbc{}, hr::Exact{});
      CHECK(found.status() == hr::Status::stalled);
      CHECK(found.bound() == hr::infinity);
      check_mentions(found.message(), "max_slope");
    }
#endif

    model.set_options(y, {.max_slope = 63});
#ifdef HEADRACE_HAS_CBC
    CHECK(model.solve(hr::Cbc{}, hr::Exact{}).true_objective() == near(f(peak), 1e-4));
#endif
    const hr::Solution highest = model.solve(hr::Clp{}, closing());
    CHECK(highest.status() == hr::Status::optimal);
    CHECK(highest.true_objective() == near(f(peak), 1e-4));
    CHECK(model.bracket(hr::Clp{}).optimum.upper >= f(peak));
    CHECK(model.bracket(hr::Clp{}).relaxed.bound() >= f(peak));
    for (const double level : {0.09, 0.4}) {
      hr::Model first = model;
      first.require(y[0] >= level);
      first.minimize(x[0]);
      const hr::Solution solution = first.solve(hr::Clp{}, closing());
      CHECK(solution.status() == hr::Status::optimal);
      CHECK(hr::Interval{peak - 0.009, peak}.contains(solution.bound()));
      CHECK(first.diagnose(hr::Clp{}).cause != hr::Cause::conflict);
    }
  }
}

TEST_CASE("a limit that an input breaks is proven not to hold") {
  Hills hills;
  const auto other = hills.model.variable("other", {.lower = -1, .upper = 1});
  hills.model.require(hills.y[0] <= 2);
  hills.model.set_input(hills.x[0], 9.5);
  hills.model.maximize(hr::square(other[0]));
  const hr::Solution solution = hills.model.solve(hr::Clp{}, closing());
  CHECK(solution.status() == hr::Status::infeasible);
  CHECK(solution.bound() == -hr::infinity);
}

TEST_CASE("bad options of a bound are named") {
  CHECK_ERROR(ring().solve(hr::Clp{}, closing(-1)), "bound", "gap");
  CHECK_ERROR(ring().solve(hr::Clp{}, hr::Refine{.bound = hr::Bound{.seconds = -1}}), "seconds");
  CHECK_ERROR(ring().solve(hr::Clp{}, hr::Refine{.bound = hr::Bound{.max_splits = -1}}),
              "max_splits");
  Hills hills;
  CHECK_ERROR(hills.model.set_options(hills.y, {.max_slope = -1}), "y", "max_slope");
}
