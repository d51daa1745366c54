// An initial value that varies, and the tables of it.
#include "support/models.hpp"
#include "support/solvers.hpp"

namespace {

/// The pool ends where it began, so exactly the inflow of 3 can be released.
struct Cycle {
  hr::Model model = hourly(1);
  hr::Variable storage =
      model.variable("storage", {.lower = 0, .upper = 20, .initial = 10, .state = true});
  hr::Variable release = model.variable("release", {.lower = 0, .upper = 30});
  hr::Slot<hr::Concave> pool =
      model.slot("pool", hr::Curve<hr::Concave>{{0, 2, 20}, {100, 116, 120}}, storage);
  hr::Scalar start = model.vary_initial(storage);

  Cycle() { model.require(storage[0] == storage[-1] + 3.0 - release[0]); }
};

}  // namespace

TEST_CASE_TEMPLATE("a cyclic pool releases its inflow, exactly and refined", Solver,
                   INTEGER_SOLVERS) {
  Cycle cycle;
  cycle.model.require(cycle.pool[-1] == cycle.pool[0]);
  cycle.model.maximize(cycle.release[0]);
  CHECK(cycle.model.solve(Solver{}, hr::Exact{}).objective() == near(3));
  CHECK(cycle.model.solve(Solver{}, hr::Refine{}).objective() == near(3, 1e-3));
}

TEST_CASE("a table of a varied initial value is inverted, and its error is reported") {
  Cycle cycle;
  cycle.model.require(cycle.pool[-1] <= 108);
  cycle.model.maximize(cycle.start);
  CHECK(cycle.model.solve(hr::Clp{}).objective() == near(1));

  Cycle line;
  line.model.set_bounds(line.storage[-1], {2, 2});
  line.model.minimize(line.pool[-1]);
  const hr::SlotError error = line.model.solve(hr::Clp{}).error(line.pool);
  CHECK(error.step == -1);
  CHECK(error.error == near(116 - 102));
}

TEST_CASE("a varied initial value follows later bounds, until it has its own") {
  Cycle cycle;
  cycle.model.maximize(cycle.start);
  const auto most = [&] { return cycle.model.solve(hr::Clp{}).objective(); };
  cycle.model.set_bounds(cycle.storage, {0, 12});
  CHECK(most() == near(12));
  CHECK(cycle.model.inspect({cycle.pool[-1]})[0].range.upper == near(116 + 4 * 10 / 18.0));
  cycle.model.set_bounds(cycle.storage, {0, 50});
  CHECK(most() == near(20));  // the end of the table
  cycle.model.set_bounds(cycle.start, {0, 5});
  cycle.model.set_bounds(cycle.storage, {0, 12});
  CHECK(most() == near(5));
}

TEST_CASE(
    "a slot varies at step -1 as long as its sources do, and it has no initial value of its own") {
  Cycle cycle;
  const hr::Link level = cycle.model.link("level");
  cycle.model.maximize(level[-1]);
  cycle.model.connect(level, cycle.pool);
  CHECK(cycle.model.solve(hr::Clp{}).objective() == near(120));
  CHECK_ERROR(cycle.model.atomically([&] {
    cycle.model.set_initial(cycle.pool, 101);
    CHECK(cycle.model.solve(hr::Clp{}).objective() == near(101));
    throw hr::Error{"undo"};
  }),
              "undo");
  CHECK(cycle.model.solve(hr::Clp{}).objective() == near(120));
}

TEST_CASE("a simulation differentiates and audits a varied initial value") {
  Cycle cycle;
  const auto run = [&](double at) {
    return cycle.model.simulate(hr::Schedule{}.set(cycle.release, {8}).set(cycle.start, at));
  };
  CHECK(run(15).gradient(cycle.storage[0], {cycle.start})[0] == near(1));
  CHECK(run(1).gradient(cycle.pool[-1], {cycle.storage[-1]})[0] == near(8));
  cycle.model.set_bounds(cycle.storage, {0, 50});
  check_mentions(run(22).broken_limits().at(0).text, "the table of pool", "storage[-1] <= 20");
}
