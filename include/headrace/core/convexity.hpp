/// Convexity tags, and the words in which a linearization is chosen.
///
/// A tag on a table is the user's claim. The model checks it over the operating range.
#pragma once

#include <cstdint>
#include <string_view>
#include <type_traits>

namespace headrace {

/// The shape of a table as a run-time value. Each convexity tag has one as its `shape`.
enum class Shape : std::uint8_t {
  linear,    ///< a straight line
  concave,   ///< the slope never rises
  convex,    ///< the slope never falls
  nonconvex  ///< it may bend either way
};

/// The tag that claims that a table is a straight line.
struct Linear {
  static constexpr Shape shape = Shape::linear;  ///< the claim as a run-time value
};
/// The tag that claims that a table's slope never rises, as with pool elevation against storage.
struct Concave {
  static constexpr Shape shape = Shape::concave;  ///< the claim as a run-time value
};
/// The tag that claims that a table's slope never falls, as with the flow over a weir.
struct Convex {
  static constexpr Shape shape = Shape::convex;  ///< the claim as a run-time value
};
/// The tag that makes no claim: the table may bend either way.
struct Nonconvex {
  static constexpr Shape shape = Shape::nonconvex;  ///< the tag as a run-time value
};
/// The curvature of an expression that the types cannot settle, such as a concave slot times a
/// price that may be negative. It is no tag for a table.
struct Undecided {};

namespace detail {

template <class T>
inline constexpr bool is_convexity = std::is_same_v<T, Linear> || std::is_same_v<T, Concave> ||
                                     std::is_same_v<T, Convex> || std::is_same_v<T, Nonconvex>;

template <class T>
inline constexpr bool is_curvature = is_convexity<T> || std::is_same_v<T, Undecided>;

}  // namespace detail

// Each of these is one atomic constraint. Written with std::same_as, g++ 12 finds them unsatisfied
// now and then, depending on when its garbage collector runs.

/// A tag that a table can carry: `Linear`, `Concave`, `Convex` or `Nonconvex`.
template <class T>
concept Convexity = detail::is_convexity<T>;

/// A tag that an expression can carry: any tag of a table, or `Undecided`.
template <class T>
concept Curvature = detail::is_curvature<T>;

/// Which way a constraint or an objective pushes a term.
enum class Pressure : std::uint8_t {
  up,      ///< a larger value helps: `>=`, or maximize
  down,    ///< a smaller value helps: `<=`, or minimize
  pinned,  ///< both: `==`, or `between`
};

/// How one use of a table becomes linear.
enum class Method : std::uint8_t {
  substitution,  ///< a one-term constraint, inverted through the table
  piecewise,     ///< pieces that the pressure fills in order
  line,          ///< the chord through two points
  tangent,       ///< the tangent at one point
  lambda,        ///< weights on the points of a surface, which `Approximation::lambda` asks for
  custom,        ///< a type of your own, in the slot's list of `Methods`
};

/// The pressure on `-f`, given that on `f`.
[[nodiscard]] constexpr Pressure opposite(Pressure pressure) {
  if (pressure == Pressure::pinned) return pressure;
  return pressure == Pressure::up ? Pressure::down : Pressure::up;
}

/// The shape of `-f`, given that of `f`.
[[nodiscard]] constexpr Shape opposite(Shape shape) {
  if (shape == Shape::concave) return Shape::convex;
  return shape == Shape::convex ? Shape::concave : shape;
}

/// The name of a shape as messages print it, such as "concave".
[[nodiscard]] constexpr std::string_view to_string(Shape shape) {
  if (shape == Shape::linear) return "linear";
  if (shape == Shape::concave) return "concave";
  return shape == Shape::convex ? "convex" : "nonconvex";
}

/// The name of a pressure as explanations print it: "up", "down" or "pinned".
[[nodiscard]] constexpr std::string_view to_string(Pressure pressure) {
  if (pressure == Pressure::pinned) return "pinned";
  return pressure == Pressure::up ? "up" : "down";
}

/// The name of a method as explanations print it, such as "piecewise".
[[nodiscard]] constexpr std::string_view to_string(Method method) {
  if (method == Method::substitution) return "substitution";
  if (method == Method::piecewise) return "piecewise";
  if (method == Method::lambda) return "lambda";
  if (method == Method::custom) return "custom";
  return method == Method::line ? "line" : "tangent";
}

}  // namespace headrace
