/// What Osi's common interface lacks: limits on time, nodes and the gap, threads, and a bound.
///
/// They are set here for the interfaces that are tested, and classes derived from them. Any other
/// gets them from the user's `configure`.
#pragma once

#include <CoinError.hpp>
#include <OsiSolverInterface.hpp>
#include <array>
#include <concepts>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <headrace/lp/adapter.hpp>

#if __has_include(<OsiClpSolverInterface.hpp>)
#include <OsiClpSolverInterface.hpp>  // for the LPs of OsiCbc and OsiSym
#endif

class OsiCbcSolverInterface;
class OsiClpSolverInterface;
class OsiSymSolverInterface;

namespace headrace::detail {

/// Its own branch and bound is a demonstration, with no limits.
template <class I>
concept IsOsiClp = std::convertible_to<I*, OsiClpSolverInterface*>;

template <class I>
concept IsOsiCbc = std::convertible_to<I*, OsiCbcSolverInterface*>;

/// Its `initialSolve` is the whole search.
template <class I>
concept IsOsiSym = std::convertible_to<I*, OsiSymSolverInterface*>;

template <class I>
concept IsKnownOsi = IsOsiClp<I> || IsOsiCbc<I> || IsOsiSym<I>;

/// The interface for LPs. Cbc and SYMPHONY have OsiClp inside, but hide its limits or its duals.
template <class I>
using OsiForLps = std::conditional_t<IsOsiCbc<I> || IsOsiSym<I>, OsiClpSolverInterface, I>;

/// SYMPHONY misreads a row without bounds, and divides by zero on a binary that is in no row. Such
/// a column ends at a bound, and so is whole without being held to it.
[[nodiscard]] inline lp::Problem without_idle_rows(const lp::ProblemView& view) {
  lp::Problem kept;
  for (int j = 0; j < view.columns(); ++j)
    kept.add_column({view.column_lower[j], view.column_upper[j]}, view.cost[j]);
  for (int i = 0; i < view.rows(); ++i) {
    const Interval bounds{view.row_lower[i], view.row_upper[i]};
    if (bounds == Interval{} || view.row_start[i] == view.row_start[i + 1]) continue;
    for (int k = view.row_start[i]; k < view.row_start[i + 1]; ++k)
      kept.add_entry(view.entry_column[k], view.entry_value[k]);
    kept.close_row(bounds);
  }
  std::vector<bool> in_a_row(view.columns());
  for (const int j : kept.entry_column) in_a_row[j] = true;
  for (const int j : view.integers) {
    if (in_a_row[j]) kept.integers.push_back(j);
  }
  if (kept.rows() == 0) kept.add_row({0, 1}, {{kept.add_column({0, 1}), 1}});  // it wants one
  return kept;
}

inline constexpr std::array osi_options{
    lp::OptionRule{.name = "OsiPrimalTolerance", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "OsiDualTolerance", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "OsiDoPresolveInInitial", .words = "on off"},
    lp::OptionRule{.name = "OsiDoDualInInitial", .words = "on off"},
    lp::OptionRule{.name = "OsiDoPresolveInResolve", .words = "on off"},
    lp::OptionRule{.name = "OsiDoDualInResolve", .words = "on off"},
    lp::OptionRule{.name = "OsiDoScale", .words = "on off"},
    lp::OptionRule{.name = "OsiDoCrash", .words = "on off"}};

inline void set_osi_options(OsiSolverInterface& osi, const SolverOptions& options) {
  for (const auto& [name, key] : {std::pair{"OsiPrimalTolerance", OsiPrimalTolerance},
                                  {"OsiDualTolerance", OsiDualTolerance}}) {
    if (const auto value = lp::option_number(options, name); value && !osi.setDblParam(key, *value))
      fail("Osi: this interface refuses the option {}. Leave it out.", name);
  }
  for (const auto& [name, key] : {std::pair{"OsiDoPresolveInInitial", OsiDoPresolveInInitial},
                                  {"OsiDoDualInInitial", OsiDoDualInInitial},
                                  {"OsiDoPresolveInResolve", OsiDoPresolveInResolve},
                                  {"OsiDoDualInResolve", OsiDoDualInResolve},
                                  {"OsiDoScale", OsiDoScale},
                                  {"OsiDoCrash", OsiDoCrash}}) {
    if (const auto word = lp::option_word(options, name))
      osi.setHintParam(key, *word == "on", OsiHintTry);
  }
}

/// Cbc's cuts and heuristics can fail assertions on integers that have no bounds.
template <std::derived_from<OsiSolverInterface> I>
void search_plainly([[maybe_unused]] I& osi) {
  if constexpr (IsOsiCbc<I>) {
    auto& cbc = *osi.getModelPtr();
    delete cbc.strategy();
    cbc.setStrategy(nullptr);
  }
}

/// Keeps the solver from printing, and sends its messages to `handler`.
template <std::derived_from<OsiSolverInterface> I>
void send_osi_log(I& osi, CoinMessageHandler& handler, bool wanted) {
  OsiSolverInterface& common = osi;
  common.passInMessageHandler(&handler);
  if (!wanted) common.setHintParam(OsiDoReducePrint, true, OsiHintTry);
  if constexpr (IsOsiSym<I>) {
    osi.setSymParam(std::string{"verbosity"}, -2);  // it can only print
  }
}

/// `limits` has no automatic value left in it.
template <std::derived_from<OsiSolverInterface> I>
void set_osi_limits(I& osi, const Limits& limits, [[maybe_unused]] int threads, bool has_integers) {
  constexpr double tight = 1e-9;  // as the adapter for Cbc has its tolerances
  const int budget = static_cast<int>(limits.iterations);
  constexpr double unlimited = 1e8;  // seconds; more would overflow a buffer of SYMPHONY's
  const bool timed = limits.seconds < unlimited;
  if constexpr (IsOsiSym<I>) {
    osi.setSymParam(std::string{"prep_level"}, -1);  // preprocessing loses optima, and crashes
    osi.setSymParam(std::string{"ls_enabled"}, 0);   // its local search prints
    osi.setSymParam(std::string{"node_limit"}, budget);
    osi.setSymParam(std::string{"gap_limit"}, 100 * limits.gap);  // in percent
    osi.setSymParam(std::string{"integer_tolerance"}, tight);
    if (timed) osi.setSymParam(std::string{"time_limit"}, limits.seconds);
    return;
  }
  if (!has_integers) static_cast<OsiSolverInterface&>(osi).setIntParam(OsiMaxNumIteration, budget);
  if constexpr (IsOsiClp<I>) {
    if (timed) osi.getModelPtr()->setMaximumSeconds(limits.seconds);
  }
  if constexpr (IsOsiCbc<I>) {
    auto& cbc = *osi.getModelPtr();
    cbc.setMaximumNodes(budget);
    cbc.setAllowableFractionGap(limits.gap);
    cbc.setCutoffIncrement(tight);
    cbc.setIntegerTolerance(tight);
    cbc.setUseElapsedTime(true);
    if (timed) cbc.setMaximumSeconds(limits.seconds);
    if (threads > 1) {
      cbc.setNumberThreads(threads);
      cbc.setThreadMode(1);  // the same search each time
    }
  }
}

/// The status, where Osi's common questions would give a wrong one or none.
template <std::derived_from<OsiSolverInterface> I>
[[nodiscard]] std::optional<Status> own_osi_status([[maybe_unused]] const I& osi,
                                                   [[maybe_unused]] bool branched) {
  if constexpr (IsOsiSym<I>) {
    if (osi.isProvenOptimal() || osi.isTargetGapReached()) return Status::optimal;
    if (osi.isTimeLimitReached()) return Status::time_limit;
    if (osi.isIterationLimitReached()) return Status::iteration_limit;
    if (osi.isProvenPrimalInfeasible()) return Status::infeasible;
    throw SolverError{"SYMPHONY gave up. Try another solver."};
  }
  if constexpr (IsOsiCbc<I>) {  // the common questions are about its last LP
    if (!branched) return std::nullopt;
    const auto& cbc = *osi.getModelPtr();
    if (cbc.isProvenOptimal()) return Status::optimal;
    if (cbc.isSecondsLimitReached()) return Status::time_limit;
    if (cbc.isNodeLimitReached()) return Status::iteration_limit;
    if (cbc.isProvenInfeasible()) return Status::infeasible;
    throw SolverError{"Cbc gave up. Try another solver."};
  }
  return std::nullopt;
}

/// The best solution, or null if a search has stopped at a limit without one.
template <std::derived_from<OsiSolverInterface> I>
[[nodiscard]] const double* osi_values(const I& osi, [[maybe_unused]] bool branched,
                                       Status status) {
  if constexpr (IsOsiCbc<I>) {
    if (branched) return osi.getModelPtr()->bestSolution();
  }
  if constexpr (IsOsiSym<I>) {  // with no solution it gives this objective, and would print if
                                // asked
    if (status != Status::optimal && osi.getObjValue() == 0) return nullptr;
  }
  try {
    return static_cast<const OsiSolverInterface&>(osi).getColSolution();
  } catch (const CoinError&) {
    if (status == Status::optimal) throw;
    return nullptr;
  }
}

}  // namespace headrace::detail
