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

/// The labels of a `Page`.
struct PageOptions {
  std::vector<std::string> times{};  ///< what each step is called. By default, its number
  std::string currency{};            ///< what the objective and prices are in, such as "EUR"
};

/// A line of a chart of your own.
struct Plot {
  std::string name{};            ///< what the legend calls the line
  std::vector<double> values{};  ///< one for each step
};

/// An HTML report of one solution, with the true values of its series. It refers to its model, and
/// must not outlive it.
class Page {
 public:
  /// Begins a report of `solution`, which must be a solution of `model`.
  /// @throws Error if the solution has no values, or `options.times` is given but not for each
  /// step.
  Page(std::string title, const Model& model, const Solution& solution, PageOptions options = {});

  /// Adds charts of a reservoir's pool and its limits, its flows, and its water value if there are
  /// duals. The limits are by default the model's.
  void add(const hydro::Reservoir& reservoir, std::optional<Interval> pool_limits = {});

  /// Adds charts of a plant's power, of the units that run and of their reserves. With a `price`,
  /// it also draws power against that. They go under the heading of a reservoir of the same name.
  /// @throws Error if `price` is given, but is not one finite number for each step.
  void add(const hydro::PowerPlant& plant, const std::vector<double>& price = {});

  /// Shows how each priority of a policy fared, in place of any policy that was added before.
  void add(const PolicyResult& policy);

  /// Adds a chart of your own, under a heading that may be new or an object's name.
  /// @throws Error unless each plot has one finite value for each step.
  void add(const std::string& heading, const std::string& title, const std::vector<Plot>& plots);

  /// The page as one self-contained HTML document. It linearizes the model to draw the tables.
  [[nodiscard]] std::string html() const;

  /// Writes `html()` to a file. A failure leaves an earlier file whole.
  /// @throws Error if the file cannot be written.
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
