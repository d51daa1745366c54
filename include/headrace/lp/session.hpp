/// Solves a problem, or a sequence of related problems, with any solver.
///
///     lp::Session session{hr::Clp{}};
///     const lp::Result first = session.solve(problem);
///     problem.row_upper[3] += 1;
///     const lp::Result second = session.solve(problem);  // starts from the first one's basis
///
/// The session finds what changed by itself. History affects speed and which of several optima is
/// returned, never the optimum. One thread at a time may use a session.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <headrace/lp/answer.hpp>
#include <headrace/lp/backend.hpp>
#include <headrace/lp/basis.hpp>
#include <headrace/lp/no_optimum.hpp>
#include <headrace/lp/prepare.hpp>
#include <headrace/lp/solver.hpp>

namespace headrace::lp {

class Session {
 public:
  /// Keeps the solver. Pass `std::ref(solver)` to lend it instead.
  template <Solver S>
  explicit Session(S solver)
      : backend_{
            std::make_unique<detail::BackendFor<std::unwrap_reference_t<S>>>(std::move(solver))} {}

  /// Throws `Error` for a bad problem and `SolverError` if the solver fails. Either way the
  /// session stays usable.
  [[nodiscard]] Result solve(Problem problem, const NameSource& names = {}) {
    Prepared next = detail::prepare_after(current_, std::move(problem), names);
    const ProblemView view = next.view();
    if (!view.integers.empty() && !backend_->handles_integers()) {
      detail::fail(
          "{}: is an integer, and this solver handles only continuous variables. Use "
          "hr::Cbc, hr::Highs or hr::Glpk.",
          detail::column_name(names, view.integers.front()));
    }
    if (!next.infeasibility.empty()) return detail::restore({.message = next.infeasibility}, next);
    if (view.entries() == 0) return detail::restore(solve_without_entries(next), next);

    std::optional<Changes> changes;
    if (backend_->loaded() && view.integers.empty() && view.rows() == current_.problem.rows() &&
        view.columns() == current_.problem.columns()) {
      changes = detail::changes_between(current_.view(), view);
    }
    current_ = std::move(next);
    iterations_ = 0;
    try {
      Result result = search(changes, names);
      result.iterations = iterations_;
      if (!result.basis.empty()) basis_ = result.basis;
      if (result.status != Status::optimal) backend_->unload();
      return detail::restore(std::move(result), current_);
    } catch (...) {
      backend_->unload();  // it may be half edited
      throw;
    }
  }

 private:
  /// With no entries, each column goes its own way.
  [[nodiscard]] static Result solve_without_entries(const Prepared& prepared) {
    const ProblemView view = prepared.view();
    if (detail::cost_could_run_away(view)) return {.status = Status::unbounded};
    Result result{.status = Status::optimal, .duals = std::vector<double>(view.rows())};
    for (int j = 0; j < view.columns(); ++j) {
      const double wish = view.cost[j] == 0 ? 0 : -view.cost[j] * infinity;
      result.values.push_back(std::clamp(wish, view.column_lower[j], view.column_upper[j]));
    }
    detail::verify(result, view, prepared.scaling, {});
    return result;
  }

  /// Tries warm, then cold, then cold and unscaled.
  [[nodiscard]] Result search(const std::optional<Changes>& changes, const NameSource& names) {
    if (std::optional<Result> result = solve_warm(changes, names)) return std::move(*result);
    try {
      return solve_cold(names);
    } catch (const SolverError&) {
      if (std::optional<Result> result = solve_unscaled(names)) return std::move(*result);
      throw;
    }
  }

  /// Gives nothing where a cold solve should decide: a stale basis can mislead a solver.
  [[nodiscard]] std::optional<Result> solve_warm(const std::optional<Changes>& changes,
                                                 const NameSource& names) {
    const ProblemView view = current_.view();
    const Basis basis = changes ? Basis{} : detail::carried_over(basis_, view);
    if (!view.integers.empty() || (!changes && basis.empty())) return {};
    try {
      Result result = changes ? backend_->resume(view, *changes) : backend_->start(view, basis);
      accept(result, view, names);
      if (result.status == Status::optimal || detail::is_limit(result.status)) return result;
    } catch (const SolverError&) {
      return {};
    }
    return {};
  }

  [[nodiscard]] Result solve_cold(const NameSource& names) {
    const ProblemView view = current_.view();
    Result result = run(view, names);
    if (result.status == Status::optimal || detail::is_limit(result.status)) return result;
    if (result.status == Status::infeasible && !detail::cost_could_run_away(view)) return result;

    const std::vector<double> no_cost(view.columns());
    ProblemView costless = view;
    costless.cost = no_cost;
    const Status any = run(costless, names).status;
    if (any == Status::infeasible || detail::is_limit(any)) return {.status = any};
    const detail::Rays rays{view};
    const Result ray = run(rays.view(), names);
    if (detail::is_limit(ray.status)) return {.status = ray.status};
    if (any == Status::optimal && ray.feasible && rays.descends(ray.values)) {
      return {.status = Status::unbounded};
    }
    throw SolverError{fmt::format(
        "The solver calls the problem {}, but it has an optimum. Try another solver, or remove "
        "bounds that are far larger than the other numbers.",
        to_string(result.status))};
  }

  /// Gives nothing unless it finds an optimum, for unscaled numbers prove little.
  [[nodiscard]] std::optional<Result> solve_unscaled(const NameSource& names) {
    if (current_.scaling.none()) return {};
    Problem& problem = current_.problem;
    detail::undo(std::exchange(current_.scaling, {}), problem);
    const detail::Survey sizes = detail::survey(problem);
    // Beyond these sizes a solver would ignore some numbers, and its answer could pass unnoticed.
    if (!sizes.entries.within(-29, 29) || !sizes.costs.within(-20, 40) ||
        !detail::too_large(problem, {}).empty()) {
      return {};
    }
    try {
      Result result = run(current_.view(), names);
      if (result.status == Status::optimal) return result;
    } catch (const SolverError&) {
      return {};
    }
    return {};
  }

  [[nodiscard]] Result run(const ProblemView& view, const NameSource& names) {
    Result result = backend_->start(view, {});
    accept(result, view, names);
    return result;
  }

  void accept(Result& result, const ProblemView& view, const NameSource& names) {
    iterations_ += result.iterations;
    detail::verify(result, view, current_.scaling, names);
  }

  std::unique_ptr<detail::Backend> backend_;
  Prepared current_;  ///< the last problem that reached the solver
  Basis basis_;       ///< the last that the solver returned
  std::int64_t iterations_ = 0;
};

/// Solves one problem. Move it in, and no array is copied.
template <Solver S>
[[nodiscard]] Result solve(S&& solver, Problem problem, const NameSource& names = {}) {
  return Session{std::ref(solver)}.solve(std::move(problem), names);
}

}  // namespace headrace::lp
