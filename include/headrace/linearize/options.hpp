/// What a user can say about how a slot is linearized. Every member has a working default.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/convexity.hpp>
#include <headrace/core/detail/access.hpp>
#include <headrace/core/interval.hpp>

namespace headrace {

/// The approximation points, as values of the slot's argument. What is left out is chosen from the
/// operating range. Points never limit the argument: past the outer ones, the end pieces go on.
struct LpParam {
  /// Where a tangent touches. By default, the middle of the range.
  std::optional<double> tangent{};
  std::optional<Interval> line{};  ///< the two points of a chord. By default, the range's ends
  /// The two or more rising points that pieces go through. By default, the table's own.
  std::vector<double> piecewise{};
  std::optional<double> z{};  ///< where a surface is cut. By default the middle of z's range

  /// Two sets of points are equal if all their members are exactly equal.
  friend bool operator==(const LpParam&, const LpParam&) = default;
};

/// How a surface's second argument enters the LP.
enum class Approximation : std::uint8_t {
  constant,  ///< not at all: f(x, z0)
  multiple,  ///< by its slope at the tangent point: f(x, z0) + k (z - z0)
  lambda,    ///< by weights on the table's points, with binaries unless they have the right shape
};

namespace detail {
struct MethodEntries;
}

/// A list of `Methods` without its types, or no list.
class MethodList {
 public:
  MethodList() = default;

  /// Whether it holds no list, in which case a slot has the built-in methods.
  [[nodiscard]] bool empty() const { return entries_ == nullptr; }

  /// Lists are equal if one is a copy of the other.
  friend bool operator==(const MethodList&, const MethodList&) = default;

 protected:
  /// Takes over the entries that `Methods` has made of its methods.
  explicit MethodList(std::shared_ptr<const detail::MethodEntries> entries)
      : entries_{std::move(entries)} {}

 private:
  friend struct detail::Access;

  std::shared_ptr<const detail::MethodEntries> entries_;
};

/// How one slot is linearized and checked. Give it to `Model::slot` or `Model::set_options`.
struct SlotOptions {
  LpParam points{};  ///< where tangents, chords and pieces are taken

  /// Each use takes the first of these that it admits. A method that is left out is used only
  /// where a use forces it.
  std::vector<Method> prefer{Method::substitution, Method::piecewise, Method::line,
                             Method::tangent};

  /// The operating range, where points are chosen and curvature is checked. It narrows the
  /// argument's bounds for those two purposes only.
  Interval range{};

  /// Automatic pieces are the fewest of the table's points that stay this close to it. For a smooth
  /// function, zero stands for a thousandth of how far its values are apart.
  double max_error = 0;

  /// How far the table may stray from its tag's shape, as a rounded table does.
  double curvature_tolerance = 0;

  /// How the second argument of a surface enters the LP.
  Approximation approximation = Approximation::constant;

  /// The unit of the slot's value, for messages.
  std::string unit{};

  /// The `Methods` that the slot may take, in place of the built-in ones. They are tried in their
  /// own order, unless `prefer` is changed too: that names all of your own as `Method::custom`.
  MethodList methods{};

  /// The largest absolute slope by x that a smooth function can have. Only a proven bound uses it,
  /// and needs it unless the tag says how the function bends.
  double max_slope = infinity;
  /// The largest absolute slope by z that a smooth function can have. Only a proven bound uses it,
  /// and needs it wherever z is not fixed.
  double max_z_slope = infinity;

  /// Options are equal if all their members are. Lists of methods must be copies of one list.
  friend bool operator==(const SlotOptions&, const SlotOptions&) = default;
};

}  // namespace headrace
