/// The definitions of `core/timeline.hpp`.
#pragma once

#include <cmath>
#include <cstddef>
#include <initializer_list>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/timeline.hpp>

namespace headrace {

HEADRACE_INLINE Timeline::Timeline(std::initializer_list<Duration> lengths) {
  seconds_.reserve(checked(lengths.size()));
  for (const Duration length : lengths) add_steps(1, length);
}

HEADRACE_INLINE void Timeline::add_steps(std::size_t count, Duration length) {
  if (!(length.count() > 0) || std::isinf(length.count())) {
    detail::fail("timeline: step {} lasts {} s. Give each step a finite length above zero.",
                 seconds_.size(), length.count());
  }
  seconds_.insert(seconds_.end(), count, length.count());
}

}  // namespace headrace
