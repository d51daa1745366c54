/// The values that each quantity can take, from the variables' bounds alone.
///
/// A range holds for all steps together, and may be wider than what the constraints allow.
#pragma once

#include <concepts>
#include <vector>

#include <headrace/linearize/detail/plan.hpp>
#include <headrace/model/detail/storage/initial.hpp>

namespace headrace::detail {

/// The range of a sum. A value that is given before the first step counts as that number, and
/// `range_of` gives the range of every other cell.
template <std::invocable<Cell> RangeOf>
[[nodiscard]] Interval range_of_sum(const ModelData& data, Terms terms, double constant,
                                    const RangeOf& range_of) {
  Interval range{constant, constant};
  for (const StoredTerm term : terms) {
    const Cell cell = term.cell();
    const double given = data.is_past(cell) ? earlier_value(data, cell).value : unknown;
    range = add_scaled(range, term.coefficient(),
                       is_known(given) ? Interval{given, given} : range_of(cell));
  }
  return range;
}

class Ranges {
 public:
  struct Entry {
    Interval range{};
    Interval start{};          ///< at step -1, where that varies
    bool holds_table = false;  ///< a table is in it, so the LP sees only an approximation
    bool holds_link = false;   ///< a link is in it, so the range may yet change
    bool unconnected = false;  ///< such a link has no source yet
    bool visited = false;
  };

  explicit Ranges(const ModelData& data) : data_{data}, entries_(data.quantities.size()) {}

  /// A quantity that is made of itself finds itself unbounded.
  [[nodiscard]] const Entry& operator[](int index) {
    Entry& entry = entries_[index];
    if (entry.visited) return entry;
    entry.visited = true;
    const Quantity& quantity = data_.quantities[index];
    entry.holds_table = quantity.kind == Kind::table;
    entry.holds_link = quantity.kind == Kind::link;
    entry.unconnected = entry.holds_link && quantity.definition.empty();
    for (const int source : quantity.sources) {
      const Entry& part = (*this)[source];
      entry.holds_table = entry.holds_table || part.holds_table;
      entry.holds_link = entry.holds_link || part.holds_link;
      entry.unconnected = entry.unconnected || part.unconnected;
    }
    const Interval each =
        quantity.kind == Kind::table ? table_range(quantity, in_use(quantity)) : Interval{};
    const bool uniform =
        quantity.inputs.empty() && quantity.step_bounds.empty() && !quantity.is_sum();
    Interval range = nowhere;
    for (int t = 0; t < (uniform ? 1 : quantity.length); ++t) {
      Interval here = each;
      if (is_known(quantity.input(t))) {
        here = {quantity.input(t), quantity.input(t)};
      } else if (quantity.kind == Kind::variable) {
        const Interval bounds = quantity.bounds_at(t);
        here = hull(bounds, {bounds.upper, bounds.lower});
      } else if (!quantity.definition.empty()) {
        here = range_of_sum(data_, quantity.definition.at(t), quantity.definition.constants[t],
                            [&](Cell cell) { return found_for(cell); });
      }
      range = hull(range, here);
    }
    entry.range = range;
    if (quantity.start != Start::given) entry.start = start_range(quantity);
    return entry;
  }

  /// The range of a quantity at step -1, or at any later one.
  [[nodiscard]] Interval at(Cell cell) {
    if (!data_.is_past(cell)) {
      static_cast<void>((*this)[cell.quantity]);
      return found_for(cell);
    }
    const double given = earlier_value(data_, cell, false).value;
    return {given, given};
  }

  /// A slot's table, and what its arguments can be. Throws if they cannot reach it.
  [[nodiscard]] TableInUse in_use(const Quantity& slot) {
    const Table& table = *slot.table;
    return {slot.table, slot.shape, reach(slot, slot.x(), table.x_domain()),
            table.is_surface() ? reach(slot, slot.z(), table.z_domain()) : Interval{0, 0}};
  }

  /// The same for step -1, where that varies. It holds what the arguments can be at other steps
  /// too, so that the slot's options still apply.
  [[nodiscard]] TableInUse in_use_at_start(const Quantity& slot) {
    TableInUse use = in_use(slot);
    const auto widen = [&](Interval& reached, int argument, Interval domain) {
      const Interval range = at({argument, -1});
      reached = hull(reached, {domain.clamp(range.lower), domain.clamp(range.upper)});
    };
    widen(use.x_reach, slot.x(), slot.table->x_domain());
    if (slot.table->is_surface()) widen(use.z_reach, slot.z(), slot.table->z_domain());
    return use;
  }

 private:
  [[nodiscard]] Interval found_for(Cell cell) const {
    const Entry& entry = entries_[cell.quantity];
    return cell.step == -1 ? entry.start : entry.range;
  }

  [[nodiscard]] Interval start_range(const Quantity& quantity) {
    if (quantity.kind == Kind::variable) return (*this)[quantity.varied_initial].range;
    if (quantity.kind == Kind::table) return table_range(quantity, in_use_at_start(quantity));
    return range_of_sum(data_, quantity.definition.at(-1), quantity.definition.constant(-1),
                        [&](Cell cell) { return found_for(cell); });
  }

  [[nodiscard]] Interval reach(const Quantity& slot, int argument, Interval domain) {
    const Interval range = (*this)[argument].range;
    const Interval inside{domain.clamp(range.lower), domain.clamp(range.upper)};
    if (!nearly_contains(domain, range.clamp(inside.lower)) && !(*this)[argument].holds_link) {
      fail(
          "{}: {} runs from {} to {}, wholly outside the table ({} to {}). Check the units, add "
          "rows, or set Beyond::clamp or Beyond::extend.",
          slot.name, data_.quantities[argument].name, show(range.lower), show(range.upper),
          show(domain.lower), show(domain.upper));
    }
    return inside;
  }

  [[nodiscard]] static Interval table_range(const Quantity& slot, const TableInUse& use) {
    if (slot.table->runs_off(use.z_reach)) return {};
    Interval range = nowhere;
    for (const double z : slot.table->z_knots(use.z_reach)) {
      range = hull(range, slot.table->section(z).image(use.x_reach));
    }
    return range;
  }

  const ModelData& data_;
  std::vector<Entry> entries_;
};

}  // namespace headrace::detail
