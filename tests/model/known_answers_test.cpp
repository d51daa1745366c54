// Small problems with known answers, many of which other modelling tools have got wrong.
#include "../../benchmarks/chain.hpp"
#include "support/models.hpp"
#include "support/solvers.hpp"

TEST_CASE_TEMPLATE("the small dam earns 2400", Solver, ALL_SOLVERS) {
  SmallDam dam;
  dam.maximize_revenue();
  const hr::Solution solution = dam.model.solve(Solver{});
  CHECK(solution.status() == hr::Status::optimal);
  CHECK(solution.objective() == near(2400));
  CHECK(solution.true_objective() == near(2400));
  CHECK(solution.value(dam.release[1]) == near(30));
  CHECK(solution.value(dam.power[1]) == near(28));
  CHECK(solution.true_value(dam.pool[2]) == near(210));
}

TEST_CASE_TEMPLATE("the chain reaches its known optimum", Solver, ALL_SOLVERS) {
  CHECK(chain::model({4, 168}).solve(Solver{}).objective() == near(9102207.049, 1e-9));
}

// GLPK would take two minutes.
TEST_CASE_TEMPLATE("the long chain reaches its known optimum" * doctest::test_suite("slow"), Solver,
                   hr::Clp AND_CBC AND_HIGHS) {
  CHECK(chain::model({10, 876}).solve(Solver{}).objective() == near(142053604.5, 1e-9));
}

TEST_CASE("the chain by hand is the same problem") {
  CHECK(hr::lp::solve(hr::Clp{}, chain::by_hand({4, 168})).objective == near(9102207.049, 1e-9));
}

TEST_CASE_TEMPLATE("a pool limit becomes a storage limit", Solver, ALL_SOLVERS) {
  const hr::Curve<hr::Concave> lake{{439400, 455900, 472600, 489600, 507000},
                                    {440, 441, 442, 443, 445}};
  hr::Model model = hourly(1);
  const auto storage = model.variable("storage", {.upper = 489600});
  model.require(model.slot("pool", lake, storage)[0] >= 441.5);
  model.minimize(storage[0]);
  CHECK(model.solve(Solver{}).objective() == near(464250));
  CHECK_ERROR(model.slot("pool", lake, model.variable("all")), "pool: declared concave", "row 4");
}

TEST_CASE_TEMPLATE("a ragged surface at a known head gives the table's power", Solver,
                   ALL_SOLVERS) {
  const hr::Surface<hr::Concave> table{{100, {0, 10, 20, 30}, {0, 2000, 3000, 4000}},
                                       {200, {0, 10, 20, 25, 30}, {0, 2500, 3500, 3800, 4500}},
                                       {300, {0, 10, 25}, {0, 3000, 5000}}};
  hr::Model model = hourly(2);
  const auto flow = model.variable("flow", {.lower = 0, .upper = 20});
  const auto power = model.slot("power", table, flow, model.input("head", {150, 250}));
  model.require(flow[0] <= 15);
  model.maximize(power[0] + power[1]);
  const hr::Solution solution = model.solve(Solver{});
  CHECK(solution.value(power[0]) == near(2750));
  CHECK(solution.value(power[1]) == near(3916.667, 1e-6));
  CHECK(solution.objective() == near(6666.667, 1e-6));
}

TEST_CASE_TEMPLATE("a table given falling is solved like any other", Solver, ALL_SOLVERS) {
  hr::Model model = hourly(1);
  model.maximize(model.slot("f", hr::Curve<hr::Concave>{{4, 2, 0}, {5, 4, 0}},
                            model.variable("x", {.upper = 1}))[0]);
  CHECK(model.solve(Solver{}).objective() == near(2));
}

TEST_CASE_TEMPLATE("a negative price never fills pieces out of order", Solver, ALL_SOLVERS) {
  SmallDam dam;
  dam.model.maximize(4.5 * dam.release[0] - 5 * dam.power[0]);
  CHECK(dam.model.solve(Solver{}).objective() == near(0));
}

TEST_CASE_TEMPLATE("edge cases of a linear model", Solver, ALL_SOLVERS) {
  hr::Model model = hourly(1);
  const auto solve = [&] { return model.solve(Solver{}); };
  const auto nothing = hr::sum(hr::Steps{0, 0}, [](int) { return hr::Scalar{}; });

  SUBCASE("terms that cancel leave the row") {
    const auto x = model.scalar("x");
    const auto y = model.scalar("y");
    model.require(x - x + y <= 3);  // NOLINT(misc-redundant-expression)
    model.maximize(y);
    CHECK(solve().objective() == near(3));
  }
  SUBCASE("the objective keeps its constant") {
    model.maximize(2 * model.scalar("x", {.upper = 10}) - 5);
    CHECK(solve().objective() == near(15));
  }
  SUBCASE("an empty sum is not 1 or more") {
    model.require(nothing >= 1);
    CHECK(solve().status() == hr::Status::infeasible);
  }
  SUBCASE("an empty sum is -1 or more") {
    model.require(nothing >= -1);
    CHECK(solve().status() == hr::Status::optimal);
  }
  SUBCASE("bounds that cross by rounding hold") {
    const auto x = model.scalar("x", {.lower = 0, .upper = 0.3 - 0.1 - 0.2});
    const auto y = model.scalar("y", {.lower = 0});
    model.require(y <= 0.3 - 0.1 - 0.2);
    CHECK(solve().value(x) == 0);
    CHECK(solve().value(y) == 0);
  }
  SUBCASE("bounds that truly cross are infeasible, and named") {
    model.variable("gate", {.lower = 5, .upper = 3});
    CHECK(solve().status() == hr::Status::infeasible);
    check_mentions(solve().message(), "gate[0]");
  }
  SUBCASE("a tiny coefficient counts") {
    const auto x = model.scalar("x", {.upper = 1e6});
    model.maximize(x);
    SUBCASE("alone") { model.require(1e-10 * x <= 1e-6); }
    SUBCASE("in a row") { model.require(1e-10 * x + model.scalar("y", {.lower = 0}) <= 1e-6); }
    CHECK(solve().objective() == near(10000));
  }
  SUBCASE("a constraint that became a bound has its dual") {
    const auto x = model.scalar("x");
    const auto limit = model.require(x <= 4);
    model.maximize(3 * x);
    CHECK(solve().dual(limit) == near(3));
  }
  SUBCASE("a variable that nothing mentions has a value within its bounds") {
    const auto x = model.scalar("x", {.lower = 2, .upper = 5});
    CHECK(hr::Interval{2, 5}.contains(solve().value(x)));
  }
  SUBCASE("an unbounded model says so") {
    const auto x = model.scalar("x");
    model.require(x - model.scalar("y") <= 1);
    model.maximize(x);
    CHECK(solve().status() == hr::Status::unbounded);
    CHECK_ERROR(solve().objective(), "unbounded");
  }
  SUBCASE("a huge cost aborts no solver") {
    const auto x = model.scalar("x", {.lower = 0});
    model.require(x + model.scalar("y", {.lower = 0}) <= 2);
    model.maximize(1e19 * x);
    CHECK(solve().objective() == near(2e19));
    model.maximize(1e26 * x);
    CHECK_ERROR(solve(), "x: its cost");
  }
  SUBCASE("an input of NaN is named by its slot and step") {
    CHECK_ERROR(hourly(3).input("inflow", {5, NAN, 5}), "inflow[1]", "step 1", "NaN");
  }
}

TEST_CASE_TEMPLATE("integers are honoured, or refused", Solver, ALL_SOLVERS) {
  hr::Model model = hourly(1);
  const auto x = model.scalar("units", {.lower = 0, .integer = true});
  const auto y = model.scalar("y", {.lower = 0, .upper = 0.25});
  const auto limit = model.require(2 * x + y <= 7.5);
  model.maximize(x + y);
  if constexpr (hr::IntegerSolver<Solver>) {
    CHECK(model.solve(Solver{}).objective() == near(3.25));
    CHECK(model.solve(Solver{}).dual(limit) ==
          0);  // with the integers held, nothing can use more room
    model.require(2 * x == 1);
    const hr::Solution solution = model.solve(Solver{});
    CHECK(solution.status() == hr::Status::infeasible);
    CHECK_ERROR(solution.value(x), "infeasible");
  } else {
    CHECK_ERROR(model.solve(Solver{}), "units", "integer", "hr::Cbc");
  }
}

TEST_CASE_TEMPLATE("a model in cubic metres and the same in acre-ft give one answer", Solver,
                   ALL_SOLVERS) {
  // `volume` and `flow` are the sizes in SI of the units that the model is written in.
  const auto answer = [](double volume, double flow) {
    hr::Model model = hourly(48);
    const auto storage = model.variable(
        "storage", {.lower = 1.8e9 / volume, .upper = 4.3e9 / volume, .initial = 3.4e9 / volume});
    const auto release = model.variable("release", {.lower = 0, .upper = 300 / flow});
    const auto pool = model.slot(
        "pool",
        hr::Curve<hr::Concave>{{1.8e9 / volume, 3e9 / volume, 4.3e9 / volume}, {440, 468, 488}},
        storage);
    const auto power = model.slot(
        "power", hr::Curve<hr::Concave>{{0, 170 / flow, 300 / flow}, {0, 280, 460}}, release);
    for (const int t : model.steps())
      model.require(storage[t] ==
                    storage[t - 1] + 3600 * flow / volume * (123 / flow - release[t]));
    const auto level = model.require(pool[47] >= 474.1);
    model.maximize(
        hr::sum(model.steps(), [&](int t) { return (40 + 15 * std::sin(t)) * power[t]; }));
    const hr::Solution solution = model.solve(Solver{});
    return std::pair{solution.objective(), solution.dual(level)};
  };
  const auto [revenue, dual] = answer(hr::units::acre_foot, hr::units::cfs);
  CHECK(dual < 0);
  for (const double volume : {1.0, 1e-3, 1e9}) {
    CHECK(answer(volume, 1).first == near(revenue, 1e-8));
    CHECK(answer(volume, 1).second == near(dual, 1e-6));
  }
}
