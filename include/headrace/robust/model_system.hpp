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

struct ModelSystemOptions {
  std::vector<AnySeries> controls{};  ///< every decision that is no state

  /// Puts the parameters into a copy of the model, as by `set_input`.
  std::function<void(Model&, std::span<const double>)> apply{};

  double alpha = 0.05;
  std::vector<std::string>
      in_expectation{};  ///< the labels of constraints that need hold only on average
};

class ModelSystem {
 public:
  ModelSystem(Model model, ModelSystemOptions options);

  /// The controls are those of the options, one after another, each for all steps.
  [[nodiscard]] Schedule schedule(std::span<const double> x) const;

  [[nodiscard]] const Layout& layout() const { return layout_; }

  [[nodiscard]] Simulation simulate(std::span<const double> x, std::span<const double> p) const;

  /// The model's objective, negated if it minimizes.
  [[nodiscard]] double objective(const Simulation& run) const { return run.value(objective_); }
  [[nodiscard]] double constraint(const Simulation& run, int index) const;
  [[nodiscard]] std::vector<double> objective_gradient(const Simulation& run) const;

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
