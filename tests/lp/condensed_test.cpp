#include <headrace/lp.hpp>

#include "support/check.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

namespace {

/// Flows in a row that share water, each the sum of its pieces in a unit of its own. Some have a
/// bound that their pieces do not keep, and some pieces are in a second row.
hr::lp::Problem flows_in_pieces(Dice& dice, int flows) {
  hr::lp::Problem p{.sense = hr::lp::Sense::maximize};
  for (int f = 0; f < flows; ++f) p.add_column({}, dice.real(-1, -0.1));
  for (int f = 0; f < flows; ++f) {
    const double unit = dice.real(0.5, 2) * (dice.coin() ? 1 : -1);
    const double least = dice.real(0.1, 1);
    double most = least;
    p.add_entry(f, unit);
    for (int k = dice.whole(2, 5); k > 0; --k) {
      const double width = dice.real(1, 2);
      p.add_entry(p.add_column({0, width}, dice.real(0.1, 3)), -unit);
      most += width;
    }
    p.close_row({unit * least, unit * least});
    p.column_lower[f] = least;
    p.column_upper[f] = f % 5 == 0 ? least + 1 : most;
    if (f > 0)
      p.add_row({.upper = dice.real(3, 6)}, {{f, dice.real(0.5, 1)}, {f - 1, dice.real(0.5, 1)}});
    if (f % 3 == 0) p.add_row({.upper = dice.real(2, 3)}, {{f, 1}, {p.columns() - 1, 2}});
  }
  return p;
}

}  // namespace

TEST_CASE_TEMPLATE("condensing changes no value or dual, and leaves an optimal basis", Solver,
                   ALL_SOLVERS) {
  Dice dice{90};
  for (int round = 0; round < 3; ++round) {
    const hr::lp::Problem problem = flows_in_pieces(dice, 250);
    int rows_seen = 0;
    const auto spy = [&](const hr::lp::ProblemView& view) {
      rows_seen = view.rows();
      return Solver{}(view);
    };
    const hr::lp::Result found = hr::lp::solve(spy, problem);
    CHECK(rows_seen ==
          problem.rows() - 133);  // a flow for each number that neither 3 nor 5 divides

    const hr::lp::Prepared whole = hr::lp::prepare(problem);
    REQUIRE(whole.scaling.none());
    const hr::lp::Result twin = Solver{}(whole.view());
    double worst = 0;
    for (int j = 0; j < problem.columns(); ++j)
      worst = std::max(worst, std::abs(found.values.at(j) - twin.values[j]));
    CHECK(worst < 1e-7);
    // Where a flow's bound and its pieces' bind together, their duals can be split in any way.
    double bound = 0;
    const auto add = [&](double dual, double lower, double upper) {
      if (std::abs(dual) > 1e-9) bound += dual * (dual > 0 ? upper : lower);
    };
    for (int i = 0; i < problem.rows(); ++i)
      add(found.duals.at(i), problem.row_lower[i], problem.row_upper[i]);
    for (int j = 0; j < problem.columns(); ++j)
      add(found.reduced_costs.at(j), problem.column_lower[j], problem.column_upper[j]);
    CHECK(bound == near(found.objective, 1e-9));
    REQUIRE_FALSE(found.basis.empty());
    CHECK(Solver{}(whole.view(), found.basis).iterations == 0);
  }
}

TEST_CASE("a condensed problem is still found infeasible or unbounded, and can be edited") {
  Dice dice{91};
  const hr::lp::Problem problem = flows_in_pieces(dice, 250);
  hr::lp::Session session{hr::Clp{}};
  const double optimum = session.solve(problem).objective;
  hr::lp::Problem other = problem;
  other.add_row({.lower = 100}, {{1, 1}, {2, 1}});
  CHECK(session.solve(other).status == hr::Status::infeasible);
  other = problem;
  other.add_row({.lower = 0}, {{1, 1}, {other.add_column({.lower = 0}, 1), 1}});
  CHECK(hr::lp::solve(hr::Clp{}, other).status == hr::Status::unbounded);
  CHECK(session.solve(problem).objective == near(optimum, 1e-9));
}
