/// For an adapter: carrying a basis over to an edited problem, and to and from a solver's codes.
#pragma once

#include <array>
#include <cstddef>

#include <headrace/lp/result.hpp>
#include <headrace/lp/view.hpp>

namespace headrace::lp {

/// The basis for a problem with other bounds, or with appended rows or columns. Each member that is
/// not basic then rests on a bound that it has. The result is empty if the problem has shrunk.
[[nodiscard]] Basis carried_over(Basis basis, const ProblemView& view);

/// Translates between `Position` and the numbers that a solver has for it.
struct PositionCodes {
  std::array<int, 4> codes{};  ///< the solver's numbers for basic, lower, upper and zero

  /// The solver's number for a position.
  [[nodiscard]] constexpr int encode(Position position) const {
    return codes[static_cast<std::size_t>(position)];
  }
  /// The position for a number of the solver's. Any other, such as "fixed", stands for `lower`.
  [[nodiscard]] constexpr Position decode(int code) const {
    for (const Position position : {Position::basic, Position::upper, Position::zero}) {
      if (code == encode(position)) return position;
    }
    return Position::lower;
  }
};

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/basis.ipp>
#endif
