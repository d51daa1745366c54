/// Finds the limits of a model that given values break.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <headrace/model/audit.hpp>
#include <headrace/model/detail/storage/limits.hpp>
#include <headrace/model/detail/storage/reader.hpp>

namespace headrace::detail {

/// The most that each quantity reaches, in size.
[[nodiscard]] inline std::vector<double> largest_values(const ModelData& data,
                                                        const CellValues& values) {
  std::vector<double> largest(data.size());
  for (int q = 0; q < data.size(); ++q) {
    for (int t = 0; t < data.quantities[q].length; ++t)
      largest[q] = (std::max)(largest[q], std::abs(values[data.index({q, t})]));
  }
  return largest;
}

/// The most that one of some terms reaches at any step.
[[nodiscard]] inline double largest_term(Terms terms, const std::vector<double>& largest) {
  double size = 0;
  for (const StoredTerm term : terms)
    size = (std::max)(size, std::abs(term.coefficient()) * largest[term.cell().quantity]);
  return size;
}

/// Where the model's assumptions do not hold, by a share of more than `tolerance`.
[[nodiscard]] inline std::vector<BrokenLimit> broken_assumptions(const ModelData& data,
                                                                 const CellValues& values,
                                                                 double tolerance) {
  const Assumption::Values read = [&](AnySeries series, int step) {
    return Reader{data, values}.read(series[step]);
  };
  std::vector<BrokenLimit> found;
  for (const Assumption& assumption : data.assumptions) {
    if (!assumption.lp_rows.empty()) continue;
    for (const int t : data.timeline.steps()) {
      std::optional<Breach> breach = assumption.check(read, t);
      if (breach && breach->share > tolerance)
        found.push_back({assumption.name, t, breach->amount, breach->share,
                         assumption.name + ": " + breach->text});
    }
  }
  return found;
}

class Audit {
 public:
  /// Those that are broken by a share of more than `tolerance`, the worst first.
  [[nodiscard]] static std::vector<BrokenLimit> run(const ModelData& data, const CellValues& values,
                                                    double tolerance) {
    std::vector<BrokenLimit> found = unsorted(data, values, tolerance);
    std::sort(found.begin(), found.end(), worse);
    return found;
  }

  /// The same in any order, for a caller that need not compile a sort.
  [[nodiscard]] static std::vector<BrokenLimit> unsorted(const ModelData& data,
                                                         const CellValues& values,
                                                         double tolerance) {
    if (!(tolerance >= 0))
      fail("broken_limits: the tolerance is {}. Give zero or more.", tolerance);
    Audit audit{data, values, tolerance};
    for_each_limit(data, [&](const ModelLimit& limit) { audit.check(limit); });
    return std::move(audit.found_);
  }

  [[nodiscard]] static bool worse(const BrokenLimit& a, const BrokenLimit& b) {
    return std::tie(b.share, a.step, a.text) < std::tie(a.share, b.step, b.text);
  }

 private:
  /// Noise on a series that is zero throughout is no breach.
  static constexpr double least_size = 1e-3;

  Audit(const ModelData& data, const CellValues& values, double tolerance)
      : data_{data},
        values_{values},
        tolerance_{tolerance},
        largest_{largest_values(data, values)} {}

  void check(const ModelLimit& limit) {
    const double value = value_of(data_, values_, limit);
    compare(limit, value, limit.bounds, {});
    if (limit.kind == ModelLimit::Kind::bounds && data_[limit.owner].integer)
      compare(limit, value, {std::round(value), std::round(value)}, "a whole number: ");
  }

  void compare(const ModelLimit& limit, double value, Interval bounds, std::string_view prefix) {
    const bool low = value < bounds.lower;
    if (!low && !(value > bounds.upper)) return;
    const double end = low ? bounds.lower : bounds.upper;
    const double amount = std::abs(value - end);
    const double share = amount / (std::max)({std::abs(end), size_of(limit), least_size});
    if (share <= tolerance_) return;
    const Interval side = bounds.width() == 0 ? bounds
                          : low               ? Interval{.lower = end}
                                              : Interval{.upper = end};
    found_.push_back(
        {name_of(data_, limit), step_of(data_, limit), amount, share,
         formatted("{}{} is broken by {}", prefix, text_of(limit, side), show(amount, {}, 4))});
  }

  /// The most that a term of the limit reaches, which stands in for a limit of zero.
  [[nodiscard]] double size_of(const ModelLimit& limit) const {
    if (limit.constraint < 0) return largest_[limit.subject.quantity];
    return largest_term(data_.constraints.terms(limit.constraint), largest_);
  }

  [[nodiscard, gnu::cold]] std::string text_of(const ModelLimit& limit, Interval side) const {
    if (limit.constraint >= 0) return constraint_text(data_, limit.constraint);
    const std::string text = bounded_text(data_.name(limit.subject), side);
    return limit.kind == ModelLimit::Kind::bounds
               ? text
               : formatted("the table of {}: {}", name_of(data_, limit), text);
  }

  const ModelData& data_;
  const CellValues& values_;
  double tolerance_;
  std::vector<double> largest_;  ///< the most that each quantity reaches, in size
  std::vector<BrokenLimit> found_;
};

}  // namespace headrace::detail
