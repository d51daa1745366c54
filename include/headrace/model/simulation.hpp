/// A schedule replayed through the true tables, with no LP.
///
///     const hr::Simulation run = model.simulate(solution);
///     for (const hr::BrokenLimit& limit : run.broken_limits()) fmt::print("{}\n", limit.text);
///
/// Nothing is clipped: a reservoir that is overdrawn goes below its minimum, and that is reported.
#pragma once

#include <memory>
#include <vector>

#include <headrace/model/audit.hpp>
#include <headrace/model/obligations.hpp>
#include <headrace/model/schedule.hpp>

namespace headrace {

/// The true value of every series under a schedule. `Model::simulate` returns it. It is immutable
/// and cheap to copy, and outlives its model. Members throw `Error` for another model's handle.
class Simulation {
 public:
  // There is no move, so that no simulation is ever left hollow.
  Simulation(const Simulation&) = default;
  Simulation& operator=(const Simulation&) = default;
  ~Simulation() = default;

  /// The value of the model's objective, whether or not the schedule keeps its limits.
  [[nodiscard]] double objective() const;

  /// The simulated value of a term or any other expression.
  /// @throws Error if it names a step that has no value.
  template <Operand E>
  [[nodiscard]] double value(const E& expression) const {
    return reader().read(expression);
  }

  /// The simulated value of a series at each step.
  [[nodiscard]] std::vector<double> values(AnySeries series) const;

  /// The derivative of an expression by each decision or input in `by`, where the states follow
  /// their equations. At a table's point, it takes the mean of the two slopes.
  /// @throws Error if a term of `by` has a step outside the timeline.
  template <Operand E>
  [[nodiscard]] std::vector<double> gradient(const E& expression,
                                             const std::vector<Term<Linear>>& by) const {
    return gradient_of(expression, by);
  }

  /// The objective as an expression, negated if the model minimizes.
  [[nodiscard]] DynamicSum gain() const;

  /// Every limit of the model as an expression, except the equations that determined the states.
  [[nodiscard]] std::vector<Obligation> obligations() const;

  /// How far the schedule's claim for a series is from the simulation. Zero if it made none.
  [[nodiscard]] SlotError error(AnySeries series) const;

  /// The worst `error` of each table slot and each state, in the order in which they were made.
  [[nodiscard]] std::vector<SlotError> errors() const;

  /// The limits that are broken by a share of more than `tolerance`, the worst first. If there are
  /// any, `broken_assumptions` follow them, as those may be the cause.
  /// @throws Error if `tolerance` is negative or NaN.
  [[nodiscard]] std::vector<BrokenLimit> broken_limits(double tolerance = 1e-6) const;

  /// Each step at which one of the model's assumptions fails, as where a step is too long for a
  /// canal.
  [[nodiscard]] std::vector<BrokenLimit> broken_assumptions(double tolerance = 1e-6) const;

 private:
  friend struct detail::Access;

  struct State;

  Simulation(std::shared_ptr<const detail::ModelData> model, const Schedule& schedule);

  [[nodiscard]] detail::Reader reader() const;

  [[nodiscard]] const detail::ModelData& data() const;
  [[nodiscard]] const detail::CellValues& cells() const;
  [[nodiscard]] std::vector<double> gradient_of(const DynamicSum& expression,
                                                const std::vector<Term<Linear>>& by) const;

  [[nodiscard]] SlotError worst_of(int quantity) const;

  [[nodiscard]] static detail::CellValues read(const detail::ModelData& data,
                                               const Schedule& schedule);

  std::shared_ptr<const State> state_;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/simulation/simulation.ipp>
#endif
