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

#include <concepts>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <headrace/expr/comparison.hpp>
#include <headrace/expr/nonlinear.hpp>
#include <headrace/linearize/line.hpp>
#include <headrace/linearize/methods.hpp>
#include <headrace/linearize/piecewise.hpp>
#include <headrace/linearize/strategy.hpp>
#include <headrace/lp/session.hpp>
#include <headrace/model/arguments.hpp>
#include <headrace/model/audit.hpp>
#include <headrace/model/detail/modes/shorthands.hpp>
#include <headrace/model/detail/storage/store.hpp>
#include <headrace/model/diagnosis.hpp>
#include <headrace/model/exact.hpp>
#include <headrace/model/guarantee.hpp>
#include <headrace/model/inspection.hpp>
#include <headrace/model/linear_model.hpp>
#include <headrace/model/mode.hpp>
#include <headrace/model/refine.hpp>
#include <headrace/model/simulation.hpp>
#include <headrace/model/solution.hpp>
#include <headrace/table/smooth.hpp>
#include <headrace/table/surface.hpp>

namespace headrace {

class Model : public detail::SolveShorthands<Model> {
 public:
  explicit Model(Timeline timeline) : store_{std::move(timeline)} {}

  [[nodiscard]] const Timeline& timeline() const { return store_.data().timeline; }

  /// The steps from `first` to the end.
  [[nodiscard]] Steps steps(int first = 0) const { return timeline().steps(first); }

  // Making variables and slots

  /// A decision at each step. It has no bounds but those given.
  Variable variable(std::string name, VariableOptions options = {});

  /// One decision for the whole plan.
  Scalar scalar(std::string name, VariableOptions options = {});

  /// A known value for each step.
  Input input(std::string name, std::vector<double> values, SeriesOptions options = {});

  /// A name for a formula of the step. The formula runs now, once for each step.
  template <Source S>
  Series<SourceTag<S>> expression(std::string name, const S& formula, SeriesOptions options = {}) {
    return Series<SourceTag<S>>{
        add_expression(std::move(name), stream_of(formula), std::move(options))};
  }

  /// A series that can be used now and connected later, such as a reservoir's inflow.
  Link link(std::string name, SeriesOptions options = {});

  /// Adds a source to a link. A formula may name the link's own earlier steps.
  template <Source S>
  void connect(Link link, const S& source) {
    add_source(link, stream_of(source));
  }

  /// A curve of `x`. Throws unless the curve has its shape wherever `x` can be.
  template <Convexity Tag, Source X>
  Slot<AppliedTag<Tag, SourceTag<X>>> slot(std::string name, const Curve<Tag>& curve, const X& x,
                                           const SlotOptions& options = {}) {
    return make_slot<Tag>(std::move(name), detail::Access::table(curve), options, x);
  }

  /// A surface of `x` and `z`. Throws unless it has its shape in x wherever the two can be.
  template <Convexity Tag, Source X, Source Z>
  Slot<AppliedTag<Tag, SourceTag<X>>> slot(std::string name, const Surface<Tag>& surface,
                                           const X& x, const Z& z,
                                           const SlotOptions& options = {}) {
    return make_slot<Tag>(std::move(name), detail::Access::table(surface), options, x, z);
  }

  /// A smooth function of `x`, such as a `SmoothCurve`.
  /// @throws Error if samples show that its tag or its derivative is false, or it throws or gives
  /// NaN.
  template <detail::SmoothCurveLike F, Source X>
  Slot<AppliedTag<CurvatureOf<F>, SourceTag<X>>> slot(const std::string& name, const F& function,
                                                      const X& x, const SlotOptions& options = {}) {
    return make_slot<CurvatureOf<F>>(name, detail::function_of(name, function), options, x);
  }

  /// A smooth function of `x` and `z`, such as a `SmoothSurface`, with the same errors.
  template <detail::SmoothSurfaceLike F, Source X, Source Z>
  Slot<AppliedTag<CurvatureOf<F>, SourceTag<X>>> slot(const std::string& name, const F& function,
                                                      const X& x, const Z& z,
                                                      const SlotOptions& options = {}) {
    return make_slot<CurvatureOf<F>>(name, detail::function_of(name, function), options, x, z);
  }

  /// A function of `x` that takes its methods from a list. A use whose types show a pressure that
  /// the list does not serve will not compile.
  template <CurveLike F, Source X, ListedMethod M, ListedMethod... Ms>
  detail::SlotWith<F, SourceTag<X>, M, Ms...> slot(const std::string& name, const F& function,
                                                   const X& x, const Methods<M, Ms...>& methods,
                                                   SlotOptions options = {}) {
    options.methods = methods;
    return detail::SlotWith<F, SourceTag<X>, M, Ms...>{
        detail::Access::key(slot(name, function, x, options))};
  }

  /// The same for a function of `x` and `z`.
  template <SurfaceLike F, Source X, Source Z, ListedMethod M, ListedMethod... Ms>
  detail::SlotWith<F, SourceTag<X>, M, Ms...> slot(const std::string& name, const F& function,
                                                   const X& x, const Z& z,
                                                   const Methods<M, Ms...>& methods,
                                                   SlotOptions options = {}) {
    options.methods = methods;
    return detail::SlotWith<F, SourceTag<X>, M, Ms...>{
        detail::Access::key(slot(name, function, x, z, options))};
  }

  /// What `count` like units give if they share `total` equally, and each follows `curve`: count *
  /// curve(total / count), or zero with no units. It also requires each unit's share to lie within
  /// the curve's span.
  /// @throws Error unless `count` is an integer variable with finite bounds, from zero up.
  template <Convexity Tag, Source X>
  Slot<Undecided> shared_slot(const std::string& name, const Curve<Tag>& curve, const X& total,
                              Variable count, const SlotOptions& options = {}) {
    detail::Store::Transaction transaction{store_};
    const detail::Key key = add_shared(name, *detail::Access::table(curve),
                                       argument(name, ".x", total), count, options);
    transaction.commit();
    return Slot<Undecided>{key};
  }

  // Constraints and the objective

  /// States a constraint. The label names it in files and messages, with its step: "balance[12]".
  template <Expression E, Pressure Push>
  ConstraintHandle require(const Constraint<E, Push>& constraint, std::string_view label = {}) {
    assert_can_work<E, Push>();
    if constexpr (detail::has_operations<E>) {
      detail::Store::Transaction transaction{store_};
      const ConstraintHandle handle = add_constraint(constraint, label);
      transaction.commit();
      return handle;
    } else {
      return add_constraint(constraint, label);
    }
  }

  /// Sets the objective, in place of any earlier one.
  template <Operand E>
  void maximize(const E& objective) {
    detail::assert_objective_can_work<NodeOf<E>, Pressure::up>();
    set_objective(stream_of_sum(objective), lp::Sense::maximize);
  }

  /// Sets the objective, in place of any earlier one.
  template <Operand E>
  void minimize(const E& objective) {
    detail::assert_objective_can_work<NodeOf<E>, Pressure::down>();
    set_objective(stream_of_sum(objective), lp::Sense::minimize);
  }

  // Changing what is known

  /// Replaces the bounds of a variable at one step, or of a scalar.
  void set_bounds(Term<Linear> variable, Interval bounds);

  /// Replaces the bounds of a variable at every step.
  void set_bounds(Variable variable, Interval bounds);

  /// Makes any variable or slot a known value at one step. That overrides its table or formula,
  /// unless `bind_inputs` was called for it.
  template <Curvature Tag>
  void set_input(const Term<Tag>& term, double value) {
    store_.set_input(store_.data().find_step(detail::Access::place(term)), value);
  }

  /// The same for every step.
  void set_input(AnySeries series, std::vector<double> values);

  /// Undoes `set_input` on a variable or a slot.
  void clear_input(AnySeries series) { store_.clear_input(detail::Access::key(series)); }

  /// Sets the value at step -1.
  void set_initial(AnySeries series, double value);

  /// Makes a variable's value at step -1 a decision, and with it each slot that is made of that. It
  /// may lie within the variable's bounds, or between those and its given initial value. It follows
  /// later changes to both, until it gets bounds of its own.
  /// @throws Error if the variable has no initial value, or that varies already.
  Scalar vary_initial(Variable variable, Initial kind = Initial::chosen);

  /// Sets the values before the first step, in the order of time: the last is that of step -1.
  void set_history(AnySeries series, const std::vector<double>& values);

  /// The same for a flow of which only the last `span` before the plan counts, as in a reach.
  /// `continue_from` then takes the oldest value from no further back, so that no volume is lost.
  /// @throws Error if `span` is negative or NaN.
  void set_history(AnySeries series, const std::vector<double>& values, Timeline::Duration span);

  /// Sets the history of a series that counts events at the beginning of a step, such as starts,
  /// from how long `ago` each happened. There is a value for each of `ages`, the oldest first: the
  /// number of events that are younger than it, and not than the next. `continue_from` keeps the
  /// events' times.
  /// @throws Error unless the ages fall and stay above zero, and no time is negative or NaN.
  void set_events(AnySeries series, const std::vector<Timeline::Duration>& ago,
                  const std::vector<Timeline::Duration>& ages);

  /// Makes this plan begin where another has come to at the end of `step`. Each series with an
  /// initial value or a history takes that from the other's series of the same name, and refinement
  /// starts from its later steps. Returns the names of those that the other does not have, which
  /// keep their own.
  /// @throws Error if the step is outside the other's timeline, that has no values, or no name
  /// matches.
  std::vector<std::string> continue_from(const Solution& earlier, int step);

  /// The same from a simulation, whose states are true where a solution's are only as good as its
  /// LP.
  std::vector<std::string> continue_from(const Simulation& earlier, int step);

  /// Replaces all of a slot's options. It keeps its list of methods, unless they hold another.
  template <Curvature Tag>
  void set_options(Slot<Tag> slot, SlotOptions options) {
    store_.set_options(detail::Access::key(slot), std::move(options));
  }

  /// From now on an input on this slot does not override its table or formula, but requires that to
  /// take the value. A simulation takes the input, and reports a broken limit if the two differ. An
  /// initial value of such a curve sets that of its argument.
  /// @throws Error if the series is no slot, formula or link of this model.
  void bind_inputs(AnySeries series);

  /// Has `prepare` edit a private copy of the model before each linearization, so that a default
  /// can follow later changes. It lives as long as the model and its copies, so it should capture
  /// by value, and it may be called on several threads at once. Simulation does not call it.
  /// @throws Error if the function is empty.
  void before_linearizing(std::function<void(Model&)> prepare);

  /// Adds something for a solution's `message`, a diagnosis and a simulation to report if it does
  /// not hold.
  /// @throws Error if its `check` is empty.
  void assume(Assumption assumption);

  /// Runs `changes`, and takes back all that it did to the model if it throws.
  template <std::invocable Changes>
  void atomically(const Changes& changes) {
    detail::Store::Transaction transaction{store_};
    changes();
    transaction.commit();
  }

  // Asking

  [[nodiscard]] std::string name(AnySeries series) const;

  /// A series as the variable that it is, for code that is given any series.
  /// @throws Error if it is not a decision, or the handle is another model's.
  [[nodiscard]] Variable as_variable(AnySeries series) const;

  /// The value at step -1, if the series has one or can derive it.
  [[nodiscard]] std::optional<double> initial(AnySeries series) const;

  /// Whether a term has an input of its own, or before step 0 an initial value or history of its
  /// own.
  template <Curvature Tag>
  [[nodiscard]] bool is_given(const Term<Tag>& term) const {
    const detail::Cell cell = store_.data().find(detail::Access::place(term));
    const detail::Quantity& quantity = store_.data()[cell];
    return cell.step < 0 ? -cell.step <= std::ssize(quantity.history)
                         : detail::is_known(quantity.input(cell.step));
  }

  /// The bounds of a variable at one step, or of a scalar.
  /// @throws Error if it is not a decision.
  [[nodiscard]] Interval bounds(Term<Linear> variable) const;

  /// The values that a series can take, at any step, by the bounds of the variables alone.
  [[nodiscard]] Interval range(AnySeries series) const;

  /// The range, step and wording of each expression. It reads the whole model, so ask for many at
  /// once.
  [[nodiscard]] std::vector<Inspection> inspect(const std::vector<DynamicSum>& expressions) const;

  /// The LP that `solve` would hand to a solver, before scaling.
  [[nodiscard]] LinearModel linearize() const;

  /// The first, and for curves the only, problem that an exact solve would hand to it.
  [[nodiscard]] LinearModel linearize(const Exact& options) const;

  /// What becomes of each use of a table, and why.
  [[nodiscard]] std::string explain(Detail detail = Detail::full) const;

  // Solving

  /// Runs a mode, such as `Refine`, `Exact`, `Conservative` or your own. It starts from the basis
  /// that the session's last solve left.
  /// @throws Error if the model is incomplete, and SolverError if the solver fails.
  template <detail::OwnMode M>
  [[nodiscard]] detail::ModeResult<M> solve(lp::Session& session, const M& mode) const {
    return mode.run(*this, session);
  }

  /// The same in a session of its own. Pass `std::ref(solver)` to lend the solver.
  template <Solver S, detail::OwnMode M>
  [[nodiscard]] detail::ModeResult<M> solve(S solver, const M& mode) const {
    static_assert(!detail::NeedsIntegers<M> || IntegerSolver<std::unwrap_reference_t<S>>,
                  "A mode such as Exact may need binaries, and this solver has none: use hr::Cbc, "
                  "hr::Highs or hr::Glpk.");
    lp::Session session{std::move(solver)};
    return solve<M>(session, mode);
  }

  /// With no mode, it is `LinearizeOnce`.
  [[nodiscard]] Solution solve(lp::Session& session) const;
  template <Solver S>
  [[nodiscard]] Solution solve(S solver) const {
    return solve(std::move(solver), LinearizeOnce{});
  }

  /// The options of a built-in mode can stand in braces alone: `solve(solver, {.starts = 4})`.
  using detail::SolveShorthands<Model>::solve;

  /// Encloses the true optimum. It solves conservatively and with every form on the other side, and
  /// narrows that by a refinement with a proven bound.
  [[nodiscard]] Bracket bracket(lp::Session& session) const;
  template <Solver S>
  [[nodiscard]] Bracket bracket(S solver) const {
    return solve(std::move(solver), detail::Bracketing{});
  }

  /// Says why the model has no optimum, and what would give it one.
  [[nodiscard]] Diagnosis diagnose(lp::Session& session) const;
  template <Solver S>
  [[nodiscard]] Diagnosis diagnose(S solver) const {
    return solve(std::move(solver), detail::Diagnosing{});
  }

  /// The same, with progress. That is worth having where there are integers, as each solve may then
  /// be long.
  [[nodiscard]] Diagnosis diagnose(lp::Session& session, const DiagnosisOptions& options) const {
    return solve(session, detail::Diagnosing{options});
  }

  template <Solver S>
  [[nodiscard]] Diagnosis diagnose(S solver, const DiagnosisOptions& options) const {
    return solve(std::move(solver), detail::Diagnosing{options});
  }

  /// Replays a schedule, or a solution's, through the true tables. States, and variables that the
  /// schedule leaves out, are worked out from their equations.
  [[nodiscard]] Simulation simulate(const Schedule& schedule) const;

 private:
  friend struct detail::Access;

  /// What is to be linearized: the data after its preparations, and with inputs that bind as
  /// constraints.
  [[nodiscard]] std::shared_ptr<const detail::ModelData> prepared() const;
  /// The same without the preparations. A simulation can enforce nothing, so it asks to `keep` each
  /// input, with the constraint on a twin of its slot.
  [[nodiscard]] std::shared_ptr<const detail::ModelData> with_inputs_bound(bool keep) const;

  detail::Key add_variable(std::string name, VariableOptions options, bool scalar);
  detail::Key add_expression(std::string name, detail::TermStream formula, SeriesOptions options);
  detail::Key add_shared(const std::string& name, const detail::Table& curve, int total,
                         Variable count, const SlotOptions& options);
  std::vector<std::string> continue_from(const detail::ModelData& earlier,
                                         const detail::CellValues& values, int step);
  void add_source(Link link, detail::TermStream source);
  void set_objective(detail::TermStream objective, lp::Sense sense);
  detail::Key add_function(std::string name, std::shared_ptr<const detail::AnyFunction> function,
                           Shape shape, const SlotOptions& options,
                           std::initializer_list<int> arguments);

  template <Convexity Tag, Source X, Source... Z>
  Slot<AppliedTag<Tag, SourceTag<X>>> make_slot(std::string name,
                                                std::shared_ptr<const detail::AnyFunction> function,
                                                const SlotOptions& options, const X& x,
                                                const Z&... z) {
    detail::Store::Transaction transaction{store_};
    const std::initializer_list<int> arguments{argument(name, ".x", x), argument(name, ".z", z)...};
    const detail::Key key =
        add_function(std::move(name), std::move(function), Tag::shape, options, arguments);
    if constexpr (sizeof...(Z) > 0) store_.edit().surfaces = detail::surface_support();
    transaction.commit();
    return Slot<AppliedTag<Tag, SourceTag<X>>>{key};
  }

  template <Expression E, Pressure Push>
  ConstraintHandle add_constraint(const Constraint<E, Push>& constraint, std::string_view label) {
    const detail::Store::Reading reading{store_};
    detail::Recorder recorder{reading.data(), store_.draft(),
                              detail::pressure_of(constraint.bounds)};
    constraint.expression.visit(1, recorder);
    return ConstraintHandle{
        store_.add_constraint(recorder, constraint.bounds.lower, constraint.bounds.upper, label)};
  }

  template <Source S>
  [[nodiscard]] static auto stream_of(const S& source) {
    return [&source](int step, detail::Recorder& recorder) {
      const detail::InFormula inside;
      detail::to_node(detail::source_at(source, step)).visit(1, recorder);
    };
  }

  template <Operand E>
  [[nodiscard]] static auto stream_of_sum(const E& operand) {
    return [node = detail::to_node(operand)](int /*step*/, detail::Recorder& recorder) {
      node.visit(1, recorder);
    };
  }

  /// The quantity that is a table's x or z. A formula gets a slot of its own.
  template <Source S>
  int argument(const std::string& slot, const char* axis, const S& source) {
    if constexpr (SeriesHandle<S>) {
      return store_.data().find(detail::Access::key(source));
    } else {
      return add_expression(slot + axis, stream_of(source), {}).index;
    }
  }

  detail::Store store_;
  bool preparing_ = false;  ///< it is the copy that the preparations get
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/diagnosis/diagnose.ipp>
#include <headrace/model/detail/lowering/linearize.ipp>
#include <headrace/model/detail/modes/exact.ipp>
#include <headrace/model/detail/modes/guarantee.ipp>
#include <headrace/model/detail/modes/once.ipp>
#include <headrace/model/detail/modes/refine.ipp>
#include <headrace/model/detail/results/continuation.ipp>
#include <headrace/model/detail/storage/model.ipp>
#endif
