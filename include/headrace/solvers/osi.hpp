/// Any solver behind COIN-OR's `OsiSolverInterface`, such as CPLEX, Gurobi, Xpress or MOSEK.
///
///     #include <OsiClpSolverInterface.hpp>
///     model.solve(hr::Osi<OsiClpSolverInterface>{});
///
/// Link `headrace::osi`, and the library of that interface. Osi has no common way to set a gap, a
/// time limit or threads. The adapter sets them for OsiClp, OsiCbc and OsiSym. For any other
/// interface, `configure` must pass them on through the solver's own API.
#pragma once

#include <OsiSolverInterface.hpp>
#include <cmath>
#include <concepts>
#include <functional>

#include <headrace/lp/adapter.hpp>
#include <headrace/solvers/detail/osi_controls.hpp>
#include <headrace/solvers/detail/osi_problem.hpp>

namespace headrace {

/// What one run of a solver is to keep to.
struct OsiRun {
  /// Its `iterations` fits an `int`, and counts nodes if there are integers. Its `seconds` may be
  /// infinite.
  Limits limits{};
  int threads = 1;            ///< the most threads to use, which is at least 1
  bool has_integers = false;  ///< whether branch and bound will run
};

/// The adapter for one of Osi's interfaces. It makes an `Interface` for each problem that it loads.
/// OsiCbc and OsiSym get only problems with integers: their LPs go to OsiClp, with no `configure`.
template <std::derived_from<OsiSolverInterface> Interface>
struct Osi {
  /// Whether it is an `IntegerSolver`, as it is with every interface except OsiClp.
  static constexpr bool handles_integers = !detail::IsOsiClp<Interface>;
  static constexpr bool gives_duals = true;  ///< it is a `DualSolver`

  Limits limits{};  ///< when each run stops
  /// The most threads for one run, or 0 for all. A commercial solver that gets no `configure` keeps
  /// its own default.
  int threads = 1;
  /// Osi's own: `OsiPrimalTolerance`, `OsiDualTolerance`, and the hints `OsiDoPresolveInInitial`,
  /// `OsiDoDualInInitial`, `OsiDoPresolveInResolve`, `OsiDoDualInResolve`, `OsiDoScale` and
  /// `OsiDoCrash`, which are true or false.
  SolverOptions options{};
  SolverLog log{};  ///< receives what the interface sends to its `CoinMessageHandler`
  /// Called before each run, when the problem is loaded and all else is set. Set the solver's own
  /// options here, and leave the problem as it is.
  std::function<void(Interface&, const OsiRun&)> configure{};

  /// Loads an LP, to be solved, edited and solved again.
  /// @throws Error if a limit, `threads` or an option is not valid, or needs a `configure`.
  [[nodiscard]] detail::OsiProblem<detail::OsiForLps<Interface>> load(
      const lp::ProblemView& view) const {
    return problem_for<detail::OsiForLps<Interface>>(view, limits);
  }

  /// Solves a problem. An LP starts from `basis` if that fits it.
  /// @throws Error as `load` does, and SolverError if the solver gives up or throws a `CoinError`.
  [[nodiscard]] lp::Result operator()(const lp::ProblemView& view,
                                      const lp::Basis& basis = {}) const {
    if (view.integers.empty()) {
      auto problem = load(view);
      problem.start_from(basis);
      return problem.solve();
    }
    if constexpr (detail::IsKnownOsi<Interface>) {
      // Their searches print or crash if the relaxation has no optimum.
      const Status relaxed = problem_for<detail::OsiForLps<Interface>>(
                                 lp::relaxation(view), {.seconds = lp::time_budget(limits, view)})
                                 .solve()
                                 .status;
      if (relaxed != Status::optimal) return {.status = relaxed};
    }
    if constexpr (detail::IsOsiSym<Interface>) {
      lp::Result result =
          problem_for<Interface>(lp::view_of(detail::without_idle_rows(view)), limits).solve();
      if (!result.values.empty()) result.values.resize(view.columns());
      return result;
    }
    return problem_for<Interface>(view, limits).solve();
  }

 private:
  template <std::derived_from<OsiSolverInterface> Used>
  [[nodiscard]] detail::OsiProblem<Used> problem_for(const lp::ProblemView& view,
                                                     const Limits& within) const {
    lp::check_limits(within);
    lp::check_options("Osi", options, detail::osi_options);
    const OsiRun run{
        {lp::time_budget(within, view), lp::iteration_budget(within, view), within.gap},
        lp::thread_budget("Osi", threads),
        !view.integers.empty()};
    // Otherwise `optimal` would mean within the solver's own gap, and a limit would be ignored.
    if (!detail::IsKnownOsi<Interface> && !configure &&
        (run.has_integers || std::isfinite(run.limits.seconds) || threads > 1))
      detail::fail(
          "Osi: this interface cannot be told {}. Give `configure` a function that sets it from "
          "the OsiRun, through the solver's own API.",
          run.has_integers ? "the gap of a problem with integers"
          : threads > 1    ? "the number of threads"
                           : "a time limit");
    return {view, run.limits.seconds, log, [self = *this, run](Used& osi) {
              detail::set_osi_limits(osi, run.limits, run.threads, run.has_integers);
              detail::set_osi_options(osi, self.options);
              if constexpr (std::same_as<Used, Interface>) {
                if (self.configure) self.configure(osi, run);
              }
            }};
  }
};

}  // namespace headrace
