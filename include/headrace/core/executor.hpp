/// Where independent tasks run: on this thread, on several, or on several machines.
///
/// The library splits its work into tasks that do not depend on the executor. So one seed gives one
/// result, however many threads or ranks share them.
#pragma once

#include <concepts>
#include <functional>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace {

/// A piece of work that takes its number and returns its results. An executor may call it on
/// several threads at once.
using Task = std::function<std::vector<double>(int)>;

/// A type that runs numbered tasks, such as `Threads`.
///
/// `map(count, task)` returns the results of `task(0)` to `task(count - 1)`, in order, to every
/// process that takes part. A task with a given number always runs in the same process. If tasks
/// throw, `map` throws what the one with the lowest number threw.
template <class E>
concept Executor = requires(const E& executor, int count, const Task& task) {
  { executor.map(count, task) } -> std::same_as<std::vector<std::vector<double>>>;
};

/// An executor that runs tasks on threads of this process. They last for one call of `map`.
struct Threads {
  int count = 0;  ///< the most threads, with the caller's. 0 means as many as the machine has

  /// Runs `task(0)` to `task(tasks - 1)`, and returns their results in order. If tasks throw, it
  /// throws what the one with the lowest number threw.
  /// @throws Error if `count` or `tasks` is negative.
  [[nodiscard]] std::vector<std::vector<double>> map(int tasks, const Task& task) const;
};

/// Holds any executor, so that what uses one is compiled once.
class AnyExecutor {
 public:
  /// Holds a `Threads` that uses all of the machine's threads.
  AnyExecutor() : AnyExecutor{Threads{}} {}

  /// Keeps a copy of `executor`.
  template <class E>
    requires(!std::same_as<E, AnyExecutor> && Executor<E>)
  AnyExecutor(E executor)
      : map_{[own = std::move(executor)](int count, const Task& task) {
          return own.map(count, task);
        }} {}

  /// Runs `task(0)` to `task(count - 1)` on the held executor, and returns their results in order.
  /// @throws Error if `count` is negative.
  [[nodiscard]] std::vector<std::vector<double>> map(int count, const Task& task) const;

 private:
  std::function<std::vector<std::vector<double>>(int, const Task&)> map_;
};

namespace detail {

void check_tasks(int tasks);

}  // namespace detail
}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/core/detail/executor.ipp>
#endif
