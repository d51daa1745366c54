/// Values before the first step.
///
/// A slot with none of its own takes it from its sources: a table always can, and a sum can if its
/// formula is the same at every step and stays within the step.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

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

/// Throws unless a slot's table has a value at the given arguments.
inline void check_arguments(const ModelData& data, Cell slot, double x, double z) {
  const Quantity& quantity = data[slot];
  const auto check = [&](int source, double value, Interval domain) {
    if (!is_known(value) || nearly_contains(domain, value)) return;
    check_within(data.name(slot), data.name({source, slot.step}), value, domain);
  };
  check(quantity.x(), x, quantity.table->x_domain());
  check(quantity.z(), z, quantity.table->z_domain());
}

/// An initial value that varies is read from `values`. Without those, it is the one that was given.
[[nodiscard]] inline EarlierValue earlier_value(const ModelData& data, Cell cell,
                                                const std::vector<double>* values = nullptr) {
  const Quantity& quantity = data[cell];
  if (values != nullptr && cell.step == -1 && quantity.varied_initial >= 0)
    return {(*values)[data.index({quantity.varied_initial, 0})]};
  const auto back = static_cast<std::size_t>(-(cell.step + 1));
  if (back < quantity.history.size()) return {quantity.history[back]};

  if (quantity.kind == Kind::table) {
    const EarlierValue x = earlier_value(data, {quantity.x(), cell.step}, values);
    if (!is_known(x.value)) return x;
    const EarlierValue z =
        quantity.table->is_surface() ? earlier_value(data, {quantity.z(), cell.step}, values) : x;
    if (!is_known(z.value)) return z;
    if (values == nullptr) check_arguments(data, cell, x.value, z.value);
    return {(*quantity.table)(x.value, z.value)};
  }
  if (!quantity.is_sum() || !is_timeless(data, quantity.definition)) return {.missing = cell};
  double total = quantity.definition.constants[0];
  for (const StoredTerm term : quantity.definition.at(0)) {
    const EarlierValue part = earlier_value(data, {term.cell().quantity, cell.step}, values);
    if (!is_known(part.value)) return part;
    total += term.coefficient() * part.value;
  }
  return {total};
}

/// Whether a cell before the first step depends on an initial value that varies.
[[nodiscard]] inline bool varies(const ModelData& data, Cell cell) {
  const Quantity& quantity = data[cell];
  if (cell.step != -1 || quantity.varied_initial >= 0) return cell.step == -1;
  if (!quantity.history.empty() || (quantity.is_sum() && !is_timeless(data, quantity.definition)))
    return false;
  return std::any_of(quantity.sources.begin(), quantity.sources.end(),
                     [&](int source) { return varies(data, {source, -1}); });
}

[[noreturn, gnu::cold]] inline void refuse_earlier(const ModelData& data, Cell wanted,
                                                   Cell missing) {
  const std::string& name = data[missing].name;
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
