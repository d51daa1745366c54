/// Sums whose length is known only at run time.
#pragma once

#include <type_traits>
#include <utility>

#include <headrace/expr/detail/scratch.hpp>
#include <headrace/expr/nodes.hpp>

namespace headrace {
namespace detail {

template <class R>
concept Range = requires(const R& range) {
  *std::begin(range);
  std::end(range);
};

template <Range R>
using Element = decltype(*std::begin(std::declval<const R&>()));

/// A named container is referred to, since copying it would allocate. Any other range is kept.
template <Range R>
using HeldRange = std::conditional_t<std::is_trivially_copyable_v<std::remove_cvref_t<R>> &&
                                         !std::is_array_v<std::remove_cvref_t<R>>,
                                     std::remove_cvref_t<R>, R>;

}  // namespace detail

/// The expression that `sum` returns. See there for how long it may be kept.
template <detail::Range R, Formula<detail::Element<R>> Function>
struct RangeSum : detail::Node {
  /// The type of the expression that the function gives for one element.
  using Addend = detail::ResultNode<Function, detail::Element<R>>;
  using Curvature = CurvatureOf<Addend>;  ///< a sum bends as its addends do
  R range;            ///< the elements. For a named container, this is a reference
  Function function;  ///< gives the addend for an element

  /// Makes the sum of `each` over the range. Inside another sum or a formula, it is read at once.
  constexpr RangeSum(R over, Function each)
      : range(std::forward<R>(over)), function(std::move(each)) {
    if (!std::is_constant_evaluated() && detail::InFormula::now()) read_now();
  }

  /// Passes the terms of every addend to `sink`, each multiplied by `scale`. Unless the sum was
  /// read when it was made, this calls the function for each element.
  template <detail::Sink S>
  void visit(double scale, S& sink) const {
    const detail::TermList* terms = read_.list();
    if (terms == nullptr) return run(scale, sink);
    if constexpr (detail::has_operations<Addend>) {
      terms->visit(scale, sink);
    } else {
      terms->visit_linear(scale, sink);
    }
  }

 private:
  /// Inlined, it would have compilers warn of dead locals that a sum which was read never touches.
  template <detail::Sink S>
  [[gnu::noinline]] void run(double scale, S& sink) const {
    const detail::InFormula inside;
    for (auto&& element : range) detail::to_node(function(element)).visit(scale, sink);
  }

  void read_now() {
    detail::Scratch scratch = detail::Scratch::take();
    run(1, *scratch.list());
    read_ = std::move(scratch);
  }

  detail::Scratch read_;
};

/// The sum of `function(element)` over a range.
///
/// A sum that is made inside another sum's function, or inside a model's formula, is read at once,
/// so it may capture anything by reference. Any other is lazy: its function runs when a model or a
/// solution reads it, so it must not outlive its container, or what it captures by reference.
template <detail::Range R, Formula<detail::Element<R>> Function>
[[nodiscard]] constexpr RangeSum<detail::HeldRange<R>, Function> sum(R&& range, Function function) {
  return {std::forward<R>(range), std::move(function)};
}

/// A sum that grows by `+=`, and the one type that can hold any expression. Unlike the others it
/// allocates, and it keeps nothing by reference.
class DynamicSum : public detail::Node {
 public:
  using Curvature = Undecided;  ///< its terms are known only at run time

  /// Makes an empty sum, whose value is zero.
  DynamicSum() = default;

  /// Copies the terms of an expression, or takes a number. A lazy `sum` is read now.
  template <Operand E>
  DynamicSum(const E& operand) {
    add(operand, 1);
  }

  /// Adds an expression or a number. If reading it throws, the sum is unchanged.
  template <Operand E>
  DynamicSum& operator+=(const E& operand) {
    return add(operand, 1);
  }

  /// Subtracts an expression or a number. If reading it throws, the sum is unchanged.
  template <Operand E>
  DynamicSum& operator-=(const E& operand) {
    return add(operand, -1);
  }

  /// Passes the stored terms to `sink`, each multiplied by `scale`.
  template <detail::Sink S>
  void visit(double scale, S& sink) const {
    parts_.visit(scale, sink);
  }

 private:
  /// The operand may hold this sum itself, or throw halfway, so it is read in full first.
  template <Operand E>
  DynamicSum& add(const E& operand, double sign) {
    detail::TermList more;
    detail::to_node(operand).visit(sign, more);
    parts_.append(more);
    return *this;
  }

  detail::TermList parts_;
};

namespace detail {

template <Range R, Formula<Element<R>> Function>
inline constexpr bool has_operations<RangeSum<R, Function>> =
    has_operations<typename RangeSum<R, Function>::Addend>;

template <>
inline constexpr bool has_operations<DynamicSum> = true;

}  // namespace detail

}  // namespace headrace
