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

/// The variables, tables, constraints and objective of a plan over a timeline.
///
/// A copy is independent, and accepts the handles made before it was copied. Every member that
/// takes a handle throws `Error` if that is empty or another model's. A call that throws leaves the
/// model as it was. Const members are safe on several threads at once.
class Model : public detail::SolveShorthands<Model> {
 public:
  /// Makes an empty model over the steps of `timeline`. Its objective is to minimize zero.
  explicit Model(Timeline timeline) : store_{std::move(timeline)} {}

  /// The model's steps. The reference lasts until the model is destroyed, or is assigned a model
  /// that is no copy of it. If the model is moved, the reference goes with it.
  [[nodiscard]] const Timeline& timeline() const { return store_.timeline(); }

  /// The steps from `first` to the end.
  [[nodiscard]] Steps steps(int first = 0) const { return timeline().steps(first); }

  // Making variables and slots

  /// Adds a decision for each step. It has no bounds but those given, so it may be negative.
  /// @throws Error if a bound is NaN or infinite on the wrong side, or the initial value is not
  /// finite.
  Variable variable(std::string name, VariableOptions options = {});

  /// Adds one decision for the whole plan.
  /// @throws Error if a bound is NaN or infinite on the wrong side, or an initial value is given.
  Scalar scalar(std::string name, VariableOptions options = {});

  /// Adds a series of known values, which `set_input` can change later.
  /// @throws Error unless there is one finite value for each step, and any initial value is finite.
  Input input(std::string name, std::vector<double> values, SeriesOptions options = {});

  /// Gives a name to a formula of the step. The formula is called now, once for each step, and is
  /// not kept.
  /// @throws Error if it gives a number that is not finite, or names a step that has no value.
  template <Source S>
  Series<SourceTag<S>> expression(std::string name, const S& formula, SeriesOptions options = {}) {
    return Series<SourceTag<S>>{
        add_expression(std::move(name), stream_of(formula), std::move(options))};
  }

  /// Adds a series that can be used now and connected later, such as a reservoir's inflow. If it is
  /// used, it must be connected before the model is solved.
  Link link(std::string name, SeriesOptions options = {});

  /// Adds a series or a formula to what a link sums. A formula is called now, once for each step,
  /// and may name the link's own earlier steps.
  /// @throws Error if the link would depend on itself within one step, or as `expression` does.
  template <Source S>
  void connect(Link link, const S& source) {
    add_source(link, stream_of(source));
  }

  /// Adds a slot whose value at each step is a curve of `x`, which is a series or a formula.
  /// @throws Error unless the curve has its tag's shape over the operating range, and the options
  /// are valid.
  template <Convexity Tag, Source X>
  Slot<AppliedTag<Tag, SourceTag<X>>> slot(std::string name, const Curve<Tag>& curve, const X& x,
                                           const SlotOptions& options = {}) {
    return make_slot<Tag>(std::move(name), detail::Access::table(curve), options, x);
  }

  /// Adds a slot whose value at each step is a surface of `x` and `z`.
  /// @throws Error unless the surface has its tag's shape in x over the operating range, and the
  /// options are valid.
  template <Convexity Tag, Source X, Source Z>
  Slot<AppliedTag<Tag, SourceTag<X>>> slot(std::string name, const Surface<Tag>& surface,
                                           const X& x, const Z& z,
                                           const SlotOptions& options = {}) {
    return make_slot<Tag>(std::move(name), detail::Access::table(surface), options, x, z);
  }

  /// Adds a slot of a smooth function of `x`, such as a `SmoothCurve`. The model keeps a copy of
  /// it.
  /// @throws Error if samples show that its tag or its derivative is false, or it throws or gives
  /// NaN.
  template <detail::SmoothCurveLike F, Source X>
  Slot<AppliedTag<CurvatureOf<F>, SourceTag<X>>> slot(const std::string& name, const F& function,
                                                      const X& x, const SlotOptions& options = {}) {
    return make_slot<CurvatureOf<F>>(name, detail::function_of(name, function), options, x);
  }

  /// Adds a slot of a smooth function of `x` and `z`, such as a `SmoothSurface`. The model keeps a
  /// copy of it.
  /// @throws Error if samples show that its tag or a derivative is false, or it throws or gives
  /// NaN.
  template <detail::SmoothSurfaceLike F, Source X, Source Z>
  Slot<AppliedTag<CurvatureOf<F>, SourceTag<X>>> slot(const std::string& name, const F& function,
                                                      const X& x, const Z& z,
                                                      const SlotOptions& options = {}) {
    return make_slot<CurvatureOf<F>>(name, detail::function_of(name, function), options, x, z);
  }

  /// Adds a slot of a table or a function of `x` that takes its methods from a list. A use whose
  /// types show a pressure that the list does not serve will not compile. It throws as the forms
  /// without a list do.
  template <CurveLike F, Source X, ListedMethod M, ListedMethod... Ms>
  detail::SlotWith<F, SourceTag<X>, M, Ms...> slot(const std::string& name, const F& function,
                                                   const X& x, const Methods<M, Ms...>& methods,
                                                   SlotOptions options = {}) {
    options.methods = methods;
    return detail::SlotWith<F, SourceTag<X>, M, Ms...>{
        detail::Access::key(slot(name, function, x, options))};
  }

  /// Adds a slot of a table or a function of `x` and `z` that takes its methods from a list, under
  /// the same rules.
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
  /// @throws Error if a coefficient or a bound is not a valid number, a term's step has no value,
  /// or `piecewise()` is forced where the pieces would fill out of order.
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

  /// Sets the objective to be maximized, in place of any earlier objective. It is read now.
  /// @throws Error if it has a term or a number that `require` would refuse.
  template <Operand E>
  void maximize(const E& objective) {
    detail::assert_objective_can_work<NodeOf<E>, Pressure::up>();
    set_objective(stream_of_sum(objective), lp::Sense::maximize);
  }

  /// Sets the objective to be minimized, in place of any earlier objective. It is read now.
  /// @throws Error if it has a term or a number that `require` would refuse.
  template <Operand E>
  void minimize(const E& objective) {
    detail::assert_objective_can_work<NodeOf<E>, Pressure::down>();
    set_objective(stream_of_sum(objective), lp::Sense::minimize);
  }

  // Changing what is known

  /// Replaces the bounds of a variable at one step, or of a scalar. Crossed bounds are accepted,
  /// and make the model infeasible.
  /// @throws Error if the term is not a decision, its step is outside the timeline, or a bound is
  /// NaN or infinite on the wrong side.
  void set_bounds(Term<Linear> variable, Interval bounds);

  /// Replaces the bounds of a variable at every step, including any that were set for single steps.
  /// @throws Error if a bound is NaN or infinite on the wrong side.
  void set_bounds(Variable variable, Interval bounds);

  /// Makes any variable or slot a known value at one step. That overrides its table or formula,
  /// unless `bind_inputs` was called for it.
  /// @throws Error if `value` is not finite, or the step is outside the timeline.
  template <Curvature Tag>
  void set_input(const Term<Tag>& term, double value) {
    store_.set_input(store_.data().find_step(detail::Access::place(term)), value);
  }

  /// Makes any series a known value at every step, or replaces the values of an input.
  /// @throws Error unless there is one finite value for each step.
  void set_input(AnySeries series, std::vector<double> values);

  /// Undoes `set_input` on a variable or a slot, at every step.
  /// @throws Error if the series was made by `input`, and so has nothing else to be.
  void clear_input(AnySeries series) { store_.clear_input(detail::Access::key(series)); }

  /// Sets the value of `series` at step -1, also for constraints that were stated earlier.
  /// @throws Error if `value` is not finite, or `bind_inputs` was called for a curve that does not
  /// give it at exactly one x.
  void set_initial(AnySeries series, double value);

  /// Makes a variable's value at step -1 a decision, and with it each slot that is made of that. It
  /// may lie within the variable's bounds, or between those and its given initial value. It follows
  /// later changes to both, until it gets bounds of its own.
  /// @throws Error if the variable has no initial value, or that varies already.
  Scalar vary_initial(Variable variable, Initial kind = Initial::chosen);

  /// Replaces the values before the first step. They are in the order of time, so the last is that
  /// of step -1.
  /// @throws Error if a value is one that `set_initial` would refuse.
  void set_history(AnySeries series, const std::vector<double>& values);

  /// Sets the history of a flow of which only the last `span` before the plan counts, as in a
  /// reach. `continue_from` then takes the oldest value from no further back, so that no volume is
  /// lost.
  /// @throws Error if `span` is negative or NaN, or a value is not finite.
  void set_history(AnySeries series, const std::vector<double>& values, Timeline::Duration span);

  /// Sets the history of a series that counts events at the beginning of a step, such as starts.
  ///
  /// `ago` says how long before the plan each event happened. `ages` makes one step of history for
  /// each of its entries, the oldest first. That step counts the events that are younger than its
  /// age and at least as old as the next. `continue_from` keeps the events' times.
  /// @throws Error unless the ages fall and stay above zero, and no time is negative or NaN.
  void set_events(AnySeries series, const std::vector<Timeline::Duration>& ago,
                  const std::vector<Timeline::Duration>& ages);

  /// Makes this plan begin in the state that `earlier` has reached at the end of `step`.
  ///
  /// Each series with an initial value or a history takes it from the true values of the earlier
  /// series of the same name, and refinement starts from the earlier plan's later steps. It returns
  /// the names of such series that `earlier` does not have. Those keep their own values.
  /// @throws Error if `step` is outside the earlier timeline, `earlier` has no values, or no name
  /// matches.
  std::vector<std::string> continue_from(const Solution& earlier, int step);

  /// Continues from a simulation in the same way, with the same errors. Its states are true, where
  /// a solution's are only as good as its LP.
  std::vector<std::string> continue_from(const Simulation& earlier, int step);

  /// Replaces all of a slot's options. It keeps its list of methods, unless `options` has another.
  /// @throws Error if the options are not valid, or the table lacks its shape over the new range.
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
  /// @throws Error if its `check` is empty, or its `lp_rows` are another model's or not by step.
  void assume(Assumption assumption);

  /// Runs `changes`, and takes back all that it did to the model if it throws.
  template <std::invocable Changes>
  void atomically(const Changes& changes) {
    detail::Store::Transaction transaction{store_};
    changes();
    transaction.commit();
  }

  // Asking

  /// The name that the series was made with.
  [[nodiscard]] std::string name(AnySeries series) const;

  /// A series as the variable that it is, for code that is given any series.
  /// @throws Error if it is not a decision, or the handle is another model's.
  [[nodiscard]] Variable as_variable(AnySeries series) const;

  /// The value at step -1, if the series has one or can derive it.
  [[nodiscard]] std::optional<double> initial(AnySeries series) const;

  /// Whether a term has an input of its own, or before step 0 an initial value or history of its
  /// own.
  /// @throws Error if the step lies past the end of the timeline.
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
  /// @throws Error if the model is incomplete, or a use of a table has no method that can work.
  [[nodiscard]] LinearModel linearize() const;

  /// The first problem that an exact solve would hand to a solver. With only curves, there is no
  /// other. Of the options, only `encoding` matters here.
  [[nodiscard]] LinearModel linearize(const Exact& options) const;

  /// Says what becomes of each use of a table, and why. It linearizes the model, and throws as
  /// `linearize` does.
  [[nodiscard]] std::string explain(Detail detail = Detail::full) const;

  // Solving

  /// Runs a mode, such as `Refine`, `Exact`, `Conservative` or your own, and returns what that
  /// does. It starts from the basis that the session's last solve left. An infeasible or unbounded
  /// model is reported in the solution's status.
  /// @throws Error if the model is incomplete.
  /// @throws SolverError if the solver fails.
  template <detail::OwnMode M>
  [[nodiscard]] detail::ModeResult<M> solve(lp::Session& session, const M& mode) const {
    return mode.run(*this, session);
  }

  /// Runs a mode in a session of its own. Pass `std::ref(solver)` to lend the solver. It does not
  /// compile if the mode needs integers and the solver has none.
  template <Solver S, detail::OwnMode M>
  [[nodiscard]] detail::ModeResult<M> solve(S solver, const M& mode) const {
    static_assert(!detail::NeedsIntegers<M> || IntegerSolver<std::unwrap_reference_t<S>>,
                  "A mode such as Exact may need binaries, and this solver has none: use hr::Cbc, "
                  "hr::Highs or hr::Glpk.");
    lp::Session session{std::move(solver)};
    return solve<M>(session, mode);
  }

  /// Linearizes the model once and solves that LP, as the mode `LinearizeOnce` does.
  [[nodiscard]] Solution solve(lp::Session& session) const;
  /// Linearizes the model once and solves that LP, in a session of its own.
  template <Solver S>
  [[nodiscard]] Solution solve(S solver) const {
    return solve(std::move(solver), LinearizeOnce{});
  }

  /// `solve(solver, options)` and `solve(session, options)` also take anything that converts to
  /// `Refine`, `Exact` or `Conservative`, and return that mode's `Solution`. So the options can
  /// stand in braces alone: `solve(solver, {.starts = 4})`.
  using detail::SolveShorthands<Model>::solve;

  /// Encloses the true optimum. It solves conservatively and with every form on the other side, and
  /// narrows that by a refinement with a proven bound.
  [[nodiscard]] Bracket bracket(lp::Session& session) const;
  /// Encloses the true optimum in the same way, in a session of its own.
  template <Solver S>
  [[nodiscard]] Bracket bracket(S solver) const {
    return solve(std::move(solver), detail::Bracketing{});
  }

  /// Says why the model has no optimum, and what would give it one. It may take many solves.
  [[nodiscard]] Diagnosis diagnose(lp::Session& session) const;
  /// Diagnoses the model in a session of its own.
  template <Solver S>
  [[nodiscard]] Diagnosis diagnose(S solver) const {
    return solve(std::move(solver), detail::Diagnosing{});
  }

  /// Diagnoses the model with a callback that can follow or cancel the work. That is worth having
  /// where there are integers, as each solve may then be long.
  [[nodiscard]] Diagnosis diagnose(lp::Session& session, const DiagnosisOptions& options) const {
    return solve(session, detail::Diagnosing{options});
  }

  /// Diagnoses the model with such a callback, in a session of its own.
  template <Solver S>
  [[nodiscard]] Diagnosis diagnose(S solver, const DiagnosisOptions& options) const {
    return solve(std::move(solver), detail::Diagnosing{options});
  }

  /// Replays a schedule, or a solution's, through the true tables. States, and variables that the
  /// schedule leaves out, are worked out from their equations.
  /// @throws Error if the schedule has the wrong number of values or one that is not finite,
  /// changes an input, or leaves out a variable that no equation determines, or if a step's
  /// equations cannot be solved.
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
