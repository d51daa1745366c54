/// The definitions of `inflow/intake.hpp`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/inflow/intake.hpp>

namespace headrace::inflow {

HEADRACE_INLINE Intake::Intake(Model& model, const std::string& name, Path path,
                               const Treatment& treatment)
    : warning{treatment.warning(name)}, path_{std::move(path)}, method_{treatment.method} {
  treatment.check(name);
  const int stages = static_cast<int>(path_.raw.size());
  if (stages == 0 || model.timeline().size() % stages != 0) {
    headrace::detail::fail("{}: {} inflows for {} steps. Give each stage the same number of steps.",
                           name, stages, model.timeline().size());
  }
  headrace::detail::check_series(name, path_.raw, stages);
  path_.psi.resize(stages);
  const int blocks = model.timeline().size() / stages;
  model.atomically([&] {
    for (int s = 0; s < stages; ++s) {
      double hours = 0;
      for (int k = 0; k < blocks; ++k) hours += model.timeline().hours(s * blocks + k);
      add_stage(model, name, s);
      cost += treatment.price * hours * slack_.back();
    }
    received = model.expression(name, [&](int t) { return water_[t / blocks]; });
  });
}

HEADRACE_INLINE InflowReport Intake::report(const Solution& solution) const {
  InflowReport found;
  for (std::size_t s = 0; s < raw_.size(); ++s) {
    found.add(1 / static_cast<double>(raw_.size()), method_, path_.raw[s], solution.value(raw_[s]),
              solution.value(slack_[s]));
  }
  return found;
}

HEADRACE_INLINE void Intake::add_stage(Model& model, const std::string& name, int stage) {
  const std::string place = fmt::format("{}.slack[{}]", name, stage);
  DynamicSum raw = path_.raw[stage];
  double known = path_.raw[stage];
  for (int lag = 1; lag <= (std::min)(stage, static_cast<int>(path_.psi[stage].size())); ++lag) {
    raw += path_.psi[stage][lag - 1] * raised_[stage - lag];
    known += path_.psi[stage][lag - 1] * lifts_[stage - lag];
  }
  const double clamped = method_.clamps ? (std::max)(0.0, known) : known;
  slack_.push_back(method_.has_slack ? DynamicSum{model.scalar(place, {.lower = 0})}
                                     : DynamicSum{});
  water_.emplace_back(raw + (clamped - known) + slack_.back());
  if (method_.floor) model.require(water_.back() >= 0, name + ".floor");
  raw_.push_back(std::move(raw));
  lifts_.push_back(clamped - path_.raw[stage]);
  if (!method_.slack_carries) {
    raised_.emplace_back(lifts_.back());
    return;
  }
  const Scalar raised = model.scalar(fmt::format("{}.raised[{}]", name, stage));
  model.require(raised == water_.back() - path_.raw[stage], name + ".lag");
  raised_.emplace_back(raised);
}

}  // namespace headrace::inflow
