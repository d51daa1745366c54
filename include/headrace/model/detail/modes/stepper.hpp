/// Solves the LP of a step until each table cell in it is pushed the way that its form assumes.
///
/// A form that is pushed the other way fills out of order, and shows a gain that is not there. It
/// never hides one. So a wrong guess costs an LP, and an LP that finds no gain can be believed.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <headrace/model/detail/modes/refine_run.hpp>
#include <headrace/model/detail/modes/step_basis.hpp>
#include <utility>
#include <vector>

namespace headrace::detail {

/// Two sides of a bend, of which an LP took one.
struct SideChoice {
  int cell = 0;
  int axis = 0;
  double stake = 0;  ///< the most that the other side could add to the gain
};

/// What the LP of a step found.
struct Step {
  Status status = Status::optimal;
  bool found = false;            ///< whether the rest is there
  std::vector<double> end{};     ///< where it takes each variable
  double gain = 0;               ///< in the objective alone
  double merit = 0;              ///< the same, and what it saves on the price of broken rows
  double noise = 0;              ///< a smaller gain is a solver's error
  std::vector<double> slacks{};  ///< how far each curved row gave way, as a share of its size
  bool has_duals = false;
  double bound = infinity;              ///< with integers, no step gains more
  std::vector<double> duals{};          ///< of the gain, for each of the model's rows
  std::vector<double> reduced_costs{};  ///< zero where only the box holds a column
  std::vector<SideChoice> choices{};
};

class Stepper {
 public:
  /// Adds rows and columns to an LP. The first columns are the changes of the variables.
  using Extension = std::function<void(lp::Problem&)>;

  Stepper(RefineRun& run, const LocalModel& model, const Iterate& last)
      : run_{run},
        model_{model},
        data_{model.data()},
        leanings_(data_.cells),
        basis_{model, last} {}

  /// Guesses what pushes each cell at a new point, by the last duals that there were.
  void start_at(const LocalPoint& point) {
    const CellValues pushes = multipliers(point, duals_, nullptr, {});
    for (const Cell cell : model_.cells()) {
      for (Leaning& leaning : leanings_[data_.index(cell)]) {
        const double push = pushes[data_.index(cell)];
        if (push != 0 || leaning.keep == Keep::none)
          leaning.keep = push < 0 ? Keep::convex : Keep::concave;
        leaning.turns = 0;
      }
    }
  }

  /// Those of the last LP that had any.
  [[nodiscard]] const std::vector<double>& duals() const { return duals_; }

  /// What a unit more of each cell would gain at a point, with the rows at `duals`.
  [[nodiscard]] CellValues pushes_at(const LocalPoint& point,
                                     const std::vector<double>& duals) const {
    return multipliers(point, duals, nullptr, {});
  }

  void choose(const SideChoice& choice, int side) {
    leanings_[choice.cell][choice.axis].side = static_cast<std::int16_t>(side);
  }

  /// A step whose merit is `enough` or less is not looked into. If the run may not go on, the
  /// status is `iteration_limit`.
  [[nodiscard]] Step solve(const LocalPoint& point, StepRequest request, double enough,
                           const Extension& extend = {}) {
    for (int raised = 0; run_.may_go_on();) {
      StepLp lp{model_, point, request, leanings_};
      if (extend) extend(lp.problem);
      lp::Result result;
      Step step = solve_once(lp, point, request, result);
      if (step.status == Status::unbounded && request.price > 0 && raised++ < max_price_rises) {
        request.price *= price_rise;
        continue;
      }
      if (!step.found) return step;
      if (step.has_duals) duals_ = step.duals;
      const CellValues pushes = multipliers(point, step.duals, &lp, result.duals);
      step.choices = choices(lp, pushes, step.has_duals);
      // With many integers, another try would cost more than finding out on the true tables.
      if (step.merit <= (std::max)(enough, step.noise) ||
          (request.binaries && model_.has_many_integers()))
        return step;
      if (turn_wrong_forms(lp, point, result.values, pushes, step.has_duals)) continue;
      follow(lp, result.values);
      return step;
    }
    return {Status::iteration_limit};
  }

 private:
  /// The share of what its columns could add to the objective that a solver may get wrong.
  static constexpr double solver_noise = 1e-9;
  /// An inequality with no dual pushes with this share of the objective, which only breaks ties.
  static constexpr double idle_push = 1e-9;
  /// A form that is off by a smaller share of what it can change is right.
  static constexpr double form_tolerance = 1e-7;

  [[nodiscard]] Step solve_once(StepLp& lp, const LocalPoint& point, const StepRequest& request,
                                lp::Result& result) {
    const std::vector<LocalRow>& rows = model_.rows();
    std::vector<lp::detail::PenalizedRow> elastic_rows;
    for (std::size_t k = 0; request.price > 0 && k < rows.size(); ++k) {
      if (rows[k].curved >= 0 && lp.row_of[k] >= 0)
        elastic_rows.push_back({lp.row_of[k], request.price / rows[k].size});
    }
    const std::vector<double> costs = lp.problem.cost;
    const lp::detail::Elastic elastic{lp.problem, elastic_rows};
    run_.session.start_from(basis_.guess(lp, elastic.columns()));
    // A solver's gap is a share of its objective, and a step's is only the gain.
    const bool has_integers = !lp.problem.integers.empty();
    if (has_integers) lp.problem.add_column({1, 1}, point.scale);
    result = run_.solver.solve(std::move(lp.problem), {}, request.thorough);
    if (has_integers) {
      result.objective -= point.scale;
      result.bound -= point.scale;
    }
    basis_.remember(lp, result.basis, elastic.columns());
    const std::vector<double> slacks = elastic.strip(result);
    const double objective = data_.sign() * point.gain + data_.objective.constants[0];
    run_.count_lp(result.feasible, objective + data_.sign() * result.objective, objective,
                  point.worst);
    if (!result.feasible) return {.status = result.status, .bound = result.bound};

    Step step{result.status, true, point.columns, result.objective, result.objective};
    step.has_duals = result.has_duals;
    step.bound = result.bound;
    step.slacks.resize(model_.curved_rows());
    step.duals.resize(rows.size());
    for (std::size_t k = 0, next = 0; k < rows.size(); ++k) {
      if (lp.row_of[k] < 0) continue;
      if (result.has_duals) step.duals[k] = result.duals[lp.row_of[k]];
      if (request.price == 0 || rows[k].curved < 0) continue;
      const double slack = step.slacks[rows[k].curved] = slacks[next++] / rows[k].size;
      step.merit += request.price * (point.violations[rows[k].curved] - slack);
    }
    for (std::size_t j = 0; j < costs.size(); ++j)
      step.noise += solver_noise * std::abs(costs[j] * result.values[j]);
    for (std::size_t j = 0; j < step.end.size(); ++j) {
      step.end[j] += result.values[j];
      const double width = std::isfinite(request.box[j].width()) ? request.box[j].width() : 0;
      step.noise += rounding_share * std::abs(costs[j]) * width;
      const double rate = result.has_duals ? result.reduced_costs[j] : 0;
      const double own =
          (rate > 0 ? model_.bounds()[j].upper : model_.bounds()[j].lower) - point.columns[j];
      const double boxed = rate > 0 ? request.box[j].upper : request.box[j].lower;
      step.reduced_costs.push_back(
          std::abs(own - boxed) <= solver_noise * (width + std::abs(point.columns[j])) ? rate : 0);
    }
    return step;
  }

  /// What a unit more of each cell would gain, with the rows at their duals. The slopes are those
  /// of `lp`, or without one the tables'.
  [[nodiscard]] CellValues multipliers(const LocalPoint& point, const std::vector<double>& duals,
                                       const StepLp* lp,
                                       const std::vector<double>& lp_duals) const {
    CellValues pushes(data_.cells);
    const auto push = [&](Cell cell, double amount) {
      if (model_.moves(cell)) pushes[data_.index(cell)] += amount;
    };
    const auto push_terms = [&](Terms terms, double amount) {
      for (const StoredTerm term : terms) push(term.cell(), amount * term.coefficient());
    };
    push_terms(data_.objective.at(0), data_.sign());
    for (std::size_t k = 0; k < model_.rows().size(); ++k) {
      const LocalRow& row = model_.rows()[k];
      if (row.curved < 0) continue;
      const double value = total(data_, point.truth, row.terms);
      const double away = row.bounds.width() == 0                               ? 0
                          : value - row.bounds.lower < row.bounds.upper - value ? 1
                                                                                : -1;
      push_terms(row.terms, away * idle_push * (point.scale > 0 ? point.scale : 1) / row.size -
                                (duals.empty() ? 0 : duals[k]));
    }
    std::size_t next = lp != nullptr ? lp->axes.size() : 0;
    for (auto cell = model_.cells().rbegin(); cell != model_.cells().rend(); ++cell) {
      const Quantity& quantity = data_[*cell];
      const double own = pushes[data_.index(*cell)];
      if (quantity.is_sum()) {
        push_terms(quantity.definition.at(cell->step), own);
      } else if (lp == nullptr) {
        const auto [by_x, by_z] = slopes_of(data_, point.truth, *cell);
        push({quantity.x(), cell->step}, own * by_x);
        push({quantity.z(), cell->step}, own * by_z);
      }
      for (; next > 0 && data_.index(lp->axes[next - 1].cell) == data_.index(*cell); --next) {
        const StepAxis& axis = lp->axes[next - 1];
        push(lp->argument(axis), own * axis.section.slope -
                                     (axis.row < 0 || lp_duals.empty() ? 0 : lp_duals[axis.row]));
      }
    }
    return pushes;
  }

  /// By the duals, another slope changes the gain by no more than the push times the step.
  [[nodiscard]] std::vector<SideChoice> choices(const StepLp& lp, const CellValues& pushes,
                                                bool has_duals) const {
    std::vector<SideChoice> all;
    for (const StepAxis& axis : lp.axes) {
      if (axis.section.choice == 0) continue;
      const int cell = data_.index(axis.cell);
      const bool priced = has_duals && leanings_[cell][axis.axis].keep != Keep::none;
      const double step = (std::max)(-axis.steps.lower, axis.steps.upper);
      all.push_back({cell, axis.axis,
                     priced ? std::abs(pushes[cell]) * axis.section.choice * step : infinity});
    }
    return all;
  }

  /// Turns each form that claims more than its table gives. One that was turned before is held to a
  /// segment instead. Says whether there was any.
  [[nodiscard]] bool turn_wrong_forms(const StepLp& lp, const LocalPoint& point,
                                      const std::vector<double>& values, const CellValues& pushes,
                                      bool has_duals) {
    bool any = false;
    for (const StepAxis& axis : lp.axes) {
      const int cell = data_.index(axis.cell);
      Leaning& leaning = leanings_[cell][axis.axis];
      if (leaning.keep == Keep::none || axis.encloses) continue;
      const SectionNear& section = axis.section;
      const double step = lp.step_of(axis, values);
      double filled = 0;
      double height =
          std::abs(section.slope) * axis.steps.width() + section.choice * std::abs(step);
      int column = axis.first_column;
      for (const std::vector<Stretch>& side : section.stretches) {
        for (const Stretch& stretch : side) {
          filled += stretch.rate * values[column++];
          height += std::abs(stretch.rate) * stretch.width;
        }
      }
      std::array<double, 2> at = arguments_of(data_, point.truth, axis.cell);
      at[axis.axis] += step;
      const double excess = section.slope * step + filled -
                            (function_value(data_, axis.cell, at[0], at[1]) - point.truth[cell]);
      const double tolerance =
          form_tolerance * height + rounding_share * std::abs(point.truth[cell]);
      const bool disordered = std::abs(filled - section.in_order(step)) > tolerance;
      // Without duals, the push of an equality is not known, and may be either way.
      const bool opposed =
          !has_duals || pushes[cell] * (leaning.keep == Keep::concave ? 1 : -1) < 0;
      const bool understates = (leaning.keep == Keep::concave ? -excess : excess) > tolerance;
      // A kink on the idle side of a minimum has no push, and a step may still carry it to where it
      // counts.
      const bool idle = pushes[cell] == 0 && !data_[axis.cell].function->facets().empty();
      const bool by_push =
          (opposed || idle) && understates && (has_duals || pushes[cell] * excess >= 0);
      if (!disordered && !by_push) continue;
      leaning.keep = ++leaning.turns > 1             ? Keep::none
                     : leaning.keep == Keep::concave ? Keep::convex
                                                     : Keep::concave;
      any = true;
    }
    return any;
  }

  /// An argument that reaches a bend goes on in the way that it came.
  void follow(const StepLp& lp, const std::vector<double>& values) {
    for (const StepAxis& axis : lp.axes) {
      const double step = lp.step_of(axis, values);
      if (std::abs(step) > solver_noise * axis.steps.width())
        leanings_[data_.index(axis.cell)][axis.axis].side = step > 0 ? 1 : -1;
    }
  }

  RefineRun& run_;
  const LocalModel& model_;
  const ModelData& data_;
  Leanings leanings_;
  StepBasis basis_;
  std::vector<double> duals_;  ///< of the last LP that had any
};

/// The change that each column may make within its bounds and a region. Integers stay.
[[nodiscard]] inline std::vector<Interval> box_around(const LocalModel& model,
                                                      const LocalPoint& point,
                                                      const lp::TrustRegion& region) {
  // Of a column's room on the other side. Units end their steps very near the bends of their
  // curves.
  const double least_room = model.has_shares() ? 1e-7 : 1e-10;
  lp::Problem columns;
  for (const Interval bounds : model.bounds()) columns.add_column(bounds);
  region.restrict(columns, point.columns);
  std::vector<Interval> box;
  for (int j = 0; j < columns.columns(); ++j) {
    const double at = point.columns[j];
    const Interval room{columns.column_lower[j] - at, columns.column_upper[j] - at};
    const double least = (std::max)(rounding_share * std::abs(at),
                                    std::isfinite(room.width()) ? least_room * room.width() : 0);
    box.push_back({room.lower < -least ? room.lower : 0, room.upper > least ? room.upper : 0});
  }
  for (const int j : model.integers()) box[j] = {0, 0};
  return box;
}

}  // namespace headrace::detail
