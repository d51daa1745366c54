/// A page of your own figures, for results that are not one model's solution.
///
///     hr::report::FigurePage page{"A year"};
///     page.add("Storage",
///              {.title = "Dworshak", .fan = {weeks, run.states.at("dworshak.storage")}});
///     page.save("year.html");
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace headrace::report {

/// A line through some points.
struct Points {
  std::string name{};       ///< what the legend calls the line
  std::vector<double> x{};  ///< the x of each point
  std::vector<double> y{};  ///< the y of each point
};

/// Many courses of one thing. It is drawn as their range, their middle half, and their median.
struct Fan {
  std::vector<double> x{};                     ///< the places along the axis, such as weeks
  std::vector<std::vector<double>> samples{};  ///< for each x, equally likely values
};

/// One chart, which has lines, a fan, or both.
struct Figure {
  std::string title{};          ///< the chart's caption
  std::string note{};           ///< a remark beside the title, such as the units of the axes
  std::vector<Points> lines{};  ///< the lines to draw
  Fan fan{};                    ///< the fan to draw under them, if it is not empty
};

/// An HTML page of headline numbers and charts. It copies what it is given.
class FigurePage {
 public:
  /// Begins an empty page with the given title.
  explicit FigurePage(std::string title);

  /// Adds a headline number at the top of the page, with `name` as its caption.
  void add_fact(const std::string& name, const std::string& value);

  /// Adds a chart under a heading, which is made if it is new.
  /// @throws Error if it has nothing to draw, a value is not finite, or an x has no y.
  void add(const std::string& heading, const Figure& figure);

  /// The page as one HTML document, which has no script and loads nothing.
  [[nodiscard]] std::string html() const;

  /// Writes `html()` to a file. A failure leaves an earlier file whole.
  /// @throws Error if the file cannot be written.
  void save(const std::filesystem::path& path) const;

 private:
  std::string title_;
  std::string facts_;
  std::vector<std::pair<std::string, std::string>> sections_;
};

}  // namespace headrace::report

#ifndef HEADRACE_COMPILED
#include <headrace/report/detail/figures.ipp>
#endif
