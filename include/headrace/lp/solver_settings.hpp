/// What a user sets on an adapter besides its limits: the solver's own options, and a log.
///
///     const hr::Highs solver{.threads = 4,
///                            .options = {{"presolve", "off"}, {"random_seed", 7}},
///                            .log = [](std::string_view line) { fmt::print("{}\n", line); }};
#pragma once

#include <concepts>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/core/number.hpp>

namespace headrace {

/// One of a solver's own options, by the name that the solver's manual gives it.
struct SolverOption {
  /// An option whose value is a word.
  SolverOption(std::string_view option, std::string_view word) : name{option}, value{word} {}

  /// An option whose value is a number. `true` and `false` stand for the words "on" and "off".
  template <Number T>
  SolverOption(std::string_view option, T number) : name{option} {
    if constexpr (std::same_as<T, bool>) {
      value = number ? "on" : "off";
    } else {
      value = detail::formatted("{}", static_cast<double>(number));
    }
  }

  std::string name;   ///< as the solver spells it
  std::string value;  ///< the word, or the number in digits that lose nothing
};

/// Options in the order in which they are set, so the last of one name counts.
using SolverOptions = std::vector<SolverOption>;

/// A function that receives a solver's log, one line at a time and without the newline.
///
/// It is copied with the adapter. Threads that solve at once call it at once. If it throws, it is
/// not called again in that run of the solver, and the exception comes out when the run ends.
class SolverLog {
 public:
  /// No log: the solver is silent.
  constexpr SolverLog() = default;

  /// Sends the lines to `sink`. An empty `std::function` or a null pointer means no log.
  template <std::invocable<std::string_view> Sink>
    requires(!std::same_as<Sink, SolverLog>)
  SolverLog(Sink sink) {
    if (Function function{std::move(sink)}) sink_.push_back(std::move(function));
  }

  /// Whether there is a function to call.
  [[nodiscard]] explicit operator bool() const { return !sink_.empty(); }

  /// Passes one line on, if there is a function.
  void write(std::string_view line) const {
    for (const Function& function : sink_) function(line);
  }

 private:
  using Function = std::function<void(std::string_view)>;

  std::vector<Function> sink_{};  // one or none: a bare function would keep adapters from constexpr
};

}  // namespace headrace
