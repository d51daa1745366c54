// Limits, threads, signals and silence: how adapters behave inside someone else's program.
#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <string>
#include <thread>
#include <vector>

#include <headrace/lp/session.hpp>

#include "lp/random_problems.hpp"
#include "support/check.hpp"
#include "support/osi.hpp"
#include "support/printed.hpp"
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

/// A few steps with thousands of pieces each, so wide that Clp would try its sprint.
lp::Problem many_pieces() {
  constexpr int steps = 24;
  constexpr int pieces = 2000;
  lp::Problem p{.sense = lp::Sense::maximize};
  for (int t = 0; t < 2 * steps; ++t) p.add_column({0, t < steps ? 100.0 : 1000.0});
  for (int t = 0; t < steps; ++t) {
    p.add_entry(t, -1);
    for (int k = 0; k < pieces; ++k)
      p.add_entry(p.add_column({0, 100.0 / pieces}, (30 + t % 7) * (1 - 0.5 * k / pieces)), 1);
    p.close_row({0, 0});
    if (t > 0) p.add_entry(steps + t - 1, -1);
    p.add_row({40, 40}, {{steps + t, 1}, {t, 1}});
  }
  return p;
}

void on_interrupt(int /*signal*/) {}

}  // namespace

TEST_CASE_TEMPLATE("bad limits are refused, and extreme ones are taken", Solver,
                   ALL_SOLVERS AND_OSI) {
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

TEST_CASE_TEMPLATE("an LP stops when it has no time", Solver, ALL_SOLVERS AND_OSI) {
  Dice dice{1};
  const lp::Result result =
      lp::solve(Solver{.limits = {.seconds = 0}}, solvable_lp(dice, 1500, 1500));
  CHECK(result.status == hr::Status::time_limit);
  CHECK_FALSE(result.has_duals);
}

TEST_CASE_TEMPLATE("a search stops at a limit with a solution and a bound", Solver,
                   ALL_SOLVERS AND_OSI) {
  if (!hr::IntegerSolver<Solver>) return;
  const lp::Problem p = market_split();
  const lp::Result result = lp::solve(Solver{.limits = {.iterations = 200}}, p);
  CHECK(result.status == hr::Status::iteration_limit);
  REQUIRE(result.feasible);
  CHECK(worst_miss(p, result.values) < 1e-6);
  CHECK((knows_bound<Solver> ? Interval{-1e-6, result.objective - 0.5}.contains(result.bound)
                             : result.bound == -infinity));
  for (const double seconds : {0.0, 0.05}) {
    CHECK(lp::solve(Solver{.limits = {.seconds = seconds}}, p).status == hr::Status::time_limit);
  }
}

TEST_CASE_TEMPLATE("a search that ends within a wide gap claims no false bound", Solver,
                   ALL_SOLVERS AND_OSI) {
  for (int seed = 0; hr::IntegerSolver<Solver> && seed < 12; ++seed) {
    CAPTURE(seed);
    Dice dice{seed};
    lp::Problem p{.sense = lp::Sense::maximize};  // a knapsack, solved by dynamic programming
    constexpr int room = 400;
    std::vector<double> best(room + 1);
    for (int j = 0; j < 30; ++j) {
      const int weight = dice.whole(20, 60);
      const double value = weight + dice.real(0, 9);
      p.integers.push_back(p.add_column({0, 1}, value));
      p.add_entry(j, weight);
      for (int w = room; w >= weight; --w) best[w] = std::max(best[w], best[w - weight] + value);
    }
    p.close_row({.upper = room});
    const lp::Result result = seed % 2 == 0 ? lp::solve(Solver{.limits = {.gap = 0.2}}, p)
                                            : lp::Session{Solver{}}.solve_within({.gap = 0.2}, p);
    CHECK(result.status == hr::Status::optimal);
    CHECK(Interval{best[room] - 1e-6, 1.3 * best[room]}.contains(result.bound));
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

TEST_CASE_TEMPLATE("threads solve at once, and a session may change threads", Solver,
                   ALL_SOLVERS AND_OSI) {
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

TEST_CASE_TEMPLATE("a solve prints nothing and leaves SIGINT's handler", Solver,
                   ALL_SOLVERS AND_OSI) {
  const auto previous = std::signal(SIGINT, on_interrupt);
  int solved = 0;
  const std::string printed = printed_by([&] {
    for (int seed = 0; seed < 40; ++seed) {
      Dice dice{seed};
      lp::Problem p = any_lp(dice);
      if (hr::IntegerSolver<Solver> && seed % 2 == 0) p.integers = {0};
      solved += lp::solve(Solver{.limits = {.seconds = 100}}, p).feasible ? 1 : 0;
    }
    if (std::is_same_v<Solver, hr::Clp>)
      solved += Solver{}(lp::view_of(many_pieces())).values.empty() ? 0 : 1;
  });
  CHECK(solved > 0);
  CHECK(printed == "");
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

TEST_CASE("a host that uses GLPK keeps its hooks and its problems, also after an error") {
  int lines = 0;
  glp_term_hook([](void* count, const char*) { return ++*static_cast<int*>(count); }, &lines);
  glp_prob* const own = glp_create_prob();
  glp_add_rows(own, 3);
  lp::Problem p;
  p.add_column({0, 5}, -1);
  p.add_row({.upper = 4}, {{0, 1}, {0, 1}});
  CHECK(lp::solve(hr::Glpk{}, p).objective == near(-2));
  CHECK_THROWS_AS(static_cast<void>(hr::Glpk{}(lp::view_of(p))), hr::SolverError);
  CHECK(lines == 0);
  glp_printf("the host's own line\n");
  CHECK(lines == 1);
  CHECK(glp_get_num_rows(own) == 3);
  glp_free_env();
}
#endif

}  // namespace lp_test
