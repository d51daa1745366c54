/// The definitions of `lp/basis.hpp`.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/basis.hpp>

namespace headrace::lp {

namespace detail {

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

}  // namespace detail

HEADRACE_INLINE Basis carried_over(Basis basis, const ProblemView& view) {
  if (basis.empty() || basis.columns.size() > view.cost.size() ||
      basis.rows.size() > view.row_lower.size()) {
    return {};
  }
  basis.columns.resize(view.columns(), Position::lower);
  basis.rows.resize(view.rows(), Position::basic);
  detail::rest_on_bounds(basis.columns, view.column_lower, view.column_upper);
  detail::rest_on_bounds(basis.rows, view.row_lower, view.row_upper);
  return basis;
}

}  // namespace headrace::lp
