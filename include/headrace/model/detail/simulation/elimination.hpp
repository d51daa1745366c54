/// The linear equations of one step of a replay.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace headrace::detail {

/// Gaussian elimination that takes equations one by one, and passes over those that add nothing.
class Elimination {
 public:
  explicit Elimination(std::size_t unknowns) : unknowns_{unknowns} {}

  [[nodiscard]] bool complete() const { return rows_.size() == unknowns_; }

  /// `row` is the coefficients and then the right-hand side. Says whether it was taken.
  bool add(std::vector<double> row) {
    constexpr double cancelled = 1e-10;  // of what was added up to make a coefficient
    std::vector<double> sizes(unknowns_);
    for (std::size_t j = 0; j < unknowns_; ++j) sizes[j] = std::abs(row[j]);
    for (const auto& [pivot, earlier] : rows_) {
      const double factor = row[pivot] / earlier[pivot];
      for (std::size_t j = 0; factor != 0 && j <= unknowns_; ++j) {
        row[j] -= factor * earlier[j];
        if (j < unknowns_) sizes[j] += std::abs(factor * earlier[j]);
      }
    }
    std::size_t pivot = 0;
    for (std::size_t j = 0; j < unknowns_; ++j) {
      if (std::abs(row[j]) <= cancelled * sizes[j]) row[j] = 0;
      if (std::abs(row[j]) > std::abs(row[pivot])) pivot = j;
    }
    if (row[pivot] == 0) return false;
    rows_.emplace_back(pivot, std::move(row));
    return true;
  }

  /// An unknown that no equation has taken yet.
  [[nodiscard]] std::size_t unsettled() const {
    std::size_t j = 0;
    while (std::any_of(rows_.begin(), rows_.end(), [&](const auto& r) { return r.first == j; }))
      ++j;
    return j;
  }

  [[nodiscard]] std::vector<double> solve() const {
    std::vector<double> x(unknowns_);
    for (auto at = rows_.rbegin(); at != rows_.rend(); ++at) {
      const auto& [pivot, row] = *at;
      double rest = row.back();
      for (std::size_t j = 0; j < unknowns_; ++j) rest -= row[j] * x[j];
      x[pivot] = rest / row[pivot];
    }
    return x;
  }

 private:
  std::size_t unknowns_;
  std::vector<std::pair<std::size_t, std::vector<double>>> rows_;
};

}  // namespace headrace::detail
