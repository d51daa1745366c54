/// The definitions of `robust/problem.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/robust/detail/evaluator.hpp>
#include <headrace/robust/detail/monte_carlo.hpp>
#include <headrace/robust/problem.hpp>

namespace headrace::robust {

namespace detail {

/// The same problem, with each row counted from its origin.
[[nodiscard]] inline lp::Nonlinear from_origins(lp::Nonlinear problem,
                                                const std::vector<RowMeasure>& measures) {
  for (std::size_t r = 0; r < measures.size(); ++r) {
    problem.row_bounds[r].lower -= measures[r].origin;
    problem.row_bounds[r].upper -= measures[r].origin;
  }
  problem.values = [plain = std::move(problem.values), measures](std::span<const double> x) {
    lp::Nonlinear::Values values = plain(x);
    for (std::size_t r = 0; r < measures.size(); ++r) values.rows[r] -= measures[r].origin;
    return values;
  };
  return problem;
}

}  // namespace detail

HEADRACE_INLINE Result Problem::assess(std::vector<double> controls) const {
  subject_.check_controls(controls);
  const std::shared_ptr<detail::Evaluator> at = evaluator();
  const detail::Vector& outcomes = at->spread(controls).back();
  const Surrogate surrogate = chaos_.fit(outcomes);
  return {Status::optimal, std::move(controls),
          options_.utility(outcomes, chaos_.grid().weights).value, surrogate.mean(),
          std::sqrt(surrogate.variance())};
}

HEADRACE_INLINE Reliability Problem::check(const std::vector<double>& controls,
                                           const MonteCarlo& options) const {
  return detail::sample_failures(subject_, options_.executor, rows_, nonlinear().row_sizes,
                                 assess(controls).mean, controls, options);
}

HEADRACE_INLINE lp::Nonlinear Problem::nonlinear() const { return nonlinear(evaluator()); }

HEADRACE_INLINE void Problem::add_rows(int index) {
  const Requirement& each = subject_.layout.requirements[index];
  if (!each.alpha && !each.lower_alpha && !each.upper_alpha) {
    rows_.push_back({index, each.bounds});
    return;
  }
  if (nodes_.size() == 1 && subject_.dimensions > 0)
    detail::fail(
        "{}: a grid of one node sees no uncertainty, so it cannot keep a chance constraint. Give "
        "the grid 2 or more points, or levels.",
        subject_.name(index));
  const auto add_side = [&](Interval bounds, std::optional<double> own, double side) {
    const std::optional<double> alpha = own ? own : each.alpha;
    rows_.push_back(
        alpha ? detail::Row{index, bounds, -headrace::detail::normal_quantile(*alpha), side}
              : detail::Row{index, bounds});
  };
  if (each.bounds.lower > -infinity) add_side({.lower = each.bounds.lower}, each.lower_alpha, -1);
  if (each.bounds.upper < infinity) add_side({.upper = each.bounds.upper}, each.upper_alpha, 1);
}

HEADRACE_INLINE std::shared_ptr<detail::Evaluator> Problem::evaluator() const {
  return std::make_shared<detail::Evaluator>(subject_, options_, chaos_, nodes_, rows_);
}

HEADRACE_INLINE std::shared_ptr<detail::Evaluator> Problem::at_the_mean(
    SafetyFactor baseline) const {
  constexpr double most_sizes_in_range = 1e5;  // a bound that is further off stands for none
  const double margin = baseline.margin;
  if (!(margin >= 0 && margin < 0.5))
    detail::fail("robust: the margin is {}. Give a share from 0 to below 0.5.", margin);
  const std::shared_ptr<detail::Evaluator> whole = evaluator();
  const std::vector<detail::RowMeasure>& measures = whole->measures();
  const std::vector<detail::Vector>& spread = whole->spread(subject_.layout.start);
  std::vector<detail::Row> rows = rows_;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    detail::Row& row = rows[r];
    if (row.side == 0 ||
        (baseline.only_uncertain && !detail::Evaluator::differ(spread[row.requirement])))
      continue;
    double& bound = row.side > 0 ? row.bounds.upper : row.bounds.lower;
    const double width = subject_.layout.requirements[row.requirement].bounds.width();
    bound -= row.side * margin *
             (width < most_sizes_in_range * measures[r].size ? width : std::abs(bound));
  }
  detail::Vector mean(nodes_[0].size());
  for (std::size_t j = 0; j < nodes_.size(); ++j) {
    for (std::size_t i = 0; i < mean.size(); ++i)
      mean[i] += chaos_.grid().weights[j] * nodes_[j].at(i);
  }
  return std::make_shared<detail::Evaluator>(subject_, options_, one_node_,
                                             std::vector<detail::Vector>{mean}, std::move(rows));
}

HEADRACE_INLINE lp::Nonlinear Problem::nonlinear(
    const std::shared_ptr<detail::Evaluator>& at) const {
  using Numbers = std::span<const double>;
  lp::Nonlinear made{.bounds = subject_.layout.controls,
                     .start = subject_.layout.start,
                     .values = [at](Numbers x) { return at->values(x); },
                     .slopes = [at](Numbers x) { return at->slopes(x); }};
  if (subject_.order == 2)
    made.hessian = [at](Numbers x, double weight, Numbers multipliers) {
      return at->hessian(x, weight, multipliers);
    };
  for (const detail::Row& row : at->rows()) made.row_bounds.push_back(row.bounds);
  for (const detail::RowMeasure& measure : at->measures()) made.row_sizes.push_back(measure.size);
  return made;
}

HEADRACE_INLINE Result
Problem::search(const std::function<lp::NonlinearResult(const lp::Nonlinear&)>& maximize,
                const std::shared_ptr<detail::Evaluator>& at) const {
  constexpr int max_rounds = 30;
  constexpr double tail_tolerance = 1e-6;  // of a row's size
  constexpr double row_tolerance = 1e-4;   // by more, an optimizer's own answer is not believed
  lp::Nonlinear problem = nonlinear(at);
  detail::Vector tolerances = problem.row_sizes;
  for (double& tolerance : tolerances) tolerance *= tail_tolerance;
  at->search_tails(problem.start, tolerances);
  lp::NonlinearResult found = maximize(detail::from_origins(problem, at->measures()));
  const auto goes_on = [&] {
    // A surrogate that fits a kink badly can keep an optimizer from ever settling.
    const bool afresh = found.status == Status::iteration_limit && at->distrust_surrogates();
    return (afresh || found.status == Status::optimal) &&
           (at->search_tails(found.x, tolerances) || afresh);
  };
  for (int round = 1; goes_on(); ++round) {
    if (round == max_rounds) {
      found.status = Status::stalled;
      break;
    }
    const int before = found.iterations;
    problem.start = found.x;
    found = maximize(detail::from_origins(problem, at->measures()));
    found.iterations += before;
  }
  const detail::Vector values =
      found.status == Status::optimal ? problem.values(found.x).rows : detail::Vector{};
  for (std::size_t r = 0; r < values.size(); ++r) {
    if (std::abs(values[r] - problem.row_bounds[r].clamp(values[r])) >
        row_tolerance * problem.row_sizes[r])
      found.status = Status::stalled;
  }
  return conclude(found, problem, *at);
}

HEADRACE_INLINE Result Problem::conclude(const lp::NonlinearResult& found,
                                         const lp::Nonlinear& problem,
                                         const detail::Evaluator& at) const {
  const std::vector<detail::Row>& rows = at.rows();
  if (found.status == Status::unbounded)
    detail::fail("robust: the objective grows without end. Give the controls bounds.");
  if (found.status == Status::infeasible && !rows.empty()) {
    const std::vector<double> values = problem.values(found.x).rows;
    const auto miss = [&](std::size_t r) {
      return std::abs(values[r] - rows[r].bounds.clamp(values[r]));
    };
    std::size_t worst = 0;
    for (std::size_t r = 1; r < rows.size(); ++r)
      worst = miss(r) / problem.row_sizes[r] > miss(worst) / problem.row_sizes[worst] ? r : worst;
    throw InfeasibleError{fmt::format(
        "{}: no controls were found that meet all the requirements. At the nearest, this one is "
        "missed the most: it is {:.4g} too {}. Widen its bounds, or allow a larger alpha.",
        subject_.name(rows[worst].requirement), miss(worst),
        values[worst] > rows[worst].bounds.upper ? "high" : "low")};
  }
  Result result = assess(found.x);
  result.status = found.status;
  result.iterations = found.iterations;
  return result;
}

}  // namespace headrace::robust
