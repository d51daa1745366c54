/// The definitions of `model/diagnosis.hpp`.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/diagnosis.hpp>

namespace headrace {

HEADRACE_INLINE std::string steps_text(const std::vector<int>& steps) {
  constexpr int most_runs = 6;
  std::string text = steps.size() == 1 ? "step " : "steps ";
  std::size_t at = 0;
  for (int runs = 0; at < steps.size() && runs < most_runs; ++runs, ++at) {
    const int first = steps[at];
    while (at + 1 < steps.size() && steps[at + 1] == steps[at] + 1) ++at;
    text += detail::formatted("{}{}{}", runs > 0 ? ", " : "", first,
                              steps[at] > first ? detail::formatted("-{}", steps[at]) : "");
  }
  return at < steps.size() ? detail::formatted("{} and {} more", text, steps.size() - at) : text;
}

HEADRACE_INLINE std::string Finding::text() const {
  const std::string place =
      name + (name.empty() || steps.empty() ? "" : ", ") + (steps.empty() ? "" : steps_text(steps));
  return place + (place.empty() || what.empty() ? "" : ": ") + what;
}

HEADRACE_INLINE std::string Diagnosis::text() const {
  constexpr std::size_t longest_list = 12;
  constexpr std::size_t shown_of_longer = 10;
  if (cancelled) return "The diagnosis was cancelled.\n";
  std::string text =
      cause == Cause::none ? "The model has solutions, and its objective is bounded.\n" : "";
  const auto list = [&](const std::string& heading, const std::vector<Finding>& findings) {
    if (!findings.empty()) text += heading + "\n";
    const std::size_t shown = findings.size() <= longest_list ? findings.size() : shown_of_longer;
    for (std::size_t k = 0; k < shown; ++k) text += "  " + findings[k].text() + "\n";
    if (shown < findings.size())
      text += detail::formatted("  and {} more\n", findings.size() - shown);
  };
  if (cause == Cause::linearization) {
    std::string names;
    for (const std::string& slot : approximated) names += (names.empty() ? " of " : ", ") + slot;
    text += detail::formatted(
        "The true model has an optimum, but the linearization{} loses it. Solve with "
        "hr::Refine.\n",
        names);
  }
  if (conflict.empty() && (cause == Cause::conflict || cause == Cause::likely_conflict))
    text += cause == Cause::conflict && nearest ? "It is proven that the limits cannot all hold.\n"
                                                : "No solution was found.\n";
  const bool least = cause == Cause::conflict && !nearest;
  list(cause == Cause::conflict && nearest ? "It is proven that the limits cannot all hold. Where "
                                             "refinement came nearest, these conflict:"
       : least                             ? "These limits cannot all hold:"
       : cause == Cause::linearization     ? "As linearized, these limits cannot all hold:"
                                           : "No solution was found, which on a nonconvex model is "
                                             "no proof. Where it came nearest, these conflict:",
       conflict);
  list(least ? "The least change that makes room:" : "A change that makes room:", changes);
  list(cause == Cause::unbounded
           ? "The objective improves without end along these variables. Bound one of them:"
           : "As linearized, these run away:",
       runaway);
  for (const std::string& note : notes) text += note + "\n";
  return text;
}

}  // namespace headrace
