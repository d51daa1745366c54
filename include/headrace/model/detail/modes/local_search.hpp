/// The bulk of one start of a refinement: from a first LP to a point where the tables agree with
/// the LP, and secants find nothing more to gain. That is no proof: `Settler` tests the point.
///
/// Each LP after the first takes a table as f(x0, z0) + a (x - x0) + b (z - z0) at the last
/// solution. The slopes are secants over the argument's last move, which sees past the kinks of a
/// rounded table. A step that does worse on the true tables is taken back, and the variables that
/// fed its errors get less room.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <headrace/lp/detail/answer.hpp>
#include <headrace/lp/detail/slp.hpp>
#include <headrace/model/detail/modes/local_model.hpp>
#include <headrace/model/detail/modes/refine_run.hpp>
#include <headrace/model/detail/simulation/audit.hpp>
#include <headrace/model/refine.hpp>

namespace headrace::detail {

class LocalSearch final : public lp::detail::SlpProblem {
 public:
  /// Starts at `from`, with slopes over the move from `before`. An empty point takes each table
  /// where its options say. A solver that fails on a later LP ends the start, and does not lose it.
  /// If `nearby`, even the first LP stays close to `from`.
  [[nodiscard]] static SearchEnd run(RefineRun& shared, const Point& from, const CellValues& before,
                                     double radius, bool nearby) {
    shared.iteration = 0;
    LocalSearch search{shared};
    try {
      search.here_ = search.first_iterate(from, before, nearby);
      const Status status = search.here_.outcome->result.status;
      if (!is_step(search.here_.outcome->result)) return {std::move(search.here_), status, true};
      if (shared.subproblem.has_units()) return {std::move(search.here_)};
      search.before_ = from.truth.empty() ? search.here_.point.truth : from.truth;
      // The first LP has chosen the switches. They move again here only if the rows cannot hold
      // without that.
      search.committed_ = !shared.subproblem.switches().empty();
      SlpStop stop =
          lp::detail::run_slp(search, {shared.subproblem.column_sizes(), radius}, radius);
      if (stop == SlpStop::infeasible && std::exchange(search.committed_, false))
        stop = lp::detail::run_slp(search, {shared.subproblem.column_sizes(), 1}, 1);
      return search.end(stop);
    } catch (const SolverError& error) {
      if (!search.here_.outcome && shared.start == 0) throw;
      return {.iterate = std::move(search.here_), .failure = error.what()};
    }
  }

  /// The first LP alone, with all that feeds a table held at `from`.
  [[nodiscard]] static SearchEnd stay(RefineRun& shared, const Point& from) {
    shared.iteration = 0;
    const lp::TrustRegion region{shared.subproblem.column_sizes(), holding_radius};
    try {
      return {LocalSearch{shared}.attempt(from, from.truth, &region)};
    } catch (const SolverError& error) {
      return {.failure = error.what()};
    }
  }

 private:
  using Gains = lp::detail::Gains;
  using Score = lp::detail::Score;
  using SlpStep = lp::detail::SlpStep;
  using SlpStop = lp::detail::SlpStop;
  using Verdict = lp::detail::Verdict;

  // Shares of the user's tolerance:
  static constexpr double negligible_gain = 0.3;
  static constexpr double negligible_move = 0.01;
  static constexpr double aimed_error = 0.5;

  /// The share of a negligible gain that a step may lose, and still count as stationary.
  static constexpr double tolerated_loss = 0.2;
  /// How much of its length a step may keep once only its error has to fall.
  static constexpr Interval tightening{0.1, 0.5};
  /// The radius that holds a sound starting point in place for its first LP.
  static constexpr double holding_radius = 1e-6;
  /// An unbounded first LP is tried in boxes that grow by this factor, up to the widest.
  static constexpr double box_growth = 100;
  static constexpr double widest_box = 1e10;
  /// It leaves half of the LPs to the stopping test, unless that is fewer than this for itself.
  static constexpr int least_lps = 50;

  explicit LocalSearch(RefineRun& shared) : run_{shared}, options_{shared.options} {}

  /// A search among integers that ends at a limit still gives a step, if it has found a solution.
  [[nodiscard]] static bool is_step(const lp::Result& result) {
    return result.status == Status::optimal ||
           (result.feasible && lp::detail::is_limit(result.status));
  }

  [[nodiscard]] SearchEnd end(SlpStop stop) {
    if (stop == SlpStop::interrupted) return {std::move(here_)};
    if (stop == SlpStop::converged) return {std::move(next_), Status::optimal};
    if (stop == SlpStop::infeasible) return {std::move(next_), Status::infeasible};
    const Status status = next_.outcome->result.status;
    return {std::move(status == Status::unbounded ? next_ : here_), status, true};
  }

  [[nodiscard]] Iterate attempt(const Point& point, const CellValues& before,
                                const lp::TrustRegion* region,
                                double penalty = lp::detail::first_penalty) {
    const auto solve = [&](bool untied = false) {
      Iterate iterate = run_.subproblem.solve(point, before, region, penalty, committed_, untied);
      const lp::Result& result = iterate.outcome->result;
      run_.count_lp(result.feasible, result.objective, iterate.point.objective,
                    iterate.error.share);
      return iterate;
    };
    Iterate iterate = solve();
    // The line of a total may lie where no number of units can take it.
    if (iterate.outcome->result.status == Status::infeasible && run_.subproblem.has_units() &&
        region == nullptr)
      return solve(true);
    if (iterate.outcome->result.status != Status::unbounded ||
        run_.subproblem.elastic_rows().empty())
      return iterate;
    // It may only be that a row gives way too cheaply.
    const double size = run_.subproblem.objective_size();
    for (int rises = 0;
         rises < max_price_rises && iterate.outcome->result.status == Status::unbounded; ++rises) {
      run_.subproblem.set_objective_size(price_rise * run_.subproblem.objective_size());
      iterate = solve();
    }
    if (iterate.outcome->result.status == Status::unbounded)
      run_.subproblem.set_objective_size(size);
    return iterate;
  }

  /// The first LP has no trust region, where its point need not satisfy the linear rows.
  [[nodiscard]] Iterate first_iterate(const Point& point, const CellValues& before, bool nearby) {
    const std::vector<double>& sizes = run_.subproblem.column_sizes();
    if (nearby) {
      // A given point that holds is kept, as the one to beat.
      const bool sound = Audit::run(run_.data, point.truth, options_.tolerance).empty();
      const lp::TrustRegion region{sizes, sound ? holding_radius : options_.radius};
      committed_ = sound;
      Iterate close = attempt(point, before, &region);
      committed_ = false;
      if (close.outcome->result.status != Status::infeasible) return close;
    }
    Iterate iterate = attempt(point, before, nullptr);
    if (iterate.outcome->result.status != Status::unbounded) return iterate;

    // A line may run off where its table does not. The smallest box that has a solution stops that.
    const Point centre = run_.subproblem.point_near(point.columns);
    for (double share = 1; share < widest_box; share *= box_growth) {
      const lp::TrustRegion region{sizes, share};
      iterate = attempt(centre, centre.truth, &region);
      if (iterate.outcome->result.status != Status::infeasible) break;
    }
    return iterate;
  }

  [[nodiscard]] Score score(const Point& point) const {
    return {run_.data.sign() * point.objective, point.violations};
  }

  [[nodiscard]] double little_gain() const {
    return negligible_gain * options_.tolerance * objective_scale(run_.data, here_.point.truth);
  }

  [[nodiscard]] bool is_stationary(const Gains& gains) const {
    if (gains.length <= negligible_move * options_.tolerance) return true;
    const double little = little_gain();
    return gains.predicted <= little && gains.actual >= -tolerated_loss * little;
  }

  [[nodiscard]] bool may_go_on() const override {
    return run_.may_go_on() && run_.iteration < (std::max)(least_lps, options_.max_iterations / 2);
  }

  [[nodiscard]] SlpStep solve(const lp::TrustRegion& region, double penalty) override {
    next_ = {};
    next_ = attempt(here_.point, before_, &region, penalty);
    const lp::Result& result = next_.outcome->result;
    if (!is_step(result)) return {result.status};
    // A row without a dual weighs as much as its share of the objective, times the penalty.
    const double size = objective_scale(run_.data, next_.point.truth);
    const double equal_share =
        (size > 0 ? size : 1) / static_cast<double>(std::max<std::size_t>(1, next_.slacks.size()));
    return {.from = here_.point.columns,
            .to = next_.point.columns,
            .current = score(here_.point),
            .predicted = {run_.data.sign() * result.objective, next_.slacks},
            .actual = score(next_.point),
            .duals = next_.duals,
            .least_weight = (next_.duals.empty() ? penalty : least_row_weight) * equal_share};
  }

  /// The box may have been smaller than the solver's tolerance on the last point.
  [[nodiscard]] bool retries(Status status) const override { return status == Status::infeasible; }

  [[nodiscard]] Verdict judge(const Gains& gains) override {
    if (!is_stationary(gains)) return Verdict::improving;
    if (!(next_.error.share <= options_.tolerance)) return Verdict::inaccurate;
    return run_.holds(next_) ? Verdict::converged : Verdict::infeasible;
  }

  /// With nothing left to gain, only shorter steps are needed to make the error small.
  void tighten(lp::TrustRegion& region, const SlpStep& step, const Gains& gains) const override {
    region.accept(step.from, step.to);
    region.cap(gains.length *
               tightening.clamp(aimed_error * options_.tolerance / next_.error.share));
  }

  void accept(const lp::TrustRegion& /*region*/) override {
    before_ = std::move(here_.point.truth);
    here_ = std::exchange(next_, {});
  }

  void reject(lp::TrustRegion& region, const Gains& gains) override {
    if (gains.predicted <= little_gain()) region.cap(gains.length / 2);
    // The slopes, too, should suit the shorter step.
    for (std::size_t i = 0; i < before_.size(); ++i)
      before_[i] = (here_.point.truth[i] + next_.point.truth[i]) / 2;
  }

  [[nodiscard]] std::vector<double> to_blame(const SlpStep& /*step*/) const override {
    return run_.subproblem.to_blame(next_, here_.point.columns);
  }

  RefineRun& run_;
  const Refine& options_;
  bool committed_ = false;
  Iterate here_;
  Iterate next_;       ///< the last LP, until it is accepted
  CellValues before_;  ///< slopes are taken over the move from these values to those of `here_`
};

}  // namespace headrace::detail
