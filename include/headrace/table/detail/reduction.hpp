/// The fewest points that stay within a tolerance of a polyline, and keep its shape.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include <headrace/table/detail/corridor.hpp>
#include <headrace/table/detail/envelope.hpp>
#include <headrace/table/detail/row_search.hpp>

namespace headrace::detail {

[[nodiscard]] inline Polyline negated(Polyline f) {
  for (double& y : f.y) y = 0.0 - y;
  return f;
}

/// The highest that `f` has been so far. It has no more points than `f`.
[[nodiscard]] inline Polyline running_maximum(const Polyline& f) {
  Polyline g{{f.x[0]}, {f.y[0]}};
  for (int i = 1; i < f.size(); ++i) {
    const double top = g.y.back();
    if (f.y[i] <= top) continue;
    const double crossing = f.x[i - 1] + (top - f.y[i - 1]) / f.slope(i - 1);
    if (crossing > g.x.back() && crossing < f.x[i]) g.add(crossing, top);
    g.add(f.x[i], f.y[i]);
  }
  if (g.x.back() < f.x.back()) g.add(f.x.back(), double{g.y.back()});
  return g;
}

/// A subset of the points, by a breadth-first search over the chords that stay within `tolerance`.
/// If the slopes must fall, a point is searched from again when a steeper chord reaches it.
[[nodiscard]] inline std::optional<Polyline> fewest_rows(const Polyline& f, double tolerance,
                                                         bool concave) {
  struct Hop {
    int point;
    int from;
    double slope;
  };
  tolerance += rounding_slack(f.heights());
  std::vector<Hop> steps{{0, -1, infinity}};
  std::vector<int> latest(f.size(), -1);  // the last step to each point
  for (int at = 0, layer_end = 1; at < static_cast<int>(steps.size()) && latest.back() < 0; ++at) {
    if (at == layer_end) layer_end = static_cast<int>(steps.size());
    const Hop here = steps[at];
    Interval wedge{.upper = here.slope + rounding_share * std::abs(here.slope)};
    for (int j = here.point + 1; j < f.size() && !wedge.empty(); ++j) {
      const double run = f.x[j] - f.x[here.point];
      const double slope = (f.y[j] - f.y[here.point]) / run;
      const Hop step{j, at, concave ? slope : infinity};
      if (wedge.contains(slope) && (latest[j] < 0 || step.slope > steps[latest[j]].slope)) {
        if (latest[j] < layer_end) {
          latest[j] = static_cast<int>(steps.size());
          steps.emplace_back();
        }
        steps[latest[j]] = step;
      }
      wedge = intersection(wedge, {slope - tolerance / run, slope + tolerance / run});
    }
  }
  if (latest.back() < 0) return std::nullopt;
  Polyline kept;
  for (int at = latest.back(); at >= 0; at = steps[at].from)
    kept.add(f.x[steps[at].point], f.y[steps[at].point]);
  std::reverse(kept.x.begin(), kept.x.end());
  std::reverse(kept.y.begin(), kept.y.end());
  return kept;
}

/// Any points, such that the result minus `f` stays within `band`.
[[nodiscard]] inline std::optional<Polyline> fewest_within(const Polyline& f, Interval band,
                                                           bool concave) {
  // What is concave and above the floor is above the floor's envelope.
  Polyline floor = concave ? sample(envelope(f, Shape::concave), f.x) : f;
  Polyline ceiling = f;
  for (int i = 0; i < f.size(); ++i) {
    floor.y[i] += band.lower;
    ceiling.y[i] += band.upper;
    if (floor.y[i] > ceiling.y[i] + noise(Interval{floor.y[i], floor.y[i]})) return std::nullopt;
    floor.y[i] = (std::min)(floor.y[i], ceiling.y[i]);
  }
  Polyline path = Corridor::fewest_links(floor, ceiling);
  const Trend trend = f.trend();
  if (trend == Trend::rising) path = running_maximum(path);
  if (trend == Trend::falling) path = negated(running_maximum(negated(path)));
  return concave ? envelope(path, Shape::concave) : path;
}

/// With no `band`, the points are rows of `f`. None, if nothing of that shape is close enough.
[[nodiscard]] inline std::optional<Polyline> reduce(const Polyline& f, Shape shape,
                                                    double tolerance,
                                                    std::optional<Interval> band) {
  if (shape == Shape::convex) {
    if (band) band = Interval{-band->upper, -band->lower};
    const std::optional<Polyline> mirrored = reduce(negated(f), Shape::concave, tolerance, band);
    return mirrored ? std::optional{negated(*mirrored)} : std::nullopt;
  }
  constexpr int long_table = 1000;  // rows, past which a search of each chord is slow
  const bool concave = shape != Shape::nonconvex;
  if (!band && !concave && f.size() > long_table)
    return RowSearch::run(f, tolerance + rounding_slack(f.heights()));
  std::optional<Polyline> found =
      band ? fewest_within(f, *band, concave) : fewest_rows(f, tolerance, concave);
  if (found && shape == Shape::linear && found->size() > 2) found.reset();
  return found;
}

}  // namespace headrace::detail
