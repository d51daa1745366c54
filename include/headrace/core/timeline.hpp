/// The steps of a plan.
///
/// Steps count from 0. Step -1 is the moment before the plan, where initial values stand.
#pragma once

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace {

/// The steps from `first` up to, but not including, `last`, as a range of `int`.
class Steps {
 public:
  class Iterator {
   public:
    using value_type = int;
    using difference_type = std::ptrdiff_t;
    using reference = int;
    using pointer = void;
    using iterator_category = std::forward_iterator_tag;

    constexpr Iterator() = default;
    constexpr explicit Iterator(int step) : step_{step} {}
    constexpr int operator*() const { return step_; }
    constexpr Iterator& operator++() {
      ++step_;
      return *this;
    }
    constexpr Iterator operator++(int) { return Iterator{step_++}; }
    friend constexpr bool operator==(Iterator, Iterator) = default;

   private:
    int step_ = 0;
  };

  constexpr Steps(int first, int last) : first_{first}, last_{(std::max)(first, last)} {}

  [[nodiscard]] constexpr Iterator begin() const { return Iterator{first_}; }
  [[nodiscard]] constexpr Iterator end() const { return Iterator{last_}; }
  [[nodiscard]] constexpr int size() const { return last_ - first_; }

 private:
  int first_;
  int last_;
};

class Timeline {
 public:
  /// Any `std::chrono` duration converts to this.
  using Duration = std::chrono::duration<double>;

  static constexpr int max_steps = 100'000'000;

  /// `count` steps of one length.
  template <std::integral Count>
  Timeline(Count count, Duration length) {
    add_steps(checked(count), length);
  }

  /// Steps of unequal length: `Timeline{1h, 1h, 6h}`.
  Timeline(std::initializer_list<Duration> lengths);

  template <std::convertible_to<Duration> Length>
  explicit Timeline(const std::vector<Length>& lengths) {
    seconds_.reserve(checked(lengths.size()));
    for (const Duration length : lengths) add_steps(1, length);
  }

  [[nodiscard]] int size() const { return static_cast<int>(seconds_.size()); }

  /// The steps from `first` to the end.
  [[nodiscard]] Steps steps(int first = 0) const { return {first, size()}; }

  [[nodiscard]] double seconds(int step) const {
    if (step < 0 || step >= size()) {
      detail::fail("timeline: step {} has no length. Use a step from 0 to {}.", step, size() - 1);
    }
    return seconds_[step];
  }

  [[nodiscard]] double hours(int step) const { return seconds(step) / 3600; }

 private:
  template <std::integral Count>
  static std::size_t checked(Count count) {
    if (std::cmp_less(count, 1) || std::cmp_greater(count, max_steps)) {
      detail::fail("timeline: {} steps. Give it from 1 to {} steps.", count, max_steps);
    }
    return static_cast<std::size_t>(count);
  }

  void add_steps(std::size_t count, Duration length);

  std::vector<double> seconds_;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/core/detail/timeline.ipp>
#endif
