/// A schedule replayed through the true tables, with no LP.
///
///     const hr::Simulation run = model.simulate(solution);
///     for (const hr::BrokenLimit& limit : run.broken_limits()) fmt::print("{}\n", limit.text);
///
/// Nothing is clipped: a reservoir that is overdrawn goes below its minimum, and that is reported.
#pragma once

#include <cstddef>
#include <memory>

#include <utility>
#include <vector>

#include <headrace/model/audit.hpp>
#include <headrace/model/detail/simulation/adjoint.hpp>
#include <headrace/model/detail/simulation/replay.hpp>
#include <headrace/model/obligations.hpp>
#include <headrace/model/schedule.hpp>

namespace headrace {

/// Immutable and cheap to copy. It outlives its model.
class Simulation {
 public:
  Simulation(std::shared_ptr<const detail::ModelData> model, const Schedule& schedule) {
    const detail::ModelData& data = *model;
    const detail::Order order{data};
    detail::CellValues values = detail::known_values(data, order);
    detail::CellValues claimed = read(data, schedule);
    for (int c = 0; c < data.constraints.size(); ++c) {
      for (const detail::StoredTerm term : data.constraints.terms(c))
        detail::check_defined(data, term.cell());
    }
    for (const detail::StoredTerm term : data.objective.terms)
      detail::check_defined(data, term.cell());
    for (const detail::Quantity& quantity : data.quantities) {
      for (int t = 0; quantity.kind == detail::Kind::variable && t < quantity.length; ++t) {
        double& value = values[quantity.first_cell + t];
        if (detail::is_known(value) || quantity.state) continue;
        value = claimed[quantity.first_cell + t];
        const Interval bounds = quantity.bounds_at(t);
        if (!detail::is_known(value) && bounds.width() == 0) value = bounds.lower;
      }
    }
    detail::Trajectory run = detail::Replay::run(data, order, std::move(values));
    for (std::size_t i = 0; i < claimed.size(); ++i) {
      if (!detail::is_known(claimed[i])) claimed[i] = run.values[i];
    }
    state_ =
        std::make_shared<const State>(State{std::move(model), std::move(run), std::move(claimed)});
  }

  // There is no move, so that no simulation is ever left hollow.
  Simulation(const Simulation&) = default;
  Simulation& operator=(const Simulation&) = default;
  ~Simulation() = default;

  [[nodiscard]] double objective() const {
    return detail::total(data(), state_->run.values, data().objective.at(0),
                         data().objective.constants[0]);
  }

  template <Operand E>
  [[nodiscard]] double value(const E& expression) const {
    return detail::Reader{data(), state_->run.values}.read(expression);
  }

  /// `value` at each step.
  [[nodiscard]] std::vector<double> values(AnySeries series) const {
    return detail::each_step(data(), series, state_->run.values);
  }

  /// The derivative of an expression by each of some decisions or inputs, with the states
  /// following. At a table's point it has the mean of the two slopes.
  template <Operand E>
  [[nodiscard]] std::vector<double> gradient(const E& expression,
                                             const std::vector<Term<Linear>>& by) const {
    detail::Adjoint adjoint{data(), state_->run};
    detail::to_node(expression).visit(1, adjoint);
    const detail::CellValues rates = std::move(adjoint).finish();
    std::vector<double> slopes;
    slopes.reserve(by.size());
    for (const Term<Linear>& term : by) {
      const detail::Cell cell = data().find(term.place);
      if (cell.step < 0) data().refuse_step(cell);
      slopes.push_back(rates[data().index(cell)]);
    }
    return slopes;
  }

  /// The objective as an expression, negated if the model minimizes.
  [[nodiscard]] DynamicSum gain() const {
    const double sign = data().sense == lp::Sense::maximize ? 1 : -1;
    return detail::sum_of(data(), data().objective.at(0), sign) +=
           sign * data().objective.constants[0];
  }

  /// All that the model asks, but for the equations that settled the states.
  [[nodiscard]] std::vector<Obligation> obligations() const {
    return detail::obligations_of(data(), state_->run);
  }

  /// How far the schedule's claim for a series is from the simulation. Zero if it made none.
  [[nodiscard]] SlotError error(AnySeries series) const {
    return worst_of(data().find(series.key()));
  }

  /// The same for each table slot and each state, in the order of their making.
  [[nodiscard]] std::vector<SlotError> errors() const {
    std::vector<SlotError> all;
    for (int q = 0; q < data().size(); ++q) {
      const detail::Quantity& quantity = data().quantities[q];
      if (quantity.kind == detail::Kind::table || quantity.state) all.push_back(worst_of(q));
    }
    return all;
  }

  /// The limits that are broken by a share of more than `tolerance`, the worst first.
  [[nodiscard]] std::vector<BrokenLimit> broken_limits(double tolerance = 1e-6) const {
    return detail::Audit::run(data(), state_->run.values, tolerance);
  }

 private:
  struct State {
    std::shared_ptr<const detail::ModelData> data;
    detail::Trajectory run;
    detail::CellValues claimed;
  };

  [[nodiscard]] const detail::ModelData& data() const { return *state_->data; }
  [[nodiscard]] SlotError worst_of(int quantity) const {
    return detail::worst_error(data().quantities[quantity], state_->claimed, state_->run.values);
  }

  [[nodiscard]] static detail::CellValues read(const detail::ModelData& data,
                                               const Schedule& schedule) {
    detail::CellValues given(data.cells, detail::unknown);
    for (const Schedule::Entry& entry : schedule.entries()) {
      // A solution may be of a copy with more in it, as a policy's is.
      if (entry.solved && entry.key.index > 0 &&
          (entry.key.index >= data.size() ||
           data.quantities[entry.key.index].stamp != entry.key.stamp))
        continue;
      detail::Cell cell = data.find(detail::Place{entry.key, entry.first_step});
      const detail::Quantity& quantity = data[cell];
      if (cell.step < 0) data.refuse_step(cell);
      if (!entry.partial && std::cmp_not_equal(entry.values.size(), quantity.length)) {
        detail::fail("{}: the schedule has {} values for {} steps. Give one for each step.",
                     quantity.name, entry.values.size(), quantity.length);
      }
      for (const double value : entry.values) {
        if (!entry.solved) detail::check_finite(quantity.name, cell.step, value);
        if (quantity.kind == detail::Kind::input && value != quantity.input(cell.step)) {
          detail::fail(
              "{} is an input of {}, so a schedule cannot change it. Use the model's set_input().",
              data.name(cell), quantity.input(cell.step));
        }
        given[data.index(cell)] = value;
        ++cell.step;
      }
    }
    return given;
  }

  std::shared_ptr<const State> state_;
};

}  // namespace headrace
