/// The loop of successive linear programming, which refinement, the least change of a diagnosis and
/// `SuccessiveLp` all run.
///
/// Each LP is the problem linearized at the current point, within a trust region, and with elastic
/// rows. Its step is judged by a merit function: the objective, less each row's violation at a
/// little more than that row's dual. The loop owns the region, the merit's weights and the penalty
/// on the rows. What is linearized, and what counts as close enough, is for an `SlpProblem` to say.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <headrace/lp/session.hpp>
#include <headrace/lp/trust_region.hpp>

namespace headrace::lp::detail {

/// What the merit function needs of a point.
struct Score {
  double objective = 0;                  ///< more is better
  std::span<const double> violations{};  ///< for each elastic row, as a share of its size
};

/// What one LP found. It refers to the problem's own arrays, which last until the next LP.
struct SlpStep {
  Status status = Status::optimal;  ///< unless it is optimal, nothing else is read
  std::span<const double> from{};
  std::span<const double> to{};
  Score current{};                  ///< the truth at `from`
  Score predicted{};                ///< what the LP claims for `to`
  Score actual{};                   ///< the truth at `to`
  std::span<const double> duals{};  ///< of each row's share, in size. Empty if there are none
  double least_weight = 0;          ///< of any row in the merit
};

class Merit {
 public:
  /// A weight rises at once, and falls slowly. In a long run it stops falling, which rules out a
  /// cycle.
  void reweigh(const SlpStep& step) {
    const bool may_fall = ++steps_ <= most_steps_with_falls;
    weights_.resize(step.current.violations.size());
    for (std::size_t k = 0; k < weights_.size(); ++k) {
      const double wanted =
          (std::max)(step.duals.empty() ? 0 : dual_margin * step.duals[k], step.least_weight);
      weights_[k] = (std::max)(wanted, may_fall ? std::sqrt(wanted * weights_[k]) : weights_[k]);
    }
  }

  [[nodiscard]] double operator()(Score score) const {
    double sum = score.objective;
    for (std::size_t k = 0; k < weights_.size(); ++k) sum -= weights_[k] * score.violations[k];
    return sum;
  }

 private:
  /// Only above its dual does a row's weight make the merit's optimum the problem's.
  static constexpr double dual_margin = 1.5;

  static constexpr int most_steps_with_falls = 40;

  std::vector<double> weights_;
  int steps_ = 0;
};

/// What a step does to the merit.
struct Gains {
  double predicted = 0;
  double actual = 0;
  double penalty = 0;  ///< what violations take from the merit of the current point
  double length = 0;   ///< of the step, as a share of the columns' sizes
};

/// What a problem makes of a step.
enum class Verdict : std::uint8_t {
  improving,   ///< there is more to gain
  inaccurate,  ///< there is not, but the LP is still too far from the truth
  infeasible,  ///< there is not, and a row still gives way
  converged,
};

/// Why the loop ended. The step that it ended on has not been accepted.
enum class SlpStop : std::uint8_t {
  converged,
  infeasible,   ///< a row gives way even at the highest penalty
  lp_failed,    ///< an LP had no optimum
  interrupted,  ///< the problem said not to go on
};

class SlpProblem {
 public:
  virtual ~SlpProblem() = default;

  [[nodiscard]] virtual bool may_go_on() const = 0;
  /// Linearizes at the current point, and solves. `penalty` multiplies the price of giving way.
  [[nodiscard]] virtual SlpStep solve(const TrustRegion& region, double penalty) = 0;
  [[nodiscard]] virtual Verdict judge(const Gains& gains) = 0;
  /// Narrows the region after the verdict `inaccurate`.
  virtual void tighten(TrustRegion& region, const SlpStep& step, const Gains& gains) const = 0;
  /// Makes the step's end the current point.
  virtual void accept(const TrustRegion& region) = 0;

  /// Hears that the step was taken back.
  virtual void reject(TrustRegion& /*region*/, const Gains& /*gains*/) {}
  /// The step's end, in those columns that are to blame for its error. The others stay at its
  /// start.
  [[nodiscard]] virtual std::vector<double> to_blame(const SlpStep& step) const {
    return {step.to.begin(), step.to.end()};
  }
  /// Whether an LP that ended so is worth another try in a fresh region.
  [[nodiscard]] virtual bool retries(Status /*status*/) const { return false; }
};

/// The penalty starts well above what the objective could gain, and is raised twice.
inline constexpr double first_penalty = 10;
inline constexpr double penalty_growth = 100;
inline constexpr double last_penalty = 1e5;

/// `restart_radius` is the share of their sizes that the columns get whenever the search starts
/// afresh.
[[nodiscard]] inline SlpStop run_slp(SlpProblem& problem, TrustRegion region,
                                     double restart_radius) {
  constexpr double poor_agreement = 0.25;    // of the actual gain with the predicted one
  constexpr double radius_after_poor = 0.7;  // of the step
  constexpr double radius_after_loss = 0.5;

  Merit merit;
  double penalty = first_penalty;
  while (problem.may_go_on()) {
    const SlpStep step = problem.solve(region, penalty);
    if (step.status != Status::optimal) {
      if (!problem.retries(step.status)) return SlpStop::lp_failed;
      region.reset(restart_radius);
      continue;
    }
    merit.reweigh(step);
    const double standing = merit(step.current);
    const Gains gains{merit(step.predicted) - standing, merit(step.actual) - standing,
                      step.current.objective - standing, region.length(step.from, step.to)};

    const Verdict verdict = problem.judge(gains);
    if (verdict == Verdict::improving && gains.actual < 0) {
      region.reject(step.from, problem.to_blame(step), radius_after_loss);
      problem.reject(region, gains);
      continue;
    }
    if (verdict == Verdict::improving) {
      region.accept(step.from, step.to);
      if (gains.actual < poor_agreement * gains.predicted)
        region.reject(step.from, problem.to_blame(step), radius_after_poor);
    } else if (verdict == Verdict::inaccurate) {
      problem.tighten(region, step, gains);
    } else if (verdict == Verdict::converged) {
      return SlpStop::converged;
    } else if (penalty >= last_penalty) {
      return SlpStop::infeasible;
    } else {
      penalty *= penalty_growth;
      region.reset(restart_radius);
    }
    problem.accept(region);
  }
  return SlpStop::interrupted;
}

}  // namespace headrace::lp::detail
