/// Any model, such as a cascade of hydro objects, as a system to be made robust.
///
/// Its schedule is simulated on the true tables, so the river is not written twice. Each
/// inequality, bound of a state and end of a table becomes a chance constraint, and each other
/// equality holds in expectation.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include <headrace/model/model.hpp>
#include <headrace/robust/system.hpp>

namespace headrace::robust {

/// What is decided in a model, what is uncertain, and how sure its limits must be.
struct ModelSystemOptions {
  /// Every variable that is no state, each once.
  std::vector<AnySeries> controls{};

  /// Puts the parameters into the copy of the model that it is given, as by `set_input`. It is
  /// required, and may be called from several threads at once.
  std::function<void(Model&, std::span<const double>)> apply{};

  /// The chance with which each side of each chance constraint may be broken, between 0 and 1.
  double alpha = 0.05;
  /// The labels of the constraints that need hold only on average.
  std::vector<std::string> in_expectation{};
};

/// A model as a `Differentiable` system, whose state is a `Simulation`.
class ModelSystem {
 public:
  /// Keeps a copy of the model, and simulates it once to find its limits.
  /// @throws Error if `apply` is missing, a control is no decision or is listed twice, a label of
  /// `in_expectation` is unknown, or the model cannot be simulated.
  ModelSystem(Model model, ModelSystemOptions options);

  /// The controls `x` as a schedule for the model. They are those of the options, one after
  /// another, each for all steps.
  /// @throws Error unless there is a value for each control and step.
  [[nodiscard]] Schedule schedule(std::span<const double> x) const;

  /// The controls' bounds, and the model's limits, each named as `label[step]`.
  [[nodiscard]] const Layout& layout() const { return layout_; }

  /// Applies the parameters `p` to a copy of the model, and simulates `schedule(x)` on that.
  [[nodiscard]] Simulation simulate(std::span<const double> x, std::span<const double> p) const;

  /// The model's objective, negated if it minimizes.
  [[nodiscard]] double objective(const Simulation& run) const { return run.value(objective_); }
  /// The value of the requirement at `index` in `layout()`.
  [[nodiscard]] double constraint(const Simulation& run, int index) const;
  /// The derivative of `objective` by each control.
  [[nodiscard]] std::vector<double> objective_gradient(const Simulation& run) const;

  /// A requirement's derivatives by the controls, without those that are zero.
  [[nodiscard]] std::vector<lp::Entry> constraint_gradient(const Simulation& run, int index) const;

 private:
  Model model_;
  ModelSystemOptions options_;
  std::vector<Term<Linear>> controls_;
  Layout layout_;
  DynamicSum objective_;
  std::vector<DynamicSum> expressions_;
};

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/model_system.ipp>
#endif
