/// Moves the integers of a refinement, which the stopping test and the descent keep fixed.
///
/// A few integers are moved by one at a time, until each move is ruled out. Many are all set free
/// in one step, and what they could still gain is bounded.
#pragma once

#include <algorithm>
#include <cstddef>
#include <headrace/model/detail/modes/climber.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::detail {

class IntegerMoves {
 public:
  explicit IntegerMoves(Climber& climber)
      : climber_{climber},
        run_{climber.run},
        model_{climber.model},
        stepper_{climber.stepper},
        test_{climber.test},
        here_{climber.here()} {}

  /// Chooses the commitment before the point is first tested. Units whose commitment is fixed only
  /// get the descent that would follow a choice.
  void start() {
    if (model_.has_many_integers() || (run_.subproblem.has_units() && !model_.integers().empty()))
      recommit();
    if (run_.subproblem.has_units() && model_.integers().empty()) descend_roughly(here_, rough_aim);
  }

  /// Looks for integers that bring a broken point nearer to holding, and says whether it has moved.
  [[nodiscard]] bool mend() { return !model_.integers().empty() && switch_freely(1, false); }

  /// Moves to better integers and gives nothing, or else says how the run ends. `passed` is the
  /// step with which the point passed the test. It takes on the gain of a move that proves false.
  [[nodiscard]] std::optional<Status> improve(Step& passed) {
    if (model_.integers().empty()) return Status::optimal;
    return model_.has_many_integers() ? bound_integers(passed) : move_integers(passed);
  }

  /// What other integers might gain, if `improve` did not finish its search among them.
  [[nodiscard]] double commitment_bound() const { return commitment_bound_; }
  void forget_bound() { commitment_bound_ = 0; }

 private:
  /// So many moves of the integers may prove false, far from the point and then within the test's
  /// box.
  static constexpr std::size_t far_tries = 4;
  static constexpr std::size_t near_tries = 16;
  static constexpr std::size_t few_integers = 40;

  /// Times the radii of the test, for the descent that follows a far move.
  static constexpr double radius_after_move = 10;

  /// The share of the allowance that a descent aims for while the integers may still move.
  static constexpr double rough_aim = 0.3;
  /// So many times the solver itself may search among many integers.
  static constexpr int max_searches = 3;

  /// Takes the end of a descent that aims for `aim` times the allowance, if that is better.
  bool descend_roughly(LocalPoint from, double aim) {
    return climber_.take(
        climber_.descend(std::move(from), aim * climber_.usual_allowance(), radius_after_move)
            .point);
  }

  /// One step in which all the integers are free, and then a descent. Says whether that brought
  /// anything.
  bool switch_freely(double share, bool thorough) {
    const CellValues pushes = stepper_.pushes_at(here_, duals_);
    const double price =
        climber_.holds(here_) ? 0 : climber_.price_of_rows(lp::detail::first_penalty);
    stepper_.start_at(here_);
    free_step_ = test_.free_step(here_, pushes, share, price, thorough);
    if (share == 1) most_gain_ = here_.gain + free_step_.bound;
    if (!free_step_.found || free_step_.merit <= test_.allowance(here_, free_step_)) return false;
    if (!descend_roughly(model_.at(free_step_.end), rough_aim)) return false;
    duals_ = stepper_.duals();
    return true;
  }

  /// Chooses the commitment afresh at each new set of heads, for as long as that pays. A choice
  /// that does not is tried once more with less room for the heads to move.
  void recommit() {
    constexpr double less_room = 0.3;
    constexpr double first_rough_aim = 10;  // the first descent is only for its duals
    descend_roughly(here_, first_rough_aim);
    duals_ = stepper_.duals();
    while (run_.may_go_on() &&
           (switch_freely(1, false) ||
            (free_step_.merit > climber_.usual_allowance() && switch_freely(less_room, false)))) {
    }
  }

  /// As `move_integers`, where there are too many to rule out their moves one by one. The solver
  /// searches only if the relaxation leaves more than the user's gap, and the status then goes by
  /// its bound.
  [[nodiscard]] std::optional<Status> bound_integers(const Step& passed) {
    duals_ = passed.duals;
    const auto is_near = [&] {
      return most_gain_ - here_.gain <=
             (std::max)(run_.options.commitment_gap * here_.scale, climber_.usual_allowance());
    };
    if (!is_near() && searches_++ < max_searches && switch_freely(1, true)) return std::nullopt;
    commitment_bound_ = (std::max)(0.0, most_gain_ - here_.gain);
    return is_near()          ? Status::optimal
           : run_.may_go_on() ? Status::stalled
                              : Status::iteration_limit;
  }

  /// Each move that an LP promises to pay is followed by a descent, and is ruled out if it does
  /// not.
  [[nodiscard]] std::optional<Status> move_integers(Step& passed) {
    if (std::optional<LocalPoint> next = test_.best_neighbour(here_);
        next &&
        next->gain - here_.gain > Climber::least_progress * run_.options.tolerance * here_.scale) {
      climber_.move_to(std::move(*next));
      return std::nullopt;
    }
    const CellValues pushes = stepper_.pushes_at(here_, passed.duals);
    bool priced = model_.has_twist();
    bool promised = false;  // some move has promised a gain, and not made it
    std::vector<std::vector<double>> tried;
    while (tried.size() <= near_tries) {
      stepper_.start_at(here_);
      const double usual = climber_.usual_allowance();
      priced = priced && tried.size() < far_tries;
      const bool wide = tried.size() < far_tries || !promised;
      const Step step = test_.integer_step(here_, tried, wide, usual, priced ? &pushes : nullptr);
      // Slopes that are only priced cannot make room in a row, so such a step does not have the
      // last word.
      const double allowed = test_.allowance(here_, step);
      // Among a few integers, the best moves are tried even if they promise nothing, as a twist may
      // hide their gain.
      const bool worth_trying =
          step.found &&
          (step.gain > allowed || (priced && model_.integers().size() <= few_integers));
      if (!worth_trying && std::exchange(priced, false)) continue;

      if (!worth_trying) {
        if (step.status == Status::infeasible) return Status::optimal;  // no move is left
        if (step.status == Status::optimal || !run_.may_go_on()) return step.status;
        commitment_bound_ = (std::max)(step.bound, allowed);
        return step.bound <= (std::max)(run_.options.commitment_gap * here_.scale, allowed)
                   ? Status::optimal
                   : Status::stalled;
      }

      const auto better = [&](const LocalPoint& point) {
        return climber_.holds(point) && point.gain - here_.gain > Climber::least_progress * allowed;
      };
      Descent::End end{model_.at(step.end)};
      if (!better(end.point))
        end = climber_.descend(std::move(end.point), Climber::first_aim * allowed,
                               wide ? radius_after_move : 1);
      if (better(end.point)) {
        climber_.move_to(std::move(end.point));
        return std::nullopt;
      }
      if (lp::detail::is_limit(end.status)) return end.status;
      promised = promised || step.gain > allowed;
      tried.push_back(std::move(end.point.columns));
      passed.gain = step.gain;
    }
    return Status::stalled;
  }

  Climber& climber_;
  RefineRun& run_;
  const LocalModel& model_;
  Stepper& stepper_;
  StoppingTest& test_;
  const LocalPoint& here_;
  Step free_step_;               ///< the last in which all the integers were free
  std::vector<double> duals_;    ///< of the point, for such a step
  double most_gain_ = infinity;  ///< that any integers could reach, by the bound of such a step
  double commitment_bound_ = 0;
  int searches_ = 0;
};

}  // namespace headrace::detail
