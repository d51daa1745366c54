/// The definitions of `robust/model_system.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/robust/model_system.hpp>

namespace headrace::robust {

HEADRACE_INLINE ModelSystem::ModelSystem(Model model, ModelSystemOptions options)
    : model_{std::move(model)}, options_{std::move(options)} {
  if (!options_.apply)
    headrace::detail::fail(
        "robust: `apply` is missing. Give a function that puts the parameters into the model.");
  std::vector<DynamicSum> terms;
  std::set<int> sides;
  for (const AnySeries control : options_.controls) {
    const Variable variable = model_.as_variable(control);
    for (const int t : model_.steps()) terms.emplace_back(controls_.emplace_back(variable[t]));
  }
  for (const Inspection& control : model_.inspect(terms)) {
    if (!sides.insert(control.side).second)
      headrace::detail::fail(
          "robust: {} is among the controls twice. List it once.",
          model_.name(options_.controls[layout_.controls.size() / model_.timeline().size()]));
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
    const auto named = [&](const Requirement& each) { return each.name.starts_with(label + "["); };
    if (std::none_of(layout_.requirements.begin(), layout_.requirements.end(), named))
      headrace::detail::fail("robust: no constraint has the label '{}'. Correct in_expectation.",
                             label);
  }
}

HEADRACE_INLINE Schedule ModelSystem::schedule(std::span<const double> x) const {
  if (x.size() != controls_.size())
    headrace::detail::fail("robust: {} value(s) for {} control(s). Give one for each.", x.size(),
                           controls_.size());
  Schedule made;
  const std::size_t steps = model_.timeline().size();
  for (std::size_t k = 0; k < options_.controls.size(); ++k)
    made.set(options_.controls[k], {x.data() + k * steps, x.data() + (k + 1) * steps});
  return made;
}

HEADRACE_INLINE Simulation ModelSystem::simulate(std::span<const double> x,
                                                 std::span<const double> p) const {
  Model copy = model_;
  options_.apply(copy, p);
  return copy.simulate(schedule(x));
}

HEADRACE_INLINE double ModelSystem::constraint(const Simulation& run, int index) const {
  return run.value(expressions_[index]);
}

HEADRACE_INLINE std::vector<double> ModelSystem::objective_gradient(const Simulation& run) const {
  return run.gradient(objective_, controls_);
}

HEADRACE_INLINE std::vector<lp::Entry> ModelSystem::constraint_gradient(const Simulation& run,
                                                                        int index) const {
  const std::vector<double> slopes = run.gradient(expressions_[index], controls_);
  std::vector<lp::Entry> entries;
  for (int j = 0; j < std::ssize(slopes); ++j) {
    if (slopes[j] != 0) entries.push_back({j, slopes[j]});
  }
  return entries;
}

}  // namespace headrace::robust
