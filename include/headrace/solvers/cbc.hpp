/// COIN-OR's Cbc, for problems with integers. It hands the others to Clp. Link `headrace::cbc`.
///
/// Cbc's C API keeps global state, so threads take turns at problems with integers.
#pragma once

#include <Cbc_C_Interface.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/lp/solver.hpp>
#include <headrace/solvers/clp.hpp>

namespace headrace {
namespace detail {

/// One thread's turn at Cbc. At its end the program has its own SIGINT handler back.
class CbcTurn {
 public:
  CbcTurn(const CbcTurn&) = delete;
  CbcTurn& operator=(const CbcTurn&) = delete;
#ifdef _WIN32
  CbcTurn() : handler_{std::signal(SIGINT, SIG_DFL)} { std::signal(SIGINT, handler_); }
  ~CbcTurn() { std::signal(SIGINT, handler_); }
#else
  CbcTurn() { sigaction(SIGINT, nullptr, &handler_); }
  ~CbcTurn() { sigaction(SIGINT, &handler_, nullptr); }
#endif

 private:
  [[nodiscard]] static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  std::lock_guard<std::mutex> lock_{mutex()};
#ifdef _WIN32
  void (*handler_)(int);
#else
  struct sigaction handler_{};
#endif
};

[[nodiscard]] inline Status cbc_status(Cbc_Model* cbc) {
  if (Cbc_isProvenOptimal(cbc) != 0) return Status::optimal;
  if (Cbc_isSecondsLimitReached(cbc) != 0) return Status::time_limit;
  if (Cbc_isNodeLimitReached(cbc) != 0) return Status::iteration_limit;
  if (Cbc_isContinuousUnbounded(cbc) != 0) return Status::unbounded;
  if (Cbc_isProvenInfeasible(cbc) != 0) return Status::infeasible;
  throw SolverError{headrace::detail::formatted("Cbc gave up (status {}, {}). Try another solver.",
                                                Cbc_status(cbc), Cbc_secondaryStatus(cbc))};
}

[[nodiscard]] inline lp::Result cbc_solve(const lp::ProblemView& view, const Limits& limits) {
  constexpr double unlimited = 1e8;  // seconds
  lp::detail::check_limits(limits);
  // Cbc may start branching although the relaxation has no optimum, and then fail an assertion.
  const double seconds = lp::detail::time_budget(limits, view);
  const auto started = std::chrono::steady_clock::now();
  const Status relaxed = Clp{.limits = {.seconds = seconds}}(lp::detail::relaxation(view)).status;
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
  const CbcTurn turn;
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
  set("log", "0");
  set("slog", "0");
  set("preprocess", "off");     // it can cut off the optimum, and still call the rest optimal
  set("presolve", "off");       // it asserts that bounds it derives are small
  set("depthMiniBab", "-999");  // off: it searches without counting nodes
  if (lp::detail::has_open_integer(view)) {
    set("cuts", "off");  // both can fail assertions on such integers
    set("heuristics", "off");
  }
  // A cut can fail one in a small program too, whose tree is soon searched without.
  constexpr std::size_t few_integers = 12;
  if (view.integers.size() <= few_integers) set("cuts", "off");
  set("integerTolerance", "1e-9");
  set("increment", "1e-9");
  set("ratioGap", headrace::detail::formatted("{}", limits.gap));
  set("maxNodes", std::to_string(lp::detail::iteration_budget(limits, view)));
  set("timeMode", "elapsed");
  if (seconds < unlimited)
    set("seconds", headrace::detail::formatted("{:f}", (std::max)(0.0, seconds - spent.count())));
  Cbc_solve(cbc);

  lp::Result result{.status = cbc_status(cbc),
                    .bound = Cbc_getBestPossibleObjValue(cbc),
                    .iterations = Cbc_getIterationCount(cbc)};
  const double* values = Cbc_bestSolution(cbc);
  if (values == nullptr && result.status == Status::optimal) values = Cbc_getColSolution(cbc);
  if (values != nullptr) result.values.assign(values, values + view.columns());
  return result;
}

}  // namespace detail

struct Cbc {
  static constexpr bool handles_integers = true;
  static constexpr bool gives_duals = true;

  Limits limits{};

  /// For an LP only.
  [[nodiscard]] detail::ClpProblem load(const lp::ProblemView& view) const {
    return {view, limits};
  }

  [[nodiscard]] lp::Result operator()(const lp::ProblemView& view,
                                      const lp::Basis& basis = {}) const {
    return view.integers.empty() ? Clp{limits}(view, basis) : detail::cbc_solve(view, limits);
  }
};

}  // namespace headrace
