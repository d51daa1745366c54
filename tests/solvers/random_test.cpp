// Properties that hold for every problem, on seeded random ones.
#include <cmath>
#include <optional>

#include <headrace/lp/session.hpp>

#include "lp/random_problems.hpp"
#include "support/check.hpp"
#include "support/osi.hpp"
#include "support/solvers.hpp"

namespace lp_test {
namespace {

void check_same_answer(const lp::Result& found, const lp::Result& expected) {
  CHECK(hr::to_string(found.status) == hr::to_string(expected.status));
  CHECK(found.objective == near(expected.objective, 1e-6));
}

/// One change of any kind that a session must notice.
void edit_somehow(lp::Problem& p, Dice& dice) {
  const int column = dice.whole(0, p.columns() - 1);
  const Interval bounds = any_bounds(dice);
  const int kind = dice.whole(0, 5);
  if (kind == 0) {
    p.cost[column] = dice.whole(-4, 4);
  } else if (kind == 1) {
    p.column_lower[column] = bounds.lower;
    p.column_upper[column] = bounds.upper;
  } else if (kind == 2) {
    p.add_column(bounds, 1);
  } else if (kind == 3 || p.entries() == 0) {
    p.add_row(bounds, {{column, 1}, {0, 2}});
  } else if (kind == 4) {
    p.row_lower.back() = bounds.lower;
    p.row_upper.back() = bounds.upper;
  } else {
    const int k = dice.whole(0, p.entries() - 1);
    p.entry_column[k] = column;
    p.entry_value[k] = dice.whole(-3, 3);
  }
}

}  // namespace

TEST_CASE_TEMPLATE("solvers agree on random LPs, in any units", Solver, ALL_SOLVERS AND_OSI) {
  for (int seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Dice dice{seed};
    const lp::Problem p = seed % 20 == 0 ? solvable_lp(dice, 40, 30) : any_lp(dice);
    const lp::Result expected = lp::solve(hr::Clp{}, p);
    const lp::Result found = lp::solve(Solver{}, p);
    check_same_answer(found, expected);
    if (found.feasible) CHECK(worst_miss(p, found.values) < 1e-7);
    check_same_answer(lp::solve(Solver{}, in_other_units(p, dice, 9)), expected);
  }
}

TEST_CASE_TEMPLATE("small problems with integers match brute force", Solver, ALL_SOLVERS AND_OSI) {
  for (int seed = 0; hr::IntegerSolver<Solver> && seed < 150; ++seed) {
    CAPTURE(seed);
    Dice dice{seed};
    const lp::Problem p = small_mip(dice);
    const std::optional<double> best = brute_force(p);
    const lp::Result found = lp::solve(Solver{}, seed % 2 == 0 ? p : in_other_units(p, dice, 9));
    check_same_answer(found,
                      {best ? hr::Status::optimal : hr::Status::infeasible, best.value_or(0)});
    if (best) CHECK(found.bound == near(*best, 1e-6));
  }
}

TEST_CASE_TEMPLATE("duals match finite differences in both senses", Solver, ALL_SOLVERS AND_OSI) {
  for (int seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    Dice dice{seed};
    lp::Problem p = in_other_units(solvable_lp(dice, 6, 5), dice, seed < 4 ? 0 : 6);
    p.sense = seed % 2 == 0 ? lp::Sense::maximize : lp::Sense::minimize;
    const lp::Result base = lp::solve(Solver{}, p);
    REQUIRE(base.has_duals);
    // Both bounds move, by a share of their distance, so it does not matter which is active.
    const auto check_slope = [&](double& lower, double& upper, double slope) {
      const Interval before{lower, upper};
      lower += 1e-5 * before.width();
      upper += 1e-5 * before.width();
      const double gain = lp::solve(Solver{}, p).objective - base.objective;
      CHECK(slope * before.width() == near(gain / 1e-5, 1e-5));
      lower = before.lower;
      upper = before.upper;
    };
    for (int i = 0; i < p.rows(); ++i) check_slope(p.row_lower[i], p.row_upper[i], base.duals[i]);
    for (int j = 0; j < p.columns(); ++j) {
      check_slope(p.column_lower[j], p.column_upper[j], base.reduced_costs[j]);
    }
  }
}

TEST_CASE_TEMPLATE("a session's history never changes an answer", Solver, ALL_SOLVERS AND_OSI) {
  lp::Session session{Solver{}};
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Dice dice{seed};
    lp::Problem p = any_lp(dice);
    for (int edits = 0; edits < 8; ++edits, edit_somehow(p, dice)) {
      check_same_answer(session.solve(seed % 4 == 0 ? in_other_units(p, dice, 6) : p),
                        lp::solve(hr::Clp{}, p));
    }
  }
}

TEST_CASE_TEMPLATE("small changes everywhere take a fraction of the iterations", Solver,
                   ALL_SOLVERS AND_OSI) {
  Dice dice{7};
  lp::Problem p = in_other_units(solvable_lp(dice, 120, 100), dice, 4);
  lp::Session session{Solver{}};
  REQUIRE(session.solve(p).feasible);
  for (int round = 0; round < 6; ++round) {
    CAPTURE(round);
    for (auto* numbers : {&p.cost, &p.row_upper, &p.column_upper}) {
      for (double& number : *numbers) number *= dice.real(0.998, 1.002);
    }
    for (double& value : p.entry_value) value *= round % 2 == 0 ? dice.real(0.998, 1.002) : 1;
    if (round == 5) p.add_row({.upper = p.column_upper[0] / 2}, {{0, 1}});
    const lp::Result warm = session.solve(p);
    const lp::Result cold = lp::solve(Solver{}, p);
    check_same_answer(warm, cold);
    CHECK(4 * warm.iterations < cold.iterations);
  }
}

TEST_CASE_TEMPLATE("numbers of any size end in an answer or an Error", Solver,
                   ALL_SOLVERS AND_OSI) {
  int answers = 0;
  int errors = 0;
  for (int seed = 0; seed < 500; ++seed) {
    CAPTURE(seed);
    Dice dice{seed};
    lp::Problem p = wild_problem(dice);
    if (!hr::IntegerSolver<Solver>) p.integers.clear();
    try {
      const lp::Result result = lp::solve(Solver{}, p);
      CHECK(std::isfinite(result.objective));
      CHECK(result.values.size() == (result.feasible ? p.cost.size() : 0));
      ++answers;
    } catch (const hr::Error&) {
      ++errors;
    }
  }
  CHECK(answers > 250);
  CHECK(errors > 25);
}

}  // namespace lp_test
