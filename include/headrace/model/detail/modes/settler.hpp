/// The end of one start of a refinement: it tests the point, and follows each gain that the test
/// finds, until the test finds none or no step makes it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/model/detail/modes/integer_moves.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::detail {

class Settler {
 public:
  /// `found` is where the search with secants ended. Its iterate has values.
  [[nodiscard]] static SearchEnd run(RefineRun& shared, SearchEnd found) {
    Settler settler{shared, found.iterate};
    const double objective_size = shared.subproblem.objective_size();
    shared.subproblem.set_objective_size(
        std::clamp(settler.model_.most_objective_size(settler.here_.truth),
                   least_objective_share * objective_size, objective_size));
    SearchEnd end;
    try {
      end.status = settler.settle();
    } catch (const SolverError& error) {
      end.failure = error.what();
    }
    shared.subproblem.set_objective_size(objective_size);
    shared.session.start_from(
        std::move(found.iterate.basis));  // the next solve is more like that one
    end.gain_left = settler.test_step_.gain;
    end.final = end.status == Status::unbounded;
    const bool kept = settler.climber_.holds(settler.here_);
    const bool settled = end.status == Status::optimal || end.status == Status::stalled;
    if (!settler.climber_.has_moved() && (!settled || found.status == Status::optimal) &&
        (kept || end.status != Status::infeasible)) {
      end.iterate = std::move(found.iterate);
    } else {
      end.iterate = shared.subproblem.iterate_at(settler.here_.columns, kept);
    }
    end.commitment_bound = settler.integers_.commitment_bound();
    settler.set_duals(*end.iterate.outcome, settler.passed_);
    return end;
  }

 private:
  /// So many rounds in a row may bring nothing before the run has stalled.
  static constexpr int max_idle_rounds = 4;
  /// After a round that gains too little, a descent aims for this share of its earlier aim.
  static constexpr double tightening = 0.1;
  /// A round that gains nothing has still brought something if the test then finds no more than
  /// this share of what it found before.
  static constexpr double lesser_gain = 0.7;
  /// A gain within the allowance is still taken, so many times, if it is real and above this share.
  static constexpr int max_polishes = 8;
  static constexpr double least_polish = 1e-3;
  /// The same where a surface twists, which takes a descent, and so needs LPs to spare.
  static constexpr int max_twisted_polishes = 3;
  static constexpr double least_twisted_polish = 0.05;
  static constexpr int lps_to_polish = 2 * Descent::max_lps;
  /// A step that makes this share of what its LP promised was exact.
  static constexpr double exact_agreement = 0.999;
  static constexpr int max_halvings = 24;

  /// However small the objective is at the point, it counts as this share of what it could be.
  static constexpr double least_objective_share = 1e-8;

  /// What is found beyond the test is worth another test if it is this share of the allowance.
  static constexpr double least_further_gain = 0.3;
  static constexpr int max_repairs_by_integers = 3;

  Settler(RefineRun& shared, const Iterate& iterate)
      : climber_{shared, iterate},
        integers_{climber_},
        run_{shared},
        model_{climber_.model},
        stepper_{climber_.stepper},
        test_{climber_.test},
        here_{climber_.here()} {}

  [[nodiscard]] Status settle() {
    integers_.start();
    Status repaired = repair();
    for (int half = 2; repaired == Status::infeasible && half >= 0 && model_.has_formulas(); --half)
      repaired = repair_from_aside(half);
    for (int tries = 0;
         repaired == Status::infeasible && tries < max_repairs_by_integers && integers_.mend();
         ++tries)
      repaired = repair();
    if (repaired != Status::optimal) return repaired;
    for (;;) {
      passed_ = false;
      integers_.forget_bound();
      if (const Status status = settle_continuous(); status != Status::optimal) return status;
      passed_ = true;
      const std::optional<Status> status = integers_.improve(test_step_);
      if (!status) continue;
      if (status != Status::optimal) return *status;
      const bool rising = std::exchange(rose_further_, look_further());
      if (!rose_further_)
        return rising && !run_.may_go_on() ? Status::iteration_limit : Status::optimal;
    }
  }

  /// Gives `optimal` once every row holds.
  [[nodiscard]] Status repair() {
    const double price = climber_.price_of_rows(lp::detail::last_penalty);
    while (!climber_.holds(here_)) {
      Descent::End end =
          climber_.descend(here_, Climber::first_aim * run_.options.tolerance * here_.scale);
      if (lp::detail::is_limit(end.status)) return end.status;
      climber_.move_to(std::move(end.point));
      if (climber_.holds(here_)) break;

      const double allowed = Climber::least_progress * price * total_violation(here_);
      const Step first = test_.best_step(here_, allowed, price);
      const std::optional<Step> step = first.found && first.merit <= allowed
                                           ? test_.other_sides(here_, first, allowed, price)
                                           : first;
      if (!step) return Status::infeasible;
      if (!step->found) return failure_of(*step);
      const std::vector<double> prices(here_.violations.size(), price);
      std::optional<LocalPoint> better = search_along(*step, prices, 0);
      if (!better) return Status::infeasible;
      climber_.move_to(std::move(*better));
    }
    return Status::optimal;
  }

  /// At no flow and no head a product has no slope, and so shows no way to mend its row.
  [[nodiscard]] Status repair_from_aside(int half) {
    const LocalPoint stuck = here_;
    const Step step = test_.step_aside(here_, half, true);
    if (!step.found) return Status::infeasible;
    climber_.move_to(model_.at(step.end));
    const Status status = repair();
    if (status == Status::infeasible) climber_.move_to(stuck);
    if (status != Status::optimal) return status;
    // Where it was stuck, its rows had next to no size.
    model_.size_rows(here_.truth);
    climber_.move_to(model_.at(here_.columns));
    return status;
  }

  /// A step of no length always keeps the test's rows, so a solver that finds none has failed.
  [[nodiscard]] static Status failure_of(const Step& step) {
    return step.status == Status::infeasible ? Status::stalled : step.status;
  }

  [[nodiscard]] Status settle_continuous() {
    double least_found = infinity;
    double care = 1;
    for (int idle = 0, polishes = 0; idle <= max_idle_rounds;) {
      stepper_.start_at(here_);
      const double usual = climber_.usual_allowance();
      test_step_ = test_.best_step(here_, model_.has_twist() ? usual : least_polish * usual);
      if (test_step_.status != Status::optimal) return failure_of(test_step_);
      const double allowed = test_.allowance(here_, test_step_);
      if (test_step_.gain <= allowed) {
        if (polish(polishes++)) continue;
        std::optional<Step> other = test_.other_sides(here_, test_step_, allowed);
        if (!other) return Status::optimal;
        test_step_ = std::move(*other);
        if (test_step_.status != Status::optimal) return failure_of(test_step_);
      }
      const double before = here_.gain;
      if (const Status status = follow(test_step_, care * Climber::first_aim * allowed, idle);
          status != Status::optimal)
        return status;
      const bool rose = here_.gain - before > Climber::least_progress * allowed;
      idle = rose || test_step_.gain < lesser_gain * least_found ? 0 : idle + 1;
      least_found = (std::min)(least_found, test_step_.gain);
      if (here_.gain - before <= allowed) care *= tightening;
    }
    return Status::stalled;
  }

  /// Goes on from a point that has passed, since a gentle slope passes too, and blurs the duals.
  /// Says whether the point has to be tested again.
  [[nodiscard]] bool polish(int so_far) {
    const double usual = climber_.usual_allowance();
    if (!model_.has_twist())
      return so_far < max_polishes &&
             test_step_.gain > (std::max)(least_polish * usual, test_step_.noise) &&
             take_if_exact(test_step_);
    const double least = (std::max)(least_twisted_polish * usual, test_step_.noise);
    if (so_far >= max_twisted_polishes || test_step_.gain <= least ||
        run_.options.max_iterations - run_.iteration < lps_to_polish)
      return false;
    const LocalPoint passed = here_;
    static_cast<void>(
        follow(test_step_, std::pow(tightening, so_far) * Climber::first_aim * least, 0));
    return here_.columns != passed.columns;
  }

  /// Looks for what a test of the first order cannot see in a formula: a gentle slope that goes on
  /// past the test's box, and a saddle. Says whether it has moved.
  [[nodiscard]] bool look_further() {
    const CellValues pushes = stepper_.pushes_at(here_, test_step_.duals);
    const auto may_gain = [&](Cell cell) {
      const double push = pushes[model_.data().index(cell)];
      return push != 0 && model_.bends_against(cell, push > 0 ? Pressure::up : Pressure::down);
    };
    if (std::none_of(model_.cells().begin(), model_.cells().end(), may_gain)) return false;
    const double allowed = test_.allowance(here_, test_step_);
    const auto leads_up = [&](LocalPoint from) {
      Descent::End end =
          Descent::run(run_, model_, stepper_, std::move(from),
                       model_.radii(run_.options.radius, true), Climber::first_aim * allowed);
      if (!climber_.holds(end.point) || end.point.gain - here_.gain <= least_further_gain * allowed)
        return false;
      climber_.move_to(std::move(end.point));
      return true;
    };
    stepper_.start_at(here_);
    if (const Step step = test_.long_step(here_); step.found && step.gain > allowed) {
      std::optional<LocalPoint> along = search_along(step, share_duals(model_, test_step_),
                                                     least_row_weight * equal_share(here_));
      if (along && along->gain - here_.gain > least_further_gain * allowed &&
          leads_up(std::move(*along)))
        return true;
    }
    for (const int half : {2, 0, 1}) {
      stepper_.start_at(here_);
      const Step step = test_.step_aside(here_, half);
      if (!step.found) continue;
      LocalPoint there = model_.at(step.end);
      // What the rows lose or gain by being off is counted at their duals.
      double gain = there.gain - here_.gain;
      for (std::size_t k = 0; k < model_.rows().size(); ++k) {
        const LocalRow& row = model_.rows()[k];
        if (row.curved >= 0)
          gain -= test_step_.duals[k] * (total(model_.data(), there.truth, row.terms) -
                                         total(model_.data(), here_.truth, row.terms));
      }
      if ((half == 2 || gain > step.noise) && leads_up(std::move(there))) return true;
    }
    return false;
  }

  /// Where a surface twists, the box is small, so a descent goes on from there.
  [[nodiscard]] bool take_if_exact(const Step& step) {
    LocalPoint end = model_.at(step.end);
    if (!climber_.holds(end) || end.gain - here_.gain < exact_agreement * step.gain) return false;
    climber_.move_to(std::move(end));
    if (!model_.has_twist()) return true;
    if (Descent::End further = climber_.descend(here_, Climber::first_aim * step.gain);
        climber_.holds(further.point) && further.point.gain > here_.gain)
      climber_.move_to(std::move(further.point));
    return true;
  }

  /// Makes what it can of a step, and never ends worse off than it began.
  [[nodiscard]] Status follow(const Step& step, double aim, int failures) {
    if (take_if_exact(step)) return Status::optimal;
    const std::vector<double> duals = share_duals(model_, step);
    const double least_weight =
        (step.has_duals ? least_row_weight : lp::detail::first_penalty) * equal_share(here_);
    std::optional<LocalPoint> along = search_along(step, duals, least_weight);
    Descent::End end = climber_.descend(along.value_or(here_), aim, std::pow(tightening, failures));
    const lp::detail::Merit merit = merit_of(duals, least_weight);
    const auto worth = [&](const LocalPoint& point) {
      return merit({point.gain, point.violations});
    };
    if (along && climber_.holds(*along) &&
        (!climber_.holds(end.point) || worth(end.point) < worth(*along)))
      end.point = std::move(*along);
    if (climber_.holds(end.point) && worth(end.point) >= worth(here_) - aim)
      climber_.move_to(std::move(end.point));
    return lp::detail::is_limit(end.status) ? end.status : Status::optimal;
  }

  [[nodiscard]] lp::detail::Merit merit_of(const std::vector<double>& duals,
                                           double least_weight) const {
    lp::detail::Merit merit;
    merit.reweigh({.current = {0, here_.violations}, .duals = duals, .least_weight = least_weight});
    return merit;
  }

  /// The best of a step, its half, its quarter and so on, if that is better than no step.
  [[nodiscard]] std::optional<LocalPoint> search_along(const Step& step,
                                                       const std::vector<double>& duals,
                                                       double least_weight) const {
    const lp::detail::Merit merit = merit_of(duals, least_weight);
    double best_merit = merit({here_.gain, here_.violations});
    std::optional<LocalPoint> best;
    for (int halvings = 0; halvings < max_halvings; ++halvings) {
      std::vector<double> columns = here_.columns;
      for (std::size_t j = 0; j < columns.size(); ++j)
        columns[j] += std::ldexp(step.end[j] - columns[j], -halvings);
      LocalPoint point = model_.at(std::move(columns));
      if (const double there = merit({point.gain, point.violations}); there > best_merit) {
        best_merit = there;
        best = std::move(point);
      } else if (best) {
        break;
      }
    }
    return best;
  }

  /// Only a point that has passed the test has duals: those of the test, with the integers where
  /// they are.
  void set_duals(Outcome& outcome, bool optimal) const {
    lp::Result& result = outcome.result;
    result.has_duals = optimal && test_step_.has_duals;
    result.duals.assign(result.has_duals ? outcome.record.rows : 0, 0);
    result.reduced_costs.clear();
    if (!result.has_duals) return;
    for (std::size_t k = 0; k < model_.rows().size(); ++k)
      result.duals[model_.rows()[k].row] = model_.data().sign() * test_step_.duals[k] + 0.0;
    for (const double rate : test_step_.reduced_costs)
      result.reduced_costs.push_back(model_.data().sign() * rate + 0.0);
  }

  Climber climber_;
  IntegerMoves integers_;
  RefineRun& run_;
  LocalModel& model_;
  Stepper& stepper_;
  StoppingTest& test_;
  const LocalPoint& here_;
  Step test_step_;             ///< the last that the test found
  bool passed_ = false;        ///< the point is a local optimum with its integers fixed
  bool rose_further_ = false;  ///< when it last looked further
};

}  // namespace headrace::detail
