/// How a policy fared, measured on the true tables at the final schedule.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <headrace/model/diagnosis.hpp>
#include <headrace/model/solution.hpp>

namespace headrace {

/// One goal that is not met.
struct Shortfall {
  std::string label{};      ///< the goal's label
  int step = -1;            ///< the latest step that the goal names, or -1
  double amount = 0;        ///< by how much it is missed, in the units in which it was written
  std::string unit{};       ///< the unit of `amount`, if it is known
  double satisfaction = 0;  ///< how far it is met: from 0 to below 1
};

/// How well one priority is met by the final schedule.
struct PriorityReport {
  std::string name{};   ///< the priority's name
  bool solved = false;  ///< false for a priority that failed or was cancelled, and all below it

  double satisfaction = 1;            ///< the mean over its goals, where 1 is met in full
  double lowest_satisfaction = 1;     ///< the satisfaction of its worst goal
  std::optional<double> objective{};  ///< the value, if it is an objective

  std::vector<Shortfall> shortfalls{};  ///< each goal that is not met
  /// Higher goals and physical limits that, together, rule out meeting it in full.
  std::vector<Finding> held_back_by{};

  /// A line with the name and the satisfaction or the objective, followed by `details`. With a
  /// shortfall, it shows at most 99.9999%.
  [[nodiscard]] std::string text() const;

  /// A line for each label that fell short, and for each thing that held it back.
  [[nodiscard]] std::vector<std::string> details() const;
};

/// The schedule that a policy leads to, and how each priority fared.
struct PolicyResult {
  /// The solution of the last priority that was solved. If not even the first was, it says why.
  Solution solution;
  /// `optimal` if every priority was solved. Otherwise, how the one that was not ended. It is
  /// `stalled` too if all were solved, but the refinement of one had stalled.
  Status status = Status::optimal;
  std::string message{};  ///< what more is known about the status. It may be empty
  /// A report for each priority, the highest first. It is empty if the solution has no values.
  std::vector<PriorityReport> priorities{};
  int lp_solves = 0;  ///< the LPs solved, without those that explain a shortfall

  /// Whether every priority was solved to an optimum. Goals may still have fallen short.
  [[nodiscard]] bool complete() const { return status == Status::optimal; }

  /// The message, and then the text of each priority, numbered from 1.
  [[nodiscard]] std::string text() const;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/policy/detail/report.ipp>
#endif
