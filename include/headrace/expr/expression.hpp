/// What an expression is, and the rules by which curvature passes through one.
///
/// An expression is a sum of terms, of operations such as products, and a constant. It never stores
/// that sum: `visit` streams it.
#pragma once

#include <concepts>
#include <cstdint>
#include <type_traits>

#include <headrace/core/convexity.hpp>
#include <headrace/core/number.hpp>

namespace headrace {
namespace detail {

/// Which variable or slot a handle means. The stamp tells the model that made it from all others.
struct Key {
  int index = -1;
  std::uint32_t stamp = 0;
};

/// A method that the user forced, or none. It is a whole word, which `std::optional<Method>` is
/// not: copying a term with loose bytes in it stalls the processor.
class Forced {
 public:
  constexpr Forced() = default;
  constexpr explicit Forced(Method method) : code_{static_cast<int>(method) + 1} {}
  constexpr explicit Forced(int code) : code_{code} {}

  constexpr explicit operator bool() const { return code_ != 0; }
  [[nodiscard]] constexpr Method method() const { return static_cast<Method>(code_ - 1); }
  [[nodiscard]] constexpr int code() const { return code_; }  ///< from 0 to 7
  friend constexpr bool operator==(Forced, Forced) = default;

 private:
  int code_ = 0;
};

/// A variable or a slot at one step.
struct Place {
  Key key{};
  int step = 0;
  Forced forced{};
};

/// What an expression streams into.
template <class S>
concept Sink = requires(S& sink, Place place, double number) {
  sink.term(place, number);
  sink.constant(number);
};

/// Marks the library's expression types.
struct Node {};

/// A `static_assert` on this fails only when its template is used.
template <class...>
inline constexpr bool never = false;

}  // namespace detail

/// One of the library's expression types: a term such as `x[t]`, or what operators and `sum` make
/// of terms. Its member type `Curvature` says what its type proves about its shape.
template <class E>
concept Expression = std::derived_from<E, detail::Node> && Curvature<typename E::Curvature>;

/// An expression or a number.
template <class E>
concept Operand = Expression<E> || Number<E>;

/// The curvature of `-f`.
template <Curvature F>
using NegatedTag = std::conditional_t<std::same_as<F, Concave>, Convex,
                                      std::conditional_t<std::same_as<F, Convex>, Concave, F>>;

/// The curvature of `c * f`, where the sign of `c` waits for run time.
template <Curvature F>
using ScaledTag = std::conditional_t<std::same_as<NegatedTag<F>, F>, F, Undecided>;

/// The curvature of `f + g`.
template <Curvature F, Curvature G>
using SumTag = std::conditional_t<
    std::same_as<F, Linear> || std::same_as<F, G>, G,
    std::conditional_t<std::same_as<G, Linear>, F,
                       std::conditional_t<std::same_as<F, Undecided> || std::same_as<G, Undecided>,
                                          Undecided, Nonconvex>>>;

/// The curvature of a table whose argument has the curvature `G`. Unless `G` is linear, that
/// depends on whether the table rises, which no type shows, so it is `Undecided` or `Nonconvex`.
template <Convexity Table, Curvature G>
using AppliedTag =
    std::conditional_t<std::same_as<G, Linear> || std::same_as<Table, Nonconvex>, Table, Undecided>;

/// The curvature that the type of an expression or a handle carries.
template <class E>
  requires Curvature<typename std::remove_cvref_t<E>::Curvature>
using CurvatureOf = typename std::remove_cvref_t<E>::Curvature;

}  // namespace headrace
