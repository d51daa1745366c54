/// The conformance suite's problems. Each is small or regular enough to solve on paper.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <headrace/lp/session.hpp>

namespace headrace::testing::detail {

using headrace::detail::fail;

/// min -3x - 5y with x <= 4, 2y <= 12, 3x + 2y <= 18. The optimum is -36, at (2, 6).
[[nodiscard]] lp::Problem two_products();

/// min -sum x, over a ring of 31 rows 4 x[i] + 2 x[i+1] + x[i+3] <= 7, which no presolve undoes.
///
/// The rows add up to 7 sum x <= 7 * 31, and x = 1 attains it with every column basic.
[[nodiscard]] lp::Problem ring();
inline constexpr double ring_optimum = -31;

struct KnownAnswer {
  std::string name{};
  lp::Problem problem{};
  Status status = Status::optimal;
  double objective = 0;
  std::vector<double> values{};
  std::vector<double> duals{};
  std::vector<double> reduced_costs{};
};

[[nodiscard]] std::vector<KnownAnswer> known_answers();

struct Edit {
  std::string_view name{};
  void (*apply)(lp::Problem&) = nullptr;
  double optimum = 0;
};

/// Edits of `two_products`, each on top of the last, and each of which moves the optimum.
[[nodiscard]] std::vector<Edit> edits();

void expect(bool holds, std::string_view otherwise);

void expect_status(const lp::Result& result, Status known);

void expect_answer(const lp::Result& result, const KnownAnswer& known);

/// For a result that comes straight from an adapter, and so need not hold its objective.
void expect_raw_optimum(const lp::Result& result, const lp::Problem& problem, double known,
                        std::string_view change = {});

void check_sequence(lp::Session session);

}  // namespace headrace::testing::detail

#ifndef HEADRACE_COMPILED
#include <headrace/testing/detail/conformance_cases.ipp>
#endif
