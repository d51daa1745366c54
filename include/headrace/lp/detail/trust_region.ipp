/// The definitions of `lp/trust_region.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/error.hpp>
#include <headrace/lp/trust_region.hpp>

namespace headrace::lp {

HEADRACE_INLINE TrustRegion::TrustRegion(std::vector<double> sizes, double share)
    : size_{std::move(sizes)}, radius_(size_.size()), last_(size_.size()), turns_(size_.size()) {
  reset(share);
}

HEADRACE_INLINE void TrustRegion::reset(double share) {
  for (std::size_t j = 0; j < size_.size(); ++j) radius_[j] = share * size_[j];
  std::fill(last_.begin(), last_.end(), 0.0);
  std::fill(turns_.begin(), turns_.end(), 0);
}

HEADRACE_INLINE void TrustRegion::restrict(Problem& problem, std::span<const double> centre) const {
  check_columns("the problem",
                (std::min)(problem.column_lower.size(), problem.column_upper.size()));
  check_columns("the centre", centre.size());
  for (std::size_t j = 0; j < size_.size(); ++j) {
    const Interval own{problem.column_lower[j], problem.column_upper[j]};
    if (own.empty()) continue;
    const double at = own.clamp(centre[j]);
    problem.column_lower[j] = own.clamp(at - radius_[j]);
    problem.column_upper[j] = own.clamp(at + radius_[j]);
  }
}

HEADRACE_INLINE void TrustRegion::accept(std::span<const double> from, std::span<const double> to) {
  constexpr double held_share = 0.99;  // a step this long was stopped by its radius
  constexpr int turns_of_its_own = 3;  // after so many, a column follows no other
  check_step(from, to);
  for (std::size_t j = 0; j < size_.size(); ++j) {
    const double step = to[j] - from[j];
    if (!moved(j, step)) continue;
    const bool held = std::abs(step) > held_share * radius_[j];
    turns_[j] = step * last_[j] < 0 ? turns_[j] + 1 : 0;
    if (turns_[j] > 0) {
      // A column that is not at its radius mostly follows others, as storage does flows.

      if (held || turns_[j] >= turns_of_its_own)
        set(j, (std::max)(std::abs(step), std::abs(last_[j])) / 2);
    } else if (last_[j] != 0 && held) {
      radius_[j] *= 2;
    }
    last_[j] = step;
  }
}

HEADRACE_INLINE void TrustRegion::reject(std::span<const double> from, std::span<const double> to,
                                         double share) {
  check_step(from, to);
  for (std::size_t j = 0; j < size_.size(); ++j) {
    if (moved(j, to[j] - from[j])) set(j, share * std::abs(to[j] - from[j]));
  }
}

HEADRACE_INLINE void TrustRegion::cap(double share) {
  for (std::size_t j = 0; j < size_.size(); ++j) set(j, share * size_[j]);
}

HEADRACE_INLINE double TrustRegion::length(std::span<const double> from,
                                           std::span<const double> to) const {
  check_step(from, to);
  double longest = 0;
  for (std::size_t j = 0; j < size_.size(); ++j) {
    longest = (std::max)(longest, std::abs(to[j] - from[j]) / size_[j]);
  }
  return longest;
}

HEADRACE_INLINE void TrustRegion::check_columns(const char* what, std::size_t count) const {
  if (count >= size_.size()) return;
  headrace::detail::fail("trust region: it has {} column(s), and {} has {}. Give at least as many.",
                         size_.size(), what, count);
}

HEADRACE_INLINE void TrustRegion::check_step(std::span<const double> from,
                                             std::span<const double> to) const {
  check_columns("the step's start", from.size());
  check_columns("the step's end", to.size());
}

HEADRACE_INLINE bool TrustRegion::moved(std::size_t j, double step) const {
  return std::abs(step) > least * size_[j];
}

HEADRACE_INLINE void TrustRegion::set(std::size_t j, double radius) {
  radius_[j] = (std::max)((std::min)(radius_[j], radius), least * size_[j]);
}

}  // namespace headrace::lp
