// The conformance suite passes sound adapters, and fails each kind of broken one.
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include <headrace/testing.hpp>

#include "lp/random_problems.hpp"
#include "support/check.hpp"
#include "support/osi.hpp"
#include "support/solvers.hpp"

namespace lp_test {
namespace {

using hr::testing::check_conformance;

struct WrongDualSign {
  static constexpr bool gives_duals = true;
  lp::Result operator()(const lp::ProblemView& view) const {
    lp::Result result = hr::Clp{}(view);
    for (double& dual : result.duals) dual = -dual;
    return result;
  }
};

struct IgnoresIntegers : hr::Clp {
  static constexpr bool handles_integers = true;
};

struct IgnoresEdits : hr::Clp {
  struct Loaded {
    lp::Result first;
    void start_from(const lp::Basis& /*basis*/) {}
    void update(const lp::ProblemView& /*view*/, const lp::Changes& /*changes*/) {}
    lp::Result solve() { return first; }
  };
  Loaded load(const lp::ProblemView& view) const { return {(*this)(view)}; }
};

struct IgnoresBasisAndLimits {
  hr::Limits limits{};
  lp::Result operator()(const lp::ProblemView& view, const lp::Basis& /*basis*/ = {}) const {
    return hr::Clp{}(view);
  }
};

struct LosesValueWhenWarm {
  lp::Result operator()(const lp::ProblemView& view) const { return hr::Clp{}(view); }
  lp::Result operator()(const lp::ProblemView& view, const lp::Basis& basis) const {
    lp::Result result = hr::Clp{}(view, basis);
    if (!result.values.empty()) result.values[0] = std::numeric_limits<double>::quiet_NaN();
    return result;
  }
};

void check_fails(const hr::testing::ConformanceReport& report, const std::string& line) {
  CHECK_FALSE(report.passed());
  check_mentions(report.to_string(), "FAILED  " + line);
}

}  // namespace

TEST_CASE_TEMPLATE("every adapter conforms", Solver, ALL_SOLVERS AND_OSI) {
  const hr::testing::ConformanceReport report = check_conformance(Solver{});
  CHECK_MESSAGE(report.passed(), report.to_string());
  check_mentions(report.to_string(), "passed  gives duals", "passed  starts from a basis",
                 "passed  stops at an iteration limit");
}

TEST_CASE("a lambda conforms, and what it lacks is skipped") {
  const auto report = check_conformance([](const lp::ProblemView& view) {
    const lp::Result full = hr::Clp{}(view);
    return lp::Result{.status = full.status, .values = full.values};
  });
  CHECK_MESSAGE(report.passed(), report.to_string());
  check_mentions(report.to_string(), "passed  finds the optimum",
                 "skipped solves a knapsack: no IntegerSolver", "no DualSolver",
                 "no WarmStartSolver", "no EditableSolver", "no LimitedSolver");
}

TEST_CASE("broken adapters fail the check that is meant for them") {
  check_fails(check_conformance(WrongDualSign{}), "gives duals of a maximum: dual 1 is -1.5");
  check_fails(check_conformance(IgnoresIntegers{}), "solves a knapsack");
  check_fails(check_conformance(IgnoresEdits{}), "applies edits in place: after a row bound");
  check_fails(check_conformance(IgnoresBasisAndLimits{}), "starts from a basis");
  check_fails(check_conformance(IgnoresBasisAndLimits{}), "stops at an iteration limit");
  check_fails(check_conformance(LosesValueWhenWarm{}),
              "starts from a basis: the result holds values that are not finite");

  const auto merely_feasible = [](lp::ProblemView view) {
    const std::vector<double> zeros(view.columns());
    view.cost = zeros;
    return hr::Clp{}(view);
  };
  check_fails(check_conformance(merely_feasible), "finds the optimum: the objective is 0");
  const auto throwing = [](const lp::ProblemView&) -> lp::Result {
    throw std::runtime_error{"no licence"};
  };
  check_fails(check_conformance(throwing), "finds the optimum: no licence");
}

#ifdef HEADRACE_HAS_GLPK
TEST_CASE("an adapter that keeps a wide gap of its own does not conform") {
  struct Hasty : hr::Glpk {
    lp::Result operator()(const lp::ProblemView& view) const {
      return hr::Glpk{.limits = {.iterations = limits.iterations, .gap = 0.05}}(view);
    }
  };
  check_mentions(check_conformance(Hasty{}).to_string(), "FAILED  does not stop at a solution");
}
#endif

}  // namespace lp_test
