/// The definitions of `report/figures.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/error.hpp>
#include <headrace/io/file.hpp>
#include <headrace/report/detail/chart.hpp>
#include <headrace/report/figures.hpp>

namespace headrace::report {

namespace detail {

inline void check_values(const Figure& figure, const std::vector<double>& values,
                         std::size_t count) {
  if (values.size() == count && count > 0 &&
      std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); }))
    return;
  headrace::detail::fail(
      "report: '{}' has a list that is empty, not finite, or not as long as its x. Give a finite "
      "value for each x.",
      figure.title);
}

/// The value at each x that a share of the samples is below.
[[nodiscard]] inline std::vector<double> quantiles(const Fan& fan, double share) {
  std::vector<double> all;
  for (std::vector<double> sample : fan.samples) {
    std::sort(sample.begin(), sample.end());
    const double place = share * static_cast<double>(sample.size() - 1);
    all.push_back(std::lerp(sample[static_cast<std::size_t>(place)],
                            sample[static_cast<std::size_t>(std::ceil(place))],
                            place - std::floor(place)));
  }
  return all;
}

/// What lies between a quantile and its opposite.
[[nodiscard]] inline Trace area_of(const Fan& fan, double share) {
  Trace area{"", fan.x, quantiles(fan, share), Stroke::area};
  const std::vector<double> above = quantiles(fan, 1 - share);
  area.x.insert(area.x.end(), fan.x.rbegin(), fan.x.rend());
  area.y.insert(area.y.end(), above.rbegin(), above.rend());
  return area;
}

}  // namespace detail

HEADRACE_INLINE FigurePage::FigurePage(std::string title) : title_{std::move(title)} {}

HEADRACE_INLINE void FigurePage::add_fact(const std::string& name, const std::string& value) {
  facts_ += detail::fact(value, name);
}

HEADRACE_INLINE void FigurePage::add(const std::string& heading, const Figure& figure) {
  std::vector<detail::Trace> traces;
  if (const Fan& fan = figure.fan; !fan.x.empty() || !fan.samples.empty() || figure.lines.empty()) {
    detail::check_values(figure, fan.x, fan.samples.size());
    for (const std::vector<double>& sample : fan.samples)
      detail::check_values(figure, sample, sample.size());
    traces = {detail::area_of(fan, 0),
              detail::area_of(fan, 0.25),
              {"median, middle half and range", fan.x, detail::quantiles(fan, 0.5)}};
  }
  for (const Points& line : figure.lines) {
    detail::check_values(figure, line.x, line.y.size());
    detail::check_values(figure, line.y, line.x.size());
    traces.push_back({line.name, line.x, line.y});
  }
  const std::string chart = detail::Chart{std::move(traces)}.html(figure.title, figure.note);
  detail::section_of(sections_, heading) += chart;
}

HEADRACE_INLINE std::string FigurePage::html() const {
  return detail::page_start(title_) + "<div class=\"facts\">" + facts_ + "</div>\n" +
         detail::sections_html(sections_) + "</html>\n";
}

HEADRACE_INLINE void FigurePage::save(const std::filesystem::path& path) const {
  io::write_file(path, html());
}

}  // namespace headrace::report
