/// The definitions of `core/executor.hpp`.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/executor.hpp>

namespace headrace {

namespace detail {

HEADRACE_INLINE void check_tasks(int tasks) {
  if (tasks < 0) fail("executor: it was given {} tasks. Give zero or more.", tasks);
}

}  // namespace detail

HEADRACE_INLINE std::vector<std::vector<double>> Threads::map(int tasks, const Task& task) const {
  if (count < 0) detail::fail("threads: the count is {}. Give 1 or more, or 0 for all.", count);
  detail::check_tasks(tasks);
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
  static const int cores = static_cast<int>(std::thread::hardware_concurrency());
  const int wanted = (std::min)(tasks, count > 0 ? count : cores);
  std::vector<std::thread> helpers;
  helpers.reserve((std::max)(wanted - 1, 0));
  try {
    for (int k = 1; k < wanted; ++k) helpers.emplace_back(work);
  } catch (...) {
    failed = true;
    for (std::thread& helper : helpers) helper.join();
    throw;
  }
  work();
  for (std::thread& helper : helpers) helper.join();
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
  return results;
}

HEADRACE_INLINE std::vector<std::vector<double>> AnyExecutor::map(int count,
                                                                  const Task& task) const {
  detail::check_tasks(count);
  return map_(count, task);
}

}  // namespace headrace
