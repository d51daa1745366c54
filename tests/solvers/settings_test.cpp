// A solver's own options, its threads and its log.
#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#ifdef HEADRACE_SANITIZE
#include <sanitizer/lsan_interface.h>
#endif

#include <headrace/lp/adapter.hpp>
#include <headrace/lp/session.hpp>

#include "lp/random_problems.hpp"
#include "support/check.hpp"
#include "support/osi.hpp"
#include "support/printed.hpp"
#include "support/solvers.hpp"

namespace lp_test {
namespace {

lp::Problem settings_problem(bool with_integers) {
  Dice dice{11};
  lp::Problem p = solvable_lp(dice, 40, 30);
  for (int j = 0; with_integers && j < 16; ++j) p.integers.push_back(j);
  return p;
}

/// What the solver logs. It must find the optimum, and print nothing.
template <class Solver>
std::string log_of(Solver solver, bool with_integers) {
  const lp::Problem p = settings_problem(with_integers);
  const double optimum = lp::solve(Solver{}, p).objective;
  std::string text;
  bool whole_lines = true;
  solver.log = [&](std::string_view line) {
    whole_lines = whole_lines && !line.empty() && line.find('\n') == std::string_view::npos;
    text.append(line).append("\n");
  };
  lp::Result result;
  CHECK(printed_by([&] { result = lp::solve(solver, p); }) == "");
  CHECK(result.status == hr::Status::optimal);
  CHECK(result.objective == near(optimum));
  CHECK(whole_lines);
  return text;
}

/// With all options at their first or least values, and then at their last or large ones.
template <class Solver, class Rules>
void check_every_option(const Rules& rules) {
  for (const bool last : {false, true}) {
    Solver solver;
    for (const lp::OptionRule& rule : rules) {
      const std::string_view words = rule.words;
      if (words.empty()) {
        solver.options.emplace_back(rule.name, last ? rule.range.clamp(4) : rule.range.lower);
      } else {
        solver.options.emplace_back(rule.name, last ? words.substr(words.rfind(' ') + 1)
                                                    : words.substr(0, words.find(' ')));
      }
    }
    for (const bool with_integers : {false, true}) log_of(solver, with_integers);
  }
}

bool mentions(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

}  // namespace

TEST_CASE_TEMPLATE("an adapter with limits alone is a constant", Solver, ALL_SOLVERS) {
  static constexpr Solver solver{{.seconds = 50}};
  static_assert(solver.limits.seconds == 50);
  CHECK(lp::solve(solver, settings_problem(false)).status == hr::Status::optimal);
}

TEST_CASE_TEMPLATE("the log goes to the function alone", Solver, ALL_SOLVERS AND_OSI) {
  CHECK(log_of(Solver{}, false).size() > 20);
  if (hr::IntegerSolver<Solver>) CHECK(log_of(Solver{}, true).size() > 20);
}

TEST_CASE_TEMPLATE("what the log throws comes out of the solve", Solver, ALL_SOLVERS AND_OSI) {
  int calls = 0;
  lp::Session session{Solver{.log = [&](std::string_view) {
    if (++calls == 1) throw std::domain_error{"the disk is full"};
  }}};
  const lp::Problem p = settings_problem(hr::IntegerSolver<Solver>);
  CHECK_THROWS_AS(static_cast<void>(session.solve(p)), std::domain_error);
  CHECK(calls == 1);
  CHECK(session.solve(p).objective == near(lp::solve(Solver{}, p).objective));
}

TEST_CASE_TEMPLATE("wrong settings are refused by name", Solver, ALL_SOLVERS AND_OSI) {
  for (const bool with_integers : {false, hr::IntegerSolver<Solver>}) {
    const lp::Problem p = settings_problem(with_integers);
    const std::string printed = printed_by([&] {
      CHECK_ERROR(lp::solve(Solver{.options = {{"quit", 1}}}, p), "option", "'quit'");
      CHECK_ERROR(lp::solve(Solver{.threads = -1}, p), "threads is -1");
    });
    CHECK(printed == "");
  }
}

TEST_CASE_TEMPLATE("more cores give the same optimum", Solver, ALL_SOLVERS AND_OSI) {
  const lp::Problem p = settings_problem(hr::IntegerSolver<Solver>);
  const double optimum = lp::solve(Solver{}, p).objective;
  for (const int threads : {0, 3, 100000}) {
    double found = 0;
    CHECK(printed_by([&] { found = lp::solve(Solver{.threads = threads}, p).objective; }) == "");
    CHECK(found == near(optimum));
  }
}

TEST_CASE("options are checked against their rules, and the last of a name counts") {
  const std::array rules{lp::OptionRule{.name = "method", .words = "primal dual"},
                         lp::OptionRule{.name = "passes", .range = {0, 1e6}, .whole = true}};
  const hr::SolverOptions options{{"passes", 3}, {"method", "dual"}, {"passes", 1'000'000}};
  lp::check_options("Mine", options, rules);
  CHECK(lp::option_number(options, "passes") == 1e6);
  CHECK(lp::option_word(options, "passes") == "1000000");
  CHECK_FALSE(lp::option_number(options, "method"));
  CHECK_FALSE(lp::option_word(options, "seed"));
  for (const char* word : {"", "prim", "primal dual", "Dual"})
    CHECK_ERROR(lp::check_options("Mine", {{"method", word}}, rules), "Mine", "primal dual");
  for (const double number : {-1.0, 2.5, 2e6, hr::infinity, double{NAN}})
    CHECK_ERROR(lp::check_options("Mine", {{"passes", number}}, rules), "passes", "whole number");
  CHECK_ERROR(lp::check_options("Mine", {{"passes", true}}, rules), "'on'");
  CHECK_ERROR(lp::check_options("Mine", {{"seed", 1}}, rules), "'seed'", "method passes");
}

TEST_CASE("a log writer joins pieces into lines") {
  std::vector<std::string> lines;
  lp::LogWriter writer{[&](std::string_view line) { lines.emplace_back(line); }};
  for (const char* piece : {"fi", "rst\n\nsecond\nth", "ird"}) writer.write(piece);
  writer.finish();
  CHECK(lines == std::vector<std::string>{"first", "second", "third"});
  CHECK_FALSE(static_cast<bool>(hr::SolverLog{std::function<void(std::string_view)>{}}));
}

TEST_CASE("Clp's options reach it") {
  const lp::Problem p = settings_problem(false);
  const hr::Clp all{.options = {{"primalTolerance", 1e-9},
                                {"dualTolerance", 1e-9},
                                {"dualBound", 1e8},
                                {"primalWeight", 1e8},
                                {"perturbation", false},
                                {"scaling", "off"},
                                {"presolve", "off"}}};
  CHECK(mentions(log_of(hr::Clp{}, false), "resolve"));
  CHECK_FALSE(mentions(log_of(all, false), "resolve"));
  CHECK_ERROR(lp::solve(hr::Clp{.options = {{"primalTolerance", 0.1}}}, p), "primalTolerance");
}

#ifdef HEADRACE_HAS_CBC
TEST_CASE("Cbc's options reach it") {
  CHECK(mentions(log_of(hr::Cbc{}, true), "Gomory"));
  CHECK_FALSE(mentions(log_of(hr::Cbc{.options = {{"gomoryCuts", "off"}}}, true), "Gomory"));
  CHECK_ERROR(lp::solve(hr::Cbc{.options = {{"preprocess", "on"}}}, settings_problem(true)),
              "preprocess");
}

TEST_CASE("Cbc takes the first and the last value of every option") {
#ifdef HEADRACE_SANITIZE
  const __lsan::ScopedDisabler disabler;  // with some of them, Cbc loses a few bytes inside Clp
#endif
  const std::vector<lp::OptionRule> rules = hr::detail::cbc_options();
  check_every_option<hr::Cbc>(std::span{rules}.first(rules.size() / 2));
  check_every_option<hr::Cbc>(std::span{rules}.subspan(rules.size() / 2));
  const hr::Cbc wordy{.options = hr::SolverOptions(60, {"gomoryCuts", "off"}),
                      .log = [](std::string_view) {}};
  CHECK_ERROR(lp::solve(wordy, settings_problem(true)), "60 options", "no log");
}
#endif

#ifdef HEADRACE_HAS_GLPK
TEST_CASE("GLPK's options reach it") {
  CHECK_FALSE(mentions(log_of(hr::Glpk{}, true), "Gomory"));
  const hr::Glpk solver{.options = {{"gmi_cuts", GLP_ON},
                                    {"mir_cuts", true},
                                    {"meth", GLP_PRIMAL},
                                    {"r_test", GLP_RT_HAR},
                                    {"pricing", GLP_PT_STD}}};
  check_mentions(log_of(solver, true), "Gomory", "MIR");
  check_every_option<hr::Glpk>(hr::detail::glpk_options);
}
#endif

#ifdef HEADRACE_HAS_HIGHS
TEST_CASE("the options of HiGHS reach it") {
  CHECK(mentions(log_of(hr::Highs{}, false), "Presolving"));
  const hr::Highs solver{.options = {{"presolve", false},
                                     {"random_seed", 7},
                                     {"mip_detect_symmetry", false},
                                     {"mip_heuristic_effort", 0.25}}};
  CHECK_FALSE(mentions(log_of(solver, false), "Presolving"));
  const auto error = [](const hr::SolverOption& option) {
    return error_of(
        [&] { return lp::solve(hr::Highs{.options = {option}}, settings_problem(false)); });
  };
  for (const char* name :
       {"mip_rel_gap", "objective_bound", "user_objective_scale", "log_dev_level",
        "highs_analysis_level", "presolve_reduction_limit", "run_crossover"})
    check_mentions(error({name, 1}), "does not take", name);
  check_mentions(error({"dual_feasibility_tolerance", 100}), "to 1e-05");
  check_mentions(error({"solver", "pdlp"}), "simplex choose ipm");
  check_mentions(error({"random_seed", 1.5}), "random_seed", "'1.5'");
  check_mentions(error({"mip_heuristic_effort", "much"}), "'much'");
  check_mentions(error({"presolve", "perhaps"}), "'perhaps'");
}

TEST_CASE("HiGHS takes the first and the last value of every option") {
  check_every_option<hr::Highs>(hr::detail::highs_options);
}

TEST_CASE("the host's own runs of HiGHS may ask for any number of workers") {
  void* const own = Highs_create();
  Highs_setBoolOptionValue(own, "output_flag", 0);
  Highs_addCol(own, 1, 0, 1, 0, nullptr, nullptr);
  const lp::Problem p = settings_problem(false);
  for (const int ours : {1, 2}) {
    lp::Session session{hr::Highs{.threads = ours}};
    for (const int hosts : {1, 3, 2}) {
      CHECK(session.solve(p).status == hr::Status::optimal);
      Highs_setIntOptionValue(own, "threads", hosts);
      CHECK(Highs_run(own) == kHighsStatusOk);
    }
  }
  Highs_destroy(own);
}

#ifdef __linux__
TEST_CASE("HiGHS starts no more workers than it is given") {
  const auto running = [] {
    return std::distance(std::filesystem::directory_iterator{"/proc/self/task"}, {});
  };
  const auto before = running();
  for (const int threads : {1, 3}) {
    auto most = before;
    const hr::Highs solver{.threads = threads,
                           .log = [&](std::string_view) { most = std::max(most, running()); }};
    CHECK(lp::solve(solver, settings_problem(false)).feasible);
    CHECK(most == before + threads - 1);
  }
}
#endif
#endif

}  // namespace lp_test
