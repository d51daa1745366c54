/// The definitions of `lp/adapter.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <thread>
#include <utility>

#include <headrace/core/detail/decimal.hpp>
#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/adapter.hpp>

namespace headrace::lp {

namespace detail {

inline void check_option(std::string_view solver, const SolverOption& option,
                         const OptionRule& rule) {
  using headrace::detail::fail;
  if (!rule.words.empty()) {
    for (std::string_view rest = rule.words; !rest.empty();) {
      const std::string_view word = rest.substr(0, rest.find(' '));
      if (word == option.value) return;
      rest.remove_prefix((std::min)(word.size() + 1, rest.size()));
    }
    fail("{}: the option {} is '{}'. Give one of: {}.", solver, option.name, option.value,
         rule.words);
  }
  const std::optional<double> number = headrace::detail::parse_decimal(option.value);
  if (number && rule.range.contains(*number) && (!rule.whole || *number == std::round(*number)))
    return;
  fail("{}: the option {} is '{}'. Give a {}number from {} to {}.", solver, option.name,
       option.value, rule.whole ? "whole " : "", rule.range.lower, rule.range.upper);
}

}  // namespace detail

HEADRACE_INLINE int thread_budget(std::string_view solver, int threads) {
  if (threads < 0)
    headrace::detail::fail("{}: threads is {}. Give 1 or more, or 0 for all.", solver, threads);
  if (threads == 1) return 1;
  constexpr int most_for_a_core = 4;
  const int cores = (std::max)(1, static_cast<int>(std::thread::hardware_concurrency()));
  return threads == 0 ? cores : (std::min)(threads, most_for_a_core * cores);
}

HEADRACE_INLINE void check_options(std::string_view solver, const SolverOptions& options,
                                   std::span<const OptionRule> rules) {
  for (const SolverOption& option : options) {
    const auto rule = std::find_if(rules.begin(), rules.end(),
                                   [&](const OptionRule& r) { return r.name == option.name; });
    if (rule != rules.end()) {
      detail::check_option(solver, option, *rule);
      continue;
    }
    std::string known;
    for (const OptionRule& each : rules) known.append(" ").append(each.name);
    headrace::detail::fail(
        "{}: this adapter does not take the option '{}'. Limits, threads and the log are not set "
        "by options. It takes:{}.",
        solver, option.name, known);
  }
}

HEADRACE_INLINE std::optional<std::string_view> option_word(const SolverOptions& options,
                                                            std::string_view name) {
  std::optional<std::string_view> word;
  for (const SolverOption& option : options) {
    if (option.name == name) word = option.value;
  }
  return word;
}

HEADRACE_INLINE std::optional<double> option_number(const SolverOptions& options,
                                                    std::string_view name) {
  const std::optional<std::string_view> word = option_word(options, name);
  return word ? headrace::detail::parse_decimal(*word) : std::nullopt;
}

struct LogWriter::State {
  SolverLog log;
  std::string line{};
  std::exception_ptr error{};
  std::mutex mutex{};
};

HEADRACE_INLINE LogWriter::LogWriter(const SolverLog& log) {
  if (!log) return;
  state_ = std::make_shared<State>();
  state_->log = log;
}

HEADRACE_INLINE LogWriter::LogWriter(const LogWriter& other) noexcept = default;
HEADRACE_INLINE LogWriter& LogWriter::operator=(const LogWriter& other) noexcept = default;
HEADRACE_INLINE LogWriter::~LogWriter() = default;

HEADRACE_INLINE void LogWriter::write(std::string_view text) noexcept {
  if (!state_) return;
  const std::scoped_lock lock{state_->mutex};
  if (state_->error) return;
  try {
    for (const char c : text) {
      if (c != '\n') {
        state_->line += c;
      } else if (!state_->line.empty()) {
        state_->log.write(std::exchange(state_->line, {}));
      }
    }
  } catch (...) {
    state_->error = std::current_exception();
  }
}

HEADRACE_INLINE void LogWriter::finish() {
  if (!state_) return;
  write("\n");
  const std::scoped_lock lock{state_->mutex};
  if (state_->error) std::rethrow_exception(std::exchange(state_->error, nullptr));
}

}  // namespace headrace::lp
