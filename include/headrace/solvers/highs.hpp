/// HiGHS, for problems with or without integers. Link `headrace::highs`.
///
/// HiGHS keeps a pool of workers for each calling thread, and refuses a run that asks for another
/// number of them. So a run here ends the calling thread's pool before it starts and when it is
/// done, and must not be started from within a callback of another run of HiGHS.
#pragma once

#include <interfaces/highs_c_api.h>

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include <headrace/lp/adapter.hpp>

namespace headrace {
namespace detail {

/// The options that only steer the search. Many others can make `optimal` untrue, such as a cutoff,
/// a loose tolerance or a method with no basis, and some print or crash.
inline constexpr std::array highs_options{
    lp::OptionRule{.name = "presolve", .words = "off choose on"},
    lp::OptionRule{.name = "solver", .words = "simplex choose ipm"},
    lp::OptionRule{.name = "parallel", .words = "off choose on"},
    lp::OptionRule{.name = "random_seed", .range = {0, 1e9}, .whole = true},
    lp::OptionRule{.name = "primal_feasibility_tolerance", .range = {1e-10, 1e-5}},
    lp::OptionRule{.name = "dual_feasibility_tolerance", .range = {1e-10, 1e-5}},
    lp::OptionRule{.name = "mip_feasibility_tolerance", .range = {1e-10, 1e-5}},
    lp::OptionRule{.name = "simplex_strategy", .range = {0, 4}, .whole = true},
    lp::OptionRule{.name = "simplex_scale_strategy", .range = {0, 4}, .whole = true},
    lp::OptionRule{.name = "simplex_dual_edge_weight_strategy", .range = {-1, 2}, .whole = true},
    lp::OptionRule{.name = "simplex_primal_edge_weight_strategy", .range = {-1, 2}, .whole = true},
    lp::OptionRule{.name = "simplex_update_limit", .range = {10, 1e6}, .whole = true},
    lp::OptionRule{.name = "simplex_max_concurrency", .range = {1, 8}, .whole = true},
    lp::OptionRule{.name = "mip_heuristic_effort", .range = {0, 1}},
    lp::OptionRule{.name = "mip_heuristic_run_feasibility_jump", .words = "on off"},
    lp::OptionRule{.name = "mip_heuristic_run_rins", .words = "on off"},
    lp::OptionRule{.name = "mip_heuristic_run_rens", .words = "on off"},
    lp::OptionRule{.name = "mip_heuristic_run_root_reduced_cost", .words = "on off"},
    lp::OptionRule{.name = "mip_heuristic_run_zi_round", .words = "on off"},
    lp::OptionRule{.name = "mip_heuristic_run_shifting", .words = "on off"},
    lp::OptionRule{.name = "mip_detect_symmetry", .words = "on off"},
    lp::OptionRule{.name = "mip_allow_restart", .words = "on off"},
    lp::OptionRule{.name = "mip_lp_age_limit", .range = {0, 1000}, .whole = true},
    lp::OptionRule{.name = "mip_pool_age_limit", .range = {0, 1000}, .whole = true},
    lp::OptionRule{.name = "mip_pool_soft_limit", .range = {1, 1e9}, .whole = true},
    lp::OptionRule{.name = "mip_pscost_minreliable", .range = {0, 1e9}, .whole = true},
    lp::OptionRule{.name = "mip_min_logging_interval", .range = {0, 1e9}}};

/// A problem inside HiGHS.
class HighsProblem {
 public:
  HighsProblem(const lp::ProblemView& view, const Limits& limits, int threads,
               const SolverOptions& options, const SolverLog& log)
      : log_{std::make_unique<lp::LogWriter>(log)},
        keeps_pricing_{lp::option_word(options, pricing).has_value()},
        seconds_{lp::time_budget(limits, view)},
        columns_{view.columns()},
        rows_{view.rows()},
        has_integers_{!view.integers.empty()} {
    lp::check_limits(limits);
    Highs_setBoolOptionValue(highs(), "output_flag", 0);
    Highs_setDoubleOptionValue(highs(), "small_matrix_value", 1e-12);  // the least it allows
    // Merging parallel columns prints to stdout, whatever output_flag says.
    Highs_setIntOptionValue(highs(), "presolve_rule_off", 1 << 13);
    Highs_setBoolOptionValue(highs(), "mip_root_presolve_only", 1);  // the rest ignore that rule
    Highs_setDoubleOptionValue(highs(), "mip_rel_gap", limits.gap);
    Highs_setDoubleOptionValue(highs(), "mip_abs_gap", 1e-9);
    Highs_setDoubleOptionValue(highs(), "mip_feasibility_tolerance", 1e-8);
    Highs_setIntOptionValue(highs(), has_integers_ ? "mip_max_nodes" : "simplex_iteration_limit",
                            lp::iteration_budget(limits, view));
    Highs_setIntOptionValue(highs(), "threads", lp::thread_budget("HiGHS", threads));
    lp::check_options("HiGHS", options, highs_options);
    for (const SolverOption& option : options) set(option);
    if (log) send_log();
    load(view);
  }

  void start_from(const lp::Basis& basis) {
    if (has_integers_ || !lp::fits(basis, columns_, rows_)) return;
    std::vector<HighsInt> status;
    for (const auto* positions : {&basis.columns, &basis.rows}) {
      for (const lp::Position position : *positions) status.push_back(codes.encode(position));
    }
    // Steepest edge would spend longer on its first weights than a warm start takes.
    if (!keeps_pricing_) Highs_setIntOptionValue(highs(), pricing, 1);  // Devex
    Highs_setBasis(highs(), status.data(), status.data() + columns_);  // if refused, it starts cold
  }

  void update(const lp::ProblemView& view, const lp::Changes& changes) {
    if (!changes.entries.empty()) {
      // One new entry can move all the others, and only a basis from outside is checked for rank.
      const lp::Basis last = basis();
      load(view);
      start_from(lp::carried_over(last, view));
      return;
    }
    if (!changes.costs.empty()) {
      check(Highs_changeColsCostByRange(highs(), 0, columns_ - 1, view.cost.data()));
    }
    if (!changes.column_bounds.empty()) {
      check(Highs_changeColsBoundsByRange(highs(), 0, columns_ - 1, view.column_lower.data(),
                                          view.column_upper.data()));
    }
    for (const int i : changes.row_bounds) {
      check(Highs_changeRowBounds(highs(), i, view.row_lower[i], view.row_upper[i]));
    }
  }

  [[nodiscard]] lp::Result solve() {
    // Its clock runs on from one solve to the next.
    Highs_setDoubleOptionValue(highs(), "time_limit", Highs_getRunTime(highs()) + seconds_);
    Highs_resetGlobalScheduler(1);
    const HighsInt outcome = Highs_run(highs());
    Highs_resetGlobalScheduler(1);
    log_->finish();
    check(outcome);
    lp::Result result{.status = status(),
                      .basis = basis(),
                      .iterations = std::max<HighsInt>(0, info("simplex_iteration_count"))};
    if (has_integers_) Highs_getDoubleInfoValue(highs(), "mip_dual_bound", &result.bound);
    if (info("primal_solution_status") == kHighsSolutionStatusNone) return result;
    result.values.resize(columns_);
    result.duals.resize(rows_);
    Highs_getSolution(highs(), result.values.data(), nullptr, nullptr, result.duals.data());
    return result;
  }

 private:
  static constexpr lp::PositionCodes codes{{1, 0, 2, 3}};

  static constexpr const char* pricing = "simplex_dual_edge_weight_strategy";

  [[nodiscard]] void* highs() const { return highs_.get(); }

  /// The option has passed `highs_options`, but an older HiGHS may lack it.
  void set(const SolverOption& option) {
    HighsInt type = 0;
    if (Highs_getOptionType(highs(), option.name.c_str(), &type) == kHighsStatusError)
      fail("HiGHS: this version has no option {}. Leave it out.", option.name);
    // From text, HiGHS would read a number in the program's locale.
    const char* const name = option.name.c_str();
    const double number = lp::option_number({option}, name).value_or(0);
    const HighsInt outcome = type == kHighsOptionTypeDouble
                                 ? Highs_setDoubleOptionValue(highs(), name, number)
                             : type == kHighsOptionTypeInt
                                 ? Highs_setIntOptionValue(highs(), name, static_cast<int>(number))
                                 : Highs_setStringOptionValue(highs(), name, option.value.c_str());
    if (outcome == kHighsStatusError)
      fail("HiGHS: the option {} cannot be '{}'. Its manual lists the values.", option.name,
           option.value);
  }

  void send_log() {
    const auto pass_on = [](int /*kind*/, const char* text, const HighsCallbackDataOut* /*out*/,
                            HighsCallbackDataIn* /*in*/,
                            void* log) { static_cast<lp::LogWriter*>(log)->write(text); };
    Highs_setCallback(highs(), pass_on, log_.get());
    Highs_startCallback(highs(), kHighsCallbackLogging);
    Highs_setBoolOptionValue(highs(), "log_to_console", 0);
    Highs_setBoolOptionValue(highs(), "output_flag", 1);
  }

  /// A warning is no failure.
  static void check(HighsInt outcome) {
    if (outcome == kHighsStatusError)
      throw SolverError{"HiGHS reports an error. Try another solver."};
  }

  [[nodiscard]] HighsInt info(const char* name) const {
    HighsInt value = 0;
    Highs_getIntInfoValue(highs(), name, &value);
    return value;
  }

  void load(const lp::ProblemView& view) {
    // HighsInt has 64 bits in some builds.
    const std::vector<HighsInt> start(view.row_start.begin(), view.row_start.end());
    const std::vector<HighsInt> column(view.entry_column.begin(), view.entry_column.end());
    std::vector<HighsInt> kind(columns_, kHighsVarTypeContinuous);
    for (const int j : view.integers) kind[j] = kHighsVarTypeInteger;
    check(Highs_passMip(highs(), columns_, rows_, view.entries(), kHighsMatrixFormatRowwise,
                        kHighsObjSenseMinimize, 0, view.cost.data(), view.column_lower.data(),
                        view.column_upper.data(), view.row_lower.data(), view.row_upper.data(),
                        start.data(), column.data(), view.entry_value.data(),
                        has_integers_ ? kind.data() : nullptr));
  }

  [[nodiscard]] Status status() const {
    const HighsInt code = Highs_getModelStatus(highs());
    if (code == kHighsModelStatusOptimal) return Status::optimal;
    if (code == kHighsModelStatusUnbounded) return Status::unbounded;
    if (code == kHighsModelStatusTimeLimit) return Status::time_limit;
    if (code == kHighsModelStatusInfeasible || code == kHighsModelStatusUnboundedOrInfeasible) {
      return Status::infeasible;
    }
    if (code == kHighsModelStatusIterationLimit || code == kHighsModelStatusSolutionLimit) {
      return Status::iteration_limit;  // the second is what it calls the node limit
    }
    throw SolverError{
        headrace::detail::formatted("HiGHS gave up (status {}). Try another solver.", code)};
  }

  [[nodiscard]] lp::Basis basis() const {
    lp::Basis found;
    if (has_integers_ || info("basis_validity") != kHighsBasisValidityValid) return found;
    std::vector<HighsInt> status(columns_ + rows_);
    Highs_getBasis(highs(), status.data(), status.data() + columns_);
    for (int k = 0; k < columns_ + rows_; ++k) {
      (k < columns_ ? found.columns : found.rows)
          .push_back(codes.decode(static_cast<int>(status[k])));
    }
    return found;
  }

  std::unique_ptr<lp::LogWriter> log_;  ///< HiGHS points to it
  std::unique_ptr<void, decltype(&Highs_destroy)> highs_{Highs_create(), &Highs_destroy};
  bool keeps_pricing_;
  double seconds_;
  int columns_;
  int rows_;
  bool has_integers_;
};

}  // namespace detail

/// The adapter for HiGHS. Duals, warm starts and edits are for LPs only.
struct Highs {
  static constexpr bool handles_integers = true;  ///< it is an `IntegerSolver`
  static constexpr bool gives_duals = true;       ///< it is a `DualSolver`

  Limits limits{};  ///< when each run stops
  int threads = 1;  ///< the most threads for one run, or 0 for all
  /// Options that steer the search, such as `presolve`, `solver` and `mip_heuristic_effort`. The
  /// error for an unknown one lists them all.
  SolverOptions options{};
  SolverLog log{};  ///< receives what HiGHS would print

  /// Loads a problem, to be solved and, if it is an LP, edited and solved again.
  /// @throws Error if a limit, `threads` or an option is not valid.
  [[nodiscard]] detail::HighsProblem load(const lp::ProblemView& view) const {
    return {view, limits, threads, options, log};
  }

  /// Solves a problem. An LP starts from `basis` if that fits it.
  /// @throws Error as `load` does, and SolverError if HiGHS gives up.
  [[nodiscard]] lp::Result operator()(const lp::ProblemView& view,
                                      const lp::Basis& basis = {}) const {
    detail::HighsProblem problem = load(view);
    problem.start_from(basis);
    return problem.solve();
  }
};

}  // namespace headrace
