/// Values before the first step.
///
/// A slot with none of its own takes it from its sources: a table always can, and a sum can if its
/// formula is the same at every step and stays within the step. If one of those sources varies, the
/// slot has an ordinary cell at step -1.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <string>
#include <type_traits>
#include <utility>

#include <headrace/core/detail/checks.hpp>
#include <headrace/model/detail/storage/data.hpp>

namespace headrace::detail {

/// A value, or else the cell whose value is missing.
struct EarlierValue {
  double value = unknown;
  Cell missing{};
};

[[nodiscard]] inline bool is_timeless(const ModelData& data, const Definition& sum) {
  if (sum.empty()) return false;
  for (int t = 0; t < data.timeline.size(); ++t) {
    const Terms now = sum.at(t);
    const Terms first = sum.at(0);
    if (sum.constants[t] != sum.constants[0] || now.size() != first.size()) return false;
    for (std::size_t k = 0; k < now.size(); ++k) {
      const Cell cell = now[k].cell();
      if (cell.step != t || data[cell].scalar || now[k] != first[k].later_by(t)) return false;
    }
  }
  return true;
}

/// Gives what `call` gives. If a user's function fails in it, the error names the cell.
template <std::invocable Call>
std::invoke_result_t<Call> in_cell(const ModelData& data, Cell cell, const Call& call) {
  try {
    return call();
  } catch (const FunctionFailure& failure) {
    throw Error{failure.for_cell(data.name(cell))};
  }
}

/// The value of a slot's function.
[[nodiscard]] inline double function_value(const ModelData& data, Cell slot, double x, double z) {
  return in_cell(data, slot, [&] { return (*data[slot].function)(x, z); });
}

/// Throws unless a slot's table has a value at the given arguments.
inline void check_arguments(const ModelData& data, Cell slot, double x, double z) {
  const Quantity& quantity = data[slot];
  const auto check = [&](int source, double value, Interval domain) {
    if (!is_known(value) || nearly_contains(domain, value)) return;
    check_within(data.name(slot), data.name({source, slot.step}), value, domain);
  };
  check(quantity.x(), x, quantity.function->x_domain());
  check(quantity.z(), z, quantity.function->z_domain());
}

/// The value as it is given, also where it varies. Unless `checked`, tables go on past their ends.
[[nodiscard]] inline EarlierValue earlier_value(const ModelData& data, Cell cell,
                                                bool checked = true) {
  const Quantity& quantity = data[cell];
  if (const Cell own = data.owner(cell); is_known(data[own].input(own.step)))
    return {data[own].input(own.step)};
  const auto back = static_cast<std::size_t>(-(cell.step + 1));
  if (back < quantity.history.size()) return {quantity.history[back]};

  if (quantity.kind == Kind::function) {
    const EarlierValue x = earlier_value(data, {quantity.x(), cell.step}, checked);
    if (!is_known(x.value)) return x;
    const EarlierValue z = quantity.function->is_surface()
                               ? earlier_value(data, {quantity.z(), cell.step}, checked)
                               : x;
    if (!is_known(z.value)) return z;
    if (checked) check_arguments(data, cell, x.value, z.value);
    return {function_value(data, cell, x.value, z.value)};
  }
  if (!quantity.timeless) return {.missing = cell};
  double total = quantity.definition.constant(cell.step);
  for (const StoredTerm term : quantity.definition.at(cell.step)) {
    const EarlierValue part = earlier_value(data, term.cell(), checked);
    if (!is_known(part.value)) return part;
    total += term.coefficient() * part.value;
  }
  return {total};
}

/// What a slot is at step -1, given what its sources are.
[[nodiscard]] inline Start start_of_slot(const ModelData& data, int index) {
  const Quantity& slot = data.quantities[index];
  if (!slot.history.empty() || (slot.is_sum() && !slot.timeless)) return Start::given;
  Start start = Start::given;
  for (const int source : slot.sources) start = (std::max)(start, data.quantities[source].start);
  return start != Start::given && is_known(earlier_value(data, {index, -1}, false).value)
             ? start
             : Start::given;
}

inline constexpr int max_cells = 1'000'000'000;

/// Adds a quantity after the others, with cells of its own, and gives its index.
inline int append(ModelData& data, Quantity quantity) {
  constexpr int max_quantities = 1 << 27;
  quantity.start_cell = data.cells;
  quantity.first_cell = data.cells + (quantity.is_derived() ? 1 : 0);
  quantity.timeless = quantity.unnamed ? quantity.timeless : is_timeless(data, quantity.definition);
  quantity.length = quantity.scalar ? 1 : data.timeline.size();
  if (data.cells >= max_cells - quantity.length || data.size() >= max_quantities) {
    fail("{}: the model has more values than a solver can index. Split it.", quantity.name);
  }
  Quantity& added = data.quantities.emplace_back(std::move(quantity));
  data.cells = added.first_cell + added.length;
  if (added.is_derived()) added.start = start_of_slot(data, data.size() - 1);
  return data.size() - 1;
}

/// Brings all that follows from the initial values up to date, after any change to them.
inline void update_starts(ModelData& data) {
  bool any = false;
  for (Quantity& quantity : data.quantities) {
    if (quantity.is_derived()) quantity.start = Start::given;
    if (quantity.varied_initial < 0) continue;
    any = true;
    Interval& bounds = data.quantities[quantity.varied_initial].bounds = quantity.bounds;
    if (!quantity.history.empty())
      bounds = hull(bounds, {quantity.history[0], quantity.history[0]});
  }
  // A link can be made before its sources, so one pass may not be enough.
  while (std::exchange(any, false)) {
    for (int q = 0; q < data.size(); ++q) {
      if (!data.quantities[q].is_derived()) continue;
      const Start start = start_of_slot(data, q);
      any = std::exchange(data.quantities[q].start, start) != start || any;
    }
  }
}

[[noreturn, gnu::cold]] inline void refuse_earlier(const ModelData& data, Cell wanted,
                                                   Cell missing) {
  const std::string& name = data[data[missing].unnamed ? wanted : missing].name;
  if (wanted.step == -1) {
    fail(
        "{}: {} has no initial value. Give it one with `.initial` or set_initial(), or start at "
        "step 1.",
        data.name(wanted), name);
  }
  fail(
      "{}: step {} is outside the timeline, and the history of {} does not reach it. Use a later "
      "step, or call set_history().",
      data.name(wanted), wanted.step, name);
}

/// The value of a cell before the first step.
[[nodiscard]] inline double initial_value(const ModelData& data, Cell cell) {
  const EarlierValue found = earlier_value(data, cell);
  if (!is_known(found.value)) refuse_earlier(data, cell, found.missing);
  return found.value;
}

}  // namespace headrace::detail
