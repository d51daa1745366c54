/// Carries a basis over to an edited problem, and to and from a solver's own codes.
#pragma once

#include <array>
#include <cstddef>

#include <headrace/lp/result.hpp>
#include <headrace/lp/view.hpp>

namespace headrace::lp::detail {

/// The basis for a problem with other bounds and appended rows or columns. Empty if it shrank.
[[nodiscard]] Basis carried_over(Basis basis, const ProblemView& view);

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

}  // namespace headrace::lp::detail

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/basis.ipp>
#endif
