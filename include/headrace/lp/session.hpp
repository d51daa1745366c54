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
#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include <headrace/lp/detail/answer.hpp>
#include <headrace/lp/detail/backend.hpp>
#include <headrace/lp/detail/basis.hpp>
#include <headrace/lp/detail/condensed.hpp>
#include <headrace/lp/detail/rebounded.hpp>
#include <headrace/lp/prepare.hpp>
#include <headrace/lp/solver.hpp>

namespace headrace::lp {

class Session {
 public:
  /// Keeps the solver. Pass `std::ref(solver)` to lend it instead. Throws for bad `limits`.
  template <Solver S>
  explicit Session(S solver)
      : backend_{
            std::make_unique<detail::BackendFor<std::unwrap_reference_t<S>>>(std::move(solver))} {}

  /// Throws `Error` for a bad problem and `SolverError` if the solver fails. Either way the
  /// session stays usable.
  [[nodiscard]] Result solve(Problem problem, const NameSource& names = {}) {
    current_is_last_ = false;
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
    return finish(changes, names);
  }

  /// The same, where `problem` differs from the last one only in the bounds of `columns`. Nothing
  /// else is read, unless the new bounds call for other scaling.
  [[nodiscard]] Result solve_again(const Problem& problem, std::span<const int> columns,
                                   const NameSource& names = {}) {
    Problem& held = current_.problem;
    if (!current_is_last_ || !backend_->loaded() || problem.columns() != held.columns() ||
        problem.rows() != held.rows())
      return solve(problem, names);
    const double most = std::exp2(std::max(current_.magnitudes.bounds.most + 4, 10));
    std::optional<Changes> changes{std::in_place};
    for (const int j : columns) {
      if (j < 0 || j >= held.columns())
        detail::fail("problem: there is no column {}. Use one from 0 to {}.", j,
                     held.columns() - 1);
      const Interval bounds{problem.column_lower[j] / current_.scaling.column(j),
                            problem.column_upper[j] / current_.scaling.column(j)};
      if (bounds.empty() || !Interval{-most, most}.contains(bounds)) return solve(problem, names);
      changes->column_bounds.push_back(j);
    }
    std::sort(changes->column_bounds.begin(), changes->column_bounds.end());
    for (const int j : columns) {
      held.column_lower[j] = problem.column_lower[j] / current_.scaling.column(j);
      held.column_upper[j] = problem.column_upper[j] / current_.scaling.column(j);
    }
    return finish(changes, names);
  }

 private:
  using Attempt = std::optional<Result>;

  [[nodiscard]] Result finish(const std::optional<Changes>& changes, const NameSource& names) {
    current_is_last_ = true;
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

  /// With no entries, each column goes its own way.
  [[nodiscard]] static Result solve_without_entries(const Prepared& prepared) {
    const ProblemView view = prepared.view();
    if (detail::cost_could_run_away(view)) return {.status = Status::unbounded};
    Result result{.status = Status::optimal, .duals = std::vector<double>(view.rows())};
    for (int j = 0; j < view.columns(); ++j) {
      const double wish = view.cost[j] == 0 ? 0 : -view.cost[j] * infinity;
      result.values.push_back(std::clamp(wish, view.column_lower[j], view.column_upper[j]));
    }
    detail::verify(result, view, prepared, {});
    return result;
  }

  /// Each attempt but the cold one may fail, or give nothing, and leave the matter to the next.
  [[nodiscard]] Result search(const std::optional<Changes>& changes, const NameSource& names) {
    const bool far = detail::has_far_bounds(current_);
    Attempt result = attempt([&] { return far ? solve_near(names) : solve_warm(changes, names); });
    if (!result && !far) result = attempt([&] { return solve_condensed(names); });
    if (result) return std::move(*result);
    try {
      return solve_cold(names);
    } catch (const SolverError&) {
      result = attempt([&] { return prove_no_optimum(names); });
      if (!result) result = attempt([&] { return solve_unscaled(names); });
      if (!result) throw;
      return std::move(*result);
    }
  }

  template <std::invocable Step>
  [[nodiscard]] static Attempt attempt(Step step) {
    try {
      return step();
    } catch (const SolverError&) {
      return {};
    }
  }

  /// Only a cold solve may say that there is no optimum: a stale basis can mislead a solver.
  [[nodiscard]] Attempt solve_warm(const std::optional<Changes>& changes, const NameSource& names) {
    const ProblemView view = current_.view();
    const Basis basis = changes ? Basis{} : detail::carried_over(basis_, view);
    if (!view.integers.empty() || (!changes && basis.empty())) return {};
    Result result = changes ? backend_->resume(view, *changes) : backend_->start(view, basis);
    accept(result, view, names);
    if (detail::denies_optimum(result.status)) return {};
    return result;
  }

  /// Solves without the far bounds, and keeps the answer if it respects them.
  [[nodiscard]] Attempt solve_near(const NameSource& names) {
    const detail::Rebounded near = detail::without_far_bounds(current_.view());
    Result result = backend_->start(near.view(), detail::carried_over(basis_, near.view()));
    backend_->unload();  // for it is not `current_`
    accept(result, current_.view(), names);
    if (!detail::denies_optimum(result.status)) return result;
    if (feasibility(near.view(), names) != Status::infeasible) return {};
    return Result{.status = Status::infeasible};
  }

  /// Worth it only for a large problem, as it leaves nothing in the solver to edit.
  [[nodiscard]] Attempt solve_condensed(const NameSource& names) {
    const ProblemView view = current_.view();
    if (!view.integers.empty() || view.rows() < 500) return {};
    const detail::Condensed condensed{view};
    const std::optional<Problem> smaller =
        10 * condensed.rows_dropped() >= view.rows() ? condensed.problem() : std::nullopt;
    if (!smaller) return {};

    Result result = condensed.expand(backend_->start(detail::view_of(*smaller), {}));
    backend_->unload();  // for it is not `current_`
    accept(result, view, names);
    if (result.status == Status::unbounded ||
        (result.status == Status::infeasible && detail::cost_could_run_away(view)))
      return {};
    return result;
  }

  [[nodiscard]] Result solve_cold(const NameSource& names) {
    Result result = run(current_.view(), names);
    if (!detail::denies_optimum(result.status)) return result;
    if (result.status == Status::infeasible && !detail::cost_could_run_away(current_.view())) {
      return result;
    }
    if (Attempt proof = prove_no_optimum(names)) return std::move(*proof);
    throw SolverError{fmt::format(
        "The solver calls the problem {}, but it has an optimum. Try another solver, or bring the "
        "problem's largest and smallest numbers closer together.",
        to_string(result.status))};
  }

  /// A problem is unbounded if it has a solution, and a ray along which the cost falls for ever.
  /// Each is a question with a bounded answer, which leaves a solver nothing to confuse.
  [[nodiscard]] Attempt prove_no_optimum(const NameSource& names) {
    const Status any = feasibility(current_.view(), names);
    if (any == Status::unbounded) return {};
    if (any != Status::optimal) return Result{.status = any};
    const detail::Rebounded rays = detail::rays(current_.view());
    const Result ray = run(rays.view(), names);
    if (detail::is_limit(ray.status)) return Result{.status = ray.status};
    if (!ray.feasible || !detail::descends(current_.view(), ray.values)) return {};
    if (std::isfinite(current_.reach)) {
      detail::fail(
          "problem: only a bound that is vast beside its other numbers could keep it from being "
          "unbounded. Tighten such bounds, or remove them.");
    }
    return Result{.status = Status::unbounded};
  }

  /// Gives nothing unless it finds an optimum, for unscaled numbers prove little.
  [[nodiscard]] Attempt solve_unscaled(const NameSource& names) {
    if (current_.scaling.none() || !current_.dropped.empty() || std::isfinite(current_.reach))
      return {};
    Problem& problem = current_.problem;
    detail::undo(std::exchange(current_.scaling, {}), problem);
    const detail::Magnitudes sizes = detail::measure(problem);
    // Beyond these sizes a solver would ignore some numbers, and its answer could pass unnoticed.
    if (!sizes.entries.within(-26, 25) || !sizes.costs.within(-20, 38) ||
        !sizes.bounds.within(-1023, problem.integers.empty() ? 38 : 28)) {
      return {};
    }
    Result result = run(current_.view(), names);
    if (result.status != Status::optimal) return {};
    return result;
  }

  /// Optimal if the view has any solution.
  [[nodiscard]] Status feasibility(ProblemView view, const NameSource& names) {
    const std::vector<double> zeros(view.columns());
    view.cost = zeros;
    return run(view, names).status;
  }

  [[nodiscard]] Result run(const ProblemView& view, const NameSource& names) {
    Result result = backend_->start(view, {});
    double drift = 0;
    for (const int j : std::cmp_equal(result.values.size(), view.columns())
                           ? view.integers
                           : std::span<const int>{}) {
      drift = std::max(drift, std::abs(result.values[j] - std::round(result.values[j])));
    }
    if (drift > 1e-11 && drift <= 1e-5 && !detail::denies_optimum(result.status))
      settle_rounded(result, view, names);
    accept(result, view, names);
    return result;
  }

  /// A binary that is a millionth on lets a millionth of a large flow through. So the other columns
  /// are solved again with the integers fixed at their rounded values.
  void settle_rounded(Result& result, ProblemView view, const NameSource& names) {
    std::vector<double> lower(view.column_lower.begin(), view.column_lower.end());
    std::vector<double> upper(view.column_upper.begin(), view.column_upper.end());
    for (const int j : view.integers) lower[j] = upper[j] = std::round(result.values[j]);
    view = detail::relaxation(view);
    view.column_lower = lower;
    view.column_upper = upper;
    Result fixed = backend_->start(view, {});
    backend_->unload();
    accept(fixed, view, names);
    if (detail::is_limit(fixed.status)) return;
    if (!fixed.feasible && result.status != Status::optimal) {
      result.values.clear();
      return;
    }
    if (!fixed.feasible)
      throw SolverError{
          "The solver's answer holds only before its integers are rounded. Tighten the large "
          "bounds that they switch."};
    double loss = 0;
    double terms = 0;
    for (int j = 0; j < view.columns(); ++j) {
      loss += view.cost[j] * (fixed.values[j] - result.values[j]);
      terms += std::abs(view.cost[j] * result.values[j]);
    }
    result.values = std::move(fixed.values);
    if (result.status != Status::optimal || loss <= 1e-6 * terms + 1e-9) return;
    result.status = Status::iteration_limit;
    result.message =
        "The optimum held only before its integers were rounded, and this is what is left of it. "
        "Tighten the large bounds that they switch.";
  }

  void accept(Result& result, const ProblemView& view, const NameSource& names) {
    iterations_ += result.iterations;
    detail::verify(result, view, current_, names);
  }

  std::unique_ptr<detail::Backend> backend_;
  Prepared current_;  ///< the last problem that reached the solver
  Basis basis_;       ///< the last that the solver returned
  std::int64_t iterations_ = 0;
  bool current_is_last_ = false;
};

/// Solves one problem. Move it in, and no array is copied.
template <Solver S>
[[nodiscard]] Result solve(S&& solver, Problem problem, const NameSource& names = {}) {
  return Session{std::ref(solver)}.solve(std::move(problem), names);
}

}  // namespace headrace::lp
