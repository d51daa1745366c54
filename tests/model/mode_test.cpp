

#include <functional>
#include <utility>

#include "support/models.hpp"
#include "support/solvers.hpp"

namespace {

/// Clp, which counts its runs and those that were given a basis.
struct WatchedClp {
  int runs = 0;
  int warm_runs = 0;

  hr::lp::Result operator()(const hr::lp::ProblemView& view, const hr::lp::Basis& basis = {}) {
    ++runs;
    warm_runs += basis.empty() ? 0 : 1;
    return hr::Clp{}(view, basis);
  }
};

/// A mode of a user's own, with a result of its own.
struct ClaimedMinusEarned {
  double factor = 1;

  [[nodiscard]] double run(const hr::Model& model, hr::lp::Session& session) const {
    const hr::Solution solution = model.solve(session);
    return factor * (solution.objective() - solution.true_objective());
  }
};

/// Options with a helper of their own, which happens to have the name of a mode's member.
struct Study : hr::Refine {
  [[nodiscard]] hr::Solution run(const hr::Model& model, hr::lp::Session& session) const {
    return model.solve(session, *this);
  }
};

/// Power is a cost, so one LP takes its chord, 28/30 a unit. A release of 10 truly costs 12.
SmallDam dam_that_pays_for_power() {
  SmallDam dam;
  dam.model.require(dam.release[0] + dam.release[1] >= 10);
  dam.model.minimize(dam.power[0] + 2 * dam.power[1]);
  return dam;
}

}  // namespace

static_assert(hr::SolveMode<hr::LinearizeOnce> && hr::SolveMode<hr::Refine> &&
              hr::SolveMode<hr::Exact> && hr::SolveMode<hr::Conservative>);
static_assert(!hr::SolveMode<hr::Clp>);

TEST_CASE("a user's own mode runs with a solver or a session, and gives its own result") {
  const SmallDam dam = dam_that_pays_for_power();
  CHECK(dam.model.solve(hr::Clp{}, ClaimedMinusEarned{3}) == near(28 - 36));
  hr::lp::Session session{hr::Clp{}};
  CHECK(dam.model.solve(session, ClaimedMinusEarned{}) == near(28.0 / 3 - 12));
}

TEST_CASE("the default mode is one linearization") {
  const SmallDam dam = dam_that_pays_for_power();
  CHECK(dam.model.solve(hr::Clp{}).objective() == near(28.0 / 3));
  CHECK(dam.model.solve(hr::Clp{}, hr::LinearizeOnce{}).objective() == near(28.0 / 3));
}

TEST_CASE("a conservative solve and a bracket start from the basis in their session") {
  SmallDam dam;
  dam.maximize_revenue();
  WatchedClp clp;
  hr::lp::Session session{std::ref(clp)};
  CHECK(dam.model.solve(session, hr::Conservative{}).objective() == near(2400));
  const hr::Bracket bracket = dam.model.bracket(session);
  CHECK(bracket.optimum.lower == near(2400));
  CHECK(bracket.optimum.upper == near(2400));
  CHECK(clp.runs == 3);
  CHECK(clp.warm_runs == 2);
}

TEST_CASE("a solver is copied unless it is lent, and a session is always lent") {
  SmallDam dam;
  dam.maximize_revenue();
  WatchedClp clp;
  CHECK(dam.model.solve(clp).objective() == near(2400));
  CHECK(dam.model.solve(std::as_const(clp), hr::Refine{}).objective() == near(2400));
  CHECK(clp.runs == 0);
  CHECK(dam.model.solve(std::ref(clp)).objective() == near(2400));
  CHECK(clp.runs == 1);

  hr::lp::Session session{hr::Clp{}};
  CHECK(dam.model.solve(std::ref(session)).objective() == near(2400));

  CHECK(dam.model.diagnose(session).cause == hr::Cause::none);
}

TEST_CASE_TEMPLATE("options in braces pick their mode", Solver, INTEGER_SOLVERS) {
  const SmallDam dam = dam_that_pays_for_power();
  hr::lp::Session session{Solver{}};
  const hr::Refine options{.starts = 2};
  for (const hr::Solution& refined :
       {dam.model.solve(Solver{}, {.starts = 4}), dam.model.solve(session, {.starts = 4}),
        dam.model.solve(session, {1e-6, 50}), dam.model.solve(session, std::cref(options))}) {
    CHECK(refined.objective() == near(12));
    CHECK(refined.lp_solves() > 1);
  }
  for (const hr::Solution& exact :
       {dam.model.solve(Solver{}, {.max_rounds = 1}),
        dam.model.solve(session, {.encoding = hr::Encoding::logarithmic})}) {
    CHECK(exact.objective() == near(12));
    CHECK(exact.lp_solves() == 1);
  }
}

TEST_CASE("a type that is derived from a built-in mode counts as that mode") {
  const SmallDam dam = dam_that_pays_for_power();
  hr::lp::Session session{hr::Clp{}};
  CHECK(Study{}.run(dam.model, session).objective() == near(12));
  CHECK(dam.model.solve(hr::Clp{}, Study{}).objective() == near(12));
}

TEST_CASE("solve takes template arguments, conversions and member pointers") {
  SmallDam dam;
  dam.maximize_revenue();
  const hr::Clp clp;
  const hr::Conservative safe;
  hr::lp::Session session{clp};
  hr::Solution (hr::Model::*once)(hr::lp::Session&) const = &hr::Model::solve;
  hr::Solution (hr::Model::*refined)(hr::lp::Session&, const hr::Refine&) const = &hr::Model::solve;
  for (const hr::Solution& solution :
       {dam.model.solve<hr::Clp>(clp), dam.model.solve<hr::Clp>(clp, {.starts = 2}),
        dam.model.solve(clp, std::cref(safe)), dam.model.solve({session}),
        dam.model.bracket<hr::Clp>(clp).relaxed, (dam.model.*once)(session),
        (dam.model.*refined)(session, {})}) {
    CHECK(solution.objective() == near(2400));
  }
}

TEST_CASE("a slot has the name that it was called with, whatever its formula then does to that") {
  SmallDam dam;
  std::string name = "doubled";
  const auto slot = dam.model.slot(name, pool_curve(), [&](int t) {
    name = std::to_string(t);
    return 2 * dam.release[t];
  });
  CHECK(dam.model.name(slot) == "doubled");
}

TEST_CASE("a series is given back as a variable only if it is one") {
  SmallDam dam;
  dam.model.set_bounds(dam.model.as_variable(hr::AnySeries{dam.release}), {1, 7});
  CHECK(dam.model.range(dam.release) == hr::Interval{1, 7});
  CHECK_ERROR(dam.model.as_variable(dam.power), "power is not a decision");
  CHECK_ERROR(SmallDam{}.model.as_variable(dam.release), "another model");
}
