/// The definitions of `policy/priority.hpp`.
#pragma once

#include <string>
#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/policy/priority.hpp>

namespace headrace {

HEADRACE_INLINE Priority::Priority(std::string name, PriorityOptions options)
    : name_{std::move(name)}, options_{std::move(options)} {
  if (name_.empty()) detail::fail("A priority has no name. Give it one.");
  if (!(options_.relaxation >= 0 && options_.relaxation <= 1)) {
    detail::fail("{}: the relaxation is {}. Give a share from 0 to 1.", name_, options_.relaxation);
  }
  if (!options_.reward) return;
  const Curve<Concave>& reward = *options_.reward;
  options_.weighing = Weighing::summation;
  if (reward.span() != Interval{0, 1}) {
    detail::fail("{}: its reward table runs from {} to {}. Give satisfactions from 0 to 1.", name_,
                 reward.span().lower, reward.span().upper);
  }
  Curve<Concave>{reward.x(), reward.y(), {.name = name_ + ".reward"}}.check();
  if (!(reward.slope(0) > 0 && reward.slope(1) >= 0)) {
    detail::fail("{}: its reward table does not rise. Give more reward for more satisfaction.",
                 name_);
  }
}

}  // namespace headrace
