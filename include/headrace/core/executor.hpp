/// Where independent tasks run: on this thread, on several, or on several machines.
///
/// The library splits its work into tasks that do not depend on the executor. So one seed gives one
/// result, however many threads or ranks share them.
#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <exception>
#include <functional>
#include <thread>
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

  [[nodiscard]] std::vector<std::vector<double>> map(int tasks, const Task& task) const {
    if (count < 0) detail::fail("threads: the count is {}. Give 1 or more, or 0 for all.", count);
    std::vector<std::vector<double>> results(tasks);
    std::vector<std::exception_ptr> errors(tasks);
    std::atomic<int> next{0};
    std::atomic<bool> failed{false};
    // Tasks are taken in order, so all that come before a failed one are run too.
    const auto work = [&] {
      for (int i = 0; !failed && (i = next++) < tasks;) {
        try {
          results[i] = task(i);
        } catch (...) {
          errors[i] = std::current_exception();
          failed = true;
        }
      }
    };
    {
      static const int cores = static_cast<int>(std::thread::hardware_concurrency());
      std::vector<std::jthread> helpers;
      for (int k = 1; k < std::min(tasks, count > 0 ? count : cores); ++k)
        helpers.emplace_back(work);
      work();
    }
    for (const std::exception_ptr& error : errors) {
      if (error) std::rethrow_exception(error);
    }
    return results;
  }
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

  [[nodiscard]] std::vector<std::vector<double>> map(int count, const Task& task) const {
    return map_(count, task);
  }

 private:
  std::function<std::vector<std::vector<double>>(int, const Task&)> map_;
};

}  // namespace headrace
