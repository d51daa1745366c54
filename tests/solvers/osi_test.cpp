// What is special to Osi. Its interfaces also run in the tests that all solvers share.
#include <vector>

#include <headrace/lp/session.hpp>
#include <headrace/testing/conformance.hpp>

#include "lp/random_problems.hpp"
#include "support/check.hpp"
#include "support/osi.hpp"
#include "support/printed.hpp"

namespace lp_test {

#ifdef HEADRACE_HAS_OSI_CLP
namespace {

/// The adapter sees only Osi's common interface of it, as of a commercial solver.
struct Vendor : virtual OsiSolverInterface, private OsiClpSolverInterface {};

struct Unlicensed : OsiClpSolverInterface {
  void initialSolve() override { throw CoinError{"no licence", "initialSolve", "Unlicensed"}; }
};

lp::Problem knapsack() {
  lp::Problem p{.sense = lp::Sense::maximize};
  p.integers = {p.add_column({0, 5}, 5), p.add_column({0, 5}, 4)};
  p.add_row({.upper = 24}, {{0, 6}, {1, 4}});
  p.add_row({.upper = 6}, {{0, 1}, {1, 2}});
  return p;
}

}  // namespace

TEST_CASE("an unknown interface conforms by Osi's common calls alone") {
  const hr::Osi<Vendor> solver{.configure = [](Vendor&, const hr::OsiRun&) {}};
  hr::testing::ConformanceReport report;
  printed_by([&] { report = hr::testing::check_conformance(solver); });  // OsiClp's search prints
  CHECK_MESSAGE(report.passed(), report.to_string());
}

TEST_CASE("a limit that cannot reach an unknown interface is refused") {
  lp::Problem p = knapsack();
  CHECK_ERROR(lp::solve(hr::Osi<Vendor>{}, p), "gap", "configure");
  p.integers.clear();
  CHECK(lp::solve(hr::Osi<Vendor>{}, p).objective == near(21));
  CHECK_ERROR(lp::solve(hr::Osi<Vendor>{.limits = {.seconds = 5}}, p), "time limit", "configure");
  CHECK_ERROR(lp::solve(hr::Osi<Vendor>{.threads = 4}, p), "threads", "configure");
}

TEST_CASE("configure sees the loaded problem, Osi's options and the limits of the run") {
  std::vector<hr::OsiRun> runs;
  const hr::Osi<Vendor> solver{.limits = {.seconds = 50, .gap = 1e-6},
                               .threads = 3,
                               .options = {{"OsiPrimalTolerance", 1e-8}, {"OsiDoScale", false}},
                               .configure = [&](OsiSolverInterface& osi, const hr::OsiRun& run) {
                                 double tolerance = 0;
                                 bool scales = true;
                                 osi.getDblParam(OsiPrimalTolerance, tolerance);
                                 osi.getHintParam(OsiDoScale, scales);
                                 CHECK(tolerance == 1e-8);
                                 CHECK_FALSE(scales);
                                 CHECK(osi.getNumCols() == 2);
                                 runs.push_back(run);
                               }};
  lp::Result result;
  printed_by(
      [&] { result = lp::Session{solver}.solve_within({.gap = 1e-3, .nodes = 70}, knapsack()); });
  CHECK(result.objective == near(20));
  REQUIRE_FALSE(runs.empty());
  CHECK(runs[0].has_integers);
  CHECK(runs[0].threads == 3);
  CHECK(runs[0].limits.seconds == 50);
  CHECK(runs[0].limits.gap == 1e-3);
  CHECK(runs[0].limits.iterations == 70);
}

TEST_CASE("a CoinError comes out as a SolverError with its text") {
  lp::Problem p = knapsack();
  p.integers.clear();
  CHECK_ERROR(lp::solve(hr::Osi<Unlicensed>{}, p), "Unlicensed::initialSolve", "no licence");
}

TEST_CASE("a basis from Osi says at which bound a row stands") {
  lp::Problem p;
  p.add_column({}, -1);
  p.add_column({}, 1);
  p.add_row({1, 2}, {{0, 1}});
  p.add_row({1, 2}, {{1, 1}});
  CHECK(OsiClp{}(lp::view_of(p)).basis.rows ==
        std::vector{lp::Position::upper, lp::Position::lower});
}
#endif

#ifdef HEADRACE_HAS_OSI_CBC
TEST_CASE("a search by OsiCbc among integers without bounds gets the automatic limits") {
  lp::Problem p;
  p.integers = {p.add_column({.lower = 0}, 1), p.add_column({.lower = 0}, 1)};
  p.add_row({1, 1}, {{0, 2}, {1, -2}});
  const OsiCbc solver{.configure = [](OsiCbcSolverInterface& osi, const hr::OsiRun&) {
    CHECK(osi.getMaximumNodes() == 5000);
    CHECK(osi.getMaximumSeconds() == 60);
    osi.setMaximumNodes(100);  // so deep a search is slow
  }};
  CHECK(lp::solve(solver, p).status == hr::Status::iteration_limit);
}
#endif

#ifdef HEADRACE_HAS_OSI_SYM
TEST_CASE("a class derived from a known interface is known, and silent with no solution too") {
  struct Own : OsiSymSolverInterface {};
  CHECK(printed_by([] {
          CHECK(hr::testing::check_conformance(hr::Osi<Own>{}).passed());
          CHECK(lp::solve(hr::Osi<Own>{.limits = {.iterations = 0}}, knapsack()).status ==
                hr::Status::iteration_limit);
        }) == "");
}
#endif

}  // namespace lp_test
