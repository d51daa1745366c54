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

using Task = std::function<std::vector<double>(int)>;

/// `map(count, task)` gives `task(0)` to `task(count - 1)`, to every process that takes part. A
/// task of one number always runs in the same process. If tasks throw, so does `map`, as the first
/// did.
template <class E>
concept Executor = requires(const E& executor, int count, const Task& task) {
  { executor.map(count, task) } -> std::same_as<std::vector<std::vector<double>>>;
};

struct Threads {
  int count = 0;  ///< 0 is as many as the machine has

  [[nodiscard]] std::vector<std::vector<double>> map(int tasks, const Task& task) const;
};

/// Holds any executor, so that what uses one is compiled once.
class AnyExecutor {
 public:
  AnyExecutor() : AnyExecutor{Threads{}} {}

  template <class E>
    requires(!std::same_as<E, AnyExecutor> && Executor<E>)
  AnyExecutor(E executor)
      : map_{[own = std::move(executor)](int count, const Task& task) {
          return own.map(count, task);
        }} {}

  [[nodiscard]] std::vector<std::vector<double>> map(int count, const Task& task) const;

 private:
  std::function<std::vector<std::vector<double>>(int, const Task&)> map_;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/core/detail/executor.ipp>
#endif
