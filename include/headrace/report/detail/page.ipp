/// The definitions of `report/page.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/sorted.hpp>
#include <headrace/report/detail/chart.hpp>
#include <headrace/report/page.hpp>

namespace headrace::report {

HEADRACE_INLINE Page::Page(std::string title, const Model& model, const Solution& solution,
                           PageOptions options)
    : title_{std::move(title)}, model_{&model}, solution_{solution}, options_{std::move(options)} {
  static_cast<void>(solution.objective());  // throws if there are no values
  if (!options_.times.empty() && std::ssize(options_.times) != steps())
    headrace::detail::fail("report: {} times for {} steps. Give one for each step.",
                           options_.times.size(), steps());
  double hours = 0;
  for (const int t : model.steps())
    hours_.push_back(std::exchange(hours, hours + model.timeline().hours(t)));
}

HEADRACE_INLINE void Page::add(const hydro::Reservoir& reservoir,
                               std::optional<Interval> pool_limits) {
  const Interval limits = pool_limits.value_or(model_->range(reservoir.pool));
  std::vector<detail::Trace> pool{trace("pool", solution_.true_values(reservoir.pool))};
  for (const double limit : {limits.lower, limits.upper}) {
    if (std::isfinite(limit))
      pool.push_back({pool.size() == 1 ? "limits" : "",
                      {0, hours_.back()},
                      {limit, limit},
                      detail::Stroke::limit});
  }
  std::string charts = over_time("Pool", unit(reservoir.pool), std::move(pool));
  charts += over_time("Flows", unit(reservoir.outflow),
                      {trace("outflow", solution_.true_values(reservoir.outflow)),
                       trace("spill", solution_.true_values(reservoir.spill)),
                       trace("inflow", solution_.true_values(reservoir.inflow))});
  if (solution_.has_duals()) {
    std::vector<double> worth;
    worth.reserve(reservoir.balance.size());
    for (const ConstraintHandle balance : reservoir.balance)
      worth.push_back(solution_.dual(balance));
    charts += over_time("Water value", options_.currency + " per " + unit(reservoir.storage),
                        {trace("", std::move(worth))});
  }
  section(reservoir.name) += charts;
}

HEADRACE_INLINE void Page::add(const hydro::PowerPlant& plant, const std::vector<double>& price) {
  const std::vector<double> power = solution_.true_values(plant.power);
  std::string charts = over_time("Power", unit(plant.power), {trace("", power)});
  if (!price.empty()) {
    headrace::detail::check_series(plant.name + ": the price", price, steps());
    const std::string per_energy = options_.currency + " per " + unit(plant.energy);
    charts += over_time("Price", per_energy, {trace("", price)});
    charts += detail::Chart{{{"", price, power, detail::Stroke::dots}}}.html(
        "Power against price", unit(plant.power) + " against " + per_energy);
  }
  std::vector<detail::Trace> running;
  running.reserve(plant.units.size());
  for (const hydro::GeneratingUnit& group : plant.units)
    running.push_back(
        by_steps(group.name.substr(plant.name.size() + 1), solution_.true_values(group.running)));
  if (!running.empty()) charts += over_time("Units running", "", std::move(running));
  if (plant.has_reserves)
    charts += over_time("Reserves", unit(plant.power),
                        {trace("up", solution_.true_values(plant.reserve_up)),
                         trace("down", solution_.true_values(plant.reserve_down))});
  section(plant.name) += charts;
}

HEADRACE_INLINE void Page::add(const PolicyResult& policy) {
  // With a shortfall, the figure must not round to 100%, and the bar must not look full.
  constexpr double most_figure_if_short = 0.9999;
  constexpr double most_bar_if_short = 0.99;
  goals_ = "<h2>Goals</h2>" +
           (policy.message.empty() ? "" : "<p>" + detail::escaped(policy.message) + "</p>") +
           "<table><tr><th>Priority<th>Satisfaction<th>";
  for (const PriorityReport& priority : policy.priorities) {
    goals_ +=
        "<tr><td>" + detail::escaped(priority.name) + (priority.solved ? "" : " (not solved)");
    for (const std::string& line : priority.details())
      goals_ += "<p>" + detail::escaped(line) + "</p>";
    const auto at_most = [&](double share) {
      return priority.shortfalls.empty() ? priority.satisfaction
                                         : (std::min)(priority.satisfaction, share);
    };
    goals_ += priority.objective ? "<td>" + detail::figure(*priority.objective, 6) + "<td>"
                                 : fmt::format("<td>{}%<td>{}",
                                               detail::figure(100 * at_most(most_figure_if_short)),
                                               detail::bar(at_most(most_bar_if_short)));
  }
  goals_ += "</table>\n";
}

HEADRACE_INLINE void Page::add(const std::string& heading, const std::string& title,
                               const std::vector<Plot>& plots) {
  std::vector<detail::Trace> traces;
  for (const Plot& plot : plots) {
    headrace::detail::check_series(plot.name, plot.values, steps());
    traces.push_back(trace(plot.name, plot.values));
  }
  section(heading) += over_time(title, "", std::move(traces));
}

HEADRACE_INLINE std::string Page::html() const {
  std::string page =
      detail::page_start(title_) + summary() + goals_ + detail::sections_html(sections_);
  std::vector<TableView> tables = solution_.linearization().tables();
  std::erase_if(tables, [](const TableView& table) { return table.steps.empty(); });
  if (tables.empty()) return page + "</html>\n";
  page += errors(tables) +
          "<h2>Tables</h2><p>Dashed lines are the forms of a single linearization, where it uses "
          "any. Dots are what this solution believed.</p><div class=\"charts\">\n";
  for (const TableView& table : tables) page += table_chart(table);
  return page + "</div></html>\n";
}

HEADRACE_INLINE void Page::save(const std::filesystem::path& path) const {
  io::write_file(path, html());
}

HEADRACE_INLINE int Page::steps() const { return model_->timeline().size(); }

HEADRACE_INLINE std::string Page::unit(AnySeries series) const {
  return solution_.error(series).unit;
}

HEADRACE_INLINE detail::Trace Page::trace(std::string name, std::vector<double> values) const {
  return {std::move(name), hours_, std::move(values)};
}

HEADRACE_INLINE detail::Trace Page::by_steps(std::string name,
                                             const std::vector<double>& values) const {
  if (2 * values.size() > detail::Chart::most_points) return trace(std::move(name), values);
  detail::Trace made{std::move(name)};
  for (std::size_t t = 0; t < values.size(); ++t) {
    for (const std::size_t k : {t, (std::min)(t + 1, values.size() - 1)}) {
      made.x.push_back(hours_[k]);
      made.y.push_back(values[t]);
    }
  }
  return made;
}

HEADRACE_INLINE std::string Page::time_of(int t) const {
  return options_.times.empty() ? fmt::format("step {}", t) : options_.times[t];
}

HEADRACE_INLINE std::string& Page::section(const std::string& heading) {
  return detail::section_of(sections_, heading);
}

HEADRACE_INLINE std::string Page::over_time(const std::string& title, const std::string& note,
                                            std::vector<detail::Trace> traces) const {
  constexpr double least_spacing = 0.3;  // of two labels, as a share of the axis
  constexpr std::size_t longest_label = 16;
  std::vector<detail::Tick> ticks;
  for (const int t : {0, steps() * 3 / 7, steps() * 6 / 7}) {
    const double share =
        hours_.back() > 0 ? (hours_[t] - (ticks.empty() ? 0 : ticks.back().first)) / hours_.back()
                          : 0;
    if (ticks.empty() || share > least_spacing)
      ticks.emplace_back(hours_[t], time_of(t).substr(0, longest_label));
  }
  return detail::Chart{std::move(traces)}.over_time().html(title, note, std::move(ticks));
}

HEADRACE_INLINE std::string Page::summary() const {
  using detail::fact;
  std::string text =
      "<div class=\"facts\">" + fact(std::string{to_string(solution_.status())}, "status") +
      fact(detail::figure(solution_.true_objective(), 6) + " " + options_.currency,
           "true objective") +
      fact(detail::figure(solution_.objective(), 6) + " " + options_.currency, "claimed") +
      (std::isfinite(solution_.gap())
           ? fact(detail::figure(solution_.bound(), 6) + " " + options_.currency, "proven bound") +
                 fact(detail::figure(100 * solution_.gap(), 2) + "%", "gap")
           : "") +
      fact(detail::figure(steps()), "steps") + "</div>\n";
  std::vector<std::string> notes = solution_.tables_at_their_ends();
  notes.insert(notes.begin(), solution_.message());
  if (hours_.size() > detail::Chart::most_points)
    notes.push_back(
        fmt::format("Over time, a line is the mean of about {} steps, and its band is their range.",
                    hours_.size() / detail::Chart::buckets + 1));
  for (const std::string& note : notes)
    text += note.empty() ? "" : "<p>" + detail::escaped(note) + "</p>\n";
  return text;
}

namespace detail {

/// The values of the steps at which a table exists.
[[nodiscard]] inline std::vector<double> at_steps_of(const TableView& table,
                                                     const std::vector<double>& values) {
  std::vector<double> kept;
  kept.reserve(table.steps.size());
  for (const int t : table.steps) kept.push_back(values[t]);
  return kept;
}

}  // namespace detail

HEADRACE_INLINE std::string Page::errors(const std::vector<TableView>& tables) const {
  constexpr double no_error = 1e-11;  // of the value
  std::string text =
      "<h2>Error by slot</h2><p>The worst gap between what the LP believed and the table. A full "
      "bar is 1% of the range that the slot covers.</p><table><tr><th>Slot<th>Error<th>At<th>";
  for (const TableView& table : tables) {
    const SlotError worst = solution_.error(table.slot);
    const std::vector<double> values =
        detail::at_steps_of(table, solution_.true_values(table.slot));
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    const bool exact = worst.error <= no_error * std::abs(worst.truth);
    text += fmt::format(
        "<tr><td>{}<td>{}<td>{}<td>{}", detail::escaped(worst.slot),
        exact ? "none" : detail::figure(worst.error, 3) + " " + detail::escaped(worst.unit),
        exact ? "" : detail::escaped(time_of(worst.step)),
        detail::bar(exact ? 0 : 100 * worst.error / (*high - *low + headrace::detail::tiny)));
  }
  return text + "</table>\n";
}

HEADRACE_INLINE std::string Page::table_chart(const TableView& table) const {
  const std::vector<double> x = detail::at_steps_of(table, solution_.true_values(table.x));
  const std::vector<double> z = detail::at_steps_of(table, solution_.true_values(table.z));
  const auto [low, high] = std::minmax_element(x.begin(), x.end());
  const Interval range = hull(table.range, {*low, *high});
  const auto draw = [&](std::string name, std::vector<double> points, const auto& value,
                        detail::Stroke stroke) {
    std::erase_if(points, [&](double at) { return !range.contains(at); });
    detail::Trace made{std::move(name),
                       headrace::detail::merged(std::move(points), {range.lower, range.upper}),
                       {},
                       stroke};
    for (const double at : made.x) made.y.push_back(value(at));
    return made;
  };
  std::vector<detail::Trace> traces;
  const auto [least, most] = std::minmax_element(z.begin(), z.end());
  for (const double level :
       table.is_surface && *most > *least ? std::vector{*least, *most} : std::vector{*least}) {
    traces.push_back(draw(
        table.is_surface ? "at " + detail::figure(level) : "table", table.points,
        [&](double at) { return table.value(at, level); }, detail::Stroke::solid));
  }
  for (const TableView::Approximant& form : table.forms)
    traces.push_back(draw(form.method, form.points, form.value, detail::Stroke::dashed));
  traces.push_back(
      {"used", x, detail::at_steps_of(table, solution_.values(table.slot)), detail::Stroke::dots});
  return detail::Chart{std::move(traces)}.html(
      table.name, fmt::format("{} against {} {}", table.unit, table.x_name,
                              table.x_unit.empty() ? "" : "in " + table.x_unit));
}

}  // namespace headrace::report
