/// The five tailwater methods, after RiverWare's.
///
/// Q is the reservoir's whole outflow, B the base value, and avg(B) = (B[t] + B[t-1]) / 2.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include <headrace/hydro/river.hpp>

namespace headrace::hydro {

/// TW = B[t]
struct LinkedOrInput {};

/// TW = avg(B)
struct BaseValueOnly {};

/// TW = avg(B) + table(Q[t]). With no base value, the table gives the elevation itself.
struct BaseValuePlusLookup {
  GivenCurve<Convex> table{};
};

/// TW = table(Q[t], avg(B)). `stage_flow_table` makes the table.
struct StageFlowLookup {
  GivenSurface<Concave> table{};
};

/// TW = the sum of these coefficients, each times what it is named for.
struct CoefficientsTable {
  double constant = 0;
  double outflow = 0;
  double previous_outflow = 0;
  double base = 0;
  double previous_base = 0;
  double previous_tailwater = 0;
};

using TailwaterMethod = std::variant<LinkedOrInput, BaseValueOnly, BaseValuePlusLookup,
                                     StageFlowLookup, CoefficientsTable>;

struct TailwaterOptions {
  TailwaterMethod method{};
  Given base{};                          ///< often the pool of the reservoir below
  std::optional<double> initial_base{};  ///< where `base` is a number for each step
  std::optional<double> initial{};       ///< the tailwater at step -1
  Given input{};                         ///< overrides the method
};

/// Tailwater against outflow and stage, from rows in blocks of equal outflow.
///
/// It is rearranged into blocks of equal stage. Where an outflow lacks a stage that another has,
/// the cell is filled along stage: between its neighbours, or by continuing the last two.
template <Convexity Tag = Concave>
[[nodiscard]] Surface<Tag> stage_flow_table(const std::vector<double>& outflow,
                                            const std::vector<double>& stage,
                                            const std::vector<double>& tailwater,
                                            TableOptions options = {}) {
  if (options.name.empty()) options.name = "stage-flow table";
  const auto by_outflow =
      Surface<Nonconvex>::from_columns(outflow, stage, tailwater, {Beyond::extend, options.name});
  const std::vector<SurfaceBlock> given = by_outflow.blocks();
  std::vector<double> stages = stage;
  std::sort(stages.begin(), stages.end());
  stages.erase(std::unique(stages.begin(), stages.end()), stages.end());

  std::vector<SurfaceBlock> blocks;
  for (const double level : stages) {
    SurfaceBlock& block = blocks.emplace_back(SurfaceBlock{.z = level});
    for (const SurfaceBlock& flow : given) {
      block.x.push_back(flow.z);
      block.y.push_back(by_outflow(level, flow.z));
    }
  }
  return Surface<Tag>(std::move(blocks), std::move(options));
}

}  // namespace headrace::hydro
