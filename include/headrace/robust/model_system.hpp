/// Any model, such as a cascade of hydro objects, as a system to be made robust.
///
/// Its schedule is simulated on the true tables, so the river is not written twice. Each
/// inequality, bound of a state and end of a table becomes a chance constraint, and each other
/// equality holds in expectation.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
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
  ModelSystem(Model model, ModelSystemOptions options)
      : model_{std::move(model)}, options_{std::move(options)} {
    if (!options_.apply)
      headrace::detail::fail(
          "robust: `apply` is missing. Give a function that puts the parameters into the model.");
    std::vector<DynamicSum> terms;
    const LinearModel linear = model_.linearize();
    std::set<int> columns;
    for (const AnySeries control : options_.controls) {
      if (!columns.insert(linear.column(Variable{control.key()}[0])).second)
        headrace::detail::fail("robust: {} is among the controls twice. List it once.",
                               model_.name(control));
      for (const int t : model_.steps())
        terms.emplace_back(controls_.emplace_back(Variable{control.key()}[t]));
    }
    for (const Inspection& control : model_.inspect(terms)) {
      layout_.controls.push_back(control.range);
      layout_.start.push_back(std::isfinite(control.range.width()) ? control.range.middle()
                                                                   : control.range.clamp(0));
    }
    const Simulation run = model_.simulate(schedule(layout_.start));
    objective_ = run.gain();
    for (Obligation& each : run.obligations()) {
      if (each.is_decision) continue;
      const bool on_average =
          each.bounds.width() == 0 ||
          std::count(options_.in_expectation.begin(), options_.in_expectation.end(), each.name) > 0;
      layout_.requirements.push_back({fmt::format("{}[{}]", each.name, each.step), each.bounds,
                                      on_average ? std::nullopt : std::optional{options_.alpha}});
      expressions_.push_back(std::move(each.expression));
    }
    for (const std::string& label : options_.in_expectation) {
      const auto named = [&](const Requirement& each) {
        return each.name.starts_with(label + "[");
      };
      if (std::none_of(layout_.requirements.begin(), layout_.requirements.end(), named))
        headrace::detail::fail("robust: no constraint has the label '{}'. Correct in_expectation.",
                               label);
    }
  }

  /// The controls are those of the options, one after another, each for all steps.
  [[nodiscard]] Schedule schedule(std::span<const double> x) const {
    if (x.size() != controls_.size())
      headrace::detail::fail("robust: {} value(s) for {} control(s). Give one for each.", x.size(),
                             controls_.size());
    Schedule made;
    const std::size_t steps = model_.timeline().size();
    for (std::size_t k = 0; k < options_.controls.size(); ++k)
      made.set(options_.controls[k], {x.data() + k * steps, x.data() + (k + 1) * steps});
    return made;
  }

  [[nodiscard]] const Layout& layout() const { return layout_; }

  [[nodiscard]] Simulation simulate(std::span<const double> x, std::span<const double> p) const {
    Model copy = model_;
    options_.apply(copy, p);
    return copy.simulate(schedule(x));
  }

  /// The model's objective, negated if it minimizes.
  [[nodiscard]] double objective(const Simulation& run) const { return run.value(objective_); }
  [[nodiscard]] double constraint(const Simulation& run, int index) const {
    return run.value(expressions_[index]);
  }
  [[nodiscard]] std::vector<double> objective_gradient(const Simulation& run) const {
    return run.gradient(objective_, controls_);
  }

  [[nodiscard]] std::vector<lp::Entry> constraint_gradient(const Simulation& run, int index) const {
    const std::vector<double> slopes = run.gradient(expressions_[index], controls_);
    std::vector<lp::Entry> entries;
    for (int j = 0; j < std::ssize(slopes); ++j) {
      if (slopes[j] != 0) entries.push_back({j, slopes[j]});
    }
    return entries;
  }

 private:
  Model model_;
  ModelSystemOptions options_;
  std::vector<Term<Linear>> controls_;
  Layout layout_;
  DynamicSum objective_;
  std::vector<DynamicSum> expressions_;
};

}  // namespace headrace::robust
