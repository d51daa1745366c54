/// Successive LPs on the tables' own slopes, with the integers fixed.
///
/// It follows a ridge that secants cannot, but stops at every small bend of a rounded table. So it
/// runs only where the stopping test has found a gain, or a row that is still broken.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/lp/detail/answer.hpp>
#include <headrace/lp/detail/slp.hpp>
#include <headrace/model/detail/modes/stepper.hpp>
#include <utility>
#include <vector>

namespace headrace::detail {

/// The share of an argument's span within which a bend counts as being at the point.
[[nodiscard]] inline double closeness(const Refine& options) {
  constexpr double share_of_tolerance = 0.3;
  constexpr Interval useful{1e-7, 1e-4};
  return useful.clamp(share_of_tolerance * options.tolerance);
}

/// Whether a point keeps every row to the tolerance.
[[nodiscard]] inline bool keeps_rows(const LocalPoint& point, const Refine& options) {
  constexpr double solver_tolerance = 1e-9;
  return point.worst <= (std::max)(options.tolerance, solver_tolerance);
}

/// What a broken row takes from the merit if its dual says nothing, for a whole share.
[[nodiscard]] inline double equal_share(const LocalPoint& point) {
  return (point.scale > 0 ? point.scale : 1) /
         static_cast<double>(std::max<std::size_t>(1, point.violations.size()));
}

/// The size of each curved row's dual, for a whole share. None if the LP had no duals.
[[nodiscard]] inline std::vector<double> share_duals(const LocalModel& model, const Step& step) {
  std::vector<double> duals;
  for (std::size_t k = 0; step.has_duals && k < model.rows().size(); ++k) {
    if (model.rows()[k].curved >= 0)
      duals.push_back(std::abs(step.duals[k]) * model.rows()[k].size);
  }
  return duals;
}

class Descent final : public lp::detail::SlpProblem {
 public:
  /// Then the point is tested afresh.
  static constexpr int max_lps = 40;

  struct End {
    LocalPoint point{};
    Status status = Status::optimal;  ///< `infeasible` if rows gave way at any price. Or a limit
  };

  /// Goes on until an LP promises no more than `aim`. `radii` are those that the columns start
  /// with.
  [[nodiscard]] static End run(RefineRun& shared, const LocalModel& model, Stepper& stepper,
                               LocalPoint from, std::vector<double> radii, double aim) {
    Descent descent{shared, model, stepper, std::move(from), aim};
    const lp::detail::SlpStop stop = lp::detail::run_slp(descent, {std::move(radii), 1}, 1);
    if (stop == lp::detail::SlpStop::converged &&
        (descent.gained_ || !keeps_rows(descent.here_, shared.options)))
      return {std::move(descent.next_)};
    if (stop == lp::detail::SlpStop::infeasible)
      return {std::move(descent.here_), Status::infeasible};
    return {std::move(descent.here_),
            lp::detail::is_limit(descent.step_.status) ? descent.step_.status : Status::optimal};
  }

 private:
  /// After so many steps in a row were taken back, the region has collapsed.
  static constexpr int max_rejections = 20;
  /// The share of the user's tolerance by which a row may give way and still hold.
  static constexpr double slack_tolerance = 0.1;
  /// A gain in the price of broken rows is small if it is this share of that price.
  static constexpr double small_repair = 1e-3;
  /// The share of a step that is left once only its error has to fall.
  static constexpr double radius_when_settled = 0.3;

  Descent(RefineRun& shared, const LocalModel& model, Stepper& stepper, LocalPoint from, double aim)
      : run_{shared},
        model_{model},
        stepper_{stepper},
        here_{std::move(from)},
        aim_{aim},
        last_iteration_{shared.iteration + max_lps} {
    stepper_.start_at(here_);
  }

  [[nodiscard]] bool may_go_on() const override {
    return rejections_ < max_rejections && run_.iteration < last_iteration_;
  }

  [[nodiscard]] lp::detail::SlpStep solve(const lp::TrustRegion& region, double penalty) override {
    const double price = penalty * (std::max)(run_.subproblem.objective_size(), here_.scale);
    step_ = stepper_.solve(here_,
                           {box_around(model_, here_, region), closeness(run_.options), price}, 0);
    if (step_.status != Status::optimal) return {step_.status};
    next_ = model_.at(step_.end);
    duals_ = share_duals(model_, step_);
    return {.from = here_.columns,
            .to = next_.columns,
            .current = {0, here_.violations},
            .predicted = {step_.gain, step_.slacks},
            .actual = {next_.gain - here_.gain, next_.violations},
            .duals = duals_,
            .least_weight = (step_.has_duals ? least_row_weight : penalty) * equal_share(here_)};
  }

  [[nodiscard]] lp::detail::Verdict judge(const lp::detail::Gains& gains) override {
    using lp::detail::Verdict;
    gained_ = gains.actual > 0;
    const bool gave_way = std::any_of(step_.slacks.begin(), step_.slacks.end(), [&](double slack) {
      return slack > slack_tolerance * run_.options.tolerance;
    });
    if (gains.predicted >
        (std::max)({aim_, step_.noise, gave_way ? small_repair * gains.penalty : 0}))
      return Verdict::improving;
    if (keeps_rows(next_, run_.options) || (!gained_ && keeps_rows(here_, run_.options))) {
      gained_ = gained_ && keeps_rows(next_, run_.options);
      return Verdict::converged;
    }
    return gave_way ? Verdict::infeasible : Verdict::inaccurate;
  }

  void tighten(lp::TrustRegion& region, const lp::detail::SlpStep& step,
               const lp::detail::Gains& /*gains*/) const override {
    region.reject(step.from, step.to, radius_when_settled);
  }

  void accept(const lp::TrustRegion& /*region*/) override {
    here_ = std::exchange(next_, {});
    rejections_ = 0;
    stepper_.start_at(here_);
  }

  void reject(lp::TrustRegion& /*region*/, const lp::detail::Gains& /*gains*/) override {
    ++rejections_;
  }

  RefineRun& run_;
  const LocalModel& model_;
  Stepper& stepper_;
  LocalPoint here_;
  double aim_;
  int last_iteration_;
  int rejections_ = 0;
  // Of the last LP:
  Step step_;
  LocalPoint next_;
  std::vector<double> duals_;
  bool gained_ = false;
};

}  // namespace headrace::detail
