/// The definitions of `policy/report.hpp`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/policy/report.hpp>

namespace headrace {

HEADRACE_INLINE std::string PriorityReport::text() const {
  constexpr double most_if_short = 99.9999;  // percent, so that six digits never round to 100
  const auto percent = [&](double share) { return (std::min)(100 * share, most_if_short); };
  std::string text = name + ": ";
  if (objective) text += detail::show(*objective);
  if (!objective)
    text += shortfalls.empty() ? "met"
                               : fmt::format("{:.6g}% satisfied, the worst goal {:.6g}%",
                                             percent(satisfaction), percent(lowest_satisfaction));
  text += solved ? "\n" : " (not solved)\n";
  for (const std::string& line : details()) text += "  " + line + "\n";
  return text;
}

HEADRACE_INLINE std::vector<std::string> PriorityReport::details() const {
  std::vector<std::string> lines;
  std::vector<Finding> merged;
  for (const Shortfall& each : shortfalls) {
    auto same = std::find_if(merged.begin(), merged.end(),
                             [&](const Finding& f) { return f.name == each.label; });
    if (same == merged.end()) same = merged.insert(same, {.name = each.label, .unit = each.unit});
    same->amount = (std::max)(same->amount, each.amount);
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

HEADRACE_INLINE std::string PolicyResult::text() const {
  std::string text = message.empty() ? "" : message + "\n";
  for (std::size_t p = 0; p < priorities.size(); ++p)
    text += fmt::format("{}. {}", p + 1, priorities[p].text());
  return text;
}

}  // namespace headrace
