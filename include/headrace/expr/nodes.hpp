/// The inner nodes of an expression.
///
/// Nodes hold their operands by value, so `auto e = x[t] + y[t];` cannot dangle, and building one
/// allocates nothing.
#pragma once

#include <type_traits>
#include <utility>

#include <headrace/expr/expression.hpp>

namespace headrace {

/// A number as an expression.
struct Constant : detail::Node {
  using Curvature = Linear;  ///< a constant does not bend
  double value = 0;          ///< the number that it stands for

  /// Makes an expression of `number`.
  constexpr explicit Constant(double number) : value{number} {}

  /// Passes `scale * value` to `sink` as a constant. Models read expressions this way.
  template <detail::Sink S>
  void visit(double scale, S& sink) const {
    sink.constant(scale * value);
  }
};

/// The sum of two expressions, which `+` and `-` return.
template <Expression Left, Expression Right>
struct Sum : detail::Node {
  /// The curvature that the two operands prove for their sum.
  using Curvature = SumTag<CurvatureOf<Left>, CurvatureOf<Right>>;
  Left left;    ///< the first operand
  Right right;  ///< the second operand

  /// Makes `a + b`.
  constexpr Sum(Left a, Right b) : left{std::move(a)}, right{std::move(b)} {}

  /// Passes the terms of both operands to `sink`, each multiplied by `scale`.
  template <detail::Sink S>
  void visit(double scale, S& sink) const {
    left.visit(scale, sink);
    right.visit(scale, sink);
  }
};

/// The negative of an expression, which unary `-` returns.
template <Expression Inner>
struct Negated : detail::Node {
  /// The operand's curvature, with concave and convex swapped.
  using Curvature = NegatedTag<CurvatureOf<Inner>>;
  Inner inner;  ///< the expression that is negated

  /// Makes `-operand`.
  constexpr explicit Negated(Inner operand) : inner{std::move(operand)} {}

  /// Passes the operand's terms to `sink`, each multiplied by `-scale`.
  template <detail::Sink S>
  void visit(double scale, S& sink) const {
    inner.visit(-scale, sink);
  }
};

/// An expression times a number, which `*` and `/` return.
template <Expression Inner>
struct Scaled : detail::Node {
  /// `Undecided` for a concave or convex operand, since the factor's sign is known only at run
  /// time.
  using Curvature = ScaledTag<CurvatureOf<Inner>>;
  double factor;  ///< the number that multiplies `inner`
  Inner inner;    ///< the expression that is multiplied

  /// Makes `by * operand`.
  constexpr Scaled(double by, Inner operand) : factor{by}, inner{std::move(operand)} {}

  /// Passes the operand's terms to `sink`, each multiplied by `scale * factor`.
  template <detail::Sink S>
  void visit(double scale, S& sink) const {
    inner.visit(scale * factor, sink);
  }
};

/// The node that stands for an operand: itself, or a `Constant` for a number.
template <Operand E>
using NodeOf = std::conditional_t<Number<E>, Constant, E>;

namespace detail {

template <Operand E>
[[nodiscard]] constexpr NodeOf<E> to_node(E operand) {
  if constexpr (Number<E>) {
    return Constant{static_cast<double>(operand)};
  } else {
    return operand;
  }
}

/// The node for what a function returns.
template <class Function, class Argument>
  requires Operand<std::remove_cvref_t<std::invoke_result_t<const Function&, Argument>>>
using ResultNode = NodeOf<std::remove_cvref_t<std::invoke_result_t<const Function&, Argument>>>;

}  // namespace detail

/// A function that gives an expression, or a number, for each `Argument`.
template <class Function, class Argument = int>
concept Formula = requires { typename detail::ResultNode<Function, Argument>; };

namespace detail {

/// Whether an expression may hold a product, a square or the like. A program that has none does not
/// compile the code for them.
template <Expression E>
inline constexpr bool has_operations = false;

template <Expression Left, Expression Right>
inline constexpr bool has_operations<Sum<Left, Right>> =
    has_operations<Left> || has_operations<Right>;

template <Expression Inner>
inline constexpr bool has_operations<Negated<Inner>> = has_operations<Inner>;

template <Expression Inner>
inline constexpr bool has_operations<Scaled<Inner>> = has_operations<Inner>;

}  // namespace detail

}  // namespace headrace
