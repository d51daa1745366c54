/// What a solver is: a function from a problem view to a result. All else is optional.
///
/// An adapter that cannot tell infeasible from unbounded may report either, and one that gives up
/// throws `SolverError`. The session sorts out the first and tries again after the second.
#pragma once

#include <concepts>
#include <type_traits>

#include <headrace/lp/changes.hpp>
#include <headrace/lp/limits.hpp>
#include <headrace/lp/result.hpp>
#include <headrace/lp/view.hpp>

namespace headrace {

/// `solver(view)` minimizes the view. A lambda will do.
template <class S>
concept Solver = requires(S& solver, const lp::ProblemView& view) {
  { solver(view) } -> std::convertible_to<lp::Result>;
};

/// It honours `view.integers`, and says so with `static constexpr bool handles_integers = true`.
template <class S>
concept IntegerSolver =
    Solver<S> && requires { requires std::remove_cvref_t<S>::handles_integers; };

/// It fills `duals` for an optimal LP, and says so with `static constexpr bool gives_duals = true`.
template <class S>
concept DualSolver = Solver<S> && requires { requires std::remove_cvref_t<S>::gives_duals; };

/// `solver(view, basis)` starts an LP from a basis, and the result holds the final one.
template <class S>
concept WarmStartSolver =
    Solver<S> && requires(S& solver, const lp::ProblemView& view, const lp::Basis& basis) {
      { solver(view, basis) } -> std::convertible_to<lp::Result>;
    };

namespace lp {

/// An LP held inside a solver. `solve` starts from the basis of the last `solve` or `start_from`.
template <class L>
concept LoadedProblem =
    requires(L& loaded, const ProblemView& view, const Changes& changes, const Basis& basis) {
      loaded.start_from(basis);
      loaded.update(view, changes);
      { loaded.solve() } -> std::convertible_to<Result>;
    };

}  // namespace lp

/// `solver.load(view)` gives an LP that can be edited and solved again.
template <class S>
concept EditableSolver = Solver<S> && requires(S& solver, const lp::ProblemView& view) {
  { solver.load(view) } -> lp::LoadedProblem;
};

/// It stops at its member `limits`.
template <class S>
concept LimitedSolver = Solver<S> && requires(S& solver) {
  { solver.limits } -> std::convertible_to<Limits>;
};

}  // namespace headrace
