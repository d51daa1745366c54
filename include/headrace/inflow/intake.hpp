/// An inflow that may be negative, in a plain model.
///
///     const hr::inflow::Intake intake{model, "mead.inflow", {raw}, {.method =
///     hr::inflow::Penalty{}}}; const hydro::Reservoir mead{river, {..., .inflow =
///     intake.received}}; model.minimize(fuel + intake.cost);
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/inflow/non_negativity.hpp>
#include <headrace/model/model.hpp>

namespace headrace::inflow {

/// One site's inflow in each stage, with nothing done about its sign.
struct Path {
  std::vector<double> raw{};
  /// For each stage, the weights on the inflows 1, 2 and so on stages before. Through these,
  /// raising one inflow raises the next. They may be left out.
  std::vector<std::vector<double>> psi{};
};

class Intake {
 public:
  /// The model's steps are shared out evenly among the stages, as their load blocks. Each stage has
  /// one inflow and one slack, which is charged once for all its hours.
  Intake(Model& model, const std::string& name, Path path, const Treatment& treatment = {})
      : warning{treatment.warning(name)}, path_{std::move(path)}, method_{treatment.method} {
    treatment.check(name);
    const int stages = static_cast<int>(path_.raw.size());
    if (stages == 0 || model.timeline().size() % stages != 0) {
      headrace::detail::fail(
          "{}: {} inflows for {} steps. Give each stage the same number of steps.", name, stages,
          model.timeline().size());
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

  AnySeries received;
  DynamicSum cost;                     ///< for the objective
  std::optional<std::string> warning;  ///< if the price breaks the penalty order

  [[nodiscard]] InflowReport report(const Solution& solution) const {
    InflowReport found;
    for (std::size_t s = 0; s < raw_.size(); ++s) {
      found.add(1 / static_cast<double>(raw_.size()), method_, path_.raw[s],
                solution.value(raw_[s]), solution.value(slack_[s]));
    }
    return found;
  }

 private:
  void add_stage(Model& model, const std::string& name, int stage) {
    const std::string place = fmt::format("{}.slack[{}]", name, stage);
    DynamicSum raw = path_.raw[stage];
    double known = path_.raw[stage];
    for (int lag = 1; lag <= std::min(stage, static_cast<int>(path_.psi[stage].size())); ++lag) {
      raw += path_.psi[stage][lag - 1] * raised_[stage - lag];
      known += path_.psi[stage][lag - 1] * lifts_[stage - lag];
    }
    const double clamped = method_.clamps ? std::max(0.0, known) : known;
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

  Path path_;
  NonNegativity method_;
  std::vector<DynamicSum> raw_;  ///< with what the earlier stages raised it by
  std::vector<DynamicSum> slack_;
  std::vector<DynamicSum> water_;
  std::vector<DynamicSum> raised_;  ///< how far each lag is above the path
  std::vector<double> lifts_;       ///< the part of that which clamping did
};

}  // namespace headrace::inflow
