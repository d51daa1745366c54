/// A page of your own figures, for results that are not one model's solution.
///
///     hr::report::FigurePage page{"A year"};
///     page.add("Storage", {.title = "Dworshak", .fan = {weeks,
///     run.states.at("dworshak.storage")}}); page.save("year.html");
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace headrace::report {

/// A line through some points.
struct Points {
  std::string name{};
  std::vector<double> x{};
  std::vector<double> y{};
};

/// Many courses of one thing. It is drawn as their range, their middle half, and their median.
struct Fan {
  std::vector<double> x{};
  std::vector<std::vector<double>> samples{};  ///< for each x, equally likely values
};

struct Figure {
  std::string title{};
  std::string note{};  ///< such as the units of its axes
  std::vector<Points> lines{};
  Fan fan{};
};

class FigurePage {
 public:
  explicit FigurePage(std::string title);

  /// A headline figure, at the top.
  void add_fact(const std::string& name, const std::string& value);

  /// Under a heading, which may be new.
  /// @throws Error if it has nothing to draw, a value is not finite, or an x has no y.
  void add(const std::string& heading, const Figure& figure);

  /// One file, with no script, that loads nothing.
  [[nodiscard]] std::string html() const;

  /// A failure leaves an earlier file whole.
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
