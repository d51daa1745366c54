/// How a policy is to be solved.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include <headrace/model/refine.hpp>
#include <headrace/policy/priority.hpp>
#include <headrace/policy/report.hpp>

namespace headrace {

/// The options of `Policy::solve`.
struct PolicyOptions {
  /// Refines each solve with these options. Without them, each is one linearization, unless that
  /// would take from a higher priority.
  std::optional<Refine> refine{};
  bool explain = true;  ///< whether to find what held back each priority that fell short

  /// Called between priorities, with the name of the one that is solved. Return false to cancel.
  std::function<bool(const std::string&)> progress{};

  /// Called before each solve that explains a shortfall, with the priority's name and the number of
  /// those solves so far. Return false to leave this and all later shortfalls unexplained. The
  /// schedule is kept.
  std::function<bool(const std::string&, int solves)> explain_progress{};
};

}  // namespace headrace
