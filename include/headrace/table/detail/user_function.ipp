/// The definitions of `table/detail/user_function.hpp`.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <functional>
#include <headrace/core/detail/inline.hpp>
#include <headrace/table/detail/user_function.hpp>
#include <new>
#include <string>
#include <string_view>
#include <utility>

namespace headrace::detail {

HEADRACE_INLINE UserFunction::UserFunction(std::string name, Callables callables)
    : SmoothFunction{callables.is_surface, callables.domain[0], callables.domain[1]},
      name_{std::move(name)},
      callables_{std::move(callables)} {
  if (!callables_.value) fail("{}: the function is empty. Give a callable.", name_);
  for (const Interval domain : callables_.domain) {
    if (!(domain.width() > 0))
      fail("{}: its domain is {} to {}. Give two different numbers, the lower one first.", name_,
           domain.lower, domain.upper);
  }
}

HEADRACE_INLINE double UserFunction::operator()(double x, double z) const {
  const Point at = inside(x, z);
  double y = value(at);
  if (x != at[0]) y += slope(0, at) * (x - at[0]);
  if (is_surface() && z != at[1]) y += slope(1, at) * (z - at[1]);
  return y;
}

HEADRACE_INLINE Outline UserFunction::outline(const OutlineRequest& request) const {
  constexpr double beside = 1e-6;  // of the width
  constexpr int checks = 16;
  constexpr int stride = 7;  // spreads them over z in another order than over x
  Outline made = SmoothFunction::outline(request);
  const std::array rows{made.table->x_span(), made.table->z_span()};
  // A solver's rounding may take an argument just past its bounds. If that fails, it fails now.
  for (const double side : {-beside, 1 + beside})
    static_cast<void>(value(
        inside(rows[0].lower + side * rows[0].width(), rows[1].lower + side * rows[1].width())));
  for (int axis = 0; axis < 2; ++axis) {
    for (int k = 0;
         callables_.slopes[axis] && k < checks && (axis == 0 ? request.x : request.z).width() > 0;
         ++k) {
      check_slope(axis,
                  {rows[0].lower + rows[0].width() * (k + 0.5) / checks,
                   rows[1].lower + rows[1].width() * (k * stride % checks + 0.5) / checks},
                  rows[axis].width());
    }
  }
  return made;
}

HEADRACE_INLINE double UserFunction::call(const std::function<double(double, double)>& callable,
                                          Point at) const {
  constexpr std::string_view remedy = "Narrow its domain, or correct it.";
  try {
    return callable(at[0], at[1]);
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    refuse(at, formatted("its function throws '{}'", error.what()), remedy);
  } catch (...) {
    refuse(at, "its function throws", remedy);
  }
}

HEADRACE_INLINE double UserFunction::value(Point at) const {
  const double y = call(callables_.value, at);
  if (!std::isfinite(y))
    refuse(at, std::isnan(y) ? "its function gives NaN" : "its function is infinite",
           "Narrow its domain, or correct it.");
  return y;
}

/// A root has an infinite slope where it starts, so a chord stands in for that too.
HEADRACE_INLINE double UserFunction::slope(int axis, Point at) const {
  if (callables_.slopes[axis]) {
    const double given = call(callables_.slopes[axis], at);
    if (std::isnan(given)) refuse(at, "its derivative gives NaN", "Correct it, or leave it out.");
    if (std::isfinite(given)) return given;
  }
  // The step grows until the function's rounding no longer shows in the chord.
  constexpr Interval step_shares{1e-7, 1e-3};  // of the point's size, or of the domain's width
  constexpr double least_size = 1e-3;          // for a point at zero
  constexpr double least_rise = 1e-9;          // of the value
  constexpr double growth = 10;
  const double width = callables_.domain[axis].width();
  const double size =
      (std::min)(width, (std::max)(std::abs(at[axis]), least_size * (std::min)(1.0, width)));
  const double longest =
      step_shares.upper *
      (std::isfinite(width) && std::abs(at[axis]) < least_size * width ? least_size * width : size);
  const double y = value(at);
  for (double step = (std::max)(step_shares.lower * size, sliver_width({at[axis], at[axis]}));;
       step *= growth) {
    const double left = at[axis] > callables_.domain[axis].lower ? chord(axis, at, {-step, 0}) : 0;
    const double right = at[axis] < callables_.domain[axis].upper ? chord(axis, at, {0, step}) : 0;
    if ((std::max)(std::abs(left), std::abs(right)) * step >= least_rise * std::abs(y) ||
        step * growth > longest)
      return chord(axis, at, {-step, step});
  }
}

HEADRACE_INLINE double UserFunction::chord(int axis, Point at, Interval steps) const {
  Point from = at;
  Point to = at;
  from[axis] = callables_.domain[axis].clamp(at[axis] + steps.lower);
  to[axis] = callables_.domain[axis].clamp(at[axis] + steps.upper);
  return add_cancelling(value(to), -value(from)) / (to[axis] - from[axis]);
}

/// A derivative lies between the chords to the two sides, or very near them.
HEADRACE_INLINE void UserFunction::check_slope(int axis, Point at, double width) const {
  constexpr double step_share = 1e-4;  // of the width
  constexpr double wide_share = 1e-2;
  constexpr double allowed = 1e-3;  // of the slope
  const double step = step_share * width;
  const double given = slope(axis, at);
  const double left = chord(axis, at, {-step, 0});
  const double right = chord(axis, at, {0, step});
  const double middle = (left + right) / 2;
  const double wide = chord(axis, at, {0, wide_share * width});  // gives a flat place a scale
  if (std::abs(given - middle) <= std::abs(right - left) +
                                      allowed * (std::max)(std::abs(middle), std::abs(wide)) +
                                      rounding_share * std::abs(value(at)) / step)
    return;
  refuse(at,
         formatted("its derivative{} is given as {}, but its values have the slope {}",
                   !is_surface() ? ""
                   : axis == 0   ? " in x"
                                 : " in z",
                   show(given, {}, 6), show(middle, {}, 6)),
         "Correct the derivative, or leave it out.");
}

HEADRACE_INLINE void UserFunction::refuse(Point at, const std::string& what,
                                          std::string_view remedy) const {
  throw FunctionFailure{name_,
                        formatted("{} at x = {}{}. {}", what, show(at[0]),
                                  is_surface() ? ", z = " + show(at[1]) : "", remedy),
                        at[0], at[1]};
}

}  // namespace headrace::detail
