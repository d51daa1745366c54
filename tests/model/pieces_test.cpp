#include "support/models.hpp"
#include "support/solvers.hpp"

namespace {

/// It returns the relaxation's answer, and calls that whole.
struct Relaxing {
  static constexpr bool handles_integers = true;
  hr::lp::Result operator()(hr::lp::ProblemView view) const {
    view.integers = {};
    return hr::Clp{}(view);
  }
};

/// A unit that sells power for four hours from a stock of water. flixopt 9.1 with HiGHS gave the
/// expected optima, from tests/model/flixopt_twin.py.
struct Unit {
  hr::Model model = hourly(4);
  hr::Variable flow = model.variable("flow", {.lower = 0, .upper = 100});
  hr::Variable power = model.variable("power", {.lower = 0, .upper = 100});

  explicit Unit(double water) {
    model.require(hr::sum(model.steps(), [&](int t) { return flow[t]; }) <= water);
  }

  template <class Solver>
  hr::Solution solve(double cost_of_running = 0, hr::AnySeries on = {}) {
    const std::vector<double> price{30, 55, -5, 42};
    hr::DynamicSum revenue = hr::sum(model.steps(), [&](int t) { return price[t] * power[t]; });
    if (cost_of_running != 0)
      revenue -= cost_of_running * hr::sum(model.steps(), [&](int t) { return on[t]; });
    model.maximize(revenue);
    return model.solve(Solver{});
  }
};

}  // namespace

TEST_CASE_TEMPLATE("one piece keeps a variable on it, unless there is a zero point", Solver,
                   INTEGER_SOLVERS) {
  for (const bool zero_point : {false, true}) {
    hr::Model model = hourly(1);
    const auto x = model.variable("x");
    const hr::Pieces pieces{model, {.linked = {{x, {{40, 100}}}}, .zero_point = zero_point}};
    model.minimize(x[0]);
    const auto solution = model.solve(Solver{});
    CHECK(solution.objective() == near(zero_point ? 0 : 40));
    CHECK(solution.value(pieces.on[0]) == (zero_point ? 0 : 1));
  }
}

TEST_CASE_TEMPLATE("pieces with a gap match flixopt", Solver, INTEGER_SOLVERS) {
  Unit unit{150};
  const hr::Pieces pieces{
      unit.model,
      {.linked = {{unit.flow, {{20, 40}, {60, 90}}}, {unit.power, {{14, 33}, {52, 74}}}},
       .zero_point = true}};
  const auto solution = unit.solve<Solver>();
  CHECK(solution.objective() == near(6254));
  CHECK(solution.value(pieces.active[1][1]) == 1);
}

TEST_CASE_TEMPLATE("pieces that overlap, shrink to a point and move with time match flixopt",
                   Solver, INTEGER_SOLVERS) {
  Unit unit{170};
  const std::vector<double> top_flow{70, 60, 80, 90};
  const std::vector<double> top_power{58, 51, 64, 70};
  const hr::Pieces pieces{unit.model,
                          {.linked = {{unit.flow, {{10, 10}, {25, 50}, {40, top_flow}}},
                                      {unit.power, {{9, 9}, {18, 44}, {30, top_power}}}},
                           .zero_point = true}};
  CHECK(unit.solve<Solver>().objective() == near(6117));
}

TEST_CASE_TEMPLATE("the user's own on/off variable matches flixopt", Solver, INTEGER_SOLVERS) {
  Unit unit{200};
  const auto on = unit.model.variable("on", {.lower = 0, .upper = 1, .integer = true});
  const hr::Pieces pieces{
      unit.model,
      {.linked = {{unit.flow, {{30, 55}, {55, 85}}}, {unit.power, {{21, 48}, {48, 68}}}},
       .on = on}};
  CHECK(unit.solve<Solver>(900, on).objective() == near(4796));
  // On means on a piece: flixopt's inequality would also let it idle at zero.
  unit.model.set_input(on[2], 1);
  CHECK(unit.solve<Solver>(900, on).value(unit.flow[2]) == near(30));
}

TEST_CASE("an integer answer is checked again after rounding") {
  hr::Model model = hourly(1);
  const auto flow = model.variable("flow");
  const hr::Pieces pieces{model, {.linked = {{flow, {{5e5, 1e6}}}}, .zero_point = true}};
  model.require(flow[0] <= 1);
  model.maximize(flow[0]);
  // The relaxation is "on" by a millionth, which passes for 0, and lets 1 through.
  const auto rounded = model.solve(Relaxing{});
  CHECK(rounded.value(flow[0]) == near(0));
  CHECK(rounded.status() != hr::Status::optimal);
  check_mentions(rounded.message(), "rounded");
#ifdef HEADRACE_HAS_CBC
  CHECK(model.solve(hr::Cbc{}).objective() == near(0));
#endif
}

TEST_CASE("bad pieces are named, and leave the model as it was") {
  Unit unit{100};
  const std::string before = unit.model.linearize().to_lp();
  const auto add = [&](hr::PiecesOptions options) {
    options.name = "unit";
    return hr::Pieces{unit.model, options};
  };
  CHECK_ERROR(add({}), "unit", "empty");
  CHECK_ERROR(add({.linked = {{unit.flow, {}}}}), "unit", "flow", "no pieces");
  CHECK_ERROR(add({.linked = {{unit.flow, {{1, 2}, {3, 4}}}, {unit.power, {{1, 2}}}}}),
              "power has 1", "flow has 2");
  CHECK_ERROR(add({.linked = {{unit.flow, {{1, NAN}}}}}), "unit.flow.piece1.end", "NaN");
  CHECK_ERROR(add({.linked = {{unit.flow, {{1, std::vector{2.0, 3.0}}}}}}), "2 values for 4 steps");
  CHECK_ERROR(add({.linked = {{unit.flow, {{1, 2}}}}, .on = unit.power}), "power", "0 to 1");
  CHECK(unit.model.linearize().to_lp() == before);
  add({.linked = {{unit.flow, {{1, 2}, {3, 4}}}}});
  CHECK_ERROR(unit.model.solve(hr::Clp{}), "unit.piece1[0]", "integer");
}
