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

  [[nodiscard]] std::string text() const;

  /// A line for each label that fell short, and for each thing that held it back.
  [[nodiscard]] std::vector<std::string> details() const;
};

struct PolicyResult {
  /// That of the last priority that was solved. If even the first was not, it says why.
  Solution solution;
  /// `optimal` if every priority was solved. Otherwise, how the one that was not ended. It is
  /// `stalled` too if all were solved, but the refinement of one had stalled.
  Status status = Status::optimal;
  std::string message{};
  std::vector<PriorityReport> priorities{};  ///< empty if the solution has no values
  int lp_solves = 0;                         ///< without those that explain a shortfall

  [[nodiscard]] bool complete() const { return status == Status::optimal; }

  [[nodiscard]] std::string text() const;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/policy/detail/report.ipp>
#endif
