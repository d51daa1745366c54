/// How a policy fared, measured on the true tables at the final schedule.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <headrace/model/diagnosis.hpp>
#include <headrace/model/solution.hpp>

namespace headrace {

/// One goal that is not met.
struct Shortfall {
  std::string label{};
  int step = -1;
  double amount = 0;  ///< in the units in which the goal was written
  std::string unit{};
  double satisfaction = 0;
};

struct PriorityReport {
  std::string name{};
  bool solved = false;  ///< false from the priority on that failed or was cancelled

  double satisfaction = 1;  ///< the mean over its goals
  double lowest_satisfaction = 1;
  std::optional<double> objective{};  ///< the value, if it is an objective

  std::vector<Shortfall> shortfalls{};
  /// Higher goals and physical limits that, together, rule out meeting it in full.
  std::vector<Finding> held_back_by{};

  [[nodiscard]] std::string text() const {
    std::string text = name + ": ";
    if (objective) text += detail::show(*objective);
    if (!objective)
      text += shortfalls.empty() ? "met"
                                 : fmt::format("{:.6g}% satisfied, the worst goal {:.6g}%",
                                               100 * satisfaction, 100 * lowest_satisfaction);
    text += solved ? "\n" : " (not solved)\n";
    for (const std::string& line : details()) text += "  " + line + "\n";
    return text;
  }

  /// A line for each label that fell short, and for each thing that held it back.
  [[nodiscard]] std::vector<std::string> details() const {
    std::vector<std::string> lines;
    std::vector<Finding> merged;
    for (const Shortfall& each : shortfalls) {
      auto same = std::find_if(merged.begin(), merged.end(),
                               [&](const Finding& f) { return f.name == each.label; });
      if (same == merged.end()) same = merged.insert(same, {.name = each.label, .unit = each.unit});
      same->amount = std::max(same->amount, each.amount);
      if (each.step >= 0) same->steps.push_back(each.step);
    }
    for (Finding& finding : merged) {
      finding.what = fmt::format("short by {}{}", finding.steps.size() > 1 ? "up to " : "",
                                 detail::show(finding.amount, finding.unit, 6));
      std::sort(finding.steps.begin(), finding.steps.end());
      finding.steps.erase(std::unique(finding.steps.begin(), finding.steps.end()),
                          finding.steps.end());
      lines.push_back(finding.text());
    }
    for (const Finding& finding : held_back_by) lines.push_back("held back by " + finding.text());
    return lines;
  }
};

struct PolicyResult {
  /// That of the last priority that was solved. If even the first was not, it says why.
  Solution solution;
  /// `optimal` if every priority was solved. Otherwise, how the one that was not ended.
  Status status = Status::optimal;
  std::string message{};
  std::vector<PriorityReport> priorities{};  ///< empty if the solution has no values
  int lp_solves = 0;                         ///< without those that explain a shortfall

  [[nodiscard]] bool complete() const { return status == Status::optimal; }

  [[nodiscard]] std::string text() const {
    std::string text = message.empty() ? "" : message + "\n";
    for (std::size_t p = 0; p < priorities.size(); ++p)
      text += fmt::format("{}. {}", p + 1, priorities[p].text());
    return text;
  }
};

}  // namespace headrace
