/// Successive linear programming: the search that `Refine` runs.
///
/// A step is judged by its merit: the true objective, less each row's true violation at a little
/// more than that row's dual.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/random.hpp>
#include <headrace/model/audit.hpp>
#include <headrace/model/detail/modes/subproblem.hpp>
#include <headrace/model/refine.hpp>

namespace headrace::detail {

class Refiner {
 public:
  Refiner(const std::shared_ptr<const Analysis>& analysis, lp::Session& session,
          const Refine& options)
      : analysis_{analysis},
        data_{analysis->data()},
        session_{session},
        options_{options},
        subproblem_{analysis, session} {}

  [[nodiscard]] std::shared_ptr<Outcome> run() {
    const Point given = options_.from ? point_of(*options_.from) : Point{};
    if (subproblem_.exact()) return solve_lowered(session_, Lowering::run(analysis_));
    End best = search(given, given.truth, options_.radius);
    for (start_ = 1; start_ < starts_for(best) && !best.final && !cancelled_; ++start_) {
      End next = search_elsewhere(best.iterate.point);
      if (better(next, best)) best = std::move(next);
    }
    return conclude(best);
  }

 private:
  /// How one start ended.
  struct End {
    Iterate iterate{};
    Status status = Status::iteration_limit;
    bool final = false;     ///< no other start could end differently
    std::string failure{};  ///< what the solver said, if it gave up
  };

  /// One start that finds no solution says little, so a few more are tried in any case.
  [[nodiscard]] int starts_for(const End& best) const {
    return best.status == Status::infeasible ? std::max(options_.starts, 5) : options_.starts;
  }

  [[nodiscard]] double sign() const { return data_.sense == lp::Sense::maximize ? 1 : -1; }
  [[nodiscard]] bool holds(const Iterate& iterate) const {
    return iterate.outcome && iterate.outcome->result.feasible &&
           iterate.largest_slack() <= 0.01 * options_.tolerance;
  }

  [[nodiscard]] bool better(const End& a, const End& b) const {
    const auto rank = [&](const End& end) {
      return end.status == Status::optimal ? 2 : holds(end.iterate) ? 1 : 0;
    };
    if (rank(a) != rank(b)) return rank(a) > rank(b);
    return rank(a) > 0 && sign() * (a.iterate.point.objective - b.iterate.point.objective) > 0;
  }

  /// Variables that the solution's model did not have yet start at zero.
  [[nodiscard]] Point point_of(const Solution& solution) const {
    const Outcome& outcome = solution.outcome();
    if (!outcome.result.feasible) {
      fail("refine: `from` has no values, as its status is '{}'. Leave it out.",
           to_string(solution.status()));
    }
    const ModelData& theirs = outcome.record.data();
    std::vector<double> columns(analysis_->variable_columns());
    for (int q = 0; q < std::min(data_.size(), theirs.size()); ++q) {
      const Quantity& quantity = data_.quantities[q];
      if (quantity.stamp != theirs.quantities[q].stamp && q == 0) {
        fail(
            "refine: `from` is a solution of another model. Give one of this model, or of an "
            "earlier state of it.");
      }
      const Quantity& twin = theirs.quantities[q];
      if (quantity.kind != Kind::variable || quantity.name != twin.name ||
          quantity.length != twin.length)
        continue;
      std::copy_n(outcome.slot_values.truth.begin() + twin.first_cell, quantity.length,
                  columns.begin() + analysis_->first_column(q));
    }
    for (std::size_t j = 0; j < columns.size(); ++j)
      columns[j] = subproblem_.column_bounds()[j].clamp(columns[j]);
    return subproblem_.point_at(std::move(columns));
  }

  /// Within `spread` times each column's size of `near`, and within its bounds.
  [[nodiscard]] Point random_point(Random& random, const Point& near, double spread) const {
    std::vector<double> columns = near.columns;
    columns.resize(analysis_->variable_columns());
    for (std::size_t j = 0; j < columns.size(); ++j) {
      const double size = subproblem_.column_sizes()[j];
      const Interval own = subproblem_.column_bounds()[j];
      const double at = own.clamp(columns[j]);
      const Interval box = intersection(own, {at - spread * size, at + spread * size});
      columns[j] = std::isinf(size) ? at : box.lower + random.uniform() * box.width();
    }
    return subproblem_.point_at(std::move(columns));
  }

  /// By turns from a random point, and from the best so far with slopes over wide, random windows.
  [[nodiscard]] End search_elsewhere(const Point& best) {
    Random random{options_.seed, static_cast<std::uint64_t>(start_)};
    const Point far = random_point(random, best, 1);
    const double radius = options_.radius * std::exp2(4 * random.uniform() - 2);
    if (start_ % 2 == 0 && !best.columns.empty()) return search(best, far.truth, radius);
    return search(far, start_ % 4 == 1 ? far.truth : random_point(random, best, 1).truth, radius);
  }

  [[nodiscard]] Iterate attempt(const Point& point, const CellValues& before,
                                const lp::TrustRegion* region, int side = 0) {
    Iterate iterate = subproblem_.solve(point, before, region, penalty_, side);
    ++lp_solves_;
    if (options_.progress && iterate.outcome->result.feasible) {
      cancelled_ =
          !options_.progress({start_, iteration_, lp_solves_, iterate.outcome->result.objective,
                              iterate.point.objective, iterate.error.share});
    }
    ++iteration_;
    return iterate;
  }

  /// The first LP has no trust region, where its point need not satisfy the linear rows.
  [[nodiscard]] Iterate first_trial(const Point& point, const CellValues& before) {
    if (start_ == 0 && options_.from) {
      // A given point that holds is kept, as the one to beat.
      const bool sound = Audit::run(data_, point.truth, options_.tolerance).empty();
      const lp::TrustRegion region{subproblem_.column_sizes(), sound ? 1e-6 : options_.radius};
      Iterate near = attempt(point, before, &region);
      if (near.outcome->result.status != Status::infeasible) return near;
    }
    Iterate iterate = attempt(point, before, nullptr);
    if (iterate.outcome->result.status != Status::unbounded) return iterate;
    // A line may run off where its table does not. The smallest box that has a solution stops that.
    Random unused{0};
    const Point centre = random_point(unused, point, 0);
    for (double share = 1; share < 1e10; share *= 100) {
      const lp::TrustRegion region{subproblem_.column_sizes(), share};
      iterate = attempt(centre, centre.truth, &region);
      if (iterate.outcome->result.status != Status::infeasible) break;
    }
    return iterate;
  }

  [[nodiscard]] double merit(double objective, const std::vector<double>& broken) const {
    double sum = sign() * objective;
    for (std::size_t k = 0; k < broken.size(); ++k) sum -= weights_[k] * broken[k];
    return sum;
  }

  /// What the objective's tolerance is a share of.
  [[nodiscard]] double objective_scale(const Point& point) const {
    return std::max(std::abs(point.objective - data_.objective.constants[0]),
                    0.01 * magnitude(data_, point.truth, data_.objective.at(0)));
  }

  /// A row without a dual weighs as much as its share of the objective.
  void weigh(const Iterate& iterate) {
    const double size = objective_scale(iterate.point);
    const double usual =
        (size > 0 ? size : 1) / static_cast<double>(std::max<std::size_t>(1, weights_.size()));
    for (std::size_t k = 0; k < weights_.size(); ++k) {
      const double wanted =
          iterate.worth.empty() ? penalty_ * usual : std::max(1.5 * iterate.worth[k], 0.1 * usual);
      weights_[k] = std::max(wanted, std::sqrt(wanted * weights_[k]));
    }
  }

  /// A solver that fails on a later LP ends the start, and does not lose it.
  [[nodiscard]] End search(const Point& from, const CellValues& before, double radius) {
    iteration_ = 0;
    penalty_ = 10;
    weights_.assign(subproblem_.elastic_rows().size(), 0);
    End end;
    try {
      end.iterate = first_trial(from, before);
      end.status = end.iterate.outcome->result.status;
      end.final = end.status != Status::optimal;
      if (!end.final)
        improve(end, from.truth.empty() ? end.iterate.point.truth : from.truth, radius);
    } catch (const SolverError& error) {
      if (!end.iterate.outcome && start_ == 0) throw;
      end.failure = error.what();
    }
    return end;
  }

  /// Tries the slopes to each side of the bends that a settled point still sits on.
  [[nodiscard]] std::optional<Iterate> step_off_bends(const Iterate& settled,
                                                      const lp::TrustRegion& region) {
    const Point& here = settled.point;
    const auto moved = [&](const Iterate& iterate, Cell cell) {
      const double from = here.truth[data_.index(cell)];
      return std::abs(iterate.point.truth[data_.index(cell)] - from) >
             1e-9 * (std::abs(from) + 1e-3);
    };
    for (const int side : {1, -1}) {
      if (settled.on_bends.empty() || cancelled_ || iteration_ >= options_.max_iterations) break;
      Iterate iterate = attempt(here, here.truth, &region, side);
      if (iterate.outcome->result.status != Status::optimal) continue;
      const double actual_gain =
          merit(iterate.point.objective, iterate.point.broken) - merit(here.objective, here.broken);
      const bool off = std::any_of(iterate.on_bends.begin(), iterate.on_bends.end(),
                                   [&](Cell cell) { return moved(iterate, cell); });
      const double penalty = sign() * here.objective - merit(here.objective, here.broken);
      if (off && actual_gain > 1e-3 * options_.tolerance * (objective_scale(here) + penalty))
        return iterate;
    }
    return std::nullopt;
  }

  void improve(End& end, CellValues before, double radius) {
    lp::TrustRegion region{subproblem_.column_sizes(), radius};
    end.status = Status::iteration_limit;
    int settlings = 0;
    while (iteration_ < options_.max_iterations && !cancelled_) {
      Point& here = end.iterate.point;
      Iterate next = attempt(here, before, &region);
      const Status status = next.outcome->result.status;
      if (status == Status::infeasible) {
        region.reset(radius);  // the box was smaller than the solver's tolerance on the last point
        continue;
      }
      if (status != Status::optimal) {
        end = {status == Status::unbounded ? std::move(next) : std::move(end.iterate), status,
               true};
        return;
      }
      weigh(next);
      const double standing = merit(here.objective, here.broken);
      const double predicted_gain = merit(next.outcome->result.objective, next.given) - standing;
      const double actual_gain = merit(next.point.objective, next.point.broken) - standing;
      const double length = region.length(here.columns, next.point.columns);
      const double tolerance = options_.tolerance;
      const double little = 0.3 * tolerance * objective_scale(here);
      const bool still = length <= 0.01 * tolerance;
      const bool settled = still || (predicted_gain <= little && actual_gain >= -0.2 * little);
      if (settled && next.error.share <= tolerance) {
        if (std::optional<Iterate> off =
                ++settlings <= 6 ? step_off_bends(next, region) : std::nullopt) {
          next = std::move(*off);
          region.reset(radius / 4);
        } else if (holds(next) || penalty_ >= 1e5) {
          end.status = holds(next) ? Status::optimal : Status::infeasible;
          end.iterate = std::move(next);
          return;
        } else {
          penalty_ *= 100;
          region.reset(radius);
        }
      } else if (actual_gain < 0 && !settled) {
        region.reject(here.columns, subproblem_.to_blame(next, here.columns), 0.5);
        if (predicted_gain <= little) region.cap(length / 2);
        // The slopes, too, should suit the shorter step.
        for (std::size_t i = 0; i < before.size(); ++i)
          before[i] = (here.truth[i] + next.point.truth[i]) / 2;
        continue;
      } else {
        region.accept(here.columns, next.point.columns);
        // With nothing left to gain, only shorter steps are needed to make the error small.
        if (settled) region.cap(length * std::clamp(0.5 * tolerance / next.error.share, 0.1, 0.5));
        if (!settled && actual_gain < 0.25 * predicted_gain)
          region.reject(here.columns, subproblem_.to_blame(next, here.columns), 0.7);
      }
      before = std::move(here.truth);
      end.iterate = std::move(next);
    }
  }

  [[nodiscard]] std::string most_violated(const Iterate& iterate) const {
    const auto k = static_cast<std::size_t>(
        std::max_element(iterate.given.begin(), iterate.given.end()) - iterate.given.begin());
    const ElasticRow& row = subproblem_.elastic_rows()[k];
    const std::string what =
        row.constraint >= 0 ? constraint_text(data_, row.constraint)
                            : bounded_text(data_.name(row.subject.value_or(Cell{})), row.bounds);
    return fmt::format("'{}' is still broken", what);
  }

  [[nodiscard]] std::shared_ptr<Outcome> conclude(const End& end) const {
    const Iterate& iterate = end.iterate;
    Outcome& outcome = *iterate.outcome;
    lp::Result& result = outcome.result;
    outcome.lp_solves = lp_solves_;
    result.bound = sign() * infinity;
    if (!result.feasible) {
      if (result.message.empty()) result.message = "Model::diagnose names the cause.";
      return iterate.outcome;
    }

    result.status = cancelled_ && (end.status != Status::optimal || start_ < options_.starts)
                        ? Status::cancelled
                        : end.status;
    if (end.status == Status::optimal) {
      result.message = fmt::format(
          "Converged after {} LPs. Unless the model is convex this is a local optimum, and more "
          "starts may find a better one.",
          lp_solves_);
    } else if (end.status == Status::infeasible) {
      result.message = fmt::format(
          "Refinement found no solution: {} where it came nearest. Unless the model is convex, "
          "more starts may find one.",
          most_violated(iterate));
    } else {
      const std::string state =
          !holds(iterate) ? most_violated(iterate)
          : iterate.error.share > options_.tolerance
              ? fmt::format("{} is off by {:.2g} of its size", data_.name(iterate.error.cell),
                            iterate.error.share)
              : "the objective was still improving";
      result.message =
          fmt::format("Refinement has not converged after {} LPs: {}.{}", lp_solves_, state,
                      cancelled_ || end.final ? ""
                      : end.failure.empty()   ? " Raise max_iterations or the tolerance."
                                              : " " + end.failure);
    }
    if (!holds(iterate))
      result = {.status = result.status, .bound = result.bound, .message = result.message};
    return iterate.outcome;
  }

  std::shared_ptr<const Analysis> analysis_;
  const ModelData& data_;
  lp::Session& session_;
  const Refine& options_;
  Subproblem subproblem_;
  std::vector<double> weights_;  ///< the merit's price for each elastic row
  double penalty_ = 1;
  int start_ = 0;
  int iteration_ = 0;
  int lp_solves_ = 0;
  bool cancelled_ = false;
};

[[nodiscard]] inline std::shared_ptr<Outcome> refine(
    const std::shared_ptr<const Analysis>& analysis, lp::Session& session, const Refine& options) {
  check_refine(options);
  return Refiner{analysis, session, options}.run();
}

}  // namespace headrace::detail
