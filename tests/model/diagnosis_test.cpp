#include "support/models.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

namespace {

std::string texts_of(const std::vector<hr::Finding>& findings) {
  std::string text;
  for (const hr::Finding& finding : findings) text += finding.text() + "\n";
  return text;
}

template <class Solver>
void check_drought(Solver solver) {
  hr::Model model = hourly(12);
  const auto storage =
      model.variable("storage", {.lower = 0, .upper = 100, .initial = 60, .unit = "hm3"});
  const auto release = model.variable("release", {.lower = 0, .upper = 30, .unit = "hm3"});
  const auto pool = model.slot("pool", pool_curve(), storage, {.unit = "m"});
  for (const int t : model.steps()) {
    model.require(storage[t] == storage[t - 1] + 5.0 - release[t], "balance");
    model.require(release[t] >= 9, "fish");
    model.require(release[t] <= 25, "channel");
  }
  model.require(pool[7] >= 215, "boating");  // a storage of 36, where 28 is the most
  const hr::Diagnosis diagnosis = model.diagnose(std::move(solver));
  CHECK(diagnosis.cause == hr::Cause::conflict);
  CHECK(texts_of(diagnosis.conflict) ==
        "balance, steps 0-7: storage[0] - storage[-1] + release[0] == 5 hm3\n"
        "fish, steps 0-7: release[0] >= 9 hm3\n"
        "boating, step 7: pool[7] >= 215 m\n");
  CHECK(texts_of(diagnosis.changes) ==
        "boating, step 7: lower the limit by 2.5 m, in pool[7] >= 215 m\n");
}

}  // namespace

TEST_CASE_TEMPLATE("a conflict is named in the user's terms, with the least change", Solver,
                   ALL_SOLVERS) {
  check_drought(Solver{});
}

TEST_CASE("a diagnosis needs no duals") {
  check_drought([](const hr::lp::ProblemView& view) {
    const hr::lp::Result result = hr::Clp{}(view);
    return hr::lp::Result{.status = result.status, .values = result.values};
  });
}

TEST_CASE("bounds, inputs and the ends of tables take part in a conflict") {
  hr::Model model = hourly(2);
  const auto flow = model.variable("flow", {.lower = 0});
  const auto spill = model.variable("spill", {.lower = 0, .upper = 5});
  model.slot("power", power_curve(), flow);
  model.require(flow[1] + spill[1] == 40, "flood");
  check_mentions(model.diagnose(hr::Clp{}).text(), "flood, step 1",
                 "power, step 1: its table covers 0 <= flow[1] <= 30",
                 "spill, step 1: spill[1] <= 5");
  model.set_input(spill[1], 12);
  CHECK(texts_of(model.diagnose(hr::Clp{}).conflict) == "spill, step 1: spill[1] <= 5\n");
}

TEST_CASE("a conflict that the linearization made is told from a real one") {
  hr::Model model = hourly(2);
  const auto x = model.variable("x", {.lower = 0, .upper = 10});
  const auto y = model.slot("y", hr::Curve<hr::Nonconvex>{{0, 4, 10}, {0, 8, 2}}, x);
  CHECK(model.diagnose(hr::Clp{}).cause == hr::Cause::none);
  const auto with_target = [&](double target) {
    hr::Model copy = model;
    copy.require(y[0] + y[1] >= target, "target");
    return copy.diagnose(hr::Clp{});
  };
  check_mentions(model.solve(hr::Clp{}).message() + with_target(14).text(), "linearization of y",
                 "hr::Refine", "target");
  CHECK(with_target(14).cause == hr::Cause::linearization);
  CHECK(with_target(17).cause == hr::Cause::conflict);
  CHECK(with_target(17).changes.at(0).amount == near(-1, 1e-3));

  // The most is 4 at x = 2, which no line in an equality shows, but the ranges do.
  model.require(x[0] <= 2);
  model.require(y[0] - x[1] == 0);
  model.require(x[1] >= 5, "level");
  CHECK(model.diagnose(hr::Clp{}).cause == hr::Cause::conflict);
  check_mentions(model.diagnose(hr::Clp{}).text(), "proven", "level");
}

TEST_CASE_TEMPLATE("integers that cannot be whole are a conflict", Solver, INTEGER_SOLVERS) {
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 9, .integer = true});
  model.require(x[0] <= 7, "idle");
  model.require(2 * x[0] == 1, "half");
  CHECK(texts_of(model.diagnose(Solver{}).conflict) == "half, step 0: 2 x[0] == 1\n");
}

TEST_CASE_TEMPLATE("an unbounded model names the variables that run away", Solver, ALL_SOLVERS) {
  hr::Model model = hourly(4);
  const auto storage = model.variable("storage", {.initial = 5});
  const auto release = model.variable("release", {.lower = 0});
  model.variable("idle");
  for (const int t : model.steps()) model.require(storage[t] == storage[t - 1] - release[t]);
  model.maximize(release[2]);
  const hr::Diagnosis diagnosis = model.diagnose(Solver{});
  CHECK(diagnosis.cause == hr::Cause::unbounded);
  CHECK(texts_of(diagnosis.runaway) == "storage, steps 2-3: falls\nrelease, step 2: rises\n");
}

TEST_CASE("on random models a conflict is infeasible, and none of it can be spared") {
  Dice dice{52};
  int conflicts = 0;
  for (int round = 0; round < 60; ++round) {
    CAPTURE(round);
    std::vector<std::array<double, 4>> rows(9);
    for (auto& row : rows)
      row = {dice.real(-1, 1), dice.real(-1, 1), dice.real(-1, 1), dice.real(-1, 1)};
    const auto build = [&](const auto& keeps) {
      hr::Model model = hourly(3);
      const auto x = model.variable("x");
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const std::string label = std::to_string(i);
        if (keeps(label))
          model.require(rows[i][0] * x[0] + rows[i][1] * x[1] + rows[i][2] * x[2] >= rows[i][3],
                        label);
      }
      return model;
    };
    const auto conflict = build([](auto&) { return true; }).diagnose(hr::Clp{}).conflict;
    const auto feasible_without = [&](const std::string& spared) {
      return build([&](const std::string& label) {
               return label != spared &&
                      (conflict.empty() || std::any_of(conflict.begin(), conflict.end(),
                                                       [&](auto& f) { return f.name == label; }));
             })
          .solve(hr::Clp{})
          .has_values();
    };
    CHECK(feasible_without("") == conflict.empty());
    for (const hr::Finding& finding : conflict) CHECK(feasible_without(finding.name));
    conflicts += conflict.empty() ? 0 : 1;
  }
  CHECK(conflicts > 20);
}

TEST_CASE("steps are merged into runs") {
  CHECK(hr::steps_text({4}) == "step 4");
  CHECK(hr::steps_text({0, 1, 2, 7, 9, 10}) == "steps 0-2, 7, 9-10");
  CHECK(hr::steps_text({0, 2, 4, 6, 8, 10, 12, 14}) == "steps 0, 2, 4, 6, 8, 10 and 2 more");
}

TEST_CASE("a solver without integers names the integer, however the model is solved") {
  for (const int steps : {2, 500}) {
    CAPTURE(steps);
    hr::Model model = hourly(steps);
    const auto flow = model.variable("flow", {.lower = 0, .upper = 30});
    const auto units = model.variable("units", {.lower = 0, .upper = 3, .integer = true});
    const auto power = model.slot("power", power_curve(), flow);
    for (const int t : model.steps()) model.require(power[t] <= 9 * units[t]);
    model.maximize(flow[0] - units[0]);
    const char* const named = "units[0]: is an integer";
    CHECK_ERROR(model.diagnose(hr::Clp{}), named);
    CHECK_ERROR(model.solve(hr::Clp{}), named);
    CHECK_ERROR(model.solve(hr::Clp{}, hr::Refine{}), named);
    CHECK_ERROR(model.solve(hr::Clp{}, hr::Refine{.bound = hr::Bound{}}), named);
    CHECK_ERROR(model.solve(hr::Clp{}, hr::Conservative{}), named);
    CHECK_ERROR(model.bracket(hr::Clp{}), named);
  }
}
