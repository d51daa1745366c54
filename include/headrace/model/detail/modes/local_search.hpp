/// One start of a refinement: from a first LP to a point where the tables agree with the LP, and
/// nothing more is gained.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <headrace/lp/detail/slp.hpp>
#include <headrace/model/detail/modes/subproblem.hpp>
#include <headrace/model/detail/simulation/audit.hpp>
#include <headrace/model/refine.hpp>

namespace headrace::detail {

/// What all the starts of one refinement share.
struct RefineRun {
  const ModelData& data;
  const Refine& options;
  Subproblem subproblem;
  int start = 0;
  int lp_solves = 0;
  bool cancelled = false;

  /// 1 if the model maximizes, and -1 if it minimizes.
  [[nodiscard]] double sign() const { return data.sense == lp::Sense::maximize ? 1 : -1; }

  /// Whether an LP has a solution in which no row gave way.
  [[nodiscard]] bool holds(const Iterate& iterate) const {
    constexpr double slack_tolerance = 0.01;  // of the user's
    return iterate.outcome && iterate.outcome->result.feasible &&
           iterate.largest_slack() <= slack_tolerance * options.tolerance;
  }
};

/// How one start ended.
struct SearchEnd {
  Iterate iterate{};
  Status status = Status::iteration_limit;
  bool final = false;     ///< no other start could end differently
  std::string failure{};  ///< what the solver said, if it gave up
};

class LocalSearch final : public lp::detail::SlpProblem {
 public:
  /// Starts at `from`, with slopes over the move from `before`. An empty point takes each table
  /// where its options say. A solver that fails on a later LP ends the start, and does not lose it.
  [[nodiscard]] static SearchEnd run(RefineRun& shared, const Point& from, const CellValues& before,
                                     double radius) {
    LocalSearch search{shared};
    try {
      search.here_ = search.first_iterate(from, before);
      const Status status = search.here_.outcome->result.status;
      if (status != Status::optimal) return {std::move(search.here_), status, true};
      search.before_ = from.truth.empty() ? search.here_.point.truth : from.truth;
      return search.end(
          lp::detail::run_slp(search, {shared.subproblem.column_sizes(), radius}, radius));
    } catch (const SolverError& error) {
      if (!search.here_.outcome && shared.start == 0) throw;
      return {.iterate = std::move(search.here_), .failure = error.what()};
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
  static constexpr double least_escape_gain = 1e-3;
  static constexpr double aimed_error = 0.5;

  /// The share of a negligible gain that a step may lose, and still count as stationary.
  static constexpr double tolerated_loss = 0.2;
  /// How much of its length a step may keep once only its error has to fall.
  static constexpr Interval tightening{0.1, 0.5};
  /// An objective whose terms cancel counts as this share of their sizes.
  static constexpr double least_objective_scale = 0.01;
  /// A row weighs at least this much of an equal share of the objective.
  static constexpr double least_weight = 0.1;
  /// The radius that holds a sound starting point in place for its first LP.
  static constexpr double holding_radius = 1e-6;
  /// An unbounded first LP is tried in boxes that grow by this factor, up to the widest.
  static constexpr double box_growth = 100;
  static constexpr double widest_box = 1e10;
  /// How often one start may step off bends.
  static constexpr int max_escapes = 6;

  explicit LocalSearch(RefineRun& shared) : run_{shared}, options_{shared.options} {}

  [[nodiscard]] SearchEnd end(SlpStop stop) {
    if (stop == SlpStop::interrupted) return {std::move(here_)};
    if (stop == SlpStop::converged) return {std::move(next_), Status::optimal};
    if (stop == SlpStop::infeasible) return {std::move(next_), Status::infeasible};
    const Status status = next_.outcome->result.status;
    return {std::move(status == Status::unbounded ? next_ : here_), status, true};
  }

  [[nodiscard]] Iterate attempt(const Point& point, const CellValues& before,
                                const lp::TrustRegion* region,
                                double penalty = lp::detail::first_penalty, int side = 0) {
    Iterate iterate = run_.subproblem.solve(point, before, region, penalty, side);
    ++run_.lp_solves;
    if (options_.progress && iterate.outcome->result.feasible) {
      run_.cancelled = !options_.progress({run_.start, iteration_, run_.lp_solves,
                                           iterate.outcome->result.objective,
                                           iterate.point.objective, iterate.error.share});
    }
    ++iteration_;
    return iterate;
  }

  /// The first LP has no trust region, where its point need not satisfy the linear rows.
  [[nodiscard]] Iterate first_iterate(const Point& point, const CellValues& before) {
    const std::vector<double>& sizes = run_.subproblem.column_sizes();
    if (run_.start == 0 && options_.from) {
      // A given point that holds is kept, as the one to beat.
      const bool sound = Audit::run(run_.data, point.truth, options_.tolerance).empty();
      const lp::TrustRegion region{sizes, sound ? holding_radius : options_.radius};
      Iterate near = attempt(point, before, &region);
      if (near.outcome->result.status != Status::infeasible) return near;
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
    return {run_.sign() * point.objective, point.violations};
  }

  /// What the objective's tolerance is a share of.
  [[nodiscard]] double objective_scale(const Point& point) const {
    const Definition& objective = run_.data.objective;
    return std::max(std::abs(point.objective - objective.constants[0]),
                    least_objective_scale * magnitude(run_.data, point.truth, objective.at(0)));
  }

  [[nodiscard]] double little_gain() const {
    return negligible_gain * options_.tolerance * objective_scale(here_.point);
  }

  [[nodiscard]] bool is_stationary(const Gains& gains) const {
    if (gains.length <= negligible_move * options_.tolerance) return true;
    const double little = little_gain();
    return gains.predicted <= little && gains.actual >= -tolerated_loss * little;
  }

  [[nodiscard]] bool may_go_on() const override {
    return iteration_ < options_.max_iterations && !run_.cancelled;
  }

  [[nodiscard]] SlpStep solve(const lp::TrustRegion& region, double penalty) override {
    next_ = {};
    next_ = attempt(here_.point, before_, &region, penalty);
    const lp::Result& result = next_.outcome->result;
    if (result.status != Status::optimal) return {result.status};
    // A row without a dual weighs as much as its share of the objective, times the penalty.
    const double size = objective_scale(next_.point);
    const double equal_share =
        (size > 0 ? size : 1) / static_cast<double>(std::max<std::size_t>(1, next_.slacks.size()));
    return {.from = here_.point.columns,
            .to = next_.point.columns,
            .current = score(here_.point),
            .predicted = {run_.sign() * result.objective, next_.slacks},
            .actual = score(next_.point),
            .duals = next_.duals,
            .least_weight = (next_.duals.empty() ? penalty : least_weight) * equal_share};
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

  /// Tries the slopes to each side of the bends that a stationary point still sits on.
  [[nodiscard]] bool escape(const lp::TrustRegion& region, const lp::detail::Merit& merit,
                            double penalty) override {
    if (++escapes_ > max_escapes || next_.on_bends.empty()) return false;
    const Point& point = next_.point;
    const double standing = merit(score(point));
    const double least_gain = least_escape_gain * options_.tolerance *
                              (objective_scale(point) + (score(point).objective - standing));
    for (const int side : {1, -1}) {
      if (!may_go_on()) break;
      Iterate aside = attempt(point, point.truth, &region, penalty, side);
      if (aside.outcome->result.status != Status::optimal || !left_a_bend(point, aside)) continue;
      if (merit(score(aside.point)) - standing > least_gain) {
        next_ = std::move(aside);
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool left_a_bend(const Point& from, const Iterate& to) const {
    constexpr double least_move = 1e-9;  // of the argument's value
    constexpr double least_value = 1e-3;
    return std::any_of(to.on_bends.begin(), to.on_bends.end(), [&](Cell cell) {
      const int index = run_.data.index(cell);
      return std::abs(to.point.truth[index] - from.truth[index]) >
             least_move * (std::abs(from.truth[index]) + least_value);
    });
  }

  RefineRun& run_;
  const Refine& options_;
  Iterate here_;
  Iterate next_;       ///< the last LP, until it is accepted
  CellValues before_;  ///< slopes are taken over the move from these values to those of `here_`
  int iteration_ = 0;
  int escapes_ = 0;
};

}  // namespace headrace::detail
