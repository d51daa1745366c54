/// A solution as one self-contained HTML page.
///
///     hr::report::Page page{"Snake River", model, solution};
///     page.add(reservoir);
///     page.add(plant, price);
///     page.save("report.html");
///
/// Every table with its linearization, and each slot's error, are on it from the start.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/hydro/plant.hpp>
#include <headrace/io/file.hpp>
#include <headrace/policy/report.hpp>

namespace headrace::report {

namespace detail {
struct Trace;
}  // namespace detail

struct PageOptions {
  std::vector<std::string> times{};  ///< what each step is called. By default, its number
  std::string currency{};
};

/// A line of a chart of your own.
struct Plot {
  std::string name{};
  std::vector<double> values{};  ///< one for each step
};

/// It refers to its model, and must not outlive it. All that it draws are true values.
class Page {
 public:
  Page(std::string title, const Model& model, const Solution& solution, PageOptions options = {});

  /// Its pool against its limits, which are by default the model's; its flows; and its water value.
  void add(const hydro::Reservoir& reservoir, std::optional<Interval> pool_limits = {});

  /// Its power over time, and against the price if there is one; which of its units run, and their
  /// reserves. It joins a reservoir of its name.
  void add(const hydro::PowerPlant& plant, const std::vector<double>& price = {});

  void add(const PolicyResult& policy);

  /// A chart of your own, under a heading that may be new or an object's name.
  void add(const std::string& heading, const std::string& title, const std::vector<Plot>& plots);

  [[nodiscard]] std::string html() const;

  /// A failure leaves an earlier file whole.
  void save(const std::filesystem::path& path) const;

 private:
  [[nodiscard]] int steps() const;
  [[nodiscard]] std::string unit(AnySeries series) const;
  [[nodiscard]] detail::Trace trace(std::string name, std::vector<double> values) const;
  /// A line that stays level within each step.
  [[nodiscard]] detail::Trace by_steps(std::string name, const std::vector<double>& values) const;
  [[nodiscard]] std::string time_of(int t) const;

  [[nodiscard]] std::string& section(const std::string& heading);

  [[nodiscard]] std::string over_time(const std::string& title, const std::string& note,
                                      std::vector<detail::Trace> traces) const;

  [[nodiscard]] std::string summary() const;

  [[nodiscard]] std::string errors(const std::vector<TableView>& tables) const;

  /// A surface is drawn at the lowest and the highest z that the solution has.
  [[nodiscard]] std::string table_chart(const TableView& table) const;

  std::string title_;
  const Model* model_;
  Solution solution_;
  PageOptions options_;
  std::vector<double> hours_;  ///< at which each step starts
  std::vector<std::pair<std::string, std::string>> sections_;
  std::string goals_;
};

}  // namespace headrace::report

#ifndef HEADRACE_COMPILED
#include <headrace/report/detail/page.ipp>
#endif
