/// `+`, `-`, `*` and `/` on expressions.
#pragma once

#include <utility>

#include <headrace/expr/handles.hpp>
#include <headrace/expr/nodes.hpp>

namespace headrace {

/// Two operands, of which at least one is an expression.
template <class Left, class Right>
concept Operands = Operand<Left> && Operand<Right> && (Expression<Left> || Expression<Right>);

/// The type of `left - right`.
template <Operand Left, Operand Right>
using Difference = Sum<NodeOf<Left>, Negated<NodeOf<Right>>>;

/// Returns the expression unchanged.
template <Expression E>
[[nodiscard]] constexpr E operator+(E operand) {
  return operand;
}

/// Negates an expression, which turns a concave one convex and a convex one concave.
template <Expression E>
[[nodiscard]] constexpr Negated<E> operator-(E operand) {
  return Negated<E>(std::move(operand));
}

/// Adds two expressions, or an expression and a number. The result holds both by value.
template <Operand Left, Operand Right>
  requires Operands<Left, Right>
[[nodiscard]] constexpr Sum<NodeOf<Left>, NodeOf<Right>> operator+(Left left, Right right) {
  return {detail::to_node(std::move(left)), detail::to_node(std::move(right))};
}

/// Subtracts one expression or number from another. The result holds both by value.
template <Operand Left, Operand Right>
  requires Operands<Left, Right>
[[nodiscard]] constexpr Difference<Left, Right> operator-(Left left, Right right) {
  return {detail::to_node(std::move(left)), -detail::to_node(std::move(right))};
}

/// Multiplies an expression by a number. A model refuses a factor that is not finite.
template <Number Factor, Expression E>
[[nodiscard]] constexpr Scaled<E> operator*(Factor factor, E operand) {
  return {static_cast<double>(factor), std::move(operand)};
}

/// Multiplies an expression by a number on its right, with the same rule.
template <Expression E, Number Factor>
[[nodiscard]] constexpr Scaled<E> operator*(E operand, Factor factor) {
  return {static_cast<double>(factor), std::move(operand)};
}

/// Divides an expression by a number. Zero gives an infinite coefficient, which a model refuses.
template <Expression E, Number Divisor>
[[nodiscard]] constexpr Scaled<E> operator/(E operand, Divisor divisor) {
  return {divisor == 0 ? infinity : 1 / static_cast<double>(divisor), std::move(operand)};
}

/// Does not compile: a division by an expression is not supported. The message says what to write.
template <Operand Left, Expression Right>
constexpr Constant operator/(Left /*left*/, Right /*right*/) {
  static_assert(detail::never<Left>,
                "A division by a variable is not supported: multiply both sides by it, or make a "
                "slot of a SmoothCurve or a SmoothSurface.");
  return Constant{0};
}

/// The mean of a series over a step, from its values at the two ends: (x[t] + x[t - 1]) / 2.
template <SeriesHandle S>
[[nodiscard]] constexpr Scaled<Sum<Term<CurvatureOf<S>>, Term<CurvatureOf<S>>>> average(S series,
                                                                                        int step) {
  return {0.5, {series[step], series[step - 1]}};
}

}  // namespace headrace
