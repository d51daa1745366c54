/// One schedule for all inflows: the most expected utility, with each limit kept at a stated
/// chance. The framework is that of McIntire, Vasylkivska, Hoyle and Gibson (2014).
///
///     const robust::Problem problem{system, inflow::KarhunenLoeve{traces}, {.utility = utility}};
///     const robust::Result result = problem.solve(hr::Clp{});
///     const robust::Reliability truth = problem.check(result.controls);
#pragma once

#include <functional>
#include <memory>
#include <utility>
#include <variant>
#include <vector>

#include <headrace/robust/chaos.hpp>
#include <headrace/robust/detail/any_system.hpp>
#include <headrace/robust/detail/rows.hpp>
#include <headrace/robust/evaluator.hpp>
#include <headrace/robust/reliability.hpp>
#include <headrace/robust/successive_lp.hpp>
#include <headrace/robust/system.hpp>

namespace headrace::robust {

namespace detail {
class Evaluator;
}  // namespace detail

/// The usual baseline: solve for the mean parameters, with each chance constraint moved in by a
/// margin.
struct SafetyFactor {
  /// A share of the distance between a requirement's bounds, or else of its one bound: from 0 to
  /// below 0.5. Bounds that are 100,000 times the requirement's scale apart count as lone ones.
  double margin = 0.05;
  /// Leaves alone the requirements that the parameters do not touch.
  bool only_uncertain = false;
};

/// A schedule, and what it is worth over the uncertainty.
struct Result {
  /// `optimal` is a local optimum. After a limit, or `stalled`, the controls are the last ones, and
  /// may break a requirement.
  Status status = Status::optimal;
  /// A value for each control of the system's layout.
  std::vector<double> controls{};
  /// The sure objective that the utility holds to be as good as this uncertain one.
  double certainty_equivalent = 0;
  /// The expected objective, from the grid.
  double mean = 0;
  /// The objective's standard deviation, from the grid.
  double deviation = 0;
  /// Those of the optimizer, over all its runs.
  int iterations = 0;
};

/// An LP solver, which then runs successive LPs, or an optimizer such as `hr::Ipopt`.
template <class O>
concept AnyOptimizer = Solver<O> || lp::Optimizer<O>;

/// A system under an uncertainty, to be solved, assessed or sampled. Each of those throws an
/// `Error` if a simulation throws, or gives a number that is not finite.
class Problem {
 public:
  /// Keeps copies of the system and the uncertainty.
  /// @throws Error if the layout has no controls, a bound, alpha or scale is out of range, the two
  /// name different series, or the grid is too large, or has one node for a chance constraint.
  template <System S, Uncertainty U>
  Problem(S system, U uncertainty, Options options = {})
      : subject_{std::move(system), std::move(uncertainty)},
        options_{std::move(options)},
        chaos_{
            std::visit([&](auto kind) { return Grid{subject_.dimensions, kind}; }, options_.grid)} {
    for (const detail::Vector& node : chaos_.grid().nodes)
      nodes_.push_back(subject_.parameters(node));
    for (int i = 0; i < std::ssize(subject_.layout.requirements); ++i) add_rows(i);
  }

  /// Finds controls with the highest certainty equivalent, locally, that keep each requirement.
  /// @throws InfeasibleError if it finds no controls that meet the requirements.
  /// @throws Error if the objective has no bound.
  template <AnyOptimizer O>
  [[nodiscard]] Result solve(O optimizer) const {
    return run(std::move(optimizer), evaluator());
  }

  /// Solves the baseline instead, and assesses its controls over the uncertainty.
  /// @throws Error as the other `solve` does, and if the margin is out of range.
  template <AnyOptimizer O>
  [[nodiscard]] Result solve(O optimizer, SafetyFactor baseline) const {
    return run(std::move(optimizer), at_the_mean(baseline));
  }

  /// The objective's mean, deviation and certainty equivalent for any controls. It does not test
  /// the requirements, and the status is always `optimal`.
  /// @throws Error unless there is a finite value for each control.
  [[nodiscard]] Result assess(std::vector<double> controls) const;

  /// Samples the true system, and counts how often each chance constraint fails. What need only
  /// hold on average is not counted.
  /// @throws Error unless there is a finite value for each control, and two or more samples.
  [[nodiscard]] Reliability check(const std::vector<double>& controls,
                                  const MonteCarlo& options = {}) const;

  /// What an optimizer is given. It refers to this problem, and suits one thread at a time.
  [[nodiscard]] lp::Nonlinear nonlinear() const;

 private:
  void add_rows(int index);

  [[nodiscard]] std::shared_ptr<detail::Evaluator> evaluator() const;

  [[nodiscard]] std::shared_ptr<detail::Evaluator> at_the_mean(SafetyFactor baseline) const;

  [[nodiscard]] lp::Nonlinear nonlinear(const std::shared_ptr<detail::Evaluator>& at) const;

  template <AnyOptimizer O>
  [[nodiscard]] Result run(O optimizer, const std::shared_ptr<detail::Evaluator>& at) const {
    if constexpr (lp::Optimizer<O>) {
      return search(
          [&](const lp::Nonlinear& problem) -> lp::NonlinearResult {
            return optimizer.maximize(problem);
          },
          at);
    } else {
      return run(SuccessiveLp{std::move(optimizer)}, at);
    }
  }

  /// Optimizes, and does so again for as long as a search of the tails finds a limit broken.
  [[nodiscard]] Result search(
      const std::function<lp::NonlinearResult(const lp::Nonlinear&)>& maximize,
      const std::shared_ptr<detail::Evaluator>& at) const;

  [[nodiscard]] Result conclude(const lp::NonlinearResult& found, const lp::Nonlinear& problem,
                                const detail::Evaluator& at) const;

  detail::UncertainSystem subject_;
  Options options_;
  Chaos chaos_;
  Chaos one_node_{Grid{0, TensorGrid{1}}};
  std::vector<detail::Vector> nodes_;  ///< the parameters at each
  std::vector<detail::Row> rows_;
};

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/problem.ipp>
#endif
