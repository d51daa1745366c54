/// The checks that every solver adapter must pass, for any test framework.
///
///     const hr::testing::ConformanceReport report = hr::testing::check_conformance(MySolver{});
///     CHECK_MESSAGE(report.passed(), report.to_string());
///
/// Most checks go through a session, as real use does. Those of warm starts and edits call the
/// adapter directly, because a session would hide a fault there by solving again from nothing.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <headrace/lp/session.hpp>
#include <headrace/testing/detail/conformance_cases.hpp>

namespace headrace::testing {

/// How one check ended.
enum class Outcome : std::uint8_t {
  passed,   ///< the answer was right
  failed,   ///< the answer was wrong, or an exception came out
  skipped,  ///< the check needs a capability that was not claimed
};

/// The result of one check.
struct ConformanceCheck {
  std::string name{};                 ///< the fact that it tests
  Outcome outcome = Outcome::passed;  ///< how it ended
  std::string detail{};               ///< what went wrong, or which capability is missing
};

/// The results of a whole suite.
struct ConformanceReport {
  std::vector<ConformanceCheck> checks{};  ///< in the order in which they ran

  /// Whether none failed. A skipped check is no failure.
  [[nodiscard]] bool passed() const;

  /// A line for each check.
  [[nodiscard]] std::string to_string() const;
};

namespace detail {

/// Runs a check, which throws if it fails. An empty one is skipped for want of `capability`.
[[nodiscard]] ConformanceCheck run_check(std::string name, std::string_view capability,
                                         const std::function<void()>& check);

template <WarmStartSolver S>
void check_warm_start(S& solver) {
  const lp::Problem problem = ring();
  const lp::ProblemView view = lp::view_of(problem);
  const lp::Result cold = solver(view);
  expect(lp::fits(cold.basis, view.columns(), view.rows()), "the result holds no valid basis");
  const lp::Result warm = solver(view, cold.basis);
  expect_raw_optimum(warm, problem, ring_optimum);
  expect(warm.iterations == 0, "it iterates although it was given the optimal basis");
}

template <EditableSolver S>
void check_edits(S& solver) {
  lp::Problem problem = two_products();
  auto loaded = solver.load(lp::view_of(problem));
  const lp::Result first = loaded.solve();
  expect_raw_optimum(first, problem, -36);
  for (const Edit& edit : edits()) {
    const lp::Problem before = problem;
    edit.apply(problem);
    const lp::ProblemView view = lp::view_of(problem);
    loaded.update(view, lp::changes_between(lp::view_of(before), view));
    expect_raw_optimum(loaded.solve(), problem, edit.optimum, edit.name);
  }
}

template <LimitedSolver S>
void check_iteration_limit(S solver) {
  solver.limits = {.iterations = 1};
  expect_status(lp::solve(solver, ring()), Status::iteration_limit);
}

}  // namespace detail

/// Puts problems with known answers to a solver. A failure, or an exception, goes in the report.
template <Solver S>
[[nodiscard]] ConformanceReport check_conformance(S&& solver) {
  using Plain = std::remove_cvref_t<S>;
  ConformanceReport report;
  const auto add = [&](std::string name, std::string_view capability,
                       const std::function<void()>& check) {
    report.checks.push_back(detail::run_check(std::move(name), capability, check));
  };

  for (const detail::KnownAnswer& known : detail::known_answers()) {
    const bool needs_integers = !known.problem.integers.empty();
    std::function<void()> check;
    if ((!needs_integers || IntegerSolver<S>) && (known.duals.empty() || DualSolver<S>)) {
      check = [&] { detail::expect_answer(lp::solve(solver, known.problem), known); };
    }
    add(known.name, needs_integers ? "IntegerSolver" : "DualSolver", check);
  }
  add("solves a sequence of problems", {},
      [&] { detail::check_sequence(lp::Session{std::ref(solver)}); });

  std::function<void()> warm_start;
  std::function<void()> edits;
  std::function<void()> limit;
  if constexpr (WarmStartSolver<S>) warm_start = [&] { detail::check_warm_start(solver); };
  if constexpr (EditableSolver<S>) edits = [&] { detail::check_edits(solver); };
  if constexpr (LimitedSolver<Plain> && std::copy_constructible<Plain>) {
    limit = [&] { detail::check_iteration_limit<Plain>(solver); };
  }
  add("starts from a basis", "WarmStartSolver", warm_start);
  add("applies edits in place", "EditableSolver", edits);
  add("stops at an iteration limit", "LimitedSolver that can be copied", limit);
  return report;
}

}  // namespace headrace::testing

#ifndef HEADRACE_COMPILED
#include <headrace/testing/detail/conformance.ipp>
#endif
