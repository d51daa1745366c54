/// The definitions of `lp/session.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/lp/detail/shortcut.hpp>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/basis.hpp>
#include <headrace/lp/detail/answer.hpp>
#include <headrace/lp/detail/condensed.hpp>
#include <headrace/lp/detail/measure.hpp>
#include <headrace/lp/detail/rebounded.hpp>
#include <headrace/lp/session.hpp>

namespace headrace::lp {

HEADRACE_INLINE Session::Session(detail::NewBackend backend) : backend_{backend.made} {}

HEADRACE_INLINE Session::Session(Session&& other) noexcept = default;
HEADRACE_INLINE Session& Session::operator=(Session&& other) noexcept = default;
HEADRACE_INLINE Session::~Session() = default;

HEADRACE_INLINE Result Session::solve(Problem problem, const NameSource& names) {
  return solve_in_units(std::move(problem), names, true);
}

HEADRACE_INLINE Result Session::solve_in_units(Problem problem, const NameSource& names,
                                               bool scale) {
  if (watcher_) watcher_();
  current_is_last_ = false;
  Prepared next = detail::prepare_after(current_, std::move(problem), names, scale);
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
    changes = changes_between(current_.view(), view);
  }
  current_ = std::move(next);
  return finish(changes, names);
}

HEADRACE_INLINE Result Session::solve_within(Effort effort, Problem problem,
                                             const NameSource& names) {
  check_limits({.seconds = effort.seconds, .iterations = effort.nodes, .gap = effort.gap});
  backend_->effort = effort;
  try {
    Result result = solve(std::move(problem), names);
    backend_->effort = {};
    return result;
  } catch (...) {
    backend_->effort = {};
    throw;
  }
}

HEADRACE_INLINE bool Session::handles_integers() const { return backend_->handles_integers(); }

HEADRACE_INLINE Result Session::solve_again(const Problem& problem, std::span<const int> columns,
                                            const NameSource& names) {
  constexpr int headroom = 4;  // powers of two above the largest bound so far
  constexpr int always_fine = 10;
  Problem& held = current_.problem;
  if (!current_is_last_ || !backend_->loaded() || problem.columns() != held.columns() ||
      problem.rows() != held.rows())
    return solve(problem, names);
  const double most =
      std::exp2((std::max)(current_.magnitudes.bounds.most + headroom, always_fine));
  std::optional<Changes> changes{std::in_place};
  for (const int j : columns) {
    if (j < 0 || j >= held.columns())
      detail::fail("problem: there is no column {}. Use one from 0 to {}.", j, held.columns() - 1);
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

HEADRACE_INLINE Result Session::finish(const std::optional<Changes>& changes,
                                       const NameSource& names) {
  current_is_last_ = true;
  iterations_ = 0;
  try {
    Result result = search(changes, names);
    result.iterations = iterations_;
    if (!result.basis.empty()) basis_ = result.basis;
    if (shortcut_ != nullptr) shortcut_->learn(*shortcut_, current_, result);
    if (result.status != Status::optimal) backend_->unload();
    return detail::restore(std::move(result), current_);
  } catch (...) {
    backend_->unload();  // it may be half edited
    throw;
  }
}

HEADRACE_INLINE Result Session::solve_without_entries(const Prepared& prepared) {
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

HEADRACE_INLINE Result Session::search(const std::optional<Changes>& changes,
                                       const NameSource& names) {
  const bool has_far = detail::has_far_bounds(current_);
  Attempt result;
  if (shortcut_ != nullptr && !has_far) result = attempt([&] { return solve_by_shortcut(names); });
  if (!result)
    result = attempt([&] { return has_far ? solve_near(names) : solve_warm(changes, names); });
  if (!result && !has_far) result = attempt([&] { return solve_condensed(names); });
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

HEADRACE_INLINE Session::Attempt Session::solve_by_shortcut(const NameSource& names) {
  Attempt result = shortcut_->solve(*shortcut_, current_, *backend_, basis_, iterations_);
  if (!result) return {};
  accept(*result, current_.view(), names);
  if (result->has_duals && detail::duals_deny_optimum(*result, current_.view())) return {};
  return result;
}

HEADRACE_INLINE Session::Attempt Session::solve_warm(const std::optional<Changes>& changes,
                                                     const NameSource& names) {
  const ProblemView view = current_.view();
  const bool edits = changes && backend_->loaded();  // a shortcut may have used the solver
  const Basis basis = edits ? Basis{} : carried_over(basis_, view);
  if (!view.integers.empty() || (!edits && basis.empty())) return {};
  Result result = edits ? backend_->resume(view, *changes) : backend_->start(view, basis);
  accept(result, view, names);
  if (detail::denies_optimum(result.status) ||
      (result.has_duals && detail::duals_deny_optimum(result, view)))
    return {};
  return result;
}

HEADRACE_INLINE Session::Attempt Session::solve_near(const NameSource& names) {
  const detail::Rebounded nearby = detail::without_far_bounds(current_.view());
  Result result = backend_->start(nearby.view(), carried_over(basis_, nearby.view()));
  backend_->unload();  // for it is not `current_`
  accept(result, current_.view(), names);
  if (!detail::denies_optimum(result.status)) return result;
  if (feasibility(nearby.view(), names) != Status::infeasible) return {};
  return Result{.status = Status::infeasible};
}

HEADRACE_INLINE Session::Attempt Session::solve_condensed(const NameSource& names) {
  constexpr int least_rows = 500;
  const ProblemView view = current_.view();
  if (!view.integers.empty() || view.rows() < least_rows) return {};
  const detail::Condensed condensed{view};
  const std::optional<Problem> smaller =
      condensed.worthwhile() ? condensed.problem() : std::nullopt;
  if (!smaller) return {};

  Result result = condensed.expand(backend_->start(view_of(*smaller), {}));
  backend_->unload();  // for it is not `current_`
  accept(result, view, names);
  if (result.status == Status::unbounded ||
      (result.status == Status::infeasible && detail::cost_could_run_away(view)))
    return {};
  return result;
}

HEADRACE_INLINE Result Session::solve_cold(const NameSource& names) {
  Result result = run(current_.view(), names);
  if (!detail::denies_optimum(result.status)) return result;
  if (result.status == Status::infeasible && !detail::cost_could_run_away(current_.view())) {
    return result;
  }
  if (Attempt proof = prove_no_optimum(names)) return std::move(*proof);
  throw SolverError{headrace::detail::formatted(
      "The solver calls the problem {}, but it has an optimum. Try another solver, or bring the "
      "problem's largest and smallest numbers closer together.",
      to_string(result.status))};
}

HEADRACE_INLINE Session::Attempt Session::prove_no_optimum(const NameSource& names) {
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

HEADRACE_INLINE Session::Attempt Session::solve_unscaled(const NameSource& names) {
  if (current_.scaling.none() || !current_.dropped.empty() || std::isfinite(current_.reach))
    return {};
  Problem& problem = current_.problem;
  detail::undo(std::exchange(current_.scaling, {}), problem);
  const detail::Magnitudes sizes = detail::measure(problem);
  // Beyond these sizes a solver would ignore some numbers, and its answer could pass unnoticed.
  constexpr detail::ExponentRange entries{-26, 25};
  constexpr detail::ExponentRange costs{-20, 38};
  constexpr detail::ExponentRange bounds{-detail::any_exponent, 38};
  constexpr detail::ExponentRange bounds_beside_integers{-detail::any_exponent, 28};
  if (!sizes.entries.within(entries) || !sizes.costs.within(costs) ||
      !sizes.bounds.within(problem.integers.empty() ? bounds : bounds_beside_integers)) {
    return {};
  }
  Result result = run(current_.view(), names);
  if (result.status != Status::optimal) return {};
  return result;
}

HEADRACE_INLINE Status Session::feasibility(ProblemView view, const NameSource& names) {
  const std::vector<double> zeros(view.columns());
  view.cost = zeros;
  return run(view, names).status;
}

HEADRACE_INLINE Result Session::run(const ProblemView& view, const NameSource& names) {
  constexpr double harmless_drift = 1e-11;  // of an integer from its whole value
  constexpr double tolerated_drift = 1e-5;  // more is a wrong answer
  Result result = backend_->start(view, {});
  double drift = 0;
  for (const int j : std::cmp_equal(result.values.size(), view.columns())
                         ? view.integers
                         : std::span<const int>{}) {
    drift = (std::max)(drift, std::abs(result.values[j] - std::round(result.values[j])));
  }
  if (drift > harmless_drift && drift <= tolerated_drift && !detail::denies_optimum(result.status))
    settle_rounded(result, view, names);
  accept(result, view, names);
  return result;
}

HEADRACE_INLINE void Session::settle_rounded(Result& result, ProblemView view,
                                             const NameSource& names) {
  constexpr double tolerated_loss = 1e-6;  // of the sizes of the objective's terms
  constexpr double solver_noise = 1e-9;
  std::vector<double> lower(view.column_lower.begin(), view.column_lower.end());
  std::vector<double> upper(view.column_upper.begin(), view.column_upper.end());
  for (const int j : view.integers) lower[j] = upper[j] = std::round(result.values[j]);
  view = relaxation(view);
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
  if (result.status != Status::optimal || loss <= tolerated_loss * terms + solver_noise) return;
  result.status = Status::iteration_limit;
  result.message =
      "The optimum held only before its integers were rounded, and this is what is left of it. "
      "Tighten the large bounds that they switch.";
}

HEADRACE_INLINE void Session::accept(Result& result, const ProblemView& view,
                                     const NameSource& names) {
  iterations_ += result.iterations;
  detail::verify(result, view, current_, names);
}

}  // namespace headrace::lp
