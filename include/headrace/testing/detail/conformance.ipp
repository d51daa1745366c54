/// The definitions of `testing/conformance.hpp`.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/testing/conformance.hpp>

namespace headrace::testing {

HEADRACE_INLINE bool ConformanceReport::passed() const {
  return std::none_of(checks.begin(), checks.end(), [](const ConformanceCheck& check) {
    return check.outcome == Outcome::failed;
  });
}

HEADRACE_INLINE std::string ConformanceReport::to_string() const {
  std::string text;
  for (const ConformanceCheck& check : checks) {
    const char* word = check.outcome == Outcome::passed ? "passed" : "FAILED";
    text += fmt::format("{:8}{}{}{}\n", check.outcome == Outcome::skipped ? "skipped" : word,
                        check.name, check.detail.empty() ? "" : ": ", check.detail);
  }
  return text;
}

namespace detail {

HEADRACE_INLINE ConformanceCheck run_check(std::string name, std::string_view capability,
                                           const std::function<void()>& check) {
  if (!check) return {std::move(name), Outcome::skipped, fmt::format("no {}", capability)};
  try {
    check();
  } catch (const std::exception& error) {
    return {std::move(name), Outcome::failed, error.what()};
  }
  return {std::move(name)};
}

}  // namespace detail

}  // namespace headrace::testing
