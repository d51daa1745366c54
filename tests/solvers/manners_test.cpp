// Limits, threads, signals and silence: how adapters behave inside someone else's program.
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <thread>
#include <vector>

#include <headrace/lp/session.hpp>

#include "lp/random_problems.hpp"
#include "support/check.hpp"
#include "support/solvers.hpp"

namespace lp_test {
namespace {

/// Five equations in 40 binaries with slack, which takes hours to solve and no time to satisfy.
lp::Problem market_split() {
  Dice dice{3};
  lp::Problem p;
  for (int j = 0; j < 40; ++j) p.integers.push_back(p.add_column({0, 1}));
  for (int i = 0; i < 5; ++i) {
    for (const int j : p.integers) p.add_entry(j, dice.whole(1, 99));
    p.add_entry(p.add_column({.lower = 0}, 1), 1);
    p.close_row({1000, 1000});
  }
  return p;
}

void on_interrupt(int /*signal*/) {}

}  // namespace

TEST_CASE_TEMPLATE("bad limits are refused, and extreme ones are taken", Solver, ALL_SOLVERS) {
  Dice dice{1};
  lp::Problem p = solvable_lp(dice, 8, 6);
  if (hr::IntegerSolver<Solver>) p.integers = {0};
  CHECK_ERROR(lp::solve(Solver{.limits = {.seconds = NAN}}, p), "limits", "seconds");
  CHECK_ERROR(lp::solve(Solver{.limits = {.seconds = -1}}, p), "limits", "seconds");
  CHECK_ERROR(lp::solve(Solver{.limits = {.iterations = -1}}, p), "limits", "iterations");
  CHECK_ERROR(lp::solve(Solver{.limits = {.gap = infinity}}, p), "limits", "gap");
  CHECK_ERROR(lp::solve(Solver{.limits = {.gap = -0.1}}, lp::Problem{}), "limits", "gap");
  const Solver lavish{.limits = {.seconds = 1e300, .iterations = 1'000'000'000'000, .gap = 0}};
  CHECK(lp::solve(lavish, p).objective == near(lp::solve(Solver{}, p).objective));
}

TEST_CASE_TEMPLATE("an LP stops when it has no time", Solver, ALL_SOLVERS) {
  Dice dice{1};
  const lp::Result result =
      lp::solve(Solver{.limits = {.seconds = 0}}, solvable_lp(dice, 1500, 1500));
  CHECK(result.status == hr::Status::time_limit);
  CHECK_FALSE(result.has_duals);
}

TEST_CASE_TEMPLATE("a search stops at a limit with a solution and a bound", Solver, ALL_SOLVERS) {
  if (!hr::IntegerSolver<Solver>) return;
  const lp::Problem p = market_split();
  const lp::Result result = lp::solve(Solver{.limits = {.iterations = 200}}, p);
  CHECK(result.status == hr::Status::iteration_limit);
  REQUIRE(result.feasible);
  CHECK(worst_miss(p, result.values) < 1e-6);
  CHECK(Interval{-1e-6, result.objective - 0.5}.contains(result.bound));
  for (const double seconds : {0.0, 0.05}) {
    CHECK(lp::solve(Solver{.limits = {.seconds = seconds}}, p).status == hr::Status::time_limit);
  }
}

TEST_CASE_TEMPLATE("a search among integers without bounds ends", Solver, ALL_SOLVERS) {
  if (!hr::IntegerSolver<Solver>) return;
  lp::Problem p;
  p.integers = {p.add_column({.lower = 0}, 1), p.add_column({.lower = 0}, 1)};
  p.add_row({1, 1}, {{0, 2}, {1, -2}});
  const hr::Status status = lp::solve(Solver{}, p).status;
  CHECK((status == hr::Status::infeasible || status == hr::Status::iteration_limit));
}

TEST_CASE_TEMPLATE("threads solve at once, and a session may change threads", Solver, ALL_SOLVERS) {
  Dice dice{2};
  std::vector<lp::Problem> problems;
  std::vector<lp::Session> sessions;
  std::array<double, 4> expected{};
  for (double& optimum : expected) {
    problems.push_back(solvable_lp(dice, 30, 20));
    if (hr::IntegerSolver<Solver> && problems.size() > 2) problems.back().integers = {0, 1, 2};
    optimum = sessions.emplace_back(Solver{}).solve(problems.back()).objective;
    for (double& cost : problems.back().cost) cost *= 2;
  }
  std::array<double, 4> found{};
  std::vector<std::thread> threads;
  threads.reserve(4);
  for (int k = 0; k < 4; ++k) {
    threads.emplace_back([&, k] {
      for (int round = 0; round < 3; ++round) found[k] = sessions[k].solve(problems[k]).objective;
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (int k = 0; k < 4; ++k) CHECK(found[k] == near(2 * expected[k]));
}

TEST_CASE_TEMPLATE("a solve prints nothing and leaves SIGINT's handler", Solver, ALL_SOLVERS) {
  const auto previous = std::signal(SIGINT, on_interrupt);
  std::FILE* const capture = std::tmpfile();
  REQUIRE(capture != nullptr);
  std::fflush(nullptr);
  const std::array saved{dup(STDOUT_FILENO), dup(STDERR_FILENO)};
  dup2(fileno(capture), STDOUT_FILENO);
  dup2(fileno(capture), STDERR_FILENO);
  int solved = 0;
  for (int seed = 0; seed < 40; ++seed) {
    Dice dice{seed};
    lp::Problem p = any_lp(dice);
    if (hr::IntegerSolver<Solver> && seed % 2 == 0) p.integers = {0};
    solved += lp::solve(Solver{.limits = {.seconds = 100}}, p).feasible ? 1 : 0;
  }
  std::fflush(nullptr);
  dup2(saved[0], STDOUT_FILENO);
  dup2(saved[1], STDERR_FILENO);
  for (const int descriptor : saved) close(descriptor);
  CHECK(solved > 0);
  CHECK(lseek(fileno(capture), 0, SEEK_END) == 0);
  std::fclose(capture);
  CHECK((std::signal(SIGINT, previous) == on_interrupt));
}

#ifdef HEADRACE_HAS_GLPK
TEST_CASE("an error inside GLPK is thrown, and GLPK works afterwards") {
  lp::Problem p;
  p.add_column({0, 5}, -1);
  p.add_row({.upper = 4}, {{0, 1}, {0, 1}});  // unprepared, a repeated entry makes GLPK abort
  CHECK_THROWS_AS(static_cast<void>(hr::Glpk{}(lp::view_of(p))), hr::SolverError);
  CHECK(lp::solve(hr::Glpk{}, p).objective == near(-2));
}
#endif

}  // namespace lp_test
