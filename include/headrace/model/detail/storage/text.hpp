/// A model's constraints in the user's words. Nothing here runs until someone asks.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <string>

#include <headrace/model/detail/storage/data.hpp>

namespace headrace::detail {

/// A longer sum is cut short in a message.
inline constexpr std::size_t most_terms_shown = 4;

/// The first `count` terms, with `name` for each cell. A long sum is cut short.
template <std::invocable<Cell> Name>
[[nodiscard]] std::string terms_text(Terms terms, std::size_t count, const Name& name) {
  std::string text;
  for (std::size_t k = 0; k < (std::min)(most_terms_shown, count); ++k) {
    const StoredTerm term = terms[k];
    const double size = std::abs(term.coefficient());
    const bool negative = term.coefficient() < 0;
    if (!text.empty()) text += negative ? " - " : " + ";
    if (text.empty() && negative) text += "-";
    if (size != 1) text += show(size, {}, 6) + " ";
    text += name(term.cell());
  }
  if (count > most_terms_shown) text += " + ...";
  return text.empty() ? "0" : text;
}

/// Such as "storage[1] - 2 release[1]".
[[nodiscard, gnu::cold]] inline std::string terms_text(const ModelData& data, Terms terms) {
  return terms_text(terms, terms.size(), [&](Cell cell) { return data.name(cell); });
}

/// Such as "pool[12] >= 210".
[[nodiscard, gnu::cold]] inline std::string bounded_text(const std::string& middle,
                                                         Interval bounds) {
  if (bounds.lower == bounds.upper) return middle + " == " + show(bounds.lower);
  if (bounds.upper == infinity) return middle + " >= " + show(bounds.lower);
  if (bounds.lower == -infinity) return middle + " <= " + show(bounds.upper);
  return show(bounds.lower) + " <= " + middle + " <= " + show(bounds.upper);
}

/// The unit of a sum, where its terms with a coefficient of 1 or -1 agree on one.
[[nodiscard]] inline std::string unit_of(const ModelData& data, Terms terms) {
  std::string unit;
  for (const StoredTerm term : terms) {
    const std::string& own = data[term.cell()].unit;
    if (std::abs(term.coefficient()) != 1 || own.empty()) continue;
    if (!unit.empty() && unit != own) return {};
    unit = own;
  }
  return unit;
}

/// The latest step that the terms name, or -1.
[[nodiscard]] inline int latest_step(const ModelData& data, Terms terms) {
  int step = -1;
  for (const StoredTerm term : terms) {
    if (!data[term.cell()].scalar) step = (std::max)(step, term.cell().step);
  }
  return step;
}

/// A short name, such as "balance[12]", or "c37" for a constraint with no label.
[[nodiscard, gnu::cold]] inline std::string constraint_name(const ModelData& data, int constraint) {
  const std::string label{data.constraints.label(constraint)};
  if (label.empty()) return formatted("c{}", constraint);
  const int step = latest_step(data, data.constraints.terms(constraint));
  return step < 0 ? label : formatted("{}[{}]", label, step);
}

/// The constraint written out, after its label if it has one.
[[nodiscard, gnu::cold]] inline std::string constraint_text(const ModelData& data, int constraint) {
  const std::string label{data.constraints.label(constraint)};
  const std::string text = bounded_text(terms_text(data, data.constraints.terms(constraint)),
                                        data.constraints.bounds(constraint));
  return label.empty() ? text : label + ": " + text;
}

}  // namespace headrace::detail
