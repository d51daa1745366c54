/// One quick look at a problem: is anything amiss, and how large are its numbers?
///
/// Most problems need neither repair nor scaling, so this is all that preparing them costs. The
/// loops only take notes. Finding the culprit is left to the slower code in normalize.hpp.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <headrace/lp/detail/magnitudes.hpp>
#include <headrace/lp/survey.hpp>

namespace headrace::lp::detail {

/// The range of the exponents of some numbers. They are taken as 16 bits, in blocks, so that a
/// compiler does eight at once.
class ExponentSet {
 public:
  void note(const std::vector<double>& values) {
    constexpr std::size_t block = 64;
    std::size_t at = 0;
    ExponentSet own = *this;
    for (; at + block <= values.size(); at += block) {
      for (std::size_t k = 0; k < block; ++k) own.note(values[at + k]);
    }
    for (; at < values.size(); ++at) own.note(values[at]);
    *this = own;
  }

  [[nodiscard]] bool has_zero() const { return lowest_ == 0; }
  [[nodiscard]] bool has_non_finite() const { return highest_ == all; }
  [[nodiscard]] ExponentRange magnitudes() const {
    return below_least_ >= all - 1 ? ExponentRange{}
                                   : ExponentRange{below_least_ + 1 - 1023, above_most_ - 1 - 1023};
  }

 private:
  static constexpr std::int16_t all = 2047;

  void note(double value) {
    const auto code = static_cast<std::int16_t>((std::bit_cast<std::uint64_t>(value) >> 52U) & all);
    lowest_ = (std::min)(lowest_, code);
    highest_ = (std::max)(highest_, code);
    below_least_ = (std::min)(below_least_, static_cast<std::int16_t>((code - 1) & all));
    above_most_ = (std::max)(above_most_, static_cast<std::int16_t>((code + 1) & all));
  }

  std::int16_t lowest_ = all;
  std::int16_t highest_ = 0;
  std::int16_t below_least_ = all;  ///< zero wraps round, and so does not count
  std::int16_t above_most_ = 0;     ///< the same for infinity
};

/// Throws unless the arrays fit together, so that every row can be walked.
inline void check_sizes(const Problem& p) {
  using headrace::detail::fail;
  if (p.column_lower.size() != p.cost.size() || p.column_upper.size() != p.cost.size()) {
    fail("problem: {} costs, {} lower and {} upper bounds. Give each column one of each.",
         p.cost.size(), p.column_lower.size(), p.column_upper.size());
  }
  if (p.row_upper.size() != p.row_lower.size() || p.row_start.size() != p.row_lower.size() + 1) {
    fail("problem: {} lower and {} upper row bounds, and {} row starts. Add rows with close_row.",
         p.row_lower.size(), p.row_upper.size(), p.row_start.size());
  }
  if (p.entry_column.size() != p.entry_value.size() || p.row_start.front() != 0 ||
      p.row_start.back() != p.entries() ||
      !std::is_sorted(p.row_start.begin(), p.row_start.end())) {
    fail(
        "problem: row_start must rise from 0 to the number of entries ({} columns, {} values). "
        "Add entries with add_entry, and end each row with close_row.",
        p.entry_column.size(), p.entry_value.size());
  }
}

/// Notes the bounds' sizes, and says whether each pair has a finite number between them.
inline bool check_bound_order(const std::vector<double>& lower, const std::vector<double>& upper,
                              ExponentSet& exponents) {
  exponents.note(lower);
  exponents.note(upper);
  const auto ordered = [](double low, double high) {
    return high - low >= 0;
  };  // false for NaN, and so for two infinities of one sign
  return std::equal(lower.begin(), lower.end(), upper.begin(), ordered);
}

/// Whether every row has entries, each in a column of its own that exists.
inline bool has_clean_pattern(const Problem& p) {
  constexpr int short_row = 24;  // entries, which are quicker to compare in pairs
  const int* const column = p.entry_column.data();
  const auto columns = static_cast<unsigned>(p.columns());
  std::vector<int> last_row;  // needed only for long rows
  for (int i = 0, rows = p.rows(); i < rows; ++i) {
    const int* const first = column + p.row_start[i];
    const int* const last = column + p.row_start[i + 1];
    // Each column sets one bit of 64. Only if two share a bit can they be the same.
    std::uint64_t bits = 0;
    std::uint64_t shared = 0;
    unsigned highest = 0;
    for (const int* at = first; at != last; ++at) {
      const auto j = static_cast<unsigned>(*at);
      const std::uint64_t bit = std::uint64_t{1} << (j * 0x9E3779B9U >> 26U);
      shared |= bits & bit;
      bits |= bit;
      highest = (std::max)(highest, j);
    }
    if (bits == 0 || highest >= columns) return false;
    if (shared == 0) continue;
    if (last - first <= short_row) {
      for (const int* at = first + 1; at != last; ++at) {
        if (std::find(first, at, *at) != at) return false;
      }
      continue;
    }
    last_row.resize(columns, -1);
    for (const int* at = first; at != last; ++at) {
      if (last_row[*at] == i) return false;
      last_row[*at] = i;
    }
  }
  return true;
}

/// Surveys a problem whose sizes fit. On the way, it multiplies the costs by `sign`.
[[nodiscard]] inline Magnitudes measure(Problem& p, double sign = 1) {
  ExponentSet costs;
  ExponentSet bounds;
  ExponentSet entries;
  if (sign != 1) {
    for (double& cost : p.cost) cost *= sign;
  }
  costs.note(p.cost);
  entries.note(p.entry_value);
  const bool columns_ordered = check_bound_order(p.column_lower, p.column_upper, bounds);
  const bool rows_ordered = check_bound_order(p.row_lower, p.row_upper, bounds);

  Magnitudes found{costs.magnitudes(), bounds.magnitudes(), entries.magnitudes()};
  const ExponentRange allowed{std::ilogb(negligible) + 1, std::ilogb(huge) - 1};
  found.clean = columns_ordered && rows_ordered && !costs.has_non_finite() &&
                !entries.has_non_finite() && !entries.has_zero() && found.costs.within(allowed) &&
                found.bounds.within(allowed) && found.entries.within(allowed) &&
                p.integers.empty() && std::isfinite(p.offset) && has_clean_pattern(p);
  return found;
}

}  // namespace headrace::lp::detail
