/// COIN-OR's Clp, for linear programs. Link `headrace::clp`.
///
/// Its clock counts the processor time of the whole process, so `limits.seconds` runs out sooner
/// while other threads are busy.
#pragma once

#include <Clp_C_Interface.h>

#include <ClpModel.hpp>
#include <cmath>
#include <cstdint>
#include <memory>

#include <headrace/lp/adapter.hpp>
#include <headrace/solvers/detail/clp_data.hpp>
#include <headrace/solvers/detail/coin_log.hpp>

namespace headrace {
namespace detail {

/// An LP inside Clp. It takes those of the options that are Clp's, and they have been checked.
class ClpProblem {
 public:
  ClpProblem(const lp::ProblemView& view, const Limits& limits, const SolverOptions& options,
             const SolverLog& log)
      : settings_{clp_settings(options)},
        log_{log ? new CoinLog{log} : nullptr},
        seconds_{limits.seconds},
        budget_{lp::iteration_budget(limits, view)} {
    lp::check_limits(limits);
    load(view);
  }

  void start_from(const lp::Basis& basis) {
    start_at(clp_start(basis, Clp_numberColumns(clp()), Clp_numberRows(clp())));
  }

  void update(const lp::ProblemView& view, const lp::Changes& changes) {
    const ClpStart last = (start_ == Start::cold ? ClpArrays{} : arrays()).carried_over(view);
    if (changes.entries.empty()) {
      Clp_chgObjCoefficients(clp(), view.cost.data());
      Clp_chgColumnLower(clp(), view.column_lower.data());
      Clp_chgColumnUpper(clp(), view.column_upper.data());
      Clp_chgRowLower(clp(), view.row_lower.data());
      Clp_chgRowUpper(clp(), view.row_upper.data());
    } else {
      load(view);  // Clp factorizes afresh in any case, and one new entry can move all the others
    }
    start_at(last);
    if (start_ == Start::dual && changes.entries.empty() && changes.column_bounds.empty() &&
        changes.row_bounds.empty()) {
      start_ = Start::primal;  // only costs changed, so the basis is still feasible
    }
  }

  [[nodiscard]] lp::Result solve() {
    Clp_setMaximumIterations(clp(), budget_);
    if (std::isfinite(seconds_)) Clp_setMaximumSeconds(clp(), seconds_);  // counts from now
    if (start_ == Start::cold) solve_cold();
    // The view is scaled already. Scaling it again makes a warm start take twice as long.
    if (warm_) Clp_scaling(clp(), 0);
    if (start_ == Start::dual) Clp_dual(clp(), 0);
    if (start_ == Start::primal) Clp_primal(clp(), 0);
    start_ = Start::dual;
    int iterations = Clp_numberIterations(clp());
    Status found = status();
    if (found == Status::optimal ? Clp_secondaryStatus(clp()) != 0
                                 : Clp_status(clp()) != stopped_at_limit) {
      // The verdict may hold only for Clp's own presolved or scaled copy of the problem.
      const int scaling = Clp_scalingFlag(clp());
      Clp_scaling(clp(), 0);
      Clp_primal(clp(), 0);
      Clp_scaling(clp(), scaling);
      iterations += Clp_numberIterations(clp());
      if (Clp_isAbandoned(clp()) == 0) found = status();
    }
    if (found == Status::optimal && arrays().has_strays(Clp_objectiveValue(clp()))) {
      fetch_strays();
      iterations += Clp_numberIterations(clp());
      found = status();
    }
    if (log_) log_->finish();
    return arrays().result(found, iterations);
  }

 private:
  static constexpr int stopped_at_limit = 3;  ///< a status of Clp's

  enum class Start : std::uint8_t { cold, dual, primal };

  [[nodiscard]] Clp_Simplex* clp() const { return clp_.get(); }

  void start_at(const ClpStart& start) {
    if (!start.fits) return;
    Clp_copyinStatus(clp(), start.codes.data());
    warm_ = true;
    start_ = Start::dual;
  }

  void load(const lp::ProblemView& view) {
    const lp::ColumnMatrix matrix = lp::by_columns(view);
    clp_.reset(Clp_newModel());
    Clp_setLogLevel(clp(), 0);
    // Coin_C_defines.h shows that the handle begins with a pointer to the model.
    if (log_) (*reinterpret_cast<ClpModel**>(clp()))->passInMessageHandler(log_.get());
    apply_settings();
    Clp_loadProblem(clp(), view.columns(), view.rows(), matrix.start.data(), matrix.row.data(),
                    matrix.value.data(), view.column_lower.data(), view.column_upper.data(),
                    view.cost.data(), view.row_lower.data(), view.row_upper.data());
    start_ = suits_clp_presolve(view) ? Start::cold : Start::dual;
  }

  void apply_settings() {
    if (settings_.primal_tolerance) Clp_setPrimalTolerance(clp(), *settings_.primal_tolerance);
    if (settings_.dual_tolerance) Clp_setDualTolerance(clp(), *settings_.dual_tolerance);
    if (settings_.dual_bound) Clp_setDualBound(clp(), *settings_.dual_bound);
    if (settings_.primal_weight) Clp_setInfeasibilityCost(clp(), *settings_.primal_weight);
    if (settings_.perturbation) Clp_setPerturbation(clp(), *settings_.perturbation);
    if (settings_.scaling) Clp_scaling(clp(), *settings_.scaling);
  }

  void fetch_strays() {
    constexpr double fine_tolerance = 1e-11;
    const double tolerance = Clp_dualTolerance(clp());
    Clp_setDualTolerance(clp(), fine_tolerance);
    Clp_primal(clp(), 0);
    Clp_setDualTolerance(clp(), tolerance);
  }

  void solve_cold() {
    const std::unique_ptr<Clp_Solve, decltype(&ClpSolve_delete)> options{ClpSolve_new(),
                                                                         &ClpSolve_delete};
    ClpSolve_setSpecialOption(options.get(), 2, 1, -1);  // no SIGINT handler, which is global
    ClpSolve_setSpecialOption(options.get(), 1, 6, -1);  // no sprint, which prints at any log level
    if (!settings_.presolve) ClpSolve_setPresolveType(options.get(), 1, -1);
    Clp_initialSolveWithOptions(clp(), options.get());
  }

  [[nodiscard]] Status status() const {
    const int code = Clp_status(clp());
    if (code == 0) return Status::optimal;
    if (code == 1) return Status::infeasible;
    if (code == 2) return Status::unbounded;
    if (code != stopped_at_limit)
      throw SolverError{
          headrace::detail::formatted("Clp gave up (status {}). Try another solver.", code)};
    const bool timed_out = std::isfinite(seconds_) && Clp_numberIterations(clp()) < budget_;
    return timed_out ? Status::time_limit : Status::iteration_limit;
  }

  [[nodiscard]] ClpArrays arrays() const {
    return {.columns = Clp_numberColumns(clp()),
            .rows = Clp_numberRows(clp()),
            .values = Clp_getColSolution(clp()),
            .reduced_costs = Clp_getReducedCost(clp()),
            .lower = Clp_getColLower(clp()),
            .upper = Clp_getColUpper(clp()),
            .duals = Clp_getRowPrice(clp()),
            .codes = Clp_statusExists(clp()) != 0 ? Clp_statusArray(clp()) : nullptr};
  }

  ClpSettings settings_;
  std::unique_ptr<CoinLog> log_;  ///< if there is a log; it outlives the model, which points to it
  std::unique_ptr<Clp_Simplex, decltype(&Clp_deleteModel)> clp_{nullptr, &Clp_deleteModel};
  double seconds_;
  int budget_;
  Start start_ = Start::cold;
  bool warm_ = false;
};

}  // namespace detail

/// The adapter for Clp. It takes no integers, and Clp runs on the calling thread alone.
struct Clp {
  static constexpr bool gives_duals = true;  ///< it is a `DualSolver`

  Limits limits{};  ///< when each run stops
  int threads = 1;  ///< the most threads that the solver may use, or 0 for all; Clp uses one
  /// Any of `primalTolerance`, `dualTolerance`, `dualBound`, `primalWeight`, `perturbation`,
  /// `presolve` and `scaling`, as on Clp's command line.
  SolverOptions options{};
  SolverLog log{};  ///< receives Clp's messages

  /// Loads an LP, to be solved, edited and solved again.
  /// @throws Error if a limit, `threads` or an option is not valid.
  [[nodiscard]] detail::ClpProblem load(const lp::ProblemView& view) const {
    lp::thread_budget("Clp", threads);
    lp::check_options("Clp", options, detail::clp_options);
    return {view, limits, options, log};
  }

  /// Solves an LP, from `basis` if that fits it.
  /// @throws Error as `load` does, and SolverError if Clp gives up.
  [[nodiscard]] lp::Result operator()(const lp::ProblemView& view,
                                      const lp::Basis& basis = {}) const {
    detail::ClpProblem problem = load(view);
    problem.start_from(basis);
    return problem.solve();
  }
};

}  // namespace headrace
