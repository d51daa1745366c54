// What is refused, repaired and scaled before a solver sees a problem.
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include <headrace/lp/prepare.hpp>

#include "random_problems.hpp"
#include "support/check.hpp"

namespace lp_test {
namespace {

lp::Problem one_balance() {
  lp::Problem p;
  p.add_column({0, 10}, 1);
  p.add_column({0, 20}, 2);
  p.add_row({5, 5}, {{0, 1}, {1, -1}});
  return p;
}

lp::Names balance_names() { return {{"release[0]", "spill[0]"}, {"balance[0]"}}; }

/// The error, or else the infeasibility, that a change to `one_balance` brings.
std::string objection_to(void (*change)(lp::Problem&)) {
  lp::Problem p = one_balance();
  change(p);
  try {
    return "infeasible " + lp::prepare(p, balance_names).infeasibility;
  } catch (const hr::Error& error) {
    return std::string{"error "} + error.what();
  }
}

}  // namespace

#define CHECK_OBJECTION(change, ...) \
  check_mentions(objection_to([](lp::Problem& p) { change; }), __VA_ARGS__)

TEST_CASE("a number that is NaN or out of range is refused by name") {
  CHECK_OBJECTION(p.cost[1] = NAN, "error spill[0]", "cost");
  CHECK_OBJECTION(p.cost[1] = 1e26, "error spill[0]", "1e+26", "other units");
  CHECK_OBJECTION(p.cost[0] = -infinity, "error release[0]");
  CHECK_OBJECTION(p.column_upper[0] = NAN, "error release[0]", "bounds");
  CHECK_OBJECTION(p.column_lower[0] = p.column_upper[0] = infinity, "error release[0]");
  CHECK_OBJECTION(p.row_lower[0] = NAN, "error balance[0]");
  CHECK_OBJECTION(p.row_upper[0] = -1e20, "error balance[0]");
  CHECK_OBJECTION(p.entry_value[1] = NAN, "error balance[0]", "spill[0]");
  CHECK_OBJECTION(p.entry_value[1] = 1e300, "error balance[0]", "spill[0]");
  CHECK_OBJECTION(p.offset = NAN, "error objective", "constant");
}

TEST_CASE("arrays that do not fit together are refused") {
  CHECK_OBJECTION(p.entry_column[0] = 2, "error balance[0]", "column 2");
  CHECK_OBJECTION(p.entry_column[0] = -1, "error balance[0]", "column -1");
  CHECK_OBJECTION(p.integers = {7}, "error", "column 7");
  CHECK_OBJECTION(p.column_lower.pop_back(), "error", "1 lower");
  CHECK_OBJECTION(p.row_start.clear(), "error", "close_row");
  CHECK_OBJECTION(p.add_entry(0, 1), "error", "close_row");
  CHECK_OBJECTION(p.close_row({}); p.row_start[1] = 9, "error", "row_start");
}

TEST_CASE("plain infeasibility names its row or column") {
  CHECK_OBJECTION(p.column_lower[1] = 21, "infeasible spill[0]", "21", "20");
  CHECK_OBJECTION(p.row_lower[0] = 5.001, "infeasible balance[0]", "5.001");
  CHECK_OBJECTION(p.add_row({.lower = 1}, {}), "infeasible row 1", "no variables");
  CHECK_OBJECTION(p.entry_column[1] = 0, "infeasible balance[0]", "no variables");
  CHECK_OBJECTION(p.integers = {0}; p.column_lower[0] = 0.2;
                  p.column_upper[0] = 0.8, "infeasible release[0]", "whole");
}

TEST_CASE("numbers that no units can reconcile are refused") {
  lp::Problem p = one_balance();
  p.entry_value = {1e19, 1e-10};
  p.add_row({1, 1}, {{0, 1e-10}, {1, 1e19}});
  CHECK_ERROR(lp::prepare(p, balance_names), "balance[0]", "too large", "closer together");
}

TEST_CASE("a tidy problem is neither copied nor scaled nor named") {
  lp::Problem p = one_balance();
  p.sense = lp::Sense::maximize;
  const double* entries = p.entry_value.data();
  const double* costs = p.cost.data();
  int calls = 0;
  const lp::Prepared prepared = lp::prepare(std::move(p), [&] {
    ++calls;
    return lp::Names{};
  });
  CHECK(prepared.view().entry_value.data() == entries);
  CHECK(prepared.view().cost.data() == costs);
  CHECK(prepared.problem.cost == std::vector<double>{-1, -2});
  CHECK(prepared.scaling.none());
  CHECK(calls == 0);
}

TEST_CASE("a repeated entry is found wherever it stands in a row of any length") {
  for (const int length : {2, 9, 24, 25, 200}) {
    for (int repeated = 0; repeated < length; repeated += 1 + length / 10) {
      lp::Problem p;
      for (int j = 0; j < length; ++j) p.add_entry(length - 1 - p.add_column({0, 1}), 1);
      p.add_entry(repeated, 2);
      p.close_row({0, 1});
      const lp::Problem merged = lp::prepare(p).problem;
      REQUIRE(merged.entries() == length);
      CHECK(merged.entry_value[length - 1 - repeated] == 3);
    }
  }
}

TEST_CASE("a bound of 1e20 is no bound, and those of an integer become whole") {
  lp::Problem p = one_balance();
  p.column_lower = {-1e20, 0.5};
  p.column_upper = {1e30, 0.1 + 0.7 + 1.2 - 4e-16};
  p.integers = {1, 1};
  const lp::Problem tidy = lp::prepare(p).problem;
  CHECK(tidy.column_lower == std::vector<double>{-infinity, 1});
  CHECK(tidy.column_upper == std::vector<double>{infinity, 2});
  CHECK(tidy.integers == std::vector<int>{1});
}

TEST_CASE("scaling undoes wild units, changes no digit and leaves integers alone") {
  Dice dice{1};
  lp::Problem plain = solvable_lp(dice, 30, 40);
  plain.integers = {3};
  const lp::Problem given = in_other_units(lp::prepare(plain).problem, dice, 9);
  const lp::Prepared prepared = lp::prepare(given);
  const lp::Scaling& scaling = prepared.scaling;
  CHECK(scaling.column(3) == 1);
  REQUIRE(prepared.problem.entries() == given.entries());
  for (int i = 0; i < given.rows(); ++i) {
    for (int k = given.row_start[i]; k < given.row_start[i + 1]; ++k) {
      const double scaled = prepared.problem.entry_value[k];
      CHECK(std::abs(std::log10(std::abs(scaled))) < 3);
      CHECK(scaled / scaling.row(i) / scaling.column(given.entry_column[k]) ==
            given.entry_value[k]);
    }
  }
}

}  // namespace lp_test
