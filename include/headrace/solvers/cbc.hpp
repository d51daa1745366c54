/// COIN-OR's Cbc, for problems with integers. It hands the others to Clp. Link `headrace::cbc`.
///
/// Cbc's C API keeps global state, so threads take turns at problems with integers.
#pragma once

#include <Cbc_C_Interface.h>

#include <CbcModel.hpp>
#include <algorithm>
#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <headrace/lp/adapter.hpp>
#include <headrace/solvers/clp.hpp>
#include <headrace/solvers/detail/cbc_options.hpp>
#include <headrace/solvers/detail/coin_log.hpp>
#include <headrace/solvers/detail/coin_turn.hpp>

namespace headrace {
namespace detail {

[[nodiscard]] inline Status cbc_status(Cbc_Model* cbc) {
  if (Cbc_isProvenOptimal(cbc) != 0) return Status::optimal;
  if (Cbc_isSecondsLimitReached(cbc) != 0) return Status::time_limit;
  if (Cbc_isNodeLimitReached(cbc) != 0) return Status::iteration_limit;
  if (Cbc_isContinuousUnbounded(cbc) != 0) return Status::unbounded;
  if (Cbc_isProvenInfeasible(cbc) != 0) return Status::infeasible;
  throw SolverError{headrace::detail::formatted("Cbc gave up (status {}, {}). Try another solver.",
                                                Cbc_status(cbc), Cbc_secondaryStatus(cbc))};
}

/// The C interface cannot be given a message handler, so this finds the model behind its handle.
inline void send_log([[maybe_unused]] Cbc_Model* cbc, [[maybe_unused]] CoinLogs& logs) {
#if CBC_VERSION_MAJOR == 2 && CBC_VERSION_MINOR <= 10
  struct Handle {  // how it begins, as Coin_C_defines.h shows
    void* solver;
    CbcModel* model;
  };
  logs.attach(*reinterpret_cast<Handle*>(cbc)->model);
#else
  fail("Cbc: a log needs Cbc 2.10. Leave out `log`, or use hr::Osi<OsiCbcSolverInterface>.");
#endif
}

[[nodiscard]] inline lp::Result cbc_solve(const lp::ProblemView& view, const Limits& limits,
                                          int threads, const SolverOptions& options,
                                          const SolverLog& log) {
  constexpr int repeatable = 100;    // added to the threads, it makes the search the same each time
  constexpr double unlimited = 1e8;  // seconds
  lp::check_limits(limits);
  // Cbc may start branching although the relaxation has no optimum, and then fail an assertion.
  const double seconds = lp::time_budget(limits, view);
  const auto started = std::chrono::steady_clock::now();
  const Status relaxed =
      ClpProblem{lp::relaxation(view), {.seconds = seconds}, options, log}.solve().status;
  if (relaxed != Status::optimal) return {.status = relaxed};
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - started;

  // An assertion in Cbc can fail where a row has every column, so there is a spare, fixed at 0.
  lp::ColumnMatrix matrix = lp::by_columns(view);
  matrix.start.push_back(view.entries());
  const auto padded = [&](std::span<const double> numbers) {
    std::vector<double> longer(numbers.size() + 1);
    std::copy(numbers.begin(), numbers.end(), longer.begin());
    return longer;
  };
  const CoinTurn turn;
  std::optional<CoinLogs> handler;
  // A model that was solved cannot be solved again, so each solve has its own.
  const std::unique_ptr<Cbc_Model, decltype(&Cbc_deleteModel)> model{Cbc_newModel(),
                                                                     &Cbc_deleteModel};
  Cbc_Model* const cbc = model.get();
  Cbc_loadProblem(cbc, view.columns() + 1, view.rows(), matrix.start.data(), matrix.row.data(),
                  matrix.value.data(), padded(view.column_lower).data(),
                  padded(view.column_upper).data(), padded(view.cost).data(), view.row_lower.data(),
                  view.row_upper.data());
  for (const int j : view.integers) Cbc_setInteger(cbc, j);

  const auto set = [&](const char* name, const std::string& value) {
    Cbc_setParameter(cbc, name, value.c_str());
  };
  Cbc_setLogLevel(cbc, 0);
  if (log) send_log(cbc, handler.emplace(log));
  set("log", log ? "1" : "0");
  set("slog", "0");
  set("integerTolerance", "1e-9");
  for (const SolverOption& option : options) set(option.name.c_str(), option.value);
  // What follows guards against wrong answers and aborts, so no option overrides it.
  set("preprocess", "off");     // it can cut off the optimum, and still call the rest optimal
  set("presolve", "off");       // it asserts that bounds it derives are small
  set("depthMiniBab", "-999");  // off: it searches without counting nodes
  if (lp::has_open_integer(view)) {
    set("cuts", "off");  // both can fail assertions on such integers
    set("heuristics", "off");
  }
  // A cut can fail one in a small program too, whose tree is soon searched without.
  constexpr std::size_t few_integers = 12;
  if (view.integers.size() <= few_integers) set("cuts", "off");
  set("increment", "1e-9");
  if (threads > 1) set("threads", std::to_string(repeatable + (std::min)(threads, repeatable - 1)));
  set("ratioGap", headrace::detail::formatted("{}", limits.gap));
  set("maxNodes", std::to_string(lp::iteration_budget(limits, view)));
  set("timeMode", "elapsed");
  if (seconds < unlimited)
    set("seconds", headrace::detail::formatted("{:f}", (std::max)(0.0, seconds - spent.count())));
  Cbc_solve(cbc);
  if (handler) handler->main.finish();

  lp::Result result{.status = cbc_status(cbc),
                    .bound = Cbc_getBestPossibleObjValue(cbc),
                    .iterations = Cbc_getIterationCount(cbc)};
  const double* values = Cbc_bestSolution(cbc);
  if (values == nullptr && result.status == Status::optimal) values = Cbc_getColSolution(cbc);
  if (values != nullptr) result.values.assign(values, values + view.columns());
  return result;
}

}  // namespace detail

/// The adapter for Cbc. Duals, warm starts and edits are Clp's, and are for LPs only.
struct Cbc {
  static constexpr bool handles_integers = true;  ///< it is an `IntegerSolver`
  static constexpr bool gives_duals = true;       ///< it is a `DualSolver`

  Limits limits{};  ///< when each run stops
  /// The most threads for branch and bound, or 0 for all. Over 1 needs a Cbc built with threads.
  int threads = 1;
  /// Those of `Clp`, and those of Cbc's command line for cuts, heuristics and branching, by their
  /// full names, such as `gomoryCuts`. The error for an unknown one lists them all.
  SolverOptions options{};
  SolverLog log{};  ///< receives the messages of Cbc and Clp, on any of the solver's threads

  /// Loads an LP, to be solved, edited and solved again. Any integers are ignored.
  /// @throws Error if a limit, `threads` or an option is not valid.
  [[nodiscard]] detail::ClpProblem load(const lp::ProblemView& view) const {
    lp::thread_budget("Cbc", threads);
    detail::check_cbc_options(options, log);
    return {view, limits, options, log};
  }

  /// Solves a problem. An LP starts from `basis` if that fits it.
  /// @throws Error as `load` does, and SolverError if the solver gives up.
  [[nodiscard]] lp::Result operator()(const lp::ProblemView& view,
                                      const lp::Basis& basis = {}) const {
    if (!view.integers.empty()) {
      detail::check_cbc_options(options, log);
      return detail::cbc_solve(view, limits, lp::thread_budget("Cbc", threads), options, log);
    }
    detail::ClpProblem problem = load(view);
    problem.start_from(basis);
    return problem.solve();
  }
};

}  // namespace headrace
