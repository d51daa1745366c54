/// The definitions of `policy/policy.hpp`.
#pragma once

#include <string>
#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/policy/detail/runner.hpp>
#include <headrace/policy/policy.hpp>

namespace headrace {

HEADRACE_INLINE Priority& Policy::priority(std::string name, PriorityOptions options) {
  check_new(name);
  return priorities_.emplace_back(std::move(name), std::move(options));
}

HEADRACE_INLINE PolicyResult Policy::solve(const Model& model, lp::Session& session,
                                           const PolicyOptions& options) const {
  if (priorities_.empty())
    detail::fail("The policy has no priorities. Add one, or solve the model itself.");
  return detail::PolicyRunner{model, priorities_, session, options}.run();
}

HEADRACE_INLINE void Policy::check_new(const std::string& name) const {
  for (const Priority& earlier : priorities_) {
    if (earlier.name() == name)
      detail::fail(
          "{}: the policy has a priority of this name. Choose another name, or add goals to the "
          "reference that it gave.",
          name);
  }
}

HEADRACE_INLINE void Policy::add_objective(std::string name, DynamicSum objective, bool mirrored,
                                           double relaxation) {
  check_new(name);
  Priority added{std::move(name), {.relaxation = relaxation}};
  added.goals_.push_back({std::move(objective), 0, mirrored, {added.name()}});
  added.objective_ = true;
  priorities_.push_back(std::move(added));
}

}  // namespace headrace
