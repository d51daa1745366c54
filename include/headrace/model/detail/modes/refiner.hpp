/// The starts of a refinement, and what it reports of the best.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/random.hpp>
#include <headrace/model/detail/bound/verdict.hpp>
#include <headrace/model/detail/modes/local_search.hpp>
#include <headrace/model/detail/modes/settler.hpp>

namespace headrace::detail {

inline void check_refine(const Refine& options) {
  constexpr double least_tolerance = 1e-10;  // below it, a solver's own errors are larger
  if (!(options.tolerance >= least_tolerance && options.tolerance <= 1)) {
    fail("refine: tolerance is {}. Give a share from 1e-10 to 1.", options.tolerance);
  }
  if (options.max_iterations < 1) {
    fail("refine: max_iterations is {}. Give 1 or more.", options.max_iterations);
  }
  if (options.max_nodes < 0) fail("refine: max_nodes is {}. Give zero or more.", options.max_nodes);
  if (!(options.commitment_gap >= 0))
    fail("refine: commitment_gap is {}. Give a share of zero or more.", options.commitment_gap);
  if (options.bound) bounding::check_bound(*options.bound);
  if (options.starts < 1) fail("refine: starts is {}. Give 1 or more.", options.starts);
  if (!(options.radius > 0) || std::isinf(options.radius)) {
    fail("refine: radius is {}. Give a finite share above zero.", options.radius);
  }
}

class Refiner {
 public:
  Refiner(const std::shared_ptr<const Analysis>& analysis, lp::Session& session,
          const Refine& options)
      : analysis_{analysis},
        data_{analysis->data()},
        session_{session},
        options_{options},
        solver_{session, options},
        run_{data_, options, session, solver_, {analysis, solver_, options.bound.has_value()}} {}

  [[nodiscard]] std::shared_ptr<Outcome> run() {
    const Point given = options_.from ? point_of(*options_.from) : guessed_point();
    if (run_.subproblem.exact() &&
        run_.subproblem.switches().size() <= StepSolver::most_integers_of_small)
      return solve_as_it_is();
    solver_.large_lps().continue_from(options_.from ? Access::outcome(*options_.from).basis
                                                    : data_.guessed_basis);
    SearchEnd best = search(given, given.truth, options_.radius, options_.from.has_value());
    if (options_.from && !run_.holds(best.iterate) && !best.final && !run_.cancelled) {
      // The given point may hold only within the tolerance, which the search does not make use of.
      SearchEnd stayed = settled(LocalSearch::stay(run_, given));
      if (better(stayed, best)) best = std::move(stayed);
    }
    for (run_.start = 1; run_.start < starts_for(best) && !best.final && !run_.cancelled;
         ++run_.start) {
      SearchEnd next = search_elsewhere(best.iterate.point);
      if (better(next, best)) best = std::move(next);
    }
    if (run_.cancelled || best.status == Status::unbounded) return conclude(best);
    if (!options_.bound) {
      // Slopes at one commitment say little of another, so a few units are also searched by
      // relaxations.
      if (run_.subproblem.has_units() && run_.subproblem.switches().size() <= few_switches &&
          !best.final)
        static_cast<void>(prove(
            {.gap = options_.tolerance, .seconds = infinity, .max_splits = splits_for_few_switches},
            best));
      return conclude(best);
    }
    const bounding::Proof proof = prove(*options_.bound, best);
    best.iterate.broken = std::isinf(incumbent_of(best).gain);
    return bounding::with_proof(conclude(best), *options_.bound, proof);
  }

 private:
  /// One start that finds no solution says little, so this many are tried in any case.
  static constexpr int starts_before_infeasible = 5;
  /// A later start's radius is the user's, halved or doubled up to this many times.
  static constexpr double radius_octaves = 2;
  static constexpr std::size_t few_switches = 12;
  static constexpr int splits_for_few_switches = 30;
  static constexpr double sliver_of_gap = 0.1;
  /// A relaxation's own solution counts if it keeps every limit to this share of the tolerance.
  static constexpr double strict_share = 0.01;

  /// One LP is the model itself, so its bound is the proof.
  [[nodiscard]] std::shared_ptr<Outcome> solve_as_it_is() const {
    const std::optional<Bound>& bound = options_.bound;
    std::shared_ptr<Outcome> outcome =
        solve_lowered(session_, Lowering::run(analysis_),
                      {.seconds = bound && bound->gap ? bound->seconds : infinity});
    if (bound) return bounding::with_solvers_bound(outcome, *bound);
    if (data_.first_sampled() != nullptr) outcome->result.bound = data_.sign() * infinity;
    return outcome;
  }

  [[nodiscard]] int starts_for(const SearchEnd& best) const {
    return best.status == Status::infeasible ? (std::max)(options_.starts, starts_before_infeasible)
                                             : options_.starts;
  }

  [[nodiscard]] SearchEnd search(const Point& from, const CellValues& before, double radius,
                                 bool nearby = false) {
    return settled(LocalSearch::run(run_, from, before, radius, nearby));
  }

  [[nodiscard]] SearchEnd settled(SearchEnd found) {
    if (found.final || found.iterate.point.truth.empty()) return found;
    return Settler::run(run_, std::move(found));
  }

  /// A start that has stalled beats an optimum only if it earns more by more than the tolerance.
  [[nodiscard]] bool better(const SearchEnd& a, const SearchEnd& b) const {
    const auto rank = [&](const SearchEnd& end) {
      if (!run_.holds(end.iterate)) return 0;
      return end.status == Status::optimal || end.status == Status::stalled ? 2 : 1;
    };
    const auto worth = [&](const SearchEnd& end) {
      const Point& point = end.iterate.point;
      return run_.data.sign() * point.objective +
             (end.status == Status::optimal
                  ? options_.tolerance * objective_scale(data_, point.truth)
                  : 0);
    };
    if (rank(a) != rank(b)) return rank(a) > rank(b);
    return rank(a) > 0 && worth(a) > worth(b);
  }

  /// Where the plan that this one continues had its variables. It is empty if there was none.
  [[nodiscard]] Point guessed_point() const {
    std::vector<double> columns(analysis_->variable_columns());
    bool any = false;
    for (int q = 0; q < data_.size(); ++q) {
      const std::vector<double>& guess = data_.quantities[q].guess;
      any = any || !guess.empty();
      if (!guess.empty())
        std::copy(guess.begin(), guess.end(), columns.begin() + analysis_->first_column(q));
    }
    return any ? run_.subproblem.point_near(std::move(columns)) : Point{};
  }

  /// Variables that the solution's model did not have yet start at zero.
  [[nodiscard]] Point point_of(const Solution& solution) const {
    const Outcome& outcome = Access::outcome(solution);
    if (!outcome.result.feasible) {
      fail("refine: `from` has no values, as its status is '{}'. Leave it out.",
           to_string(solution.status()));
    }
    const ModelData& theirs = outcome.record.data();
    std::vector<double> columns(analysis_->variable_columns());
    for (int q = 0; q < (std::min)(data_.size(), theirs.size()); ++q) {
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
    return run_.subproblem.point_near(std::move(columns));
  }

  /// Within each column's size of `nearby`, and within its bounds.
  [[nodiscard]] Point random_point(Random& random, const Point& nearby) const {
    std::vector<double> columns = nearby.columns;
    columns.resize(analysis_->variable_columns());
    for (std::size_t j = 0; j < columns.size(); ++j) {
      const double size = run_.subproblem.column_sizes()[j];
      const Interval own = run_.subproblem.column_bounds()[j];
      const double at = own.clamp(columns[j]);
      const Interval box = intersection(own, {at - size, at + size});
      columns[j] = std::isinf(size) ? at : box.lower + random.uniform() * box.width();
    }
    return run_.subproblem.point_at(std::move(columns));
  }

  /// By turns from a random point, and from the best so far with slopes over wide, random windows.
  [[nodiscard]] SearchEnd search_elsewhere(const Point& best) {
    Random random{options_.seed, static_cast<std::uint64_t>(run_.start)};
    const Point distant = random_point(random, best);
    const double radius = options_.radius * std::exp2(radius_octaves * (2 * random.uniform() - 1));
    if (run_.start % 2 == 0 && !best.columns.empty()) return search(best, distant.truth, radius);
    return search(distant, run_.start % 4 == 1 ? distant.truth : random_point(random, best).truth,
                  radius);
  }

  /// A start that was cut short may hold in its LP alone.
  [[nodiscard]] bounding::Incumbent incumbent_of(const SearchEnd& end) const {
    const Point& point = end.iterate.point;
    if (!run_.holds(end.iterate) || (end.status != Status::optimal && !truly_holds(point)))
      return {};
    return {data_.sign() * point.objective, gap_scale(data_, point.truth), point.columns};
  }

  [[nodiscard]] bool truly_holds(const Point& point) const {
    return Audit::unsorted(data_, point.truth, options_.tolerance).empty();
  }

  /// The solutions of its relaxations are further starts, which may replace `best`.
  [[nodiscard]] bounding::Proof prove(const Bound& options, SearchEnd& best) {
    bounding::Incumbent known = incumbent_of(best);
    const auto offer = [&](SearchEnd next) {
      bounding::Incumbent found = incumbent_of(next);
      // One that has passed the stopping test has duals, which is worth a sliver of the objective.
      const int rank =
          (next.status == Status::optimal ? 1 : 0) - (best.status == Status::optimal ? 1 : 0);
      const double sliver =
          sliver_of_gap * (std::min)(options_.tolerance, options.gap.value_or(1)) * known.scale;
      if (!(found.gain > known.gain + (rank < 0 ? sliver : 0))) return;
      known = std::move(found);
      best = std::move(next);
    };
    const auto from_relaxation = [&](const std::vector<double>& columns) {
      const Point point = run_.subproblem.point_near(columns);
      if (!run_.cancelled) offer(search(point, point.truth, options_.radius, true));
      if (data_.sign() * point.objective > known.gain &&
          Audit::unsorted(data_, point.truth, strict_share * options_.tolerance).empty())
        offer({run_.subproblem.iterate_at(point.columns, true), Status::stalled});
      ++run_.start;
      return known;
    };
    bounding::Proof proof =
        bounding::Prover::run(*analysis_, session_, options, known, from_relaxation);
    run_.lp_solves += proof.lp_solves;
    return proof;
  }

  [[nodiscard]] std::string most_violated(const Iterate& iterate) const {
    if (iterate.slacks.empty()) return "a limit is still broken";
    const auto k = static_cast<std::size_t>(
        std::max_element(iterate.slacks.begin(), iterate.slacks.end()) - iterate.slacks.begin());
    const ElasticRow& row = run_.subproblem.elastic_rows()[k];
    const std::string what =
        row.constraint >= 0 ? constraint_text(data_, row.constraint)
                            : bounded_text(data_.name(row.subject.value_or(Cell{})), row.bounds);
    return formatted("'{}' is still broken", what);
  }

  [[nodiscard]] std::shared_ptr<Outcome> conclude(const SearchEnd& end) const {
    const Iterate& iterate = end.iterate;
    Outcome& outcome = *iterate.outcome;
    lp::Result& result = outcome.result;
    outcome.lp_solves = run_.lp_solves;
    outcome.basis = solver_.large_lps().placed_basis();
    result.bound = run_.data.sign() * infinity;
    if (end.status == Status::unbounded && result.feasible)  // the stopping test found that
      result = {.status = end.status, .bound = result.bound, .iterations = result.iterations};
    if (!result.feasible) {
      if (result.message.empty())
        result.message =
            lp::detail::is_limit(result.status)
                ? "The solver reached its limit before it had a solution. Raise that limit."
                : "Model::diagnose names the cause.";
      return iterate.outcome;
    }

    result.status =
        run_.cancelled && (end.status != Status::optimal || run_.start < options_.starts)
            ? Status::cancelled
            : end.status;
    if (end.status == Status::optimal) {
      result.message = formatted(
          "Converged after {} LPs. Unless the model is convex this is a local optimum, and more "
          "starts may find a better one.",
          run_.lp_solves);
      if (end.commitment_bound > 0)
        result.message +=
            formatted(" By the slopes here, no other values of the integers gain more than {}.",
                      show(end.commitment_bound, {}, 3));
    } else if (end.status == Status::stalled && end.commitment_bound > 0) {
      result.message = formatted(
          "Refinement has stalled after {} LPs. The schedule holds, and no better values of the "
          "integers were found, but by the slopes here they might gain up to {}. Raise max_nodes "
          "or commitment_gap.",
          run_.lp_solves, show(end.commitment_bound, {}, 3));
    } else if (end.status == Status::stalled && run_.holds(iterate)) {
      result.message = formatted(
          "Refinement has stalled after {} LPs. The schedule holds, but it is not shown to be a "
          "local optimum: {}. "
          "Try more starts, another tolerance, or hr::Exact.",
          run_.lp_solves,
          end.gain_left > 0
              ? formatted("the slopes there promise {} more, and no step made that gain",
                          show(end.gain_left, {}, 3))
              : "the solver failed on an LP of the stopping test");
    } else if (end.status == Status::infeasible) {
      result.message = formatted(
          "Refinement found no solution: {} where it came nearest. Unless the model is convex, "
          "more starts may find one.",
          most_violated(iterate));
    } else {
      const std::string state = !run_.holds(iterate) ? most_violated(iterate)
                                : iterate.error.share > options_.tolerance
                                    ? formatted("{} is off by {:.2g} of its size",
                                                data_.name(iterate.error.cell), iterate.error.share)
                                    : "the stopping test was not yet passed";
      result.message =
          formatted("Refinement has not converged after {} LPs: {}.{}", run_.lp_solves, state,
                    run_.cancelled || end.final ? ""
                    : end.failure.empty()       ? " Raise max_iterations or the tolerance."
                                                : " " + end.failure);
    }
    if (!run_.holds(iterate))
      result = {.status = result.status, .bound = result.bound, .message = result.message};
    return iterate.outcome;
  }

  std::shared_ptr<const Analysis> analysis_;
  const ModelData& data_;
  lp::Session& session_;
  const Refine& options_;
  StepSolver solver_;
  RefineRun run_;
};

[[nodiscard]] inline std::shared_ptr<Outcome> refine(
    const std::shared_ptr<const Analysis>& analysis, lp::Session& session, const Refine& options) {
  check_refine(options);
  return Refiner{analysis, session, options}.run();
}

}  // namespace headrace::detail
