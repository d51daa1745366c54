// Problems with known answers, on every solver.
#include <cmath>
#include <vector>

#include <headrace/lp/session.hpp>

#include "lp/random_problems.hpp"
#include "support/check.hpp"
#include "support/osi.hpp"
#include "support/solvers.hpp"

namespace lp_test {
namespace {

/// max `cost` x, with x in `bounds`.
lp::Problem maximize_one(Interval bounds, double cost) {
  lp::Problem p{.sense = lp::Sense::maximize};
  p.add_column(bounds, cost);
  return p;
}

}  // namespace

TEST_CASE_TEMPLATE("the mistakes of other modelling tools are not made", Solver,
                   ALL_SOLVERS AND_OSI) {
  lp::Session session{Solver{}};
  SUBCASE("max y with x - x + y <= 3") {
    lp::Problem p = maximize_one({}, 1);
    const int x = p.add_column({});
    p.add_row({.upper = 3}, {{x, 1}, {x, -1}, {0, 1}});
    CHECK(session.solve(p).objective == near(3));
  }
  SUBCASE("max 2x - 5 with x <= 10") {
    lp::Problem p = maximize_one({}, 2);
    p.offset = -5;
    p.add_row({.upper = 10}, {{0, 1}});
    CHECK(session.solve(p).objective == near(15));
  }
  SUBCASE("an empty sum is at least -1, and not at least 1") {
    lp::Problem p{.offset = 2};
    p.add_row({.lower = -1}, {});
    const lp::Result result = session.solve(p);
    CHECK(result.feasible);
    CHECK(result.objective == 2);
    CHECK(result.duals == std::vector<double>{0});
    p.row_lower[0] = 1;
    CHECK(session.solve(p).status == hr::Status::infeasible);
  }
  SUBCASE("0 <= x <= 0.3 - 0.1 - 0.2") {
    CHECK(session.solve(maximize_one({0, 0.3 - 0.1 - 0.2}, 1)).values == std::vector<double>{0});
  }
  SUBCASE("max x <= 1e6 with 1e-10 x <= 1e-6") {
    lp::Problem p = maximize_one({.upper = 1e6}, 1);
    p.add_row({.upper = 1e-6}, {{0, 1e-10}});
    const lp::Result result = session.solve(p);
    CHECK(result.objective == near(1e4));
    CHECK(result.duals.at(0) == near(1e10));
  }
  SUBCASE("max 3x with x <= 4 has the dual +3, as a bound or as a row") {
    CHECK(session.solve(maximize_one({.upper = 4}, 3)).reduced_costs.at(0) == near(3));
    lp::Problem p = maximize_one({}, 3);
    p.add_row({.upper = 4}, {{0, 1}});
    CHECK(session.solve(p).duals.at(0) == near(3));
  }
  SUBCASE("a column with no row and no cost gets a value within its bounds") {
    lp::Problem p = maximize_one({2, 5}, 0);
    CHECK(Interval{2, 5}.contains(session.solve(p).values.at(0)));
    p.add_row({1, 1}, {{p.add_column({}), 1}});
    CHECK(Interval{2, 5}.contains(session.solve(p).values.at(0)));
  }
  SUBCASE("an integer with 2x = 1 has no value") {
    if (!hr::IntegerSolver<Solver>) return;
    lp::Problem p = maximize_one({}, 0);
    p.integers = {0};
    p.add_row({1, 1}, {{0, 2}});
    const lp::Result result = session.solve(p);
    CHECK(result.status == hr::Status::infeasible);
    CHECK_FALSE(result.feasible);
    CHECK(result.values.empty());
  }
}

TEST_CASE_TEMPLATE("a big M costs no digits, and holds when it is reached", Solver,
                   ALL_SOLVERS AND_OSI) {
  for (const double big : {1e9, 1e12, 1e15, 1e19}) {
    lp::Problem p = maximize_one({-big, big}, 1);
    p.add_column({-big, big}, 1);
    p.add_row({-big, 1}, {{0, 3}, {1, 1}});
    p.add_row({-big, 2}, {{0, 1}, {1, 3}});
    CHECK(lp::solve(Solver{}, p).objective == near(0.75, 1e-12));
  }
  lp::Problem p = maximize_one({0, 1e11}, 1);
  p.add_row({.lower = 1}, {{0, 1}, {p.add_column({0, 1}), 1}});
  CHECK(lp::solve(Solver{}, p).objective == near(1e11));
}

TEST_CASE_TEMPLATE("a coefficient that is rounding error does no harm", Solver,
                   ALL_SOLVERS AND_OSI) {
  lp::Problem p = maximize_one({0, 30}, 40);
  p.add_column({0, 10}, -1);
  p.add_column({0, 10}, -1);
  p.add_row({0, 0}, {{0, 1}, {1, -2}, {2, -1e-17}});
  CHECK(lp::solve(Solver{}, p).objective == near(790));
}

TEST_CASE_TEMPLATE("integers are solved where Cbc has an assertion to fail", Solver,
                   ALL_SOLVERS AND_OSI) {
  if (!hr::IntegerSolver<Solver>) return;
  lp::Problem p = maximize_one({-2, 3}, 3.75);
  p.add_column({0, 3}, 0.25);
  p.integers = {0, 1};
  p.add_row({-1, 4}, {});
  p.add_row({1, 2}, {{0, 3}, {1, 4}});
  CHECK(lp::solve(Solver{}, p).objective == near(-3.5));  // (-1, 1) and (-2, 2) are all that fit
}

}  // namespace lp_test
