/// What the example programs share: the choice of solver, progress, and exit codes.
#pragma once

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <concepts>
#include <cstdio>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <headrace/headrace.hpp>
#include <headrace/solvers/clp.hpp>
#ifdef HEADRACE_HAS_CBC
#include <headrace/solvers/cbc.hpp>
#endif
#ifdef HEADRACE_HAS_GLPK
#include <headrace/solvers/glpk.hpp>
#endif
#ifdef HEADRACE_HAS_HIGHS
#include <headrace/solvers/highs.hpp>
#endif

namespace hr = headrace;

namespace example {

inline constexpr int solved = 0;
inline constexpr int bad_input = 1;
inline constexpr int infeasible = 2;
inline constexpr int solver_failed = 3;

/// Calls `action(name, solver)` for each solver that this build has.
template <std::invocable<std::string_view, hr::Clp> Action>
void for_each_solver(const Action& action) {
  action("clp", hr::Clp{});
#ifdef HEADRACE_HAS_CBC
  action("cbc", hr::Cbc{});
#endif
#ifdef HEADRACE_HAS_GLPK
  action("glpk", hr::Glpk{});
#endif
#ifdef HEADRACE_HAS_HIGHS
  action("highs", hr::Highs{});
#endif
}

/// What `action` gives for the solver of that name.
template <std::invocable<hr::Clp> Action>
std::invoke_result_t<Action, hr::Clp> with_solver(std::string_view wanted, const Action& action) {
  std::optional<std::invoke_result_t<Action, hr::Clp>> result;
  for_each_solver([&](std::string_view name, const auto& solver) {
    if (name == wanted) result.emplace(action(solver));
  });
  if (!result) throw hr::Error{fmt::format("This build has no solver '{}'. See --help.", wanted)};
  return *result;
}

inline void add_solver_option(CLI::App& app, std::string& choice) {
  std::vector<std::string> names;
  for_each_solver([&](std::string_view name, const auto&) { names.emplace_back(name); });
  choice = names.front();
  app.add_option("--solver", choice, "The LP solver")
      ->transform(CLI::IsMember(names, CLI::ignore_case))
      ->capture_default_str();
}

/// Shows one line that the next call replaces, if someone is watching. No text clears it.
inline void progress(std::string_view text) {
  if (::isatty(STDERR_FILENO) != 0) fmt::print(stderr, "\r\033[K{}", text);
}

/// Parses the command line, runs `body`, and turns what it throws into a message and an exit code.
template <std::invocable Body>
int run(CLI::App& app, int argc, const char* const* argv, const Body& body) {
  try {
    app.parse(argc, argv);
    return body();
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? solved : bad_input;
  } catch (const hr::Error& error) {
    progress("");
    fmt::print(stderr, "error: {}\n", error.what());
    return dynamic_cast<const hr::SolverError*>(&error) != nullptr ? solver_failed : bad_input;
  }
}

}  // namespace example
