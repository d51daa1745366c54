/// Products, squares, absolute values, and the lesser or the greater of expressions.
///
///     model.require(power[t] == 0.0088 * flow[t] * (head[t] - 0.002 * hr::square(flow[t])));
///
/// A type carries only the curvature that its operands' types prove. It cannot tell an input from a
/// variable, so a model finds out at the solve that a product with an input is linear.
#pragma once

#include <concepts>
#include <cstddef>
#include <headrace/core/error.hpp>
#include <headrace/expr/arithmetic.hpp>
#include <headrace/expr/comparison.hpp>
#include <headrace/expr/detail/term_list.hpp>
#include <headrace/expr/sum.hpp>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace headrace {

namespace detail {

/// `Tag`, if each of `Operands` is that or linear.
template <Curvature Tag, Curvature... Operands>
using TagIfAll =
    std::conditional_t<((std::same_as<Operands, Linear> || std::same_as<Operands, Tag>) && ...),
                       Tag, Undecided>;

/// An operator and its operands, by value. Building it allocates nothing, but reading it does.
template <Operator Applies, headrace::Curvature Tag, Expression Left, Expression Right>
struct OperatorNode : Node {
  using Curvature = Tag;

  Left left;
  Right right;

  constexpr OperatorNode(Left a, Right b) : left{std::move(a)}, right{std::move(b)} {}

  template <OperationSink S>
  void visit(double scale, S& sink) const {
    const std::shared_ptr<Operation> read = std::make_shared<Operation>(Operation{Applies});
    left.visit(1, read->operands[0]);
    right.visit(1, read->operands[1]);
    sink.operation(read, scale);
  }
};

template <Operator Applies, Curvature Tag, Expression Left, Expression Right>
inline constexpr bool has_operations<OperatorNode<Applies, Tag, Left, Right>> = true;

/// An even function of a nonlinear argument is convex or not by that argument's sign.
template <Operator Applies, Expression E>
using EvenNode =
    OperatorNode<Applies,
                 std::conditional_t<std::same_as<CurvatureOf<E>, Linear>, Convex, Undecided>, E,
                 Constant>;

template <Operator Applies, Convexity Tag, Operand Left, Operand Right>
using ChoiceNode =
    OperatorNode<Applies, TagIfAll<Tag, CurvatureOf<NodeOf<Left>>, CurvatureOf<NodeOf<Right>>>,
                 NodeOf<Left>, NodeOf<Right>>;

/// Pairs the parts off in rounds, so that n of them are nested only log n deep.
template <Operator Applies, Range R, Formula<Element<R>> Function>
[[nodiscard]] DynamicSum choose_among(const R& range, const Function& function) {
  std::vector<DynamicSum> parts;
  const InFormula inside;
  // NOLINTNEXTLINE(performance-inefficient-vector-operation): a range need not know its size
  for (auto&& element : range) parts.emplace_back(function(element));
  if (parts.empty())
    fail("{}: the range is empty. Give one element or more.", operator_name(Applies));
  for (std::size_t gap = 1; gap < parts.size(); gap *= 2) {
    for (std::size_t k = 0; k + gap < parts.size(); k += 2 * gap)
      parts[k] = OperatorNode<Applies, Undecided, DynamicSum, DynamicSum>{
          std::move(parts[k]), std::move(parts[k + gap])};
  }
  return std::move(parts[0]);
}

template <Operand E>
constexpr Constant refuse_function() {
  static_assert(never<E>,
                "pow, sqrt, exp and log do not take an expression: write hr::square(e) or a "
                "product, or make a slot of a SmoothCurve.");
  return Constant{0};
}

}  // namespace detail

/// The type of a product of two expressions. Its curvature is `Undecided`.
template <Expression Left, Expression Right>
using Product = detail::OperatorNode<detail::Operator::product, Undecided, Left, Right>;

/// The type that `square` returns. It is `Convex` if the operand is linear, and else `Undecided`.
template <Expression E>
using Square = detail::EvenNode<detail::Operator::square, E>;

/// The type that `abs` returns. It is `Convex` if the operand is linear, and else `Undecided`.
template <Expression E>
using Abs = detail::EvenNode<detail::Operator::abs, E>;

/// The type that `minimum` returns. It is `Concave` if both operands are concave or linear.
template <Operand Left, Operand Right>
using Minimum = detail::ChoiceNode<detail::Operator::minimum, Concave, Left, Right>;

/// The type that `maximum` returns. It is `Convex` if both operands are convex or linear.
template <Operand Left, Operand Right>
using Maximum = detail::ChoiceNode<detail::Operator::maximum, Convex, Left, Right>;

/// The product of any two expressions. Unless one is known at the solve, both need a finite range.
template <Expression Left, Expression Right>
[[nodiscard]] constexpr Product<Left, Right> operator*(Left left, Right right) {
  return {std::move(left), std::move(right)};
}

/// The square of an expression, which needs a finite range.
template <Expression E>
[[nodiscard]] constexpr Square<E> square(E operand) {
  return {std::move(operand), Constant{0}};
}

/// The absolute value of an expression. Where it is pushed down, an LP represents it exactly, and
/// the operand needs no finite range.
template <Expression E>
[[nodiscard]] constexpr Abs<E> abs(E operand) {
  return {std::move(operand), Constant{0}};
}

/// The lesser of two operands. Where it is pushed up, an LP represents it exactly, and the operands
/// need no finite range.
template <Operand Left, Operand Right>
  requires Operands<Left, Right>
[[nodiscard]] constexpr Minimum<Left, Right> minimum(Left left, Right right) {
  return {detail::to_node(std::move(left)), detail::to_node(std::move(right))};
}

/// The greater of two operands. Where it is pushed down, an LP represents it exactly, and the
/// operands need no finite range.
template <Operand Left, Operand Right>
  requires Operands<Left, Right>
[[nodiscard]] constexpr Maximum<Left, Right> maximum(Left left, Right right) {
  return {detail::to_node(std::move(left)), detail::to_node(std::move(right))};
}

/// The least of three or more, of which one of the first two is an expression.
template <Operand First, Operand Second, Operand Third, Operand... Rest>
  requires Operands<First, Second>
[[nodiscard]] constexpr Expression auto minimum(First first, Second second, Third third,
                                                Rest... rest) {
  return minimum(minimum(std::move(first), std::move(second)), std::move(third),
                 std::move(rest)...);
}

/// The greatest of three or more, of which one of the first two is an expression.
template <Operand First, Operand Second, Operand Third, Operand... Rest>
  requires Operands<First, Second>
[[nodiscard]] constexpr Expression auto maximum(First first, Second second, Third third,
                                                Rest... rest) {
  return maximum(maximum(std::move(first), std::move(second)), std::move(third),
                 std::move(rest)...);
}

/// The least of `function(element)` over a range. It is read at once.
/// @throws Error if the range is empty.
template <detail::Range R, Formula<detail::Element<R>> Function>
[[nodiscard]] DynamicSum minimum(const R& range, const Function& function) {
  return detail::choose_among<detail::Operator::minimum>(range, function);
}

/// The greatest of `function(element)` over a range, such as a peak over the steps. It is read at
/// once.
/// @throws Error if the range is empty.
template <detail::Range R, Formula<detail::Element<R>> Function>
[[nodiscard]] DynamicSum maximum(const R& range, const Function& function) {
  return detail::choose_among<detail::Operator::maximum>(range, function);
}

/// Does not compile. Write `square` or a product, or make a slot of a `SmoothCurve`.
template <Operand Base, Operand Exponent>
  requires Operands<Base, Exponent>
constexpr Constant pow(const Base& /*base*/, const Exponent& /*exponent*/) {
  return detail::refuse_function<NodeOf<Base>>();
}

/// Does not compile. For a root of an expression, make a slot of a `SmoothCurve`.
template <Expression E>
constexpr Constant sqrt(const E& /*operand*/) {
  return detail::refuse_function<E>();
}

/// Does not compile. For an exponential of an expression, make a slot of a `SmoothCurve`.
template <Expression E>
constexpr Constant exp(const E& /*operand*/) {
  return detail::refuse_function<E>();
}

/// Does not compile. For a logarithm of an expression, make a slot of a `SmoothCurve`.
template <Expression E>
constexpr Constant log(const E& /*operand*/) {
  return detail::refuse_function<E>();
}

/// Does not compile: it catches a series that is multiplied without a step. Write `x[t]`.
template <class Left, class Right>
  requires(SeriesHandle<Left> || SeriesHandle<Right>) && detail::Slipped<Left, Right>
constexpr Constant operator*(const Left& /*left*/, const Right& /*right*/) {
  return detail::refuse<Left, Right>().expression;
}

}  // namespace headrace
