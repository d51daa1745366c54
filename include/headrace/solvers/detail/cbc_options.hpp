/// The options of Cbc's command line that its adapter takes.
///
/// Cbc prints a complaint about a wrong name or value, and then reads the value as a command, so
/// each is checked first. Cutoffs are left out, as the solver sees many problems, all rescaled. So
/// is `preprocess`, which can lose the optimum and still call the rest optimal, and `strategy`,
/// which can crash.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string_view>
#include <vector>

#include <headrace/lp/adapter.hpp>
#include <headrace/solvers/clp.hpp>

namespace headrace::detail {

[[nodiscard]] inline std::vector<lp::OptionRule> cbc_options() {
  constexpr double many = 1e9;
  std::vector<lp::OptionRule> rules(clp_options.begin(), clp_options.end());
  for (const std::string_view name :
       {"cutsOnOff", "cliqueCuts", "flowCoverCuts", "gomoryCuts", "GMICuts", "knapsackCuts",
        "liftAndProjectCuts", "mixedIntegerRoundingCuts", "probingCuts", "reduceAndSplitCuts",
        "residualCapacityCuts", "twoMirCuts", "zeroHalfCuts"})
    rules.push_back({.name = name, .words = "off on root ifmove forceOn"});
  for (const std::string_view name :
       {"combineSolutions", "Dins", "DivingSome", "DivingCoefficient", "feasibilityPump",
        "greedyHeuristic", "proximitySearch", "Rens", "Rins", "roundingHeuristic"})
    rules.push_back({.name = name, .words = "off on both before"});
  for (const std::string_view name :
       {"strongBranching", "trustPseudoCosts", "cutDepth", "passCuts", "passTreeCuts"})
    rules.push_back({.name = name, .range = {0, many}, .whole = true});
  rules.insert(rules.end(), {{.name = "heuristicsOnOff", .words = "off on"},
                             {.name = "nodeStrategy",
                              .words = "hybrid fewest depth upfewest downfewest updepth downdepth"},
                             {.name = "passFeasibilityPump", .range = {0, 10000}, .whole = true},
                             {.name = "randomCbcSeed", .range = {1, many}, .whole = true},
                             {.name = "integerTolerance", .range = {1e-12, 1e-5}}});
  return rules;
}

inline void check_cbc_options(const SolverOptions& options, const SolverLog& log) {
  if (options.empty()) return;
  lp::check_options("Cbc", options, cbc_options());
  // Cbc logs its command line, with the adapter's own options, into a buffer of 1,000 characters.
  constexpr std::size_t room = 600;
  std::size_t length = 0;
  for (const SolverOption& option : options) length += option.name.size() + option.value.size() + 3;
  if (log && length > room)
    fail("Cbc: {} options are more than it can write to a log. Give fewer, or no log.",
         options.size());
}

}  // namespace headrace::detail
