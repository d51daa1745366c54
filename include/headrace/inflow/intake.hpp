/// An inflow that may be negative, in a plain model.
///
///     const hr::inflow::Intake intake{model, "mead.inflow", {raw}, {hr::inflow::Penalty{}}};
///     const hydro::Reservoir mead{river, {..., .inflow = intake.received}};
///     model.minimize(fuel + intake.cost);
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <headrace/inflow/non_negativity.hpp>
#include <headrace/model/model.hpp>

namespace headrace::inflow {

/// One site's inflow in each stage, with nothing done about its sign.
struct Path {
  /// The inflow in each stage, which may be negative.
  std::vector<double> raw{};
  /// For each stage, the weights on the inflows 1, 2 and so on stages before. Through these,
  /// raising one inflow raises the next. They may be left out.
  std::vector<std::vector<double>> psi{};
};

/// Puts a path into a model, with a method for its negative values.
class Intake {
 public:
  /// The model's steps are shared out evenly among the stages, as their load blocks. Each stage has
  /// one inflow and one slack, which is charged once for all its hours.
  /// @throws Error if the steps cannot be shared out evenly, an inflow is not finite, or the
  /// treatment fails its `check`.
  Intake(Model& model, const std::string& name, Path path, const Treatment& treatment = {});

  /// The water that arrives at each step, to be used as an inflow.
  AnySeries received;
  /// What the slack costs. Add it to an objective that is minimized, or subtract it from one that
  /// is maximized.
  DynamicSum cost;
  /// What `Treatment::warning` says, if the slack is too cheap.
  std::optional<std::string> warning;

  /// What the method did to the path, in a solution of the model.
  [[nodiscard]] InflowReport report(const Solution& solution) const;

 private:
  void add_stage(Model& model, const std::string& name, int stage);

  Path path_;
  NonNegativity method_;
  std::vector<DynamicSum> raw_;  ///< with what the earlier stages raised it by
  std::vector<DynamicSum> slack_;
  std::vector<DynamicSum> water_;
  std::vector<DynamicSum> raised_;  ///< how far each lag is above the path
  std::vector<double> lifts_;       ///< the part of that which clamping did
};

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/intake.ipp>
#endif
