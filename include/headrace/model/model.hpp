/// A plan in its true, nonlinear terms.
///
///     hr::Model model{hr::Timeline{24, 1h}};
///     auto release = model.variable("release", {.lower = 0, .upper = 30});
///     auto power = model.slot("power", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}}, release);
///     model.require(hr::sum(model.steps(), [&](int t) { return release[t]; }) <= 400);
///     model.maximize(hr::sum(model.steps(), [&](int t) { return price[t] * power[t]; }));
///     const hr::Solution solution = model.solve(hr::Clp{});
///
/// The model keeps what the user wrote, and linearizes only when asked. So bounds, inputs and
/// initial values can change after the constraints that use them were stated.
///
/// A call that throws leaves the model as it was. Const members are safe on several threads at
/// once.
#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/expr/comparison.hpp>
#include <headrace/lp/session.hpp>
#include <headrace/model/arguments.hpp>
#include <headrace/model/detail/diagnosis/diagnoser.hpp>
#include <headrace/model/detail/modes/refiner.hpp>
#include <headrace/model/detail/storage/store.hpp>
#include <headrace/model/exact.hpp>
#include <headrace/model/guarantee.hpp>
#include <headrace/model/inspection.hpp>
#include <headrace/model/linear_model.hpp>
#include <headrace/model/simulation.hpp>
#include <headrace/model/solution.hpp>
#include <headrace/table/surface.hpp>

namespace headrace {

class Model {
 public:
  explicit Model(Timeline timeline) : store_{std::move(timeline)} {}

  [[nodiscard]] const Timeline& timeline() const { return store_.data().timeline; }

  /// The steps from `first` to the end.
  [[nodiscard]] Steps steps(int first = 0) const { return timeline().steps(first); }

  // Making variables and slots

  /// A decision at each step. It has no bounds but those given.
  Variable variable(std::string name, VariableOptions options = {}) {
    return Variable{add_variable(std::move(name), std::move(options), false)};
  }

  /// One decision for the whole plan.
  Scalar scalar(std::string name, VariableOptions options = {}) {
    if (options.initial) detail::fail("{}: a scalar has no step -1. Leave `.initial` out.", name);
    return Scalar{{add_variable(std::move(name), std::move(options), true)}};
  }

  /// A known value for each step.
  Input input(std::string name, std::vector<double> values, SeriesOptions options = {}) {
    detail::check_series(name, values, timeline().size());
    return Input{store_.add({.name = std::move(name),
                             .unit = std::move(options.unit),
                             .kind = detail::Kind::input,
                             .inputs = std::move(values)},
                            options.initial)};
  }

  /// A name for a formula of the step. The formula runs now, once for each step.
  template <Source S>
  Series<SourceTag<S>> expression(std::string name, const S& formula, SeriesOptions options = {}) {
    detail::Definition definition = record_formula(name, formula, {});
    std::vector<int> sources = detail::sources_of(store_.data(), definition);
    return Series<SourceTag<S>>{store_.add({.name = std::move(name),
                                            .unit = std::move(options.unit),
                                            .kind = detail::Kind::expression,
                                            .sources = std::move(sources),
                                            .definition = std::move(definition)},
                                           options.initial)};
  }

  /// A series that can be used now and connected later, such as a reservoir's inflow.
  Link link(std::string name, SeriesOptions options = {}) {
    return Link{store_.add(
        {.name = std::move(name), .unit = std::move(options.unit), .kind = detail::Kind::link},
        options.initial)};
  }

  /// Adds a source to a link. A formula may name the link's own earlier steps.
  template <Source S>
  void connect(Link link, const S& source) {
    const detail::Quantity& target = store_.edit(link.key());
    store_.redefine(link.key().index, record_formula(target.name, source, target.definition));
  }

  /// A curve of `x`. Throws unless the curve has its shape wherever `x` can be.
  template <Convexity Tag, Source X>
  Slot<AppliedTag<Tag, SourceTag<X>>> slot(std::string name, const Curve<Tag>& curve, const X& x,
                                           const SlotOptions& options = {}) {
    return Slot<AppliedTag<Tag, SourceTag<X>>>{
        add_slot(std::move(name), curve.data(), Tag::shape, options, x)};
  }

  /// A surface of `x` and `z`. Throws unless it has its shape in x wherever the two can be.
  template <Convexity Tag, Source X, Source Z>
  Slot<AppliedTag<Tag, SourceTag<X>>> slot(std::string name, const Surface<Tag>& surface,
                                           const X& x, const Z& z,
                                           const SlotOptions& options = {}) {
    return Slot<AppliedTag<Tag, SourceTag<X>>>{
        add_slot(std::move(name), surface.data(), Tag::shape, options, x, z)};
  }

  // Constraints and the objective

  /// States a constraint. The label names it in files and messages, with its step: "balance[12]".
  template <Expression E, Pressure Push>
  ConstraintHandle require(const Constraint<E, Push>& constraint, std::string_view label = {}) {
    detail::assert_can_work<E, Push>();
    const detail::Store::Reading reading{store_};
    const detail::ModelData& data = reading.data();
    const Interval bounds = constraint.bounds;
    detail::Recorder recorder{data, store_.draft(), detail::pressure_of(bounds)};
    const auto owner = [&] {
      return label.empty() ? fmt::format("constraint {}", data.constraints.size())
                           : std::string{label};
    };
    const double constant = recorder.read(constraint.expression, owner);
    if (!(bounds.lower < infinity)) [[unlikely]]
      recorder.refuse_number(owner(), "bound", bounds.lower);
    if (!(bounds.upper > -infinity)) [[unlikely]]
      recorder.refuse_number(owner(), "bound", bounds.upper);
    return {store_.add_constraint({bounds.lower - constant, bounds.upper - constant}, label)};
  }

  /// Sets the objective, in place of any earlier one.
  template <Operand E>
  void maximize(const E& objective) {
    detail::assert_can_work<NodeOf<E>, Pressure::up>();
    set_objective(detail::to_node(objective), lp::Sense::maximize);
  }

  /// Sets the objective, in place of any earlier one.
  template <Operand E>
  void minimize(const E& objective) {
    detail::assert_can_work<NodeOf<E>, Pressure::down>();
    set_objective(detail::to_node(objective), lp::Sense::minimize);
  }

  // Changing what is known

  /// Replaces the bounds of a variable at one step, or of a scalar.
  void set_bounds(Term<Linear> variable, Interval bounds) {
    store_.set_bounds(store_.find_step(variable.place), bounds);
  }

  /// Replaces the bounds of a variable at every step.
  void set_bounds(Variable variable, Interval bounds) { store_.set_bounds(variable.key(), bounds); }

  /// Makes any variable or slot a known value at one step. That overrides its table or formula.
  template <Curvature Tag>
  void set_input(const Term<Tag>& term, double value) {
    store_.set_input(store_.find_step(term.place), value);
  }

  /// The same for every step.
  void set_input(AnySeries series, std::vector<double> values) {
    detail::Quantity& quantity = store_.edit(series.key());
    detail::check_series(quantity.name, values, timeline().size());
    quantity.inputs = std::move(values);
  }

  /// Undoes `set_input` on a variable or a slot.
  void clear_input(AnySeries series) { store_.clear_input(series.key()); }

  /// Sets the value at step -1.
  void set_initial(AnySeries series, double value) { store_.set_initial(series.key(), value); }

  /// Makes a variable's value at step -1 a decision, within the variable's bounds.
  Scalar vary_initial(Variable variable) { return Scalar{{store_.vary_initial(variable.key())}}; }

  /// Sets the values before the first step, in the order of time: the last is that of step -1.
  void set_history(AnySeries series, const std::vector<double>& values) {
    store_.set_history(series.key(), values);
  }

  /// Replaces all of a table slot's options.
  template <Curvature Tag>
  void set_options(Slot<Tag> slot, SlotOptions options) {
    const int index = store_.data().find(slot.key());
    store_.check_slot(index, options);
    detail::Quantity& quantity = store_.edit(index);
    quantity.unit = options.unit;
    quantity.options = std::move(options);
  }

  /// Runs `changes`, and takes back all that it did to the model if it throws.
  template <std::invocable Changes>
  void atomically(const Changes& changes) {
    detail::Store::Transaction transaction{store_};
    changes();
    transaction.commit();
  }

  // Asking

  [[nodiscard]] std::string name(AnySeries series) const {
    return store_.data().quantities[store_.data().find(series.key())].name;
  }

  /// The value at step -1, if the series has one or can derive it.
  [[nodiscard]] std::optional<double> initial(AnySeries series) const {
    const double value =
        detail::earlier_value(store_.data(), store_.data().find(series[-1].place)).value;
    return detail::is_known(value) ? std::optional{value} : std::nullopt;
  }

  /// The values that a series can take, at any step, by the bounds of the variables alone.
  [[nodiscard]] Interval range(AnySeries series) const {
    return detail::Ranges{store_.data()}[store_.data().find(series.key())].range;
  }

  /// The range, step and wording of each expression. It reads the whole model, so ask for many at
  /// once.
  [[nodiscard]] std::vector<Inspection> inspect(const std::vector<DynamicSum>& expressions) const {
    return detail::inspect(*analyse(), expressions);
  }

  /// The LP that `solve` would hand to a solver, before scaling.
  [[nodiscard]] LinearModel linearize() const {
    return LinearModel{detail::Lowering::run(analyse())};
  }

  /// The first, and for curves the only, problem that an exact solve would hand to it.
  [[nodiscard]] LinearModel linearize(const Exact& options) const {
    return LinearModel{detail::Lowering::run(
        analyse(), std::make_shared<detail::ExactForms>(store_.data(), options.encoding))};
  }

  /// What becomes of each use of a table, and why.
  [[nodiscard]] std::string explain(Detail detail = Detail::full) const {
    return linearize().explain(detail);
  }

  /// Linearizes once, and solves.
  template <Solver S>
  [[nodiscard]] Solution solve(S solver) const {
    lp::Session session{std::move(solver)};
    return solve(session);
  }

  /// Linearizes and solves again and again, until the tables agree with the LP.
  template <Solver S>
  [[nodiscard]] Solution solve(S solver, const Refine& options) const {
    lp::Session session{std::move(solver)};
    return solve(session, options);
  }

  /// Solves on the true tables, with binaries where order matters.
  template <Solver S>
  [[nodiscard]] Solution solve(S solver, const Exact& options) const {
    static_assert(
        IntegerSolver<std::unwrap_reference_t<S>>,
        "Exact may need binaries, and this solver has none: use hr::Cbc, hr::Highs or hr::Glpk.");
    lp::Session session{std::move(solver)};
    return solve(session, options);
  }

  /// Linearizes once, with every form on the safe side of its table.
  template <Solver S>
  [[nodiscard]] Solution solve(S solver, Conservative /*option*/) const {
    lp::Session session{std::move(solver)};
    return solve_one_sided(session, detail::Side::inner);
  }

  /// Solves conservatively and with every form on the other side, and so encloses the true optimum.
  template <Solver S>
  [[nodiscard]] Bracket bracket(S solver) const {
    lp::Session session{std::move(solver)};
    const Solution conservative = solve_one_sided(session, detail::Side::inner);
    return detail::make_bracket(conservative, solve_one_sided(session, detail::Side::outer));
  }

  /// Replays a schedule, or a solution's, through the true tables. States, and variables that the
  /// schedule leaves out, are worked out from their equations.
  [[nodiscard]] Simulation simulate(const Schedule& schedule) const {
    return {store_.share(), schedule};
  }

  /// Says why the model has no optimum, and what would give it one.
  template <Solver S>
  [[nodiscard]] Diagnosis diagnose(S solver) const {
    lp::Session session{std::move(solver)};
    return diagnose(session);
  }

  [[nodiscard]] Diagnosis diagnose(lp::Session& session) const {
    return detail::Diagnoser{store_.share(), session}.run();
  }

  /// Given a session, a solve starts from the basis that the last one left in it.
  [[nodiscard]] Solution solve(lp::Session& session) const {
    return Solution{detail::solve_lowered(session, detail::Lowering::run(analyse()))};
  }

  [[nodiscard]] Solution solve(lp::Session& session, const Refine& options) const {
    return Solution{detail::refine(analyse(), session, options)};
  }

  [[nodiscard]] Solution solve(lp::Session& session, const Exact& options) const {
    return Solution{detail::solve_exactly(analyse(), session, options)};
  }

 private:
  [[nodiscard]] std::shared_ptr<const detail::Analysis> analyse() const {
    return std::make_shared<const detail::Analysis>(store_.share());
  }

  [[nodiscard]] Solution solve_one_sided(lp::Session& session, detail::Side side) const {
    const auto form_source = std::make_shared<detail::OneSidedForms>(store_.data(), side);
    return Solution{detail::solve_lowered(session, detail::Lowering::run(analyse(), form_source))};
  }

  detail::Key add_variable(std::string name, VariableOptions options, bool scalar) {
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

  template <Source S>
  detail::Definition record_formula(std::string_view name, const S& source,
                                    const detail::Definition& before) {
    const detail::Store::Reading reading{store_};
    return detail::record_formula(
        reading.data(), name, [&](int t) { return detail::source_at(source, t); }, before);
  }

  /// A formula that is a table's argument gets a slot of its own.
  template <Source S>
  int argument(const std::string& name, const S& source) {
    if constexpr (SeriesHandle<S>) {
      return store_.data().find(source.key());
    } else {
      return expression(name, source).key().index;
    }
  }

  template <Source... Arguments>
  detail::Key add_slot(std::string name, std::shared_ptr<const detail::Table> table, Shape shape,
                       const SlotOptions& options, const Arguments&... arguments) {
    detail::Store::Transaction transaction{store_};
    std::vector<int> sources;
    (sources.push_back(argument(name + (sources.empty() ? ".x" : ".z"), arguments)), ...);
    const detail::Key key = store_.add({.name = std::move(name),
                                        .unit = options.unit,
                                        .kind = detail::Kind::table,
                                        .sources = std::move(sources),
                                        .table = std::move(table),
                                        .shape = shape,
                                        .options = options});
    store_.check_slot(key.index, options);
    transaction.commit();
    return key;
  }

  template <Expression E>
  void set_objective(const E& expression, lp::Sense sense) {
    detail::Definition objective;
    detail::allow_room(store_.data().cells, objective.terms);
    {
      const detail::Store::Reading reading{store_};
      detail::Recorder recorder{reading.data(), objective.terms,
                                sense == lp::Sense::maximize ? Pressure::up : Pressure::down};
      objective.close(recorder.read(expression, [] { return "the objective"; }));
    }
    store_.set_objective(std::move(objective), sense);
  }

  detail::Store store_;
};

}  // namespace headrace
