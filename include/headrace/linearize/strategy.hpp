/// The table that picks a method from a tag and a pressure.
///
///                  up                down              pinned
///     Concave      piecewise         line or tangent   line or tangent
///     Convex       line or tangent   piecewise         line or tangent
///     Nonconvex    line or tangent   line or tangent   line or tangent
///
/// Pieces are safe only where the pressure fills them in order, which is why a negative price
/// takes the other branch.
#pragma once

#include <cstdint>

#include <headrace/core/convexity.hpp>
#include <headrace/expr/handles.hpp>
#include <headrace/expr/nodes.hpp>
#include <headrace/expr/sum.hpp>

namespace headrace {

enum class Strategy : std::uint8_t {
  exact_line,       ///< the table is a line already
  piecewise,        ///< pieces fill in order. A line or a tangent is allowed too
  line_or_tangent,  ///< pieces would fill out of order
};

[[nodiscard]] constexpr Strategy strategy(Shape shape, Pressure pressure) {
  if (shape == Shape::linear) return Strategy::exact_line;
  const bool in_order = (shape == Shape::concave && pressure == Pressure::up) ||
                        (shape == Shape::convex && pressure == Pressure::down);
  return in_order ? Strategy::piecewise : Strategy::line_or_tangent;
}

template <Convexity Tag, Pressure Push>
inline constexpr Strategy strategy_for = strategy(Tag::shape, Push);

namespace detail {

/// Whether each forced method in an expression can work under a pressure, as far as types show.
template <Expression E, Pressure Push>
inline constexpr bool can_work = true;

template <Convexity Tag, Pressure Push>
inline constexpr bool can_work<ForcedTerm<Tag, Method::piecewise>, Push> =
    strategy_for<Tag, Push> != Strategy::line_or_tangent;

template <Expression Left, Expression Right, Pressure Push>
inline constexpr bool can_work<Sum<Left, Right>, Push> =
    can_work<Left, Push> && can_work<Right, Push>;

template <Expression Inner, Pressure Push>
inline constexpr bool can_work<Negated<Inner>, Push> = can_work<Inner, opposite(Push)>;

template <Expression Inner, Pressure Push>
inline constexpr bool can_work<Scaled<Inner>, Push> =
    can_work<Inner, Push> || can_work<Inner, opposite(Push)>;

template <Range R, Formula<Element<R>> Function, Pressure Push>
inline constexpr bool can_work<RangeSum<R, Function>, Push> =
    can_work<typename RangeSum<R, Function>::Addend, Push>;

}  // namespace detail
/// Does not compile if the types of an expression show that a method forced in it cannot work under
/// `Push`. Call it where you take an expression that a model will get later, as a `Policy` does.
template <Expression E, Pressure Push>
constexpr void assert_can_work() {
  static_assert(detail::can_work<E, Push>,
                "Pieces would fill out of order: piecewise() works only on a concave slot that is "
                "pushed up or a convex slot that is pushed down.");
}

}  // namespace headrace
