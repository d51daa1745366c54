/// COIN-OR's Clp, for linear programs. Link `headrace::clp`.
///
/// Its clock counts the processor time of the whole process, so `limits.seconds` runs out sooner
/// while other threads are busy.
#pragma once

#include <Clp_C_Interface.h>

#include <ClpModel.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <headrace/lp/adapter.hpp>
#include <headrace/solvers/detail/coin_log.hpp>

namespace headrace {
namespace detail {

/// The options of Clp's command line that its C interface can set.
inline constexpr std::array clp_options{
    lp::OptionRule{.name = "primalTolerance", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "dualTolerance", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "dualBound", .range = {1e6, 1e12}},
    lp::OptionRule{.name = "primalWeight", .range = {1e6, 1e20}},
    lp::OptionRule{.name = "perturbation", .words = "on off"},
    lp::OptionRule{.name = "presolve", .words = "on off"},
    lp::OptionRule{.name = "scaling", .words = "off equilibrium geometric automatic"}};

/// An LP inside Clp. It takes those of the options that are Clp's, and they have been checked.
class ClpProblem {
 public:
  ClpProblem(const lp::ProblemView& view, const Limits& limits, SolverOptions options,
             const SolverLog& log)
      : options_{std::move(options)},
        log_{log ? std::make_unique<CoinLog>(log) : nullptr},
        seconds_{limits.seconds},
        budget_{lp::iteration_budget(limits, view)} {
    lp::check_limits(limits);
    load(view);
  }

  void start_from(const lp::Basis& basis) {
    if (!lp::fits(basis, Clp_numberColumns(clp()), Clp_numberRows(clp()))) return;
    std::vector<unsigned char> status;
    for (const auto* positions : {&basis.columns, &basis.rows}) {
      for (const lp::Position position : *positions) {
        status.push_back(static_cast<unsigned char>(codes.encode(position)));
      }
    }
    Clp_copyinStatus(clp(), status.data());
    warm_ = true;
    start_ = Start::dual;
  }

  void update(const lp::ProblemView& view, const lp::Changes& changes) {
    const lp::Basis last = start_ == Start::cold ? lp::Basis{} : basis();
    if (changes.entries.empty()) {
      Clp_chgObjCoefficients(clp(), view.cost.data());
      Clp_chgColumnLower(clp(), view.column_lower.data());
      Clp_chgColumnUpper(clp(), view.column_upper.data());
      Clp_chgRowLower(clp(), view.row_lower.data());
      Clp_chgRowUpper(clp(), view.row_upper.data());
    } else {
      load(view);  // Clp factorizes afresh in any case, and one new entry can move all the others
    }
    start_from(lp::carried_over(last, view));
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
    lp::Result result{.iterations = Clp_numberIterations(clp())};
    result.status = status();
    if (result.status == Status::optimal ? Clp_secondaryStatus(clp()) != 0
                                         : Clp_status(clp()) != stopped_at_limit) {
      // The verdict may hold only for Clp's own presolved or scaled copy of the problem.
      const int scaling = Clp_scalingFlag(clp());
      Clp_scaling(clp(), 0);
      Clp_primal(clp(), 0);
      Clp_scaling(clp(), scaling);
      result.iterations += Clp_numberIterations(clp());
      if (Clp_isAbandoned(clp()) == 0) result.status = status();
    }
    if (result.status == Status::optimal && fetch_strays()) {
      result.iterations += Clp_numberIterations(clp());
      result.status = status();
    }
    if (log_) log_->finish();
    const double* values = Clp_getColSolution(clp());
    const double* duals = Clp_getRowPrice(clp());
    result.values.assign(values, values + Clp_numberColumns(clp()));
    result.duals.assign(duals, duals + Clp_numberRows(clp()));
    result.basis = basis();
    return result;
  }

 private:
  static constexpr int stopped_at_limit = 3;  ///< a status of Clp's

  enum class Start : std::uint8_t { cold, dual, primal };
  static constexpr lp::PositionCodes codes{{1, 3, 2, 0}};

  [[nodiscard]] Clp_Simplex* clp() const { return clp_.get(); }

  void load(const lp::ProblemView& view) {
    const lp::ColumnMatrix matrix = lp::by_columns(view);
    clp_.reset(Clp_newModel());
    Clp_setLogLevel(clp(), 0);
    // Coin_C_defines.h shows that the handle begins with a pointer to the model.
    if (log_) (*reinterpret_cast<ClpModel**>(clp()))->passInMessageHandler(log_.get());
    if (!options_.empty()) set_options();
    Clp_loadProblem(clp(), view.columns(), view.rows(), matrix.start.data(), matrix.row.data(),
                    matrix.value.data(), view.column_lower.data(), view.column_upper.data(),
                    view.cost.data(), view.row_lower.data(), view.row_upper.data());
    start_ = is_tame(view) ? Start::cold : Start::dual;
  }

  [[gnu::cold]] void set_options() {
    constexpr int perturbed = 50;
    constexpr int never_perturbed = 102;
    if (const auto x = lp::option_number(options_, "primalTolerance"))
      Clp_setPrimalTolerance(clp(), *x);
    if (const auto x = lp::option_number(options_, "dualTolerance"))
      Clp_setDualTolerance(clp(), *x);
    if (const auto x = lp::option_number(options_, "dualBound")) Clp_setDualBound(clp(), *x);
    if (const auto x = lp::option_number(options_, "primalWeight"))
      Clp_setInfeasibilityCost(clp(), *x);
    if (const auto word = lp::option_word(options_, "perturbation"))
      Clp_setPerturbation(clp(), *word == "on" ? perturbed : never_perturbed);
    int code = 0;
    for (const std::string_view method : {"off", "equilibrium", "geometric", "automatic"}) {
      if (lp::option_word(options_, "scaling") == method) Clp_scaling(clp(), code);
      ++code;
    }
  }

  /// Clp's presolve asserts that the bounds it derives are small, so it gets only modest numbers.
  [[nodiscard]] static bool is_tame(const lp::ProblemView& view) {
    constexpr double least_entry = 1e-6;
    constexpr double most_entry = 1e6;
    constexpr double most_bound = 1e9;
    const auto within = [](std::span<const double> numbers, double least, double most) {
      return std::all_of(numbers.begin(), numbers.end(), [&](double x) {
        return std::isinf(x) || (std::abs(x) >= least && std::abs(x) <= most);
      });
    };
    return within(view.entry_value, least_entry, most_entry) &&
           within(view.column_lower, 0, most_bound) && within(view.column_upper, 0, most_bound) &&
           within(view.row_lower, 0, most_bound) && within(view.row_upper, 0, most_bound);
  }

  /// The dual simplex can leave a free column so far out that a price within its tolerance costs a
  /// real part of the objective. If it has, this goes on with a finer tolerance, and says so.
  [[nodiscard]] bool fetch_strays() {
    constexpr double far_out = 1e6;
    constexpr double harmless = 1e-7;  // of the objective
    constexpr double fine_tolerance = 1e-11;
    const double* values = Clp_getColSolution(clp());
    const double* rates = Clp_getReducedCost(clp());
    double loss = 0;
    for (int j = 0, count = Clp_numberColumns(clp()); j < count; ++j) {
      if (std::abs(values[j]) > far_out &&
          std::abs((rates[j] > 0 ? Clp_getColLower(clp()) : Clp_getColUpper(clp()))[j]) >= lp::huge)
        loss += (std::max)(0.0, rates[j] * values[j]);
    }
    if (loss == 0 || loss <= harmless * std::abs(Clp_objectiveValue(clp()))) return false;
    const double tolerance = Clp_dualTolerance(clp());
    Clp_setDualTolerance(clp(), fine_tolerance);
    Clp_primal(clp(), 0);
    Clp_setDualTolerance(clp(), tolerance);
    return true;
  }

  void solve_cold() {
    const std::unique_ptr<Clp_Solve, decltype(&ClpSolve_delete)> options{ClpSolve_new(),
                                                                         &ClpSolve_delete};
    ClpSolve_setSpecialOption(options.get(), 2, 1, -1);  // no SIGINT handler, which is global
    ClpSolve_setSpecialOption(options.get(), 1, 6, -1);  // no sprint, which prints at any log level
    if (lp::option_word(options_, "presolve") == "off")
      ClpSolve_setPresolveType(options.get(), 1, -1);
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

  [[nodiscard]] lp::Basis basis() const {
    lp::Basis found;
    if (Clp_statusExists(clp()) == 0) return found;
    const unsigned char* status = Clp_statusArray(clp());
    found.columns.resize(Clp_numberColumns(clp()));
    found.rows.resize(Clp_numberRows(clp()));
    for (auto* positions : {&found.columns, &found.rows}) {
      for (lp::Position& position : *positions) position = codes.decode(*status++ & 7);
    }
    return found;
  }

  SolverOptions options_;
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
