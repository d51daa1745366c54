/// Decisions to replay, from a solution, a file or an operator's pencil.
#pragma once

#include <utility>
#include <vector>

#include <headrace/expr/handles.hpp>
#include <headrace/model/solution.hpp>

namespace headrace {

/// Values for a model's series. Those of a variable are decisions. Those of a state, a slot or a
/// formula are claims, which a simulation compares with its own figures.
class Schedule {
 public:
  Schedule() = default;

  /// The solution's decisions, and all that its LP believed.
  Schedule(const Solution& solution) {
    const detail::ModelData& data = solution.outcome().record.data();
    static_cast<void>(solution.objective());  // throws if there are no values
    const detail::CellValues& believed = solution.outcome().slot_values.believed;
    for (int q = 0; q < data.size(); ++q) {
      const detail::Quantity& quantity = data.quantities[q];
      if (quantity.kind == detail::Kind::input) continue;
      const auto first = believed.begin() + quantity.first_cell;
      entries_.push_back({{q, quantity.stamp}, {first, first + quantity.length}, 0, false, true});
    }
  }

  /// A value for each step. It replaces what the series had.
  Schedule& set(AnySeries series, std::vector<double> values) {
    entries_.push_back({series.key(), std::move(values)});
    return *this;
  }

  /// One step of a series, or a scalar.
  template <Curvature Tag>
  Schedule& set(const Term<Tag>& term, double value) {
    entries_.push_back({term.place.key, {value}, term.place.step, true});
    return *this;
  }

  /// Not API.
  struct Entry {
    detail::Key key{};
    std::vector<double> values{};
    int first_step = 0;
    bool partial = false;
    bool solved = false;  ///< it may be `unknown` where a link is empty
  };

  /// Not API.
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
};

}  // namespace headrace
