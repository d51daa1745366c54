/// One chart. Its lines are SVG, stretched to fit, and its labels are HTML, so they keep their size
/// on a phone.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/interval.hpp>
#include <headrace/report/detail/html.hpp>

namespace headrace::report::detail {

/// An area is the outline of a shape, which is filled with the colour of the next line.
enum class Stroke : std::uint8_t { solid, dashed, limit, dots, area };

struct Trace {
  std::string name{};
  std::vector<double> x{};
  std::vector<double> y{};
  Stroke stroke = Stroke::solid;
};

/// A place on an axis, and what it is called.
using Tick = std::pair<double, std::string>;

class Chart {
 public:
  /// Past this many points, a line is drawn as the range and the mean of each of `buckets`
  /// stretches.
  static constexpr std::size_t most_points = 750;
  static constexpr std::size_t buckets = 183;

  explicit Chart(std::vector<Trace> traces) : traces_{std::move(traces)} {
    for (const Trace& trace : traces_) {
      for (const double x : trace.x) x_ = hull(x_, {x, x});
      for (const double y : trace.y) y_ = hull(y_, {y, y});
    }
    x_ = with_room(x_, 0);
    y_ = with_room(y_, margin);
  }

  /// With no `x_ticks`, they are round numbers.
  [[nodiscard]] std::string html(const std::string& title, const std::string& note,
                                 std::vector<Tick> x_ticks = {}) const {
    if (x_ticks.empty()) x_ticks = round_ticks(x_, 3);
    std::string grid;
    std::string labels;
    for (const auto& [y, text] : round_ticks(y_, 4)) {
      grid += fmt::format("M0 {:.0f}H1000", down(y));
      labels += fmt::format(R"(<span class="y" style="top:{:.1f}%">{}</span>)", down(y) / 10, text);
    }
    for (const auto& [x, text] : x_ticks) {
      grid += fmt::format("M{:.0f} 0V1000", across(x));
      labels += fmt::format(
          R"x(<span class="x" style="left:{:.1f}%;transform:translateX(-{}%)">{}</span>)x",
          across(x) / 10, across(x) > right_edge ? 100 : 50, escaped(text));
    }
    std::string key;
    std::string paths;
    int count = 0;
    for (const Trace& trace : traces_) {
      if (trace.stroke == Stroke::area) {
        paths += area(trace, fmt::format("var(--c{})", count % 4));
        continue;
      }
      const std::string colour =
          trace.stroke == Stroke::limit ? "var(--limit)" : fmt::format("var(--c{})", count++ % 4);
      if (!trace.name.empty())
        key += fmt::format(R"(<span><i style="background:{}"></i>{}</span>)", colour,
                           escaped(trace.name));
      paths += trace.stroke == Stroke::dots ? dots(trace, colour)
               : trace.stroke == Stroke::solid && trace.x.size() > most_points && dense_
                   ? band(trace, colour)
                   : line(trace, colour);
    }
    return fmt::format(
        R"(<figure><div><figcaption>{0} <small>{1}</small></figcaption><div class="key">{2}</div></div><div class="plot">)"
        R"(<svg viewBox="0 0 1000 1000" preserveAspectRatio="none" role="img" aria-label="{0}"><path class="grid" d="{3}"/>{4}</svg>{5}</div></figure>)"
        "\n",
        escaped(title), escaped(note), key, grid, paths, labels);
  }

  /// Its long lines are series in time, and not tables.
  Chart& over_time() {
    dense_ = true;
    return *this;
  }

 private:
  /// The room above and below the traces, as a share of their range.
  static constexpr double margin = 0.04;
  /// A label further across than this, of 1000, ends at its tick.
  static constexpr double right_edge = 880;
  /// A trace of twice this many points is thinned to about this many.
  static constexpr std::size_t drawn_points = 1000;
  /// One dot is drawn in each cell of this size, of 1000 by 1000.
  static constexpr double dot_width = 10;
  static constexpr double dot_height = 25;

  [[nodiscard]] static Interval with_room(Interval range, double share) {
    constexpr double flat_share = 1e-7;  // a narrower range is a solver's noise
    constexpr double flat_width = 1e-12;
    constexpr double zero = 1e-9;
    constexpr double room_if_flat = 0.01;  // of the value
    if (range.empty()) return {0, 1};
    const double size = (std::max)(std::abs(range.lower), std::abs(range.upper));
    const double room = range.width() > flat_share * size + flat_width ? share * range.width()
                        : size > zero                                  ? room_if_flat * size
                                                                       : 1;
    return {range.lower - room, range.upper + room};
  }

  [[nodiscard]] static std::vector<Tick> round_ticks(Interval range, int most) {
    const double power = std::pow(10, std::floor(std::log10(range.width() / most)));
    double step = power;
    for (const double factor : {2, 5, 10})
      step = range.width() / step > most + 0.9 ? factor * power : step;
    std::vector<Tick> ticks;
    for (int k = 0; k < 12; ++k) {
      const double at = (std::ceil(range.lower / step) + k) * step;
      const bool millions = step >= 1e4 && std::abs(at) >= 1e6;
      if (at <= range.upper)
        ticks.emplace_back(at, millions ? figure(at / 1e6, 8) + "M" : figure(at, 10));
    }
    return ticks;
  }

  [[nodiscard]] double across(double x) const { return 1000 * (x - x_.lower) / x_.width(); }
  [[nodiscard]] double down(double y) const { return 1000 * (y_.upper - y) / y_.width(); }
  [[nodiscard]] std::string point(double x, double y) const {
    return fmt::format("{:.1f} {:.0f} ", across(x), down(y));
  }

  [[nodiscard]] std::string line(const Trace& trace, const std::string& colour) const {
    std::string path;
    for (std::size_t i = 0; i < trace.x.size(); ++i) {
      if (i == 0 || i + 1 == trace.x.size() || trace.x.size() < 2 * drawn_points ||
          i % (trace.x.size() / drawn_points) == 0)
        path += point(trace.x[i], trace.y[i]);
    }
    if (trace.x.size() == 1) return dots(trace, colour);
    return fmt::format(R"(<path{} style="stroke:{}" d="M{}"/>)",
                       trace.stroke == Stroke::solid ? "" : R"( class="dashed")", colour, path);
  }

  [[nodiscard]] std::string area(const Trace& outline, const std::string& colour) const {
    std::string path;
    for (std::size_t i = 0; i < outline.x.size(); ++i) path += point(outline.x[i], outline.y[i]);
    return fmt::format(R"(<path style="fill:{};opacity:.2" d="M{}Z"/>)", colour, path);
  }

  [[nodiscard]] std::string band(const Trace& trace, const std::string& colour) const {
    Trace mean;
    std::string above;
    std::string below;
    for (std::size_t k = 0; k < buckets; ++k) {
      const std::size_t first = trace.x.size() * k / buckets;
      const std::size_t last = trace.x.size() * (k + 1) / buckets;
      const auto [low, high] = std::minmax_element(&trace.y[first], trace.y.data() + last);
      mean.x.push_back((trace.x[first] + trace.x[last - 1]) / 2);
      mean.y.push_back(std::accumulate(&trace.y[first], trace.y.data() + last, 0.0) /
                       static_cast<double>(last - first));
      above += point(mean.x.back(), *high);
      below.insert(0, point(mean.x.back(), *low));
    }
    return fmt::format(R"(<path style="fill:{};opacity:.2" d="M{}{}Z"/>)", colour, above, below) +
           line(mean, colour);
  }

  /// One for all that would cover each other.
  [[nodiscard]] std::string dots(const Trace& trace, const std::string& colour) const {
    std::set<std::pair<long, long>> taken;
    std::string path;
    for (std::size_t i = 0; i < trace.x.size(); ++i) {
      if (taken
              .emplace(std::lround(across(trace.x[i]) / dot_width),
                       std::lround(down(trace.y[i]) / dot_height))
              .second)
        path += "M" + point(trace.x[i], trace.y[i]) + "h.1";
    }
    return fmt::format(R"(<path class="dots" style="stroke:{}" d="{}"/>)", colour, path);
  }

  std::vector<Trace> traces_;
  Interval x_ = headrace::detail::nowhere;
  Interval y_ = headrace::detail::nowhere;
  bool dense_ = false;
};

}  // namespace headrace::report::detail
