/// The point that one start of a refinement has reached, with the means to test it and to move it.
///
/// `Settler` and `IntegerMoves` share one, and decide where it goes.
#pragma once

#include <algorithm>
#include <headrace/model/detail/modes/stopping_test.hpp>
#include <numeric>
#include <utility>
#include <vector>

namespace headrace::detail {

[[nodiscard]] inline double total_violation(const LocalPoint& point) {
  return std::accumulate(point.violations.begin(), point.violations.end(), 0.0);
}

class Climber {
 public:
  /// A descent aims for this share of what the test found or allows.
  static constexpr double first_aim = 0.03;
  /// A move has brought something if it gains this share of the allowance.
  static constexpr double least_progress = 0.01;

  /// It starts at the point of `iterate`, which has values.
  Climber(RefineRun& shared, const Iterate& iterate)
      : run{shared},
        model{iterate.outcome->record, shared.subproblem.column_bounds(), iterate.point.truth},
        stepper{shared, model, iterate},
        test{shared.options, model, stepper},
        here_{model.at(iterate.point.columns)} {}

  RefineRun& run;
  LocalModel model;
  Stepper stepper;
  StoppingTest test;

  /// The reference follows each move. Once the point holds, it always does.
  [[nodiscard]] const LocalPoint& here() const { return here_; }
  [[nodiscard]] bool has_moved() const { return moved_; }

  [[nodiscard]] bool holds(const LocalPoint& point) const { return keeps_rows(point, run.options); }

  [[nodiscard]] double usual_allowance() const { return run.options.tolerance * here_.scale; }

  /// What it costs to break a row by its size, at a penalty.
  [[nodiscard]] double price_of_rows(double penalty) const {
    return penalty * (std::max)(run.subproblem.objective_size(), here_.scale);
  }

  void move_to(LocalPoint point) {
    here_ = std::move(point);
    moved_ = true;
  }

  /// Moves to a point if it is better: if it holds and earns more, or if it is nearer to holding.
  bool take(LocalPoint point) {
    const bool better =
        holds(here_) ? holds(point) && point.gain - here_.gain > least_progress * usual_allowance()
                     : holds(point) || total_violation(point) < total_violation(here_);
    if (better) move_to(std::move(point));
    return better;
  }

  /// A descent that starts with `share` times the radii of the test. It does not move the climber.
  [[nodiscard]] Descent::End descend(LocalPoint from, double aim, double share = 1) {
    std::vector<double> radii = test.radii();
    for (double& radius : radii) radius *= share;
    return Descent::run(run, model, stepper, std::move(from), std::move(radii), aim);
  }

 private:
  LocalPoint here_;
  bool moved_ = false;
};

}  // namespace headrace::detail
