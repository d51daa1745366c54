/// An inflow that may be negative, in a plain model.
///
///     const hr::inflow::Intake intake{model, "mead.inflow", {raw}, {.method =
///     hr::inflow::Penalty{}}}; const hydro::Reservoir mead{river, {..., .inflow =
///     intake.received}}; model.minimize(fuel + intake.cost);
#pragma once

#include <optional>
#include <string>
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
  Intake(Model& model, const std::string& name, Path path, const Treatment& treatment = {});

  AnySeries received;
  DynamicSum cost;                     ///< for the objective
  std::optional<std::string> warning;  ///< if the price breaks the penalty order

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
