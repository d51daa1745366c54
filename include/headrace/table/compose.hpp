/// A curve of a curve, exactly.
///
/// The result keeps a tag only where the rules of composition prove it. Most of them need to know
/// whether the outer curve rises, which no type shows: ask for those with `compose_as`.
#pragma once

#include <concepts>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <headrace/table/curve.hpp>

namespace headrace {

/// The curve `outer(inner(x))` with the tag `Tag`, for each x at which both have a value.
/// @throws Error unless the rules of composition prove `Tag`, and those x form one stretch.
template <Convexity Tag, Convexity Outer, Convexity Inner>
[[nodiscard]] Curve<Tag> compose_as(const Curve<Outer>& outer, const Curve<Inner>& inner) {
  const std::string name = outer.name() + " of " + inner.name();
  const std::vector<Interval> defined = inner.where(detail::Access::table(outer)->x_domain());
  if (defined.size() != 1 || !(defined[0].width() > 0)) {
    detail::fail(
        "{}: the inner curve {} the outer one's table. Add rows to that, or set "
        "Beyond::clamp or Beyond::extend on it.",
        name, defined.size() > 1 ? "leaves and re-enters" : "does not run through");
  }
  const detail::Polyline f = detail::Access::table(outer)->section(0);
  const detail::Polyline g = detail::Access::table(inner)->section(0);

  const detail::Trend trend = f.clip(g.image(defined[0])).trend();
  const Shape proven = detail::composed_shape(Outer::shape, trend, Inner::shape);
  if (Tag::shape != Shape::nonconvex && proven != Tag::shape && proven != Shape::linear) {
    detail::fail(
        "{}: no rule proves that this {} curve of a {} one is {}. Use compose(), and "
        "claim a tag for the result if it has one.",
        name, to_string(Outer::shape), to_string(Inner::shape), to_string(Tag::shape));
  }
  detail::Polyline both = detail::compose(f, g).clip(defined[0]);
  const Beyond beyond = defined[0] == Interval{} ? Beyond::extend : Beyond::error;
  return {std::move(both.x), std::move(both.y), {beyond, name}};
}

/// The tag of a curve of a curve, as far as the two tags alone prove it.
template <Convexity Outer, Convexity Inner>
using ComposedTag = std::conditional_t<std::same_as<Inner, Linear>, Outer, Nonconvex>;

/// `outer(inner(x))`, for each x at which both have a value.
/// @throws Error unless those x form one stretch.
template <Convexity Outer, Convexity Inner>
[[nodiscard]] Curve<ComposedTag<Outer, Inner>> compose(const Curve<Outer>& outer,
                                                       const Curve<Inner>& inner) {
  return compose_as<ComposedTag<Outer, Inner>>(outer, inner);
}

}  // namespace headrace
