/// The five tailwater methods, after RiverWare's.
///
/// Q is the reservoir's whole outflow, B the base value, and avg(B) = (B[t] + B[t-1]) / 2.
#pragma once

#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include <headrace/hydro/river.hpp>

namespace headrace::hydro {

/// The tailwater is the base value at the same step: TW = B[t].
struct LinkedOrInput {};

/// The tailwater is the mean of the base value over the step: TW = avg(B).
struct BaseValueOnly {};

/// The tailwater rises above the base value with the outflow: TW = avg(B) + table(Q[t]). With no
/// base value, the table gives the elevation itself.
struct BaseValuePlusLookup {
  GivenCurve<Convex> table{};  ///< the rise, or the elevation, against outflow
};

/// The tailwater is a table of outflow and downstream stage: TW = table(Q[t], avg(B)).
struct StageFlowLookup {
  GivenSurface<Concave> table{};  ///< elevation against outflow and stage. See `stage_flow_table`
};

/// The tailwater is a linear function of the outflow, the base value and its own last value.
struct CoefficientsTable {
  double constant = 0;            ///< the constant term, an elevation
  double outflow = 0;             ///< the coefficient of Q[t]
  double previous_outflow = 0;    ///< the coefficient of Q[t-1]
  double base = 0;                ///< the coefficient of B[t]
  double previous_base = 0;       ///< the coefficient of B[t-1]
  double previous_tailwater = 0;  ///< the coefficient of TW[t-1]
};

/// One of the five ways to find the tailwater. The default is `LinkedOrInput`.
using TailwaterMethod = std::variant<LinkedOrInput, BaseValueOnly, BaseValuePlusLookup,
                                     StageFlowLookup, CoefficientsTable>;

/// How the elevation below a plant is found, in the river's unit of length.
struct TailwaterOptions {
  TailwaterMethod method{};  ///< the equation for the tailwater
  Given base{};              ///< the base value B, often the pool of the reservoir below
  std::optional<double> initial_base{};  ///< B at step -1, where `base` is a number for each step
  std::optional<double> initial{};       ///< the tailwater at step -1
  Given input{};                         ///< the tailwater itself, which overrides the method
};

namespace detail {

[[nodiscard]] std::vector<SurfaceBlock> blocks_by_stage(const std::vector<double>& outflow,
                                                        const std::vector<double>& stage,
                                                        const std::vector<double>& tailwater,
                                                        const std::string& name);

}  // namespace detail

/// Tailwater against outflow and stage, from rows in blocks of equal outflow.
///
/// It is rearranged into blocks of equal stage. Where an outflow lacks a stage that another has,
/// the cell is filled along stage: between its neighbours, or by continuing the last two.
/// @throws Error if `Surface::from_columns` refuses the rows.
template <Convexity Tag = Concave>
[[nodiscard]] Surface<Tag> stage_flow_table(const std::vector<double>& outflow,
                                            const std::vector<double>& stage,
                                            const std::vector<double>& tailwater,
                                            TableOptions options = {}) {
  if (options.name.empty()) options.name = "stage-flow table";
  std::vector<SurfaceBlock> blocks =
      detail::blocks_by_stage(outflow, stage, tailwater, options.name);
  return Surface<Tag>(std::move(blocks), std::move(options));
}

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/tailwater.ipp>
#endif
