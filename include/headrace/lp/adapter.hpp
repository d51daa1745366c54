/// All that a full adapter needs: the concepts, and helpers for limits, bases, options and logs.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include <headrace/core/error.hpp>
#include <headrace/core/interval.hpp>
#include <headrace/lp/basis.hpp>
#include <headrace/lp/solver.hpp>
#include <headrace/lp/solver_settings.hpp>
#include <headrace/lp/survey.hpp>

namespace headrace::lp {

/// Checks an adapter's `threads`, which is the most that its solver may use, or 0 for all cores.
/// @returns that number, with 0 replaced by the number of cores, and at most four for each core.
/// @throws Error if it is negative. The message begins with `solver`.
int thread_budget(std::string_view solver, int threads);

/// The values that one option may have. Give either `words` or `range`.
struct OptionRule {
  std::string_view name{};   ///< as the solver spells it
  std::string_view words{};  ///< the words that it takes, with spaces between them
  Interval range{};          ///< the numbers that it takes, if `words` is empty
  bool whole = false;        ///< whether the number must be whole
};

/// Checks options for a solver that would print, abort or go on if one were wrong.
/// @throws Error if one has no rule, or breaks it. The message begins with `solver`, and lists what
/// is allowed.
void check_options(std::string_view solver, const SolverOptions& options,
                   std::span<const OptionRule> rules);

/// The value of the last option with that name, if there is one. It lasts as long as `options`.
[[nodiscard]] std::optional<std::string_view> option_word(const SolverOptions& options,
                                                          std::string_view name);

/// The same as a number, or nothing if there is no such option or its value is not a number.
[[nodiscard]] std::optional<double> option_number(const SolverOptions& options,
                                                  std::string_view name);

/// Stands between a solver's callback and a `SolverLog`. It cuts text into lines, and keeps an
/// exception from passing through the solver. Copies share their state, and any thread may use
/// them.
class LogWriter {
 public:
  /// Writes to a copy of `log`.
  explicit LogWriter(const SolverLog& log);

  /// Shares the state of `other`.
  LogWriter(const LogWriter& other) noexcept;
  /// Shares the state of `other`, in place of its own.
  LogWriter& operator=(const LogWriter& other) noexcept;
  /// It passes nothing on. Call `finish` for that.
  ~LogWriter();

  /// Whether anyone reads the log. If not, keep the solver silent.
  [[nodiscard]] explicit operator bool() const { return state_ != nullptr; }

  /// Passes on each line that `text` completes, unless it is empty.
  void write(std::string_view text) noexcept;

  /// Call this after each run of the solver. It passes on an unfinished last line.
  /// @throws whatever the log's function has thrown since the last call.
  void finish();

 private:
  struct State;

  std::shared_ptr<State> state_;
};

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/adapter.ipp>
#endif
