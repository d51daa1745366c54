/// What a solve gives back.
///
/// An adapter fills `status` and `values`, and whatever else it knows, for the view that it was
/// given. A `Session` completes the result and puts it in the caller's units and sense.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/number.hpp>

namespace headrace {

/// How a solve ended.
enum class Status : std::uint8_t {
  optimal,          ///< an optimum was found, within the tolerances
  infeasible,       ///< no point satisfies the constraints, or for a local search, none was found
  unbounded,        ///< the objective can improve without end
  time_limit,       ///< the time ran out. There may still be a feasible point
  iteration_limit,  ///< the iterations, nodes or rounds ran out. There may be a feasible point
  cancelled,        ///< a progress callback returned false
  stalled,          ///< a search can go no further, and has not shown that its point is an optimum
};

/// The status in words, such as "optimal" or "time limit".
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
  basic,  ///< in the basis, and so free to lie between its bounds
  lower,  ///< at its lower bound
  upper,  ///< at its upper bound
  zero,   ///< without bounds, and held at zero
};

/// A simplex basis. It has as many basic members as there are rows, and is blind to scaling.
struct Basis {
  std::vector<Position> columns{};  ///< the position of each column
  std::vector<Position> rows{};     ///< the position of each row

  /// Whether it holds no positions, which stands for having no basis.
  [[nodiscard]] bool empty() const { return columns.empty() && rows.empty(); }
};

/// The answer to a `Problem`. Check `feasible` before reading values, and `has_duals` before duals.
struct Result {
  Status status = Status::infeasible;   ///< how the solve ended
  double objective = 0;                 ///< the objective's value, meaningful only if `feasible`
  std::vector<double> values{};         ///< one for each column, or none
  std::vector<double> duals{};          ///< for each row, d(objective)/d(its active bound)
  std::vector<double> reduced_costs{};  ///< for each column, d(objective)/d(its active bound)
  Basis basis{};                        ///< empty if the solver has none
  double bound = -infinity;             ///< no solution is better than this
  std::int64_t iterations = 0;          ///< simplex iterations, where the solver counts them
  std::string message{};                ///< why the problem is infeasible, where that is plain
  bool feasible = false;                ///< set by the session: `values` satisfy the problem
  bool has_duals = false;  ///< set by the session: `duals` and `reduced_costs` can be read
};

namespace detail {

/// How many more basic members a basis has than rows. It is negative if there are too few.
[[nodiscard]] inline std::ptrdiff_t spare_members(const Basis& basis) {
  return std::count(basis.columns.begin(), basis.columns.end(), Position::basic) +
         std::count(basis.rows.begin(), basis.rows.end(), Position::basic) - std::ssize(basis.rows);
}

}  // namespace detail

/// Whether a basis has the given dimensions, and as many basic members as rows.
[[nodiscard]] inline bool fits(const Basis& basis, int columns, int rows) {
  return std::cmp_equal(basis.columns.size(), columns) && std::cmp_equal(basis.rows.size(), rows) &&
         detail::spare_members(basis) == 0;
}

}  // namespace lp
}  // namespace headrace
