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
  /// A forward iterator that yields step numbers. It stays valid after its range is gone.
  class Iterator {
   public:
    using value_type = int;                               ///< a step number
    using difference_type = std::ptrdiff_t;               ///< a distance between steps
    using reference = int;                                ///< steps are returned by value
    using pointer = void;                                 ///< there is no `operator->`
    using iterator_category = std::forward_iterator_tag;  ///< it allows several passes

    constexpr Iterator() = default;
    /// Makes an iterator that stands at `step`.
    constexpr explicit Iterator(int step) : step_{step} {}
    /// The number of the current step.
    constexpr int operator*() const { return step_; }
    /// Moves on to the next step.
    constexpr Iterator& operator++() {
      ++step_;
      return *this;
    }
    /// Moves on to the next step, and returns the position before the move.
    constexpr Iterator operator++(int) { return Iterator{step_++}; }
    /// Iterators are equal if they stand at the same step.
    friend constexpr bool operator==(Iterator, Iterator) = default;

   private:
    int step_ = 0;
  };

  /// Makes the range. It is empty if `last` is not above `first`.
  constexpr Steps(int first, int last) : first_{first}, last_{(std::max)(first, last)} {}

  /// The iterator at the first step.
  [[nodiscard]] constexpr Iterator begin() const { return Iterator{first_}; }
  /// The iterator just past the last step.
  [[nodiscard]] constexpr Iterator end() const { return Iterator{last_}; }
  /// The number of steps in the range.
  [[nodiscard]] constexpr int size() const { return last_ - first_; }

 private:
  int first_;
  int last_;
};

/// The number of steps in a plan, and the length of each. It has no calendar dates.
class Timeline {
 public:
  /// A length of time in seconds. Any `std::chrono` duration converts to this.
  using Duration = std::chrono::duration<double>;

  /// The most steps that a timeline can have.
  static constexpr int max_steps = 100'000'000;

  /// Makes `count` steps of one length.
  /// @throws Error unless `count` is from 1 to `max_steps`, and `length` is finite and above zero.
  template <std::integral Count>
  Timeline(Count count, Duration length) {
    add_steps(checked(count), length);
  }

  /// Makes a step for each length: `Timeline{1h, 1h, 6h}`.
  /// @throws Error if there are none, or a length is not finite and above zero.
  Timeline(std::initializer_list<Duration> lengths);

  /// Makes a step for each length in a vector.
  /// @throws Error if there are none or over `max_steps`, or a length is not finite and above zero.
  template <std::convertible_to<Duration> Length>
  explicit Timeline(const std::vector<Length>& lengths) {
    seconds_.reserve(checked(lengths.size()));
    for (const Duration length : lengths) add_steps(1, length);
  }

  /// The number of steps, which is at least 1.
  [[nodiscard]] int size() const { return static_cast<int>(seconds_.size()); }

  /// The steps from `first` to the end.
  [[nodiscard]] Steps steps(int first = 0) const { return {first, size()}; }

  /// The length of a step in seconds.
  /// @throws Error unless `step` is from 0 to `size() - 1`.
  [[nodiscard]] double seconds(int step) const {
    if (step < 0 || step >= size()) {
      detail::fail("timeline: step {} has no length. Use a step from 0 to {}.", step, size() - 1);
    }
    return seconds_[step];
  }

  /// The length of a step in hours.
  /// @throws Error unless `step` is from 0 to `size() - 1`.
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
