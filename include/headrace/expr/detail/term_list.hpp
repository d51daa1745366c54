/// An expression that has been read, and no longer has its type.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/expr/expression.hpp>

namespace headrace::detail {

enum class Operator : std::uint8_t { product, square, abs, minimum, maximum };

[[nodiscard]] constexpr std::string_view operator_name(Operator applied) {
  constexpr std::array<std::string_view, 5> names{"a product", "square", "abs", "minimum",
                                                  "maximum"};
  return names[static_cast<std::size_t>(applied)];
}

struct Operation;
using SharedOperation = std::shared_ptr<const Operation>;

/// A sink that takes the nonlinear operators too.
template <class S>
concept OperationSink = Sink<S> && requires(S& sink, const SharedOperation& operation,
                                            double number) { sink.operation(operation, number); };

/// A sink that keeps what streams into it.
struct TermList {
  std::vector<std::pair<Place, double>> terms;
  double offset = 0;
  std::vector<std::pair<SharedOperation, double>> operations;

  void term(Place place, double coefficient);
  void constant(double value) { offset = add_cancelling(offset, value); }
  void operation(const SharedOperation& applied, double coefficient);

  void append(const TermList& more);

  void clear();

  /// All but the operations.
  template <Sink S>
  void visit_linear(double scale, S& sink) const {
    for (const auto& [place, coefficient] : terms) sink.term(place, scale * coefficient);
    sink.constant(scale * offset);
  }

  template <OperationSink S>
  void visit(double scale, S& sink) const {
    visit_linear(scale, sink);
    for (const auto& [applied, coefficient] : operations)
      sink.operation(applied, scale * coefficient);
  }
};

/// An operator with its operands. A square and an absolute value have only the first.
struct Operation {
  Operator applies = Operator::product;
  std::array<TermList, 2> operands{};
};

/// The value of an operator.
[[nodiscard]] inline double apply(Operator applied, double a, double b) {
  if (applied == Operator::product) return a * b;
  if (applied == Operator::square) return a * a;
  if (applied == Operator::abs) return std::abs(a);
  return applied == Operator::minimum ? (std::min)(a, b) : (std::max)(a, b);
}

/// Its derivatives by the two operands. At a bend, the mean of the slopes on its two sides.
[[nodiscard]] inline std::array<double, 2> slopes_of(Operator applied, double a, double b) {
  if (applied == Operator::product) return {b, a};
  if (applied == Operator::square) return {2 * a, 0};
  if (applied == Operator::abs) return {a == 0 ? 0 : std::copysign(1.0, a), 0};
  const double first = a == b ? 0.5 : (a < b) == (applied == Operator::minimum) ? 1 : 0;
  return {first, 1 - first};
}

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/expr/detail/term_list.ipp>
#endif
