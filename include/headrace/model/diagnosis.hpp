/// Why a model has no optimum, in the user's names, steps and units.
///
///     if (solution.status() != hr::Status::optimal) fmt::print("{}",
///     model.diagnose(hr::Clp{}).text());
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/number.hpp>

namespace headrace {

/// Steps in rising order, as runs: "step 4", or "steps 0-23, 40". Past six runs it counts the rest.
[[nodiscard]] inline std::string steps_text(const std::vector<int>& steps) {
  std::string text = steps.size() == 1 ? "step " : "steps ";
  std::size_t at = 0;
  for (int runs = 0; at < steps.size() && runs < 6; ++runs, ++at) {
    const int first = steps[at];
    while (at + 1 < steps.size() && steps[at + 1] == steps[at] + 1) ++at;
    text += fmt::format("{}{}{}", runs > 0 ? ", " : "", first,
                        steps[at] > first ? fmt::format("-{}", steps[at]) : "");
  }
  return at < steps.size() ? fmt::format("{} and {} more", text, steps.size() - at) : text;
}

/// One constraint, bound or variable, with all its steps.
struct Finding {
  std::string name{};        ///< the constraint's label, or the variable's or the slot's name
  std::vector<int> steps{};  ///< rising. None for what has no step
  std::string what{};  ///< as written, at its first step. For a change, at its largest. A long
                       ///< equation goes by its label alone
  double amount = 0;   ///< the largest change, or the sign with which a variable runs away
  std::string unit{};

  /// "min_outflow, steps 0-167: outflow[0] >= 1600 cfs"
  [[nodiscard]] std::string text() const {
    const std::string place = name + (name.empty() || steps.empty() ? "" : ", ") +
                              (steps.empty() ? "" : steps_text(steps));
    return place + (place.empty() || what.empty() ? "" : ": ") + what;
  }
};

enum class Cause : std::uint8_t {
  none,             ///< the model has solutions, and none runs away
  conflict,         ///< proven: the limits cannot all hold on the true tables
  likely_conflict,  ///< they conflict at the nearest point that was found, but the model is
                    ///< nonconvex
  linearization,    ///< the true model is fine, and only its single linearization is not
  unbounded,
};

struct Diagnosis {
  Cause cause = Cause::none;
  std::vector<Finding> conflict{};  ///< a small set of limits that cannot all hold
  std::vector<Finding> changes{};   ///< the least that would make room for a solution
  std::vector<Finding> runaway{};   ///< the variables along which the objective grows without end
  std::vector<std::string> approximated{};  ///< for `linearization`: the slots that are to blame

  [[nodiscard]] std::string text() const {
    std::string text =
        cause == Cause::none ? "The model has solutions, and its objective is bounded.\n" : "";
    const auto list = [&](const std::string& heading, const std::vector<Finding>& findings) {
      if (!findings.empty()) text += heading + "\n";
      const std::size_t shown = findings.size() <= 12 ? findings.size() : 10;
      for (std::size_t k = 0; k < shown; ++k) text += "  " + findings[k].text() + "\n";
      if (shown < findings.size()) text += fmt::format("  and {} more\n", findings.size() - shown);
    };
    if (cause == Cause::linearization) {
      std::string names;
      for (const std::string& slot : approximated) names += (names.empty() ? " of " : ", ") + slot;
      text += fmt::format(
          "The true model has an optimum, but the linearization{} loses it. Solve with "
          "hr::Refine.\n",
          names);
    }
    if (conflict.empty() && (cause == Cause::conflict || cause == Cause::likely_conflict))
      text += "No solution was found.\n";
    list(cause == Cause::conflict        ? "These limits cannot all hold:"
         : cause == Cause::linearization ? "As linearized, these limits cannot all hold:"
                                         : "No solution was found, which on a nonconvex model is "
                                           "no proof. Where it came nearest, these conflict:",
         conflict);
    list(cause == Cause::conflict ? "The least change that makes room:"
                                  : "A change that makes room:",
         changes);
    list(cause == Cause::unbounded
             ? "The objective improves without end along these variables. Bound one of them:"
             : "As linearized, these run away:",
         runaway);
    return text;
  }
};

}  // namespace headrace
