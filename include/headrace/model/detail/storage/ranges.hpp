/// The values that each quantity can take, from the variables' bounds alone.
///
/// A range holds for all steps together, and may be wider than what the constraints allow.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <type_traits>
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
    bool unused = false;       ///< it has no name, and exists at no step
    bool visited = false;
  };

  explicit Ranges(const ModelData& data) : data_{data}, entries_(data.quantities.size()) {}

  /// A quantity that is made of itself finds itself unbounded.
  [[nodiscard]] const Entry& operator[](int index) {
    Entry& entry = entries_[index];
    if (entry.visited) return entry;
    entry.visited = true;
    const Quantity& quantity = data_.quantities[index];
    entry.holds_table = quantity.kind == Kind::function;
    entry.holds_link = quantity.kind == Kind::link;
    entry.unconnected = entry.holds_link && quantity.definition.empty();
    for (const int source : quantity.sources) {
      const Entry& part = (*this)[source];
      if (part.unused) continue;
      entry.holds_table = entry.holds_table || part.holds_table;
      entry.holds_link = entry.holds_link || part.holds_link;
      entry.unconnected = entry.unconnected || part.unconnected;
    }
    const Interval each =
        quantity.kind == Kind::function ? table_range(quantity, in_use(quantity)) : Interval{};
    const bool uniform =
        quantity.inputs.empty() && quantity.step_bounds.empty() && !quantity.is_sum();
    Interval range = nowhere;
    for (int t = 0; t < (uniform ? 1 : quantity.length); ++t) {
      if (!quantity.exists(t)) continue;
      Interval here = each;
      if (is_known(quantity.input(t))) {
        here = {quantity.input(t), quantity.input(t)};
      } else if (quantity.kind == Kind::variable) {
        const Interval bounds = quantity.bounds_at(t);
        here = hull(bounds, {bounds.upper, bounds.lower});
      } else if (quantity.unnamed && quantity.is_sum()) {
        here = at_step({index, t});
      } else if (!quantity.definition.empty()) {
        here = range_of_sum(data_, quantity.definition.at(t), quantity.definition.constants[t],
                            [&](Cell cell) { return found_for(cell); });
      }
      range = hull(range, here);
    }
    entry.unused = quantity.unnamed && range.empty() && quantity.start == Start::given;
    entry.range = quantity.unnamed && range.empty() ? Interval{0, 0} : range;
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
  [[nodiscard]] FunctionInUse in_use(const Quantity& slot) {
    const AnyFunction& function = *slot.function;
    FunctionInUse use{
        slot.function, slot.shape, reach(slot, slot.x(), function.x_domain()),
        function.is_surface() ? reach(slot, slot.z(), function.z_domain()) : Interval{0, 0}};
    use.has_switch = is_switched(slot, use);
    return use;
  }

  /// The range of one cell. Unlike `at`, it goes by that step's own bounds and inputs where it can.
  [[nodiscard]] Interval at_step(Cell cell) {
    if (cell.step < 0) return at(cell);
    const Quantity& quantity = data_[cell];
    if (const double input = quantity.input(cell.step); is_known(input)) return {input, input};
    if (quantity.kind == Kind::variable) {
      const Interval bounds = quantity.bounds_at(cell.step);
      return hull(bounds, {bounds.upper, bounds.lower});
    }
    if (!quantity.unnamed || !quantity.is_sum()) return at(cell);
    return range_of_sum(
        data_, quantity.definition.at(cell.step), quantity.definition.constant(cell.step),
        [&](Cell part) { return data_.is_past(part) ? Interval{} : at_step(part); });
  }

  /// Gives what `call` gives. If a user's function fails in it, the error names the first step at
  /// which the slot's argument can be there.
  template <std::invocable Call>
  std::invoke_result_t<Call> sampling(const Quantity& slot, const Call& call) {
    try {
      return call();
    } catch (const FunctionFailure& failure) {
      int step = 0;
      while (step < slot.length && !at_step({slot.x(), step}).contains(failure.x)) ++step;
      throw Error{failure.for_cell(formatted("{}[{}]", slot.name, step % slot.length))};
    }
  }

  /// The same for step -1, where that varies. It holds what the arguments can be at other steps
  /// too, so that the slot's options still apply.
  [[nodiscard]] FunctionInUse in_use_at_start(const Quantity& slot) {
    FunctionInUse use = in_use(slot);
    const auto widen = [&](Interval& reached, int argument, Interval domain) {
      const Interval range = at({argument, -1});
      reached = hull(reached, {domain.clamp(range.lower), domain.clamp(range.upper)});
    };
    widen(use.x_reach, slot.x(), slot.function->x_domain());
    if (slot.function->is_surface()) widen(use.z_reach, slot.z(), slot.function->z_domain());
    use.has_switch = is_switched(slot, use);
    return use;
  }

 private:
  [[nodiscard]] Interval found_for(Cell cell) const {
    const Entry& entry = entries_[cell.quantity];
    return cell.step == -1 ? entry.start : entry.range;
  }

  [[nodiscard]] Interval start_range(const Quantity& quantity) {
    if (quantity.kind == Kind::variable) return (*this)[quantity.varied_initial].range;
    if (quantity.kind == Kind::function) return table_range(quantity, in_use_at_start(quantity));
    return range_of_sum(data_, quantity.definition.at(-1), quantity.definition.constant(-1),
                        [&](Cell cell) { return found_for(cell); });
  }

  [[nodiscard]] Interval reach(const Quantity& slot, int argument, Interval domain) {
    Interval range = nowhere;
    for (int t = 0; slot.unnamed && t < slot.length; ++t)
      range = slot.exists(t) ? hull(range, at_step({argument, t})) : range;
    if (const Interval whole = (*this)[argument].range; range.empty()) range = whole;
    if (slot.unnamed && is_whole(data_.quantities[argument]) && range.width() >= 1)
      range = {std::ceil(range.lower), std::floor(range.upper)};
    // An end that is zero but for rounding would give a formula's forms a coefficient made of that.
    for (double* end : {&range.lower, &range.upper}) {
      if (!slot.function->is_table() && std::isfinite(range.width()) &&
          std::abs(*end) < cancellation_share * range.width())
        *end = 0;
    }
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

  /// Whether it is an integer, or a sum of whole multiples of integers.
  [[nodiscard]] bool is_whole(const Quantity& quantity) const {
    const Definition& sum = quantity.definition;
    const auto whole = [](double number) { return number == std::round(number); };
    if (!std::all_of(quantity.inputs.begin(), quantity.inputs.end(),
                     [&](double input) { return !is_known(input) || whole(input); }))
      return false;
    return quantity.integer ||
           (!sum.empty() && std::all_of(sum.constants.begin(), sum.constants.end(), whole) &&
            std::all_of(sum.terms.begin(), sum.terms.end(), [&](StoredTerm term) {
              return data_[term.cell()].integer && whole(term.coefficient());
            }));
  }

  [[nodiscard]] bool is_switched(const Quantity& slot, const FunctionInUse& use) const {
    const auto is_switch = [&](int argument, Interval reach) {
      return reach.width() == 1 && is_whole(data_.quantities[argument]);
    };
    return slot.applies == Operator::product &&
           (is_switch(slot.x(), use.x_reach) || is_switch(slot.z(), use.z_reach));
  }

  [[nodiscard]] Interval table_range(const Quantity& slot, const FunctionInUse& use) {
    Interval range = sampling(slot, [&] { return slot.function->image(use.x_reach, use.z_reach); });
    if (slot.applies != Operator::minimum && slot.applies != Operator::maximum) return range;
    // Its x is one operand less the other, which is its z and the last term of x.
    const Definition& x = data_.quantities[slot.x()].definition;
    Interval other = nowhere;
    for (const int t : slot.steps()) {
      if (!slot.exists(t)) continue;
      if (t < 0 || x.empty() || data_.quantities[slot.x()].written >= 0) return range;
      const std::size_t count = x.start[t + 1] - x.start[t] - 1;
      other = hull(other, range_of_sum(data_, {x.terms.data() + x.start[t], count}, x.constants[t],
                                       [&](Cell part) {
                                         return data_.is_past(part) ? Interval{} : at_step(part);
                                       }));
    }
    const auto pick = [&](double a, double b) {
      return slot.applies == Operator::minimum ? (std::min)(a, b) : (std::max)(a, b);
    };
    return other.empty() ? range
                         : Interval{pick(other.lower, use.z_reach.lower),
                                    pick(other.upper, use.z_reach.upper)};
  }

  const ModelData& data_;
  std::vector<Entry> entries_;
};

}  // namespace headrace::detail
