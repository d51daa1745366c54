/// What a linearization method is given, and what it gives back.
///
///     struct Flat {
///       static constexpr std::string_view name = "flat";
///       static constexpr bool admits(hr::Shape, hr::Pressure) { return true; }
///       hr::Approximant approximate(const hr::Section& f) const {
///         return {hr::Line{f(f.range.middle()), 0}};
///       }
///     };
///
/// The model checks what comes back, makes its rows and columns, and works out its error.
#pragma once

#include <concepts>
#include <functional>
#include <headrace/linearize/options.hpp>
#include <optional>
#include <string_view>
#include <type_traits>
#include <vector>

namespace headrace {

/// The straight line `intercept + slope * x`.
struct Line {
  double intercept = 0;  ///< the value at x = 0
  double slope = 0;      ///< the change in value for a unit of x

  /// The value of the line at `x`.
  [[nodiscard]] constexpr double operator()(double x) const { return intercept + slope * x; }
};

/// A slot's function of x, as one use sees it. A surface is cut at one z.
struct Section {
  Shape shape = Shape::nonconvex;    ///< the shape of the function over the range
  Pressure pressure = Pressure::up;  ///< which way this use pushes the slot
  Interval range{};                  ///< the operating range. It is finite
  LpParam points{};                  ///< the approximation points that the user gave
  double max_error = 0;              ///< the error allowed for pieces. For a table it may be zero
  bool through_origin = false;       ///< whether the function is 0 at x = 0

  /// Rising points over the range. The function is straight between them, or very nearly so if it
  /// is smooth.
  std::vector<double> x{};
  std::vector<double> y{};  ///< the function's value at each of those points

  /// The function itself, for any x. It is valid only during the call that is given the section.
  std::function<double(double)> value{};
  /// The derivative, for any x. At a bend, it is the mean of the two sides. It is valid only during
  /// the call that is given the section.
  std::function<double(double)> slope{};

  /// The function's value at `at`, as `value` gives it.
  [[nodiscard]] double operator()(double at) const { return value(at); }
};

/// What stands for a section in the LP: pieces through some points, or else a line.
struct Approximant {
  Line line{};  ///< the approximation, if `x` is empty

  /// Two or more points in rising x, or none. Past the outer ones, the end pieces go on. The pieces
  /// must be concave if they are pushed up, and convex if they are pushed down. Pinned, there can
  /// be only one.
  std::vector<double> x{};
  std::vector<double> y{};  ///< the value at each x

  /// Where a line meets the function, for `explain`: one point for a tangent, and two for a chord.
  std::optional<Interval> meets{};
};

/// The least of some lines if the section is pushed up, and otherwise the greatest, over its range.
/// @throws Error if there are none.
[[nodiscard]] Approximant envelope_of(const std::vector<Line>& lines, const Section& section);

/// A way to make one use of a slot linear.
///
/// `admits` is a constant expression, so that types can choose a method. `approximate` is called at
/// each solve, perhaps on several threads, and only for what the method admits. A linear function
/// is its own line, and is not given to it. An optional member `bool suits(const Section&) const`
/// can turn a section down, which then goes to the next method in the list.
template <class M>
concept LinearizationMethod =
    std::copy_constructible<M> && requires(const M& method, const Section& section) {
      { M::name } -> std::convertible_to<std::string_view>;
      typename std::bool_constant<M::admits(Shape::concave, Pressure::up)>;
      { method.approximate(section) } -> std::same_as<Approximant>;
    };

namespace detail {

/// What `approximate` gives. Throws, in the names of the slot and the method, unless an LP can use
/// it.
[[nodiscard]] Approximant checked_approximant(const std::function<Approximant()>& approximate,
                                              const Section& section, std::string_view slot,
                                              std::string_view method);

}  // namespace detail

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/linearize/detail/method.ipp>
#endif
