/// The definitions of `model/model.hpp`.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/memory.hpp>
#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/ranges.hpp>
#include <headrace/model/model.hpp>
#include <headrace/table/detail/shared_function.hpp>

namespace headrace {

HEADRACE_INLINE Variable Model::variable(std::string name, VariableOptions options) {
  return Variable{add_variable(std::move(name), std::move(options), false)};
}

HEADRACE_INLINE Scalar Model::scalar(std::string name, VariableOptions options) {
  if (options.initial) detail::fail("{}: a scalar has no step -1. Leave `.initial` out.", name);
  return Scalar{{add_variable(std::move(name), std::move(options), true)}};
}

HEADRACE_INLINE Input Model::input(std::string name, std::vector<double> values,
                                   SeriesOptions options) {
  detail::check_series(name, values, timeline().size());
  return Input{store_.add({.name = std::move(name),
                           .unit = std::move(options.unit),
                           .kind = detail::Kind::input,
                           .inputs = std::move(values),
                           .carry = options.carry},
                          options.initial)};
}

HEADRACE_INLINE Link Model::link(std::string name, SeriesOptions options) {
  return Link{store_.add({.name = std::move(name),
                          .unit = std::move(options.unit),
                          .kind = detail::Kind::link,
                          .carry = options.carry},
                         options.initial)};
}

HEADRACE_INLINE void Model::set_bounds(Term<Linear> variable, Interval bounds) {
  store_.set_bounds(store_.data().find_step(detail::Access::place(variable)), bounds);
}

HEADRACE_INLINE void Model::set_bounds(Variable variable, Interval bounds) {
  store_.set_bounds(detail::Access::key(variable), bounds);
}

HEADRACE_INLINE void Model::set_input(AnySeries series, std::vector<double> values) {
  detail::Quantity& quantity = store_.edit(detail::Access::key(series));
  detail::check_series(quantity.name, values, timeline().size());
  quantity.inputs = std::move(values);
}

HEADRACE_INLINE void Model::set_initial(AnySeries series, double value) {
  store_.set_initial(detail::Access::key(series), value);
}

HEADRACE_INLINE Scalar Model::vary_initial(Variable variable, Initial kind) {
  return Scalar{{store_.vary_initial(
      detail::Access::key(variable),
      kind == Initial::chosen ? detail::Start::chosen : detail::Start::handed_on)}};
}

HEADRACE_INLINE void Model::bind_inputs(AnySeries series) {
  detail::Quantity& quantity = store_.edit(detail::Access::key(series));
  if (!quantity.is_derived())
    detail::fail("{} has no table or formula for an input to bind. Give a slot.", quantity.name);
  quantity.binds = true;
  store_.edit().bind_inputs = [](const Model& model) { return model.with_inputs_bound(false); };
}

HEADRACE_INLINE void Model::before_linearizing(std::function<void(Model&)> prepare) {
  if (!prepare) detail::fail("before_linearizing: the function is empty. Give one.");
  store_.edit().preparations.push_back(std::move(prepare));
}

HEADRACE_INLINE void Model::assume(Assumption assumption) {
  if (!assumption.check)
    detail::fail("{}: the assumption has no check. Give one.", assumption.name);
  if (!assumption.lp_rows.empty() && std::ssize(assumption.lp_rows) != timeline().size())
    detail::fail("{}: lp_rows has {} lists. Give one for each step, or none.", assumption.name,
                 assumption.lp_rows.size());
  for (const std::vector<ConstraintHandle>& rows : assumption.lp_rows) {
    for (const ConstraintHandle row : rows)  // throws if it is another model's
      static_cast<void>(store_.data().find_constraint(detail::Access::key(row)));
  }
  store_.edit().check_assumptions = detail::assumption_check();
  store_.edit().assumptions.push_back(std::move(assumption));
}

HEADRACE_INLINE std::shared_ptr<const detail::ModelData> Model::prepared() const {
  const std::shared_ptr<const detail::ModelData> own = store_.share();
  Model copy = *this;
  copy.preparing_ = true;
  for (std::size_t k = 0; !preparing_ && k < own->preparations.size(); ++k)
    own->preparations[k](copy);
  std::shared_ptr<const detail::ModelData> bound = copy.store_.share();
  if (bound->bind_inputs != nullptr) bound = bound->bind_inputs(copy);
  if (bound->operators.rewrite == nullptr) return bound;
  const std::shared_ptr<detail::ModelData> rewritten = std::make_shared<detail::ModelData>(*bound);
  bound->operators.rewrite(*rewritten);
  return rewritten;
}

HEADRACE_INLINE std::shared_ptr<const detail::ModelData> Model::with_inputs_bound(bool keep) const {
  const detail::ModelData& data = store_.data();
  Model copy = *this;
  for (int q = 0; q < data.size(); ++q) {
    const detail::Quantity& quantity = data.quantities[q];
    if (!quantity.binds || quantity.inputs.empty()) continue;
    AnySeries series{detail::Key{q, quantity.stamp}};
    if (keep) {
      detail::Quantity twin = quantity;
      twin.name += ".formula";
      series = AnySeries{copy.store_.add(std::move(twin))};
    }
    copy.clear_input(series);
    for (const int t : steps()) {
      if (detail::is_known(quantity.input(t)))
        copy.require(series[t] == quantity.input(t), quantity.name + ".input");
    }
  }
  return copy.store_.share();
}

HEADRACE_INLINE Interval Model::bounds(Term<Linear> variable) const {
  const detail::ModelData& data = store_.data();
  const detail::Cell cell = data.find_step(detail::Access::place(variable));
  if (data[cell].kind != detail::Kind::variable)
    detail::fail("{} is not a decision, so it has no bounds. Use range().", data.name(cell));
  return data[cell].bounds_at(cell.step);
}

HEADRACE_INLINE void Model::set_history(AnySeries series, const std::vector<double>& values) {
  store_.set_history(detail::Access::key(series), values);
}

HEADRACE_INLINE std::string Model::name(AnySeries series) const {
  return store_.data().quantities[store_.data().find(detail::Access::key(series))].name;
}

HEADRACE_INLINE Variable Model::as_variable(AnySeries series) const {
  const detail::Key key = detail::Access::key(series);
  const detail::Quantity& quantity = store_.data().quantities[store_.data().find(key)];
  if (quantity.kind != detail::Kind::variable)
    detail::fail("{} is not a decision. Ask for a variable.", quantity.name);
  return Variable{key};
}

HEADRACE_INLINE std::optional<double> Model::initial(AnySeries series) const {
  const double value =
      detail::earlier_value(store_.data(), store_.data().find(detail::Access::place(series[-1])))
          .value;
  return detail::is_known(value) ? std::optional{value} : std::nullopt;
}

HEADRACE_INLINE Interval Model::range(AnySeries series) const {
  return detail::Ranges{store_.data()}[store_.data().find(detail::Access::key(series))].range;
}

HEADRACE_INLINE LinearModel Model::linearize(const Exact& options) const {
  return detail::linearize_exactly(*this, options);
}

HEADRACE_INLINE std::string Model::explain(Detail detail) const {
  return linearize().explain(detail);
}

HEADRACE_INLINE Simulation Model::simulate(const Schedule& schedule) const {
  return detail::Access::make<Simulation>(with_inputs_bound(true), std::cref(schedule));
}

HEADRACE_INLINE detail::Key Model::add_variable(std::string name, VariableOptions options,
                                                bool scalar) {
  const Interval bounds{options.lower, options.upper};
  detail::check_bounds(name, bounds);
  return store_.add({.name = std::move(name),
                     .unit = std::move(options.unit),
                     .scalar = scalar,
                     .integer = options.integer,
                     .state = options.state,
                     .bounds = bounds},
                    options.initial);
}

HEADRACE_INLINE detail::Key Model::add_expression(std::string name, detail::TermStream formula,
                                                  SeriesOptions options) {
  detail::Store::Transaction transaction{store_};
  detail::Definition definition =
      detail::record_formula(detail::Store::Reading{store_}.data(), name, formula, {});
  std::vector<int> sources = detail::sources_of(store_.data(), definition);
  const detail::Key key = store_.add({.name = std::move(name),
                                      .unit = std::move(options.unit),
                                      .kind = detail::Kind::expression,
                                      .sources = std::move(sources),
                                      .carry = options.carry,
                                      .definition = std::move(definition)},
                                     options.initial);
  transaction.commit();
  return key;
}

HEADRACE_INLINE void Model::add_source(Link link, detail::TermStream source) {
  const detail::Key key = detail::Access::key(link);
  detail::Store::Transaction transaction{store_};
  const detail::Quantity target = store_.edit(key);  // a copy, as the formula may add quantities
  detail::Definition definition = detail::record_formula(detail::Store::Reading{store_}.data(),
                                                         target.name, source, target.definition);
  store_.redefine(key.index, std::move(definition));
  transaction.commit();
}

HEADRACE_INLINE detail::Key Model::add_function(std::string name,
                                                std::shared_ptr<const detail::AnyFunction> function,
                                                Shape shape, const SlotOptions& options,
                                                std::initializer_list<int> arguments) {
  const detail::Key key = store_.add({.name = std::move(name),
                                      .unit = options.unit,
                                      .kind = detail::Kind::function,
                                      .sources = arguments,
                                      .function = std::move(function),
                                      .shape = shape,
                                      .options = options});
  store_.check_slot(key.index, options);
  return key;
}

HEADRACE_INLINE detail::Key Model::add_shared(const std::string& name, const detail::Table& curve,
                                              int total, Variable count,
                                              const SlotOptions& options) {
  const int units = store_.data().find(detail::Access::key(count));
  const Interval bounds = range(count);
  if (!store_.data().quantities[units].integer || bounds.lower < 0 || std::isinf(bounds.upper))
    detail::fail("{}: {} counts its units. Make that an integer with finite bounds, from zero up.",
                 name, this->name(count));
  const detail::Key key =
      add_function(name, std::make_shared<const detail::SharedFunction>(curve.slice(0)),
                   Shape::nonconvex, options, {total, units});
  store_.edit().surfaces = detail::surface_support();
  const AnySeries x{detail::Key{total, store_.data().quantities[total].stamp}};
  const std::string& subject = store_.data().quantities[total].name;
  const std::array labels{subject + ".least", subject + ".most"};
  for (const int t : steps()) {
    require(x[t] >= curve.x_span().lower * count[t], labels[0]);
    require(x[t] <= curve.x_span().upper * count[t], labels[1]);
  }
  return key;
}

HEADRACE_INLINE void Model::set_objective(detail::TermStream objective, lp::Sense sense) {
  detail::Store::Transaction transaction{store_};
  detail::Definition sum;
  detail::allow_room(store_.data().cells, sum.terms);
  {
    const detail::Store::Reading reading{store_};
    detail::Recorder recorder{reading.data(), sum.terms,
                              sense == lp::Sense::maximize ? Pressure::up : Pressure::down};
    objective(0, recorder);
    sum.close(recorder.finish([] { return "the objective"; }));
  }
  transaction.commit();
  store_.set_objective(std::move(sum), sense);
}

HEADRACE_INLINE Solution Model::solve(lp::Session& session) const {
  return solve(session, LinearizeOnce{});
}

HEADRACE_INLINE Bracket Model::bracket(lp::Session& session) const {
  return solve(session, detail::Bracketing{});
}

HEADRACE_INLINE Diagnosis Model::diagnose(lp::Session& session) const {
  return solve(session, detail::Diagnosing{});
}

}  // namespace headrace
