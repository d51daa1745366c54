/// The definitions of `model/simulation.hpp`.
#pragma once

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/simulation/adjoint.hpp>
#include <headrace/model/detail/simulation/audit.hpp>
#include <headrace/model/detail/simulation/obligations.hpp>
#include <headrace/model/simulation.hpp>

namespace headrace {

struct Simulation::State {
  std::shared_ptr<const detail::ModelData> data;
  detail::Trajectory run;
  detail::CellValues claimed;
};

HEADRACE_INLINE double Simulation::objective() const {
  return detail::total(data(), state_->run.values, data().objective.at(0),
                       data().objective.constants[0]);
}

HEADRACE_INLINE std::vector<double> Simulation::values(AnySeries series) const {
  return detail::each_step(data(), series, state_->run.values);
}

HEADRACE_INLINE DynamicSum Simulation::gain() const {
  const double sign = data().sign();
  return detail::sum_of(data(), data().objective.at(0), sign) +=
         sign * data().objective.constants[0];
}

HEADRACE_INLINE std::vector<Obligation> Simulation::obligations() const {
  return detail::obligations_of(data(), state_->run);
}

HEADRACE_INLINE SlotError Simulation::error(AnySeries series) const {
  return worst_of(data().find(detail::Access::key(series)));
}

HEADRACE_INLINE std::vector<SlotError> Simulation::errors() const {
  std::vector<SlotError> all;
  for (int q = 0; q < data().size(); ++q) {
    const detail::Quantity& quantity = data().quantities[q];
    if (quantity.is_function_in_use() || quantity.state) all.push_back(worst_of(q));
  }
  return all;
}

HEADRACE_INLINE std::vector<BrokenLimit> Simulation::broken_limits(double tolerance) const {
  std::vector<BrokenLimit> all = detail::Audit::run(data(), state_->run.values, tolerance);
  if (all.empty()) return all;
  for (BrokenLimit& cause : broken_assumptions(tolerance)) all.push_back(std::move(cause));
  return all;
}

HEADRACE_INLINE std::vector<BrokenLimit> Simulation::broken_assumptions(double tolerance) const {
  return detail::broken_assumptions(data(), state_->run.values, tolerance);
}

HEADRACE_INLINE Simulation::Simulation(std::shared_ptr<const detail::ModelData> model,
                                       const Schedule& schedule) {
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

HEADRACE_INLINE detail::Reader Simulation::reader() const { return {data(), state_->run.values}; }

HEADRACE_INLINE const detail::ModelData& Simulation::data() const { return *state_->data; }

HEADRACE_INLINE const detail::CellValues& Simulation::cells() const { return state_->run.values; }

HEADRACE_INLINE std::vector<double> Simulation::gradient_of(
    const DynamicSum& expression, const std::vector<Term<Linear>>& by) const {
  detail::Adjoint adjoint{data(), state_->run};
  expression.visit(1, adjoint);
  const detail::CellValues rates = std::move(adjoint).finish();
  std::vector<double> slopes;
  slopes.reserve(by.size());
  for (const Term<Linear>& term : by) {
    const detail::Cell cell = data().find_step(detail::Access::place(term));
    slopes.push_back(rates[data().index(cell)]);
  }
  return slopes;
}

HEADRACE_INLINE SlotError Simulation::worst_of(int quantity) const {
  return detail::worst_error(data().quantities[quantity], state_->claimed, state_->run.values);
}

HEADRACE_INLINE detail::CellValues Simulation::read(const detail::ModelData& data,
                                                    const Schedule& schedule) {
  detail::CellValues given(data.cells, detail::unknown);
  for (const detail::ScheduleEntry& entry : detail::Access::entries(schedule)) {
    // A solution may be of a copy with more in it, as a policy's is.
    if (entry.solved && entry.key.index > 0 &&
        (entry.key.index >= data.size() ||
         data.quantities[entry.key.index].stamp != entry.key.stamp))
      continue;
    detail::Cell cell = data.find_step({entry.key, entry.first_step});
    const detail::Quantity& quantity = data[cell];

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

}  // namespace headrace
