/// Where in time the rows and columns of an LP belong.
#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include <headrace/lp/view.hpp>

namespace headrace::lp::detail {

/// A row or a column, as one step of a series of like ones.
struct Place {
  static constexpr int timeless = -1;

  std::uint32_t series = 0;  ///< two series may share one by chance, which only costs time
  int step = timeless;
};

/// A series at one step.
[[nodiscard]] constexpr std::uint64_t key_of(Place place) {
  return (std::uint64_t{place.series} << 32) | static_cast<std::uint32_t>(place.step);
}

/// Makes one number of two, so that different pairs hardly ever meet.
[[nodiscard]] constexpr std::uint32_t mixed(std::uint64_t a, std::uint64_t b) {
  constexpr std::uint64_t odd = 0x9E3779B97F4A7C15;
  const std::uint64_t product = (a + 1) * odd;
  return static_cast<std::uint32_t>((((product ^ (product >> 32)) + b) * odd) >> 32);
}

struct Stages {
  std::vector<Place> columns{};
  std::vector<Place> rows{};  ///< each is at the last step of its columns
  int steps = 0;
};

/// Rows are of one series if their columns at their own steps are. A timeless column that is in
/// one row alone, such as a slack, goes with that row.
[[nodiscard]] inline Stages stages_of(const ProblemView& view, std::vector<Place> columns) {
  Stages stages{std::move(columns)};
  stages.rows.reserve(view.rows());
  std::vector<int> uses(view.columns());
  for (const int j : view.entry_column) ++uses[j];
  std::unordered_map<std::uint64_t, int> twins;
  for (int i = 0; i < view.rows(); ++i) {
    const auto entries =
        view.entry_column.subspan(view.row_start[i], view.row_start[i + 1] - view.row_start[i]);
    Place& row = stages.rows.emplace_back();
    for (const int j : entries) row.step = (std::max)(row.step, stages.columns[j].step);
    if (row.step == Place::timeless) continue;
    row.series = (view.row_lower[i] > -infinity ? 1 : 0) + (view.row_upper[i] < infinity ? 2 : 0) +
                 (view.row_lower[i] == view.row_upper[i] ? 4 : 0);
    for (const int j : entries) {
      if (stages.columns[j].step == row.step) row.series += mixed(stages.columns[j].series, 0);
    }
    row.series = mixed(row.series, twins[key_of(row)]++);
    int followers = 0;
    for (const int j : entries) {
      if (stages.columns[j].step == Place::timeless && uses[j] == 1)
        stages.columns[j] = {mixed(row.series, ++followers), row.step};
    }
  }
  for (const Place& column : stages.columns)
    stages.steps = (std::max)(stages.steps, column.step + 1);
  return stages;
}

}  // namespace headrace::lp::detail
