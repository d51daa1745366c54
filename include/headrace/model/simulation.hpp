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

/// Immutable and cheap to copy. It outlives its model.
class Simulation {
 public:
  // There is no move, so that no simulation is ever left hollow.
  Simulation(const Simulation&) = default;
  Simulation& operator=(const Simulation&) = default;
  ~Simulation() = default;

  [[nodiscard]] double objective() const;

  template <Operand E>
  [[nodiscard]] double value(const E& expression) const {
    return reader().read(expression);
  }

  /// `value` at each step.
  [[nodiscard]] std::vector<double> values(AnySeries series) const;

  /// The derivative of an expression by each of some decisions or inputs, with the states
  /// following. At a table's point it has the mean of the two slopes.
  template <Operand E>
  [[nodiscard]] std::vector<double> gradient(const E& expression,
                                             const std::vector<Term<Linear>>& by) const {
    return gradient_of(expression, by);
  }

  /// The objective as an expression, negated if the model minimizes.
  [[nodiscard]] DynamicSum gain() const;

  /// All that the model asks, but for the equations that settled the states.
  [[nodiscard]] std::vector<Obligation> obligations() const;

  /// How far the schedule's claim for a series is from the simulation. Zero if it made none.
  [[nodiscard]] SlotError error(AnySeries series) const;

  /// The same for each table slot and each state, in the order of their making.
  [[nodiscard]] std::vector<SlotError> errors() const;

  /// The limits that are broken by a share of more than `tolerance`, the worst first. If there are
  /// any, `broken_assumptions` follow them, as those may be the cause.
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
