#include "support/models.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

namespace {

/// power = flow x (100 - tailwater), tailwater = flow / 2. Each step's revenue is a parabola.
struct Backwater {
  hr::Model model = hourly(2);
  hr::Variable flow = model.variable("flow", {.lower = 0, .upper = 150});
  hr::AnySeries tailwater =
      model.slot("tailwater", hr::Curve<hr::Linear>{{0, 200}, {0, 100}}, flow);
  hr::AnySeries power = model.slot(
      "power", hr::Surface<hr::Linear>{{0, {0, 150}, {0, 0}}, {100, {0, 150}, {0, 15000}}}, flow,
      [&](int t) { return 100.0 - tailwater[t]; });
  hr::ConstraintHandle water = model.require(flow[0] + flow[1] <= 140);

  // 100 - a = 2 (100 - b) and a + b = 140 give a = 60 and b = 80, and water is worth 40.
  static constexpr double optimum = 60 * 70 + 2 * 80 * 60;
  Backwater() { model.maximize(power[0] + 2 * power[1]); }
};

/// Peaks of 6 at x = 8.5 and of 10 at x = 1. The chord leads to the lower one.
hr::Curve<hr::Nonconvex> two_peaks() { return {{0, 1, 2, 8.5, 10}, {0, 10, 0, 6, 5}}; }

/// Clp, counting how often it is handed a whole problem.
struct CountingClp : hr::Clp {
  int* loads;
  [[nodiscard]] auto load(const hr::lp::ProblemView& view) const {
    ++*loads;
    return hr::Clp::load(view);
  }
};

}  // namespace

TEST_CASE_TEMPLATE("refinement finds an optimum between the bounds, and its dual", Solver,
                   ALL_SOLVERS) {
  const Backwater dam;
  const auto solution = dam.model.solve(Solver{}, hr::Refine{.tolerance = 1e-8});
  REQUIRE(solution.status() == hr::Status::optimal);
  CHECK(solution.true_objective() == near(Backwater::optimum, 1e-7));
  CHECK(solution.objective() == near(Backwater::optimum, 1e-7));
  CHECK(solution.value(dam.flow[0]) == near(60, 1e-3));
  CHECK(solution.dual(dam.water) == near(40, 1e-2));
  CHECK(solution.error(dam.power).error < 1e-8 * 4800);
  check_mentions(solution.message(), "local optimum");
}

TEST_CASE("refinement needs no duals and no warm start of its solver") {
  const auto bare = [](const hr::lp::ProblemView& view) {
    hr::lp::Result result = hr::Clp{}(view);
    return hr::lp::Result{.status = result.status, .values = result.values};
  };
  Backwater dam;
  dam.model.require(dam.power[1] <= 4550);  // 70 x 65, which leaves 70 for the other step
  CHECK(dam.model.solve(bare, hr::Refine{.tolerance = 1e-6}).true_objective() ==
        near(3 * 4550, 1e-5));
}

TEST_CASE("refinement loads its problem once and edits it from then on") {
  int loads = 0;
  const auto solution = Backwater{}.model.solve(CountingClp{{}, &loads}, hr::Refine{});
  CHECK(solution.lp_solves() > 3);
  CHECK(loads == 1);
}

TEST_CASE("a model that one LP states exactly takes one LP") {
  SmallDam dam;
  dam.maximize_revenue();
  const auto solution = dam.model.solve(hr::Clp{}, hr::Refine{.starts = 4});
  CHECK(solution.objective() == near(2400));
  CHECK(solution.lp_solves() == 1);
}

TEST_CASE_TEMPLATE("refinement tells the truth about power at a negative price", Solver,
                   ALL_SOLVERS) {
  SmallDam dam;
  dam.model.require(dam.release[1] >= 10);
  dam.model.maximize(30 * dam.power[0] - 5 * dam.power[1]);
  CHECK(dam.model.solve(Solver{}).objective() == near(30 * 28 - 5 * 28.0 / 3));
  CHECK(dam.model.solve(Solver{}, hr::Refine{}).objective() == near(30 * 28 - 5 * 12));
}

TEST_CASE("refinement settles on a kink") {
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 10});
  const auto y = model.slot("y", hr::Curve<hr::Nonconvex>{{0, 3.7, 10}, {0, 37, 20}}, x);
  model.maximize(y[0]);
  const auto solution = model.solve(hr::Clp{}, hr::Refine{.tolerance = 1e-7});
  CHECK(solution.status() == hr::Status::optimal);
  CHECK(solution.value(x[0]) == near(3.7, 1e-5));
}

TEST_CASE("refinement does not rest on a table point where the mean slope hides a gain") {
  for (const double way : {1, -1}) {
    hr::Model model = hourly(1);
    const auto q = model.variable("q");
    const std::vector<double> x{0, 10 * way, 30 * way};
    const auto gain = model.slot("gain", hr::Curve<hr::Concave>{x, {0, 30, 50}}, q);
    const auto cost = model.slot("cost", hr::Curve<hr::Concave>{x, {0, 25, 35}}, q);
    model.maximize(gain[0] - cost[0]);  // half the size of q
    CHECK(model.solve(hr::Clp{}, hr::Refine{}).true_objective() == near(15));
  }
}

TEST_CASE_TEMPLATE("refinement survives a linearization that is infeasible", Solver, ALL_SOLVERS) {
  hr::Model model = hourly(2);
  const auto x = model.variable("x", {.lower = 0, .upper = 10});
  const auto y = model.slot("y", hr::Curve<hr::Nonconvex>{{0, 4, 10}, {0, 8, 2}}, x);
  model.require(y[0] + y[1] == 14, "target");  // the chord never gets past 4
  model.minimize(x[0] + x[1]);
  CHECK(model.solve(Solver{}).status() == hr::Status::infeasible);
  const auto solution = model.solve(Solver{}, hr::Refine{.starts = 4});
  REQUIRE(solution.status() == hr::Status::optimal);
  CHECK(solution.objective() == near(7, 1e-4));

  model.require(y[0] + y[1] >= 17, "beyond");
  const auto none = model.solve(Solver{}, hr::Refine{});
  CHECK(none.status() == hr::Status::infeasible);
  CHECK_FALSE(none.has_values());
  check_mentions(none.message(), "y[0] + y[1]", "more starts");
}

TEST_CASE("linear rows that conflict end a refinement at once") {
  Backwater dam;
  dam.model.require(dam.flow[0] + dam.flow[1] >= 200);
  const auto solution = dam.model.solve(hr::Clp{}, hr::Refine{.starts = 8});
  CHECK(solution.status() == hr::Status::infeasible);
  CHECK(solution.lp_solves() == 1);
}

TEST_CASE("a line that runs off does not make a model unbounded") {
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0});
  const auto y =
      model.slot("y", hr::Curve<hr::Nonconvex>{{0, 1, 10}, {0, 1.5, 19}, {hr::Beyond::clamp}}, x);
  model.maximize(y[0] - x[0]);
  CHECK(model.solve(hr::Clp{}).status() == hr::Status::unbounded);
  CHECK(model.solve(hr::Clp{}, hr::Refine{}).true_objective() == near(9, 1e-3));

  const auto free = model.variable("free");
  model.maximize(y[0] - x[0] + free[0]);
  CHECK(model.solve(hr::Clp{}, hr::Refine{}).status() == hr::Status::unbounded);
}

TEST_CASE("refinement reports each LP, can be cancelled, and says when it has not converged") {
  const Backwater dam;
  std::vector<hr::RefineProgress> seen;
  const auto cancelled = dam.model.solve(
      hr::Clp{}, hr::Refine{.tolerance = 1e-9, .progress = [&](const hr::RefineProgress& state) {
                              seen.push_back(state);
                              return state.lp_solves < 3;
                            }});
  REQUIRE(seen.size() == 3);
  CHECK(seen[2].iteration == 2);
  CHECK(seen[0].error > 0.01);
  CHECK(cancelled.status() == hr::Status::cancelled);
  CHECK(cancelled.value(dam.flow[0] + dam.flow[1]) <= 140 + 1e-9);
  check_mentions(cancelled.message(), "not converged");

  const auto cut = dam.model.solve(hr::Clp{}, hr::Refine{.max_iterations = 2});
  CHECK(cut.status() == hr::Status::iteration_limit);
  CHECK(cut.lp_solves() == 2);
  check_mentions(cut.message(), "not converged", "power[", "max_iterations");
}

TEST_CASE("a solver that gives up late does not lose the schedule so far") {
  int calls = 0;
  const auto tiring = [&](const hr::lp::ProblemView& view) {
    if (++calls > 2) throw hr::SolverError{"Out of patience."};
    return hr::Clp{}(view);
  };
  const auto solution = Backwater{}.model.solve(tiring, hr::Refine{});
  CHECK(solution.status() == hr::Status::iteration_limit);
  CHECK(solution.has_values());
  check_mentions(solution.message(), "Out of patience");
}

TEST_CASE("more starts, or a better place to start from, find the higher peak") {
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 10});
  model.maximize(model.slot("y", two_peaks(), x)[0]);
  CHECK(model.solve(hr::Clp{}, hr::Refine{.radius = 0.1}).true_objective() == near(6, 1e-3));
  const auto best = model.solve(hr::Clp{}, hr::Refine{.starts = 16, .radius = 0.1});
  CHECK(best.true_objective() == near(10, 1e-3));
  CHECK(model.solve(hr::Clp{}, hr::Refine{.radius = 0.1, .from = best}).true_objective() ==
        near(10, 1e-3));
}

#ifdef HEADRACE_HAS_CBC
TEST_CASE("refinement keeps integers whole") {
  Backwater dam;
  const auto units = dam.model.variable("units", {.lower = 0, .upper = 3, .integer = true});
  dam.model.require(dam.flow[0] == 25 * units[0]);
  // Two units leave 90 for the second step, and three leave 65.
  CHECK(dam.model.solve(hr::Cbc{}, hr::Refine{.starts = 4}).true_objective() ==
        near(50 * 75 + 2 * 90 * 55, 1e-4));
}
#endif

TEST_CASE("on random convex models, coarse forms refine to the optimum of exact pieces") {
  Dice dice{31};
  for (int round = 0; round < 60; ++round) {
    CAPTURE(round);
    const auto gain = dice.curve<hr::Concave>(dice.whole(3, 60), -1, 3);
    const auto cost = dice.curve<hr::Convex>(dice.whole(3, 60), 0.1, 2, hr::Beyond::extend);
    const std::vector price{dice.real(1, 3), dice.real(1, 3), dice.real(1, 3)};
    const double budget = 3 * cost(dice.real(0.1, 0.8) * gain.span().upper);
    const auto build = [&](const hr::SlotOptions& options) {
      hr::Model model = hourly(3);
      const auto x = model.variable("x", {.lower = 0, .upper = gain.span().upper});
      const auto y = model.slot("y", gain, x, options);
      const auto z = model.slot("z", cost, x, options);
      model.require(z[0] + z[1] + z[2] <= budget);
      model.maximize(hr::sum(model.steps(), [&](int t) { return price[t] * y[t]; }));
      return model;
    };
    const double optimum = build({}).solve(hr::Clp{}).objective();
    const hr::Model coarse = build(dice.coin() ? hr::SlotOptions{.max_error = 3}
                                               : hr::SlotOptions{.prefer = {hr::Method::line}});
    const auto solution = coarse.solve(hr::Clp{}, hr::Refine{.tolerance = 1e-6});
    REQUIRE(solution.status() == hr::Status::optimal);
    CHECK(solution.true_objective() == near(optimum, 1e-4));
    CHECK(coarse.simulate(solution).broken_limits(1e-5).empty());
  }
}

TEST_CASE("bad options of refinement are named") {
  const Backwater dam;
  const auto refine = [&](const hr::Refine& options) {
    return dam.model.solve(hr::Clp{}, options);
  };
  CHECK_ERROR(refine({.tolerance = 0}), "tolerance");
  CHECK_ERROR(refine({.tolerance = NAN}), "tolerance");
  CHECK_ERROR(refine({.max_iterations = 0}), "max_iterations");
  CHECK_ERROR(refine({.starts = 0}), "starts");
  CHECK_ERROR(refine({.radius = -1}), "radius");
  CHECK_ERROR(refine({.from = Backwater{}.model.solve(hr::Clp{})}), "another model");
}
