/// Finds the limits of a model that given values break.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/text.hpp>

namespace headrace {

/// A constraint, a bound or the end of a table that a schedule goes past.
struct BrokenLimit {
  std::string name{};  ///< the constraint's label, or the name of the variable or the slot
  int step = 0;        ///< the latest that it involves, or -1
  double amount = 0;   ///< in the units in which the limit was written
  double share = 0;    ///< of the limit, or of the most that a term of it reaches if that is more
  std::string text{};  ///< "upper.capacity: upper.power[3] <= 90 is broken by 1.2"
};

namespace detail {

class Audit {
 public:
  /// Those that are broken by a share of more than `tolerance`, the worst first.
  [[nodiscard]] static std::vector<BrokenLimit> run(const ModelData& data, const CellValues& values,
                                                    double tolerance) {
    if (!(tolerance >= 0))
      fail("broken_limits: the tolerance is {}. Give zero or more.", tolerance);
    Audit audit{data, values, tolerance};
    for (int q = 0; q < data.size(); ++q) {
      for (int t = 0; t < data.quantities[q].length; ++t) audit.check(Cell{q, t});
    }
    for (int c = 0; c < data.constraints.size(); ++c) audit.check(c);
    std::sort(audit.found_.begin(), audit.found_.end(),
              [](const BrokenLimit& a, const BrokenLimit& b) {
                return std::tie(b.share, a.step, a.text) < std::tie(a.share, b.step, b.text);
              });
    return std::move(audit.found_);
  }

 private:
  Audit(const ModelData& data, const CellValues& values, double tolerance)
      : data_{data}, values_{values}, tolerance_{tolerance}, largest_(data.size()) {
    for (int q = 0; q < data.size(); ++q) {
      for (int t = 0; t < data.quantities[q].length; ++t) {
        largest_[q] = std::max(largest_[q], std::abs(values[data.index({q, t})]));
      }
    }
  }

  /// `text(side)` words the limit. `size` stands in for a limit of zero.
  template <std::invocable<Interval> Text>
  void note(std::string_view name, int step, double value, Interval bounds, double size,
            const Text& text) {
    const bool low = value < bounds.lower;
    if (!low && !(value > bounds.upper)) return;
    const double limit = low ? bounds.lower : bounds.upper;
    const double amount = std::abs(value - limit);
    // Noise on a series that is zero throughout is no breach.
    const double share = amount / std::max({std::abs(limit), size, 1e-3});
    if (share <= tolerance_) return;
    const Interval side = bounds.width() == 0 ? bounds
                          : low               ? Interval{.lower = limit}
                                              : Interval{.upper = limit};
    found_.push_back({std::string{name}, step, amount, share,
                      fmt::format("{} is broken by {}", text(side), show(amount, {}, 4))});
  }

  void check(Cell cell) {
    const Quantity& quantity = data_[cell];
    const int step = quantity.scalar ? -1 : cell.step;
    const auto keep = [&](Cell subject, Interval bounds, const std::string& prefix) {
      note(quantity.name, step, values_[data_.index(subject)], bounds, largest_[subject.quantity],
           [&](Interval side) { return prefix + bounded_text(data_.name(subject), side); });
    };
    if (quantity.kind == Kind::variable) {
      keep(cell, quantity.bounds_at(cell.step), "");
      const double whole = std::round(values_[data_.index(cell)]);
      if (quantity.integer) keep(cell, {whole, whole}, "a whole number: ");
    } else if (quantity.kind == Kind::table && !is_known(quantity.input(cell.step))) {
      const std::string prefix = "the table of " + quantity.name + ": ";
      keep({quantity.x(), cell.step}, quantity.table->x_domain(), prefix);
      keep({quantity.z(), cell.step}, quantity.table->z_domain(), prefix);
    }
  }

  void check(int constraint) {
    const Terms terms = data_.constraints.terms(constraint);
    double size = 0;
    for (const StoredTerm term : terms) {
      size = std::max(size, std::abs(term.coefficient()) * largest_[term.cell().quantity]);
    }
    note(data_.constraints.label(constraint), latest_step(data_, terms),
         total(data_, values_, terms), data_.constraints.bounds(constraint), size,
         [&](Interval) { return constraint_text(data_, constraint); });
  }

  const ModelData& data_;
  const CellValues& values_;
  double tolerance_;
  std::vector<double> largest_;  ///< the most that each quantity reaches, in size
  std::vector<BrokenLimit> found_;
};

}  // namespace detail
}  // namespace headrace
