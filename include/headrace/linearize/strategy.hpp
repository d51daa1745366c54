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
#include <headrace/expr/nonlinear.hpp>
#include <headrace/expr/sum.hpp>

namespace headrace {

/// The methods that are valid for one shape under one pressure.
enum class Strategy : std::uint8_t {
  exact_line,       ///< the table is a line already
  piecewise,        ///< pieces fill in order. A line or a tangent is allowed too
  line_or_tangent,  ///< pieces would fill out of order
};

/// Looks up a shape and a pressure in the table at the top of this header.
[[nodiscard]] constexpr Strategy strategy(Shape shape, Pressure pressure) {
  if (shape == Shape::linear) return Strategy::exact_line;
  const bool in_order = (shape == Shape::concave && pressure == Pressure::up) ||
                        (shape == Shape::convex && pressure == Pressure::down);
  return in_order ? Strategy::piecewise : Strategy::line_or_tangent;
}

/// The strategy for a tag under a pressure, as a compile-time constant.
template <Convexity Tag, Pressure Push>
inline constexpr Strategy strategy_for = strategy(Tag::shape, Push);

namespace detail {

/// What the types of a term show to be wrong with it under a pressure.
enum Flaw : std::uint8_t {
  no_flaw = 0,
  disordered_pieces = 1,
  no_method = 2,
  needs_substitution = 4
};

/// The flaws of all the terms of an expression.
template <Expression E, Pressure Push>
inline constexpr unsigned flaws = no_flaw;

template <Convexity Tag, Pressure Push>
inline constexpr unsigned flaws<ForcedTerm<Tag, Method::piecewise>, Push> =
    strategy_for<Tag, Push> == Strategy::line_or_tangent ? disordered_pieces : no_flaw;

template <Curvature Tag, Served Serves, Pressure Push>
inline constexpr unsigned flaws<ListedTerm<Tag, Serves>, Push> =
    (Push == Pressure::up     ? Serves.up
     : Push == Pressure::down ? Serves.down
                              : Serves.pinned)
        ? no_flaw
    : Serves.alone ? needs_substitution
                   : no_method;

template <Expression Left, Expression Right, Pressure Push>
inline constexpr unsigned flaws<Sum<Left, Right>, Push> = flaws<Left, Push> | flaws<Right, Push>;

template <Expression Inner, Pressure Push>
inline constexpr unsigned flaws<Negated<Inner>, Push> = flaws<Inner, opposite(Push)>;

/// The sign of the factor is not known, so only what fails either way counts.
template <Expression Inner, Pressure Push>
inline constexpr unsigned flaws<Scaled<Inner>, Push> =
    flaws<Inner, Push> & flaws<Inner, opposite(Push)>;

template <Range R, Formula<Element<R>> Function, Pressure Push>
inline constexpr unsigned flaws<RangeSum<R, Function>, Push> =
    flaws<typename RangeSum<R, Function>::Addend, Push>;

/// The lesser or the greater of two rises with both.
template <Operator Applies, Curvature Tag, Expression Left, Expression Right, Pressure Push>
  requires(Applies == Operator::minimum || Applies == Operator::maximum)
inline constexpr unsigned flaws<OperatorNode<Applies, Tag, Left, Right>, Push> =
    flaws<Left, Push> | flaws<Right, Push>;

/// `Fatal` are the flaws that count.
template <Expression E, Pressure Push, unsigned Fatal>
constexpr void assert_flawless() {
  static_assert((flaws<E, Push> & disordered_pieces) == 0,
                "Pieces would fill out of order: piecewise() works only on a concave slot that is "
                "pushed up or a convex slot that is pushed down.");
  static_assert((flaws<E, Push> & Fatal) == 0,
                "No method in the slot's list admits its tag under this pressure: add one that "
                "does, such as hr::methods::Line.");
}

/// An objective cannot be inverted through a table, as a constraint can.
template <Expression E, Pressure Push>
constexpr void assert_objective_can_work() {
  assert_flawless<E, Push, no_method | needs_substitution>();
}

}  // namespace detail

/// Does not compile if the types of an expression show that a method forced in it cannot work under
/// `Push`, or that a slot's list has no method for it. Call it where you take an expression that a
/// model will get later, as a `Policy` does.
template <Expression E, Pressure Push>
constexpr void assert_can_work() {
  detail::assert_flawless<E, Push, detail::no_method>();
}

}  // namespace headrace
