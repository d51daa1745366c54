/// Carries a basis over to an edited problem, and to and from a solver's own codes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <headrace/lp/result.hpp>
#include <headrace/lp/view.hpp>

namespace headrace::lp::detail {

/// Moves each member that is not basic to a bound that it has.
inline void rest_on_bounds(std::vector<Position>& positions, std::span<const double> lower,
                           std::span<const double> upper) {
  for (std::size_t k = 0; k < positions.size(); ++k) {
    Position& position = positions[k];
    if (position == Position::basic) continue;
    if (std::isfinite(upper[k]) && (position == Position::upper || std::isinf(lower[k]))) {
      position = Position::upper;
    } else {
      position = std::isfinite(lower[k]) ? Position::lower : Position::zero;
    }
  }
}

/// The basis for a problem with other bounds and appended rows or columns. Empty if it shrank.
[[nodiscard]] inline Basis carried_over(Basis basis, const ProblemView& view) {
  if (basis.empty() || basis.columns.size() > view.cost.size() ||
      basis.rows.size() > view.row_lower.size()) {
    return {};
  }
  basis.columns.resize(view.columns(), Position::lower);
  basis.rows.resize(view.rows(), Position::basic);
  rest_on_bounds(basis.columns, view.column_lower, view.column_upper);
  rest_on_bounds(basis.rows, view.row_lower, view.row_upper);
  return basis;
}

/// A solver's numbers for basic, lower, upper and zero.
struct PositionCodes {
  std::array<int, 4> codes{};

  [[nodiscard]] constexpr int encode(Position position) const {
    return codes[static_cast<std::size_t>(position)];
  }
  /// Any other code, such as "fixed", stands for `lower`.
  [[nodiscard]] constexpr Position decode(int code) const {
    for (const Position position : {Position::basic, Position::upper, Position::zero}) {
      if (code == encode(position)) return position;
    }
    return Position::lower;
  }
};

/// Whether a basis has the given dimensions, and as many basic members as rows.
[[nodiscard]] inline bool fits(const Basis& basis, int columns, int rows) {
  const auto basic = [](const std::vector<Position>& positions) {
    return std::count(positions.begin(), positions.end(), Position::basic);
  };
  return std::cmp_equal(basis.columns.size(), columns) && std::cmp_equal(basis.rows.size(), rows) &&
         basic(basis.columns) + basic(basis.rows) == rows;
}

}  // namespace headrace::lp::detail
