/// The definitions of `linearize/method.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <exception>
#include <functional>
#include <headrace/core/detail/inline.hpp>
#include <headrace/core/error.hpp>
#include <headrace/linearize/method.hpp>
#include <headrace/table/detail/any_function.hpp>
#include <headrace/table/detail/envelope.hpp>
#include <new>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace headrace {

HEADRACE_INLINE Approximant envelope_of(const std::vector<Line>& lines, const Section& section) {
  if (lines.empty()) detail::fail("envelope_of: there are no lines. Give one or more.");
  const double sign = section.pressure == Pressure::up ? 1 : -1;
  const double sliver = detail::sliver_width(section.range);
  double at = section.range.lower;
  Line lowest = lines[0];
  for (const Line& line : lines) lowest = sign * line(at) < sign * lowest(at) ? line : lowest;
  Approximant made{.x = {at}, .y = {lowest(at)}};
  for (;;) {
    // Of the lines that fall away from this one, the first to cross it takes over.
    const Line* next = nullptr;
    double crossing = section.range.upper - sliver;
    for (const Line& line : lines) {
      if (sign * detail::add_cancelling(line.slope, -lowest.slope) >= 0) continue;
      const double there = (line.intercept - lowest.intercept) / (lowest.slope - line.slope);
      if (there < crossing) next = &line;
      crossing = (std::min)(crossing, there);
    }
    if (next == nullptr) break;
    if (crossing > at + sliver) {
      made.x.push_back(at = crossing);
      made.y.push_back(lowest(at));
    }
    lowest = *next;
  }
  if (made.x.size() == 1) return {lowest};
  made.x.push_back(section.range.upper);
  made.y.push_back(lowest(section.range.upper));
  return made;
}

HEADRACE_INLINE Approximant
detail::checked_approximant(const std::function<Approximant()>& approximate, const Section& section,
                            std::string_view slot, std::string_view method) {
  const auto refuse = [&](const std::string& what) {
    fail(
        "{}: on a {} function under the pressure '{}', the method '{}' {}. Correct the method, or "
        "what it admits.",
        slot, to_string(section.shape), to_string(section.pressure), method, what);
  };
  Approximant made;
  try {
    made = approximate();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const FunctionFailure&) {
    throw;
  } catch (const std::exception& error) {
    refuse(detail::formatted("throws '{}'", error.what()));
  }
  if (made.x.size() != made.y.size() || made.x.size() == 1)
    refuse(detail::formatted("gives {} x and {} y values, and not two or more of each",
                             made.x.size(), made.y.size()));
  if (!std::isfinite(made.line.intercept + made.line.slope))
    refuse("gives a line that is not finite");
  for (std::size_t i = 0; i < made.x.size(); ++i) {
    if (!std::isfinite(made.x[i] + made.y[i]))
      refuse(detail::formatted("gives the point ({}, {})", made.x[i], made.y[i]));
    if (i > 0 && !(made.x[i] > made.x[i - 1]))
      refuse(detail::formatted("gives x = {} after {}", made.x[i], made.x[i - 1]));
  }
  if (made.x.empty()) return made;
  const Shape needed = section.pressure == Pressure::pinned ? Shape::linear
                       : section.pressure == Pressure::up   ? Shape::concave
                                                            : Shape::convex;
  const Polyline given{std::move(made.x), std::move(made.y)};
  if (const Violation worst = violation(given, needed, 0); worst.points > 0)
    refuse(detail::formatted("gives pieces that are not {} at x = {}, and would fill out of order",
                             to_string(needed), show(worst.at, {}, 6)));
  Polyline ordered = envelope(given, needed);
  return {.x = std::move(ordered.x), .y = std::move(ordered.y)};
}

}  // namespace headrace
