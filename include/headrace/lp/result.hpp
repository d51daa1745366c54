/// What a solve gives back.
///
/// An adapter fills `status` and `values`, and whatever else it knows, for the view that it was
/// given. A `Session` completes the result and puts it in the caller's units and sense.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/number.hpp>

namespace headrace {

/// How a solve ended.
enum class Status : std::uint8_t {
  optimal,
  infeasible,
  unbounded,
  time_limit,
  iteration_limit,
  cancelled,
  stalled,  ///< a search can go no further, and has not shown that its point is an optimum
};

[[nodiscard]] constexpr std::string_view to_string(Status status) {
  if (status == Status::optimal) return "optimal";
  if (status == Status::infeasible) return "infeasible";
  if (status == Status::unbounded) return "unbounded";
  if (status == Status::cancelled) return "cancelled";
  if (status == Status::stalled) return "stalled";
  return status == Status::time_limit ? "time limit" : "iteration limit";
}

namespace lp {

/// Where a column's value, or a row's activity, stands in a simplex basis.
enum class Position : std::uint8_t {
  basic,
  lower,  ///< at its lower bound
  upper,  ///< at its upper bound
  zero,   ///< without bounds, and held at zero
};

/// A simplex basis. It has as many basic members as there are rows, and is blind to scaling.
struct Basis {
  std::vector<Position> columns{};
  std::vector<Position> rows{};

  [[nodiscard]] bool empty() const { return columns.empty() && rows.empty(); }
};

struct Result {
  Status status = Status::infeasible;
  double objective = 0;                 ///< meaningful only if `feasible`
  std::vector<double> values{};         ///< one for each column, or none
  std::vector<double> duals{};          ///< for each row, d(objective)/d(its active bound)
  std::vector<double> reduced_costs{};  ///< the same for each column
  Basis basis{};                        ///< empty if the solver has none
  double bound = -infinity;             ///< no solution is better than this
  std::int64_t iterations = 0;          ///< simplex iterations, where the solver counts them
  std::string message{};                ///< why the problem is infeasible, where that is plain
  bool feasible = false;                ///< set by the session: `values` satisfy the problem
  bool has_duals = false;               ///< set by the session: so for duals and reduced costs
};

/// Whether a basis has the given dimensions, and as many basic members as rows.
[[nodiscard]] inline bool fits(const Basis& basis, int columns, int rows) {
  const auto basic = [](const std::vector<Position>& positions) {
    return std::count(positions.begin(), positions.end(), Position::basic);
  };
  return std::cmp_equal(basis.columns.size(), columns) && std::cmp_equal(basis.rows.size(), rows) &&
         basic(basis.columns) + basic(basis.rows) == rows;
}

}  // namespace lp
}  // namespace headrace
