// What a session makes of adapters that are minimal, flaky or wrong.
#include <cmath>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include <headrace/lp/session.hpp>
#include <headrace/solvers/clp.hpp>

#include "random_problems.hpp"
#include "support/check.hpp"

namespace lp_test {
namespace {

using hr::Status;

/// max x + 2y with x + y <= 4 and both in [0, 3]: 7, at (1, 3).
lp::Problem shared_pipe() {
  lp::Problem p{.sense = lp::Sense::maximize};
  p.add_column({0, 3}, 1);
  p.add_column({0, 3}, 2);
  p.add_row({.upper = 4}, {{0, 1}, {1, 1}});
  return p;
}

lp::Result solve_with_answer(const lp::Result& answer) {
  return lp::solve([&](const lp::ProblemView&) { return answer; }, shared_pipe(),
                   [] { return lp::Names{{"x", "y"}, {"pipe"}}; });
}

/// Clp, with a record of how it was called.
struct Spy {
  int loads = 0;
  int bases = 0;
  bool fail_after_edit = false;
  lp::Changes changes{};

  struct Loaded {
    Spy* spy;
    decltype(hr::Clp{}.load({})) inner;

    void start_from(const lp::Basis& basis) {
      ++spy->bases;
      inner.start_from(basis);
    }
    void update(const lp::ProblemView& view, const lp::Changes& news) {
      if (spy->fail_after_edit) throw hr::SolverError{"lost its way"};
      spy->changes = news;
      inner.update(view, news);
    }
    lp::Result solve() { return inner.solve(); }
  };

  Loaded load(const lp::ProblemView& view) {
    ++loads;
    return {this, hr::Clp{}.load(view)};
  }
  lp::Result operator()(const lp::ProblemView& view) const { return hr::Clp{}(view); }
};

static_assert(hr::EditableSolver<Spy> && !hr::WarmStartSolver<Spy> && !hr::LimitedSolver<Spy>);
static_assert(hr::DualSolver<const hr::Clp&> && !hr::IntegerSolver<hr::Clp> && !hr::Solver<int>);

}  // namespace

TEST_CASE("a mutable lambda that cannot be copied is a solver") {
  auto solver = [calls = std::make_unique<int>()](const lp::ProblemView& view) mutable {
    calls.reset();
    return lp::Result{.status = Status::optimal, .values = hr::Clp{}(view).values};
  };
  CHECK(lp::solve(solver, shared_pipe()).objective == near(7));
  const lp::Result result = lp::Session{std::move(solver)}.solve(shared_pipe());
  CHECK(result.objective == near(7));
  CHECK(result.bound == near(7));
  CHECK_FALSE(result.has_duals);
}

TEST_CASE("integers sent to an LP solver are refused with a remedy") {
  lp::Problem p = shared_pipe();
  p.integers = {1};
  CHECK_ERROR(lp::solve(hr::Clp{}, p, [] { return lp::Names{{"x", "unit_on"}}; }), "unit_on",
              "hr::Cbc");
}

TEST_CASE("a malformed or false answer is a SolverError") {
  const auto optimum = [](std::vector<double> values, std::vector<double> duals = {}) {
    return solve_with_answer(
        {.status = Status::optimal, .values = std::move(values), .duals = std::move(duals)});
  };
  CHECK_THROWS_AS(optimum({}), hr::SolverError);
  CHECK_ERROR(optimum({1}), "1 values", "2 were due");
  CHECK_ERROR(optimum({1, NAN}), "not finite");
  CHECK_ERROR(optimum({1, 3}, {1, 1}), "2 duals");
  CHECK_ERROR(optimum({3, 3}), "pipe misses its bound by 2");
  CHECK_ERROR(optimum({0, 4}), "y misses its bound by 1");
  CHECK_THROWS_AS(solve_with_answer({.status = Status::unbounded}), hr::SolverError);
}

TEST_CASE("noise beyond a bound is clipped, and no zero is negative") {
  const lp::Result result =
      solve_with_answer({.status = Status::optimal, .values = {-0.0, 3 + 1e-9}, .duals = {0.0}});
  CHECK(result.values == std::vector<double>{0, 3});
  CHECK_FALSE(std::signbit(result.values[0]));
  CHECK_FALSE(std::signbit(result.duals[0]));
}

TEST_CASE("at a limit, values are kept only if they are feasible") {
  const lp::Result kept = solve_with_answer({.status = Status::time_limit, .values = {1, 1}});
  CHECK(kept.feasible);
  CHECK(kept.objective == 3);
  CHECK(kept.bound == infinity);
  const lp::Result lost = solve_with_answer({.status = Status::time_limit, .values = {3, 3}});
  CHECK(lost.status == Status::time_limit);
  CHECK_FALSE(lost.feasible);
  CHECK(lost.values.empty());
}

TEST_CASE("a wrong answer to the scaled problem is followed by the unscaled one") {
  lp::Problem p = shared_pipe();
  p.entry_value = {1e5, 1e5};
  p.row_upper = {4e5};
  const auto fussy = [](const lp::ProblemView& view) {
    lp::Result result = hr::Clp{}(view);
    if (view.entry_value[0] != 1e5) result.values[0] += 1e4;
    return result;
  };
  const lp::Result result = lp::solve(fussy, p);
  CHECK(result.objective == near(7));
  CHECK(result.duals[0] * 1e5 == near(1));
}

TEST_CASE("a solver that calls an unbounded problem infeasible is corrected") {
  const auto vague = [](const lp::ProblemView& view) {
    const lp::Result result = hr::Clp{}(view);
    return result.status == Status::optimal ? result : lp::Result{.status = Status::infeasible};
  };
  lp::Problem p = shared_pipe();
  p.column_lower[0] = -infinity;
  p.column_upper[1] = infinity;
  CHECK(lp::solve(vague, p).status == Status::unbounded);
}

TEST_CASE("a session edits in place, reloads for new rows and recovers from a failed edit") {
  Spy spy;
  lp::Session session{std::ref(spy)};
  lp::Problem p = shared_pipe();
  p.entry_value = {1e5, 1e5};  // so that the second solve has scale factors to keep
  p.row_upper = {4e5};
  CHECK(session.solve(p).objective == near(7));

  p.entry_value[0] = 2e5;
  p.cost[1] = 3;
  CHECK(session.solve(p).objective == near(9.5));
  CHECK(spy.loads == 1);
  CHECK(spy.changes.costs == std::vector<int>{1});
  CHECK(spy.changes.entries.size() == 1);
  CHECK(spy.changes.row_bounds.size() + spy.changes.column_bounds.size() == 0);

  p.add_row({.upper = 2}, {{1, 1}});
  CHECK(session.solve(p).objective == near(7));
  CHECK(spy.loads == 2);
  CHECK(spy.bases == 1);

  spy.fail_after_edit = true;
  p.row_upper[1] = 1;
  CHECK(session.solve(p).objective == near(4.5));
  CHECK(spy.loads == 3);
}

TEST_CASE("a session is usable after a bad problem") {
  lp::Session session{hr::Clp{}};
  lp::Problem p = shared_pipe();
  CHECK(session.solve(p).objective == near(7));
  p.cost[0] = NAN;
  CHECK_ERROR(session.solve(p), "column 0");
  p.cost[0] = 3;
  CHECK(session.solve(p).objective == near(11));
}

}  // namespace lp_test

TEST_CASE("a warm answer whose duals deny it is solved again from nothing") {
  struct Lazy {
    hr::lp::Result operator()(const hr::lp::ProblemView& view,
                              const hr::lp::Basis& basis = {}) const {
      if (basis.empty()) return hr::Clp{}(view);
      return {.status = hr::Status::optimal, .values = {0, 0}, .duals = {0}};
    }
  };
  hr::lp::Problem p;
  p.add_column({0, 5}, -1);
  p.add_column({0, 5}, -2);
  p.add_row({.upper = 6}, {{0, 1}, {1, 1}});
  hr::lp::Session session{Lazy{}};
  CHECK(session.solve(p).objective == near(-11));
  p.row_upper[0] = 7;
  CHECK(session.solve(p).objective == near(-12));
}
