/// `<=`, `>=`, `==` and `between`, which make constraints for `Model::require`.
///
/// A bare number counts as the right-hand side wherever it stands: `4 >= x` is `x <= 4`, and has
/// the same dual.
#pragma once

#include <type_traits>
#include <utility>

#include <headrace/core/interval.hpp>
#include <headrace/expr/arithmetic.hpp>

namespace headrace {

/// An expression that must lie within bounds. The type shows which way that pushes it.
template <Expression E, Pressure Push>
struct Constraint {
  E expression;     ///< what is constrained. A comparison puts the difference of its sides here
  Interval bounds;  ///< the values that the expression may take
};

/// The constraint that a comparison makes, where it pushes its left side by `Push`.
template <Operand Left, Operand Right, Pressure Push>
using Comparison =
    std::conditional_t<Number<Left>, Constraint<Difference<Right, Left>, opposite(Push)>,
                       Constraint<Difference<Left, Right>, Push>>;

namespace detail {

template <Pressure Push, Operand Left, Operand Right>
[[nodiscard]] constexpr Comparison<Left, Right, Push> compare(Left left, Right right) {
  if constexpr (Number<Left>) {
    return compare<opposite(Push)>(std::move(right), left);
  } else {
    return {std::move(left) - std::move(right),
            {Push == Pressure::down ? -infinity : 0, Push == Pressure::up ? infinity : 0}};
  }
}

template <class T>
inline constexpr bool is_constraint = false;
template <Expression E, Pressure Push>
inline constexpr bool is_constraint<Constraint<E, Push>> = true;

/// What users write by mistake on one side of a comparison: a series without a step, or the first
/// half of a chain.
template <class T>
concept Slip = SeriesHandle<T> || is_constraint<T>;

template <class Left, class Right>
concept Slipped = (Slip<Left> && (Operand<Right> || Slip<Right>)) || (Operand<Left> && Slip<Right>);

using NoConstraint = Constraint<Constant, Pressure::up>;

template <class Left, class Right>
  requires Slipped<Left, Right> || Operands<Left, Right>
constexpr NoConstraint refuse() {
  if constexpr (SeriesHandle<Left> || SeriesHandle<Right>) {
    static_assert(never<Left>, "A series has a value at each step: write x[t], not x.");
  } else if constexpr (Slipped<Left, Right>) {
    static_assert(never<Left>,
                  "Comparisons do not chain: write between(lower, expression, upper).");
  } else {
    static_assert(never<Left>, "A linear program has no strict comparison: use <=, >= or ==.");
  }
  return {Constant{0}, {}};
}

}  // namespace detail

/// Makes the constraint that `left` is at most `right`. It has no effect until a model or a
/// priority is given it.
template <Operand Left, Operand Right>
  requires Operands<Left, Right>
[[nodiscard]] constexpr Comparison<Left, Right, Pressure::down> operator<=(Left left, Right right) {
  return detail::compare<Pressure::down>(std::move(left), std::move(right));
}

/// Makes the constraint that `left` is at least `right`.
template <Operand Left, Operand Right>
  requires Operands<Left, Right>
[[nodiscard]] constexpr Comparison<Left, Right, Pressure::up> operator>=(Left left, Right right) {
  return detail::compare<Pressure::up>(std::move(left), std::move(right));
}

/// Makes the constraint that `left` equals `right`. It pins the tables in it, so a single
/// linearization cannot use pieces for them.
template <Operand Left, Operand Right>
  requires Operands<Left, Right>
[[nodiscard]] constexpr Comparison<Left, Right, Pressure::pinned> operator==(Left left,
                                                                             Right right) {
  return detail::compare<Pressure::pinned>(std::move(left), std::move(right));
}

/// `lower <= expression <= upper`, as one row. It pins the tables in it: two separate constraints
/// would let one side use pieces.
template <Expression E>
[[nodiscard]] constexpr Constraint<E, Pressure::pinned> between(double lower, E expression,
                                                                double upper) {
  return {std::move(expression), {lower, upper}};
}

/// Does not compile: it catches a series without a step, and a chain such as `0 <= x[t] <= 1`.
template <class Left, class Right>
  requires detail::Slipped<Left, Right>
constexpr detail::NoConstraint operator<=(const Left& /*left*/, const Right& /*right*/) {
  return detail::refuse<Left, Right>();
}

/// Does not compile: it catches a series without a step, and a chain such as `1 >= x[t] >= 0`.
template <class Left, class Right>
  requires detail::Slipped<Left, Right>
constexpr detail::NoConstraint operator>=(const Left& /*left*/, const Right& /*right*/) {
  return detail::refuse<Left, Right>();
}

/// Does not compile: a linear program has no strict comparison. Use `<=`.
template <class Left, class Right>
  requires detail::Slipped<Left, Right> || Operands<Left, Right>
constexpr detail::NoConstraint operator<(const Left& /*left*/, const Right& /*right*/) {
  return detail::refuse<Left, Right>();
}

/// Does not compile: a linear program has no strict comparison. Use `>=`.
template <class Left, class Right>
  requires detail::Slipped<Left, Right> || Operands<Left, Right>
constexpr detail::NoConstraint operator>(const Left& /*left*/, const Right& /*right*/) {
  return detail::refuse<Left, Right>();
}

/// Does not compile: a linear program cannot require two things to differ.
template <Operand Left, Operand Right>
  requires Operands<Left, Right>
constexpr detail::NoConstraint operator!=(const Left& /*left*/, const Right& /*right*/) {
  return detail::refuse<Left, Right>();
}

}  // namespace headrace
