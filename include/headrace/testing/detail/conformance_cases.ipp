/// The definitions of `testing/detail/conformance_cases.hpp`.
#pragma once

#include <cmath>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/testing/detail/conformance_cases.hpp>

namespace headrace::testing::detail {

HEADRACE_INLINE lp::Problem two_products() {
  lp::Problem p;
  const int x = p.add_column({.lower = 0}, -3);
  const int y = p.add_column({.lower = 0}, -5);
  p.add_row({.upper = 4}, {{x, 1}});
  p.add_row({.upper = 12}, {{y, 2}});
  p.add_row({.upper = 18}, {{x, 3}, {y, 2}});
  return p;
}

HEADRACE_INLINE lp::Problem ring() {
  lp::Problem p;
  for (int i = 0; i < 31; ++i) {
    p.add_column({.lower = 0}, -1);
    p.add_row({.upper = 7}, {{i, 4}, {(i + 1) % 31, 2}, {(i + 3) % 31, 1}});
  }
  return p;
}

/// min x + 2y - z + w with x + y = 1, -4 <= x - y <= 3, z - x >= -9, x and y free, z <= -1,
/// w = 2, a free row and an empty one. So x = 2, y = -1, z = -1.
[[nodiscard]] inline lp::Problem every_kind_of_bound() {
  lp::Problem p;
  const int x = p.add_column({}, 1);
  const int y = p.add_column({}, 2);
  const int z = p.add_column({.upper = -1}, -1);
  p.add_column({2, 2}, 1);
  p.add_row({1, 1}, {{x, 1}, {y, 1}});
  p.add_row({-4, 3}, {{x, 1}, {y, -1}});
  p.add_row({.lower = -9}, {{z, 1}, {x, -1}});
  p.add_row({}, {{x, 1}, {z, 1}});
  p.add_row({.lower = -1}, {});
  return p;
}

/// max 8a + 11b + 6c + 4d with 5a + 7b + 4c + 3d <= 14, all binary: 21, where the LP has 22.
[[nodiscard]] inline lp::Problem knapsack() {
  lp::Problem p{.sense = lp::Sense::maximize};
  for (const double worth : {8, 11, 6, 4}) p.integers.push_back(p.add_column({0, 1}, worth));
  p.add_row({.upper = 14}, {{0, 5}, {1, 7}, {2, 4}, {3, 3}});
  return p;
}

/// Many of its fillings are within 1% of the best, which enumeration shows to be worth 1056.
[[nodiscard]] inline lp::Problem close_knapsack() {
  lp::Problem p{.sense = lp::Sense::maximize};
  for (int j = 0; j < 14; ++j) {
    const int weight = 100 + (37 * j * j + 11 * j) % 191;
    p.integers.push_back(p.add_column({0, 1}, weight + 7 * (j % 3)));
    p.add_entry(j, weight);
  }
  p.close_row({.upper = 1000});
  return p;
}

HEADRACE_INLINE std::vector<KnownAnswer> known_answers() {
  lp::Problem profit = two_products();
  profit.sense = lp::Sense::maximize;
  profit.cost = {3, 5};
  profit.offset = 4;

  lp::Problem impossible = two_products();
  impossible.add_row({.lower = 9}, {{0, 1}, {1, 1}});  // x + y is at most 8
  lp::Problem tempting = impossible;
  tempting.add_column({.lower = 0}, -1);

  lp::Problem endless;
  endless.add_column({.lower = 0}, -1);
  endless.add_column({.lower = 0});
  endless.add_row({-1, 1}, {{0, 1}, {1, -1}});
  lp::Problem endless_whole = endless;
  endless_whole.integers = {0};

  lp::Problem tiny{.sense = lp::Sense::maximize};
  tiny.add_row({.upper = 1e-6}, {{tiny.add_column({0, 1e6}, 1), 1e-10}});

  lp::Problem half{.integers = {0}};
  half.add_row({1, 1}, {{half.add_column({0, 5}), 2}});

  lp::Problem mixed = two_products();  // with 3x + 2y <= 17: -35 at x = 5/3, -33 at 1, -33.5 at 2
  mixed.row_upper[2] = 17;
  mixed.integers = {0};

  const Status optimal = Status::optimal;
  return {
      {"finds the optimum", two_products(), optimal, -36, {2, 6}},
      {"finds an optimum many pivots away", ring(), optimal, ring_optimum},
      {"maximizes with a constant", profit, optimal, 40, {2, 6}},
      {"honours every kind of bound", every_kind_of_bound(), optimal, 3, {2, -1, -1, 2}},
      {"solves in awkward units", tiny, optimal, 1e4, {1e4}},
      {"detects infeasibility", impossible, Status::infeasible},
      {"detects infeasibility beside a cost that runs away", tempting, Status::infeasible},
      {"detects unboundedness", endless, Status::unbounded},
      {"gives duals of a maximum", profit, optimal, 40, {}, {0, 1.5, 1}, {0, 0}},
      {"gives duals of every kind of bound",
       every_kind_of_bound(),
       optimal,
       3,
       {},
       {1.5, -0.5, 0, 0, 0},
       {0, 0, -1, 1}},
      {"solves a knapsack", knapsack(), optimal, 21, {0, 1, 1, 1}},
      {"does not stop at a solution that is nearly the best", close_knapsack(), optimal, 1056},
      {"mixes integers with other columns", mixed, optimal, -33.5, {2, 5.5}},
      {"detects that no integer fits", half, Status::infeasible},
      {"detects unboundedness with integers", endless_whole, Status::unbounded},
  };
}

HEADRACE_INLINE std::vector<Edit> edits() {
  return {
      {"a row bound", [](lp::Problem& p) { p.row_upper[2] = 21; }, -39},            // at (3, 6)
      {"a cost", [](lp::Problem& p) { p.cost[0] = -9; }, -58.5},                    // at (4, 4.5)
      {"a column bound", [](lp::Problem& p) { p.column_upper[1] = 4; }, -56},       // at (4, 4)
      {"a coefficient", [](lp::Problem& p) { p.entry_value[0] = 2; }, -38},         // at (2, 4)
      {"an entry that moves", [](lp::Problem& p) { p.entry_column[0] = 1; }, -63},  // at (7, 0)
  };
}

HEADRACE_INLINE void expect(bool holds, std::string_view otherwise) {
  if (!holds) fail("{}", otherwise);
}

inline void expect_number(double found, double known, std::string_view what) {
  if (std::abs(found - known) <= 1e-6 * (1 + std::abs(known))) return;
  fail("{} is {}, and should be {}", what, found, known);
}

inline void expect_numbers(const std::vector<double>& found, const std::vector<double>& known,
                           std::string_view what) {
  if (!known.empty() && found.size() != known.size()) fail("there is no {}", what);
  for (std::size_t k = 0; k < known.size(); ++k) {
    expect_number(found[k], known[k], fmt::format("{} {}", what, k));
  }
}

HEADRACE_INLINE void expect_status(const lp::Result& result, Status known) {
  if (result.status == known) return;
  fail("the status is {}, and should be {}", to_string(result.status), to_string(known));
}

HEADRACE_INLINE void expect_answer(const lp::Result& result, const KnownAnswer& known) {
  expect_status(result, known.status);
  if (known.status != Status::optimal) return;
  expect_number(result.objective, known.objective, "the objective");
  expect_numbers(result.values, known.values, "value");
  expect_numbers(result.duals, known.duals, "dual");
  expect_numbers(result.reduced_costs, known.reduced_costs, "reduced cost");
}

HEADRACE_INLINE void expect_raw_optimum(const lp::Result& result, const lp::Problem& problem,
                                        double known, std::string_view change) {
  expect_status(result, Status::optimal);
  expect(std::cmp_equal(result.values.size(), problem.columns()),
         "the result does not hold a value for each column");
  for (const double value : result.values)
    expect(std::isfinite(value), "the result holds values that are not finite");
  double objective = 0;
  for (int j = 0; j < problem.columns(); ++j) objective += problem.cost[j] * result.values[j];
  expect_number(objective, known,
                change.empty() ? "the objective" : fmt::format("after {}, the objective", change));
}

HEADRACE_INLINE void check_sequence(lp::Session session) {
  lp::Problem problem = two_products();
  expect_answer(session.solve(problem), {.objective = -36});
  for (const Edit& edit : edits()) {
    edit.apply(problem);
    expect_answer(session.solve(problem), {.objective = edit.optimum});
  }
  const int cap = problem.add_row({.upper = 5}, {{0, 1}});
  expect_answer(session.solve(problem), {.objective = -55});  // at (5, 2)
  problem.row_upper[cap] = -1;
  expect_status(session.solve(problem), Status::infeasible);
  expect_answer(session.solve(two_products()), {.objective = -36});
}

}  // namespace headrace::testing::detail
