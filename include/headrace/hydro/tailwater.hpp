/// The five tailwater methods, after RiverWare's.
///
/// Q is the reservoir's whole outflow, B the base value, and avg(B) = (B[t] + B[t-1]) / 2.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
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

namespace detail {

/// Makes the series of each method.
class TailwaterBuilder {
 public:
  TailwaterBuilder(River& river, std::string name, AnySeries outflow,
                   const TailwaterOptions& options)
      : model_{river.model()},
        name_{std::move(name)},
        unit_{river.units().length.name},
        outflow_{outflow},
        options_{options} {}

  [[nodiscard]] AnySeries build() const {
    if (options_.input.present()) return options_.input.series(model_, name_, own());
    return std::visit(*this, options_.method);
  }

  AnySeries operator()(LinkedOrInput /*method*/) const {
    return model_.expression(name_, base(false), own());
  }

  AnySeries operator()(BaseValueOnly /*method*/) const {
    return model_.expression(name_, [b = base(true)](int t) { return average(b, t); }, own());
  }

  AnySeries operator()(const BaseValuePlusLookup& method) const {
    if (!options_.base.present())
      return with_initial(method.table.slot(model_, name_, unit_, outflow_));
    const AnySeries rise = method.table.slot(model_, name_ + "_rise", unit_, outflow_);
    return model_.expression(
        name_, [&, b = base(true)](int t) { return average(b, t) + rise[t]; }, own());
  }

  AnySeries operator()(const StageFlowLookup& method) const {
    const AnySeries stage = model_.expression(
        name_ + "_stage", [b = base(true)](int t) { return average(b, t); }, {.unit = unit_});
    return with_initial(method.table.slot(model_, name_, unit_, outflow_, stage));
  }

  AnySeries operator()(const CoefficientsTable& c) const {
    for (const double value : {c.constant, c.outflow, c.previous_outflow, c.base, c.previous_base,
                               c.previous_tailwater}) {
      check_number(name_, "coefficients", value, finite, "finite numbers");
    }
    const AnySeries b =
        c.base != 0 || c.previous_base != 0 ? base(c.previous_base != 0) : AnySeries{};
    const Link tailwater = model_.link(name_, own());
    if (c.previous_outflow != 0)
      need_initial(outflow_, "initial_outflow in the reservoir's options");
    if (c.previous_tailwater != 0) need_initial(tailwater, "`.initial` in the tailwater options");
    const auto formula = [&](int t) {
      DynamicSum sum = c.constant + c.outflow * outflow_[t];
      if (c.previous_outflow != 0) sum += c.previous_outflow * outflow_[t - 1];
      if (c.base != 0) sum += c.base * b[t];
      if (c.previous_base != 0) sum += c.previous_base * b[t - 1];
      if (c.previous_tailwater != 0) sum += c.previous_tailwater * tailwater[t - 1];
      return sum;
    };
    if (c.previous_tailwater == 0) {
      model_.connect(tailwater, formula);
      return tailwater;
    }
    // Substituted, each step would carry a term for every step before it.
    const Variable state = model_.variable(name_ + "_state", {.unit = unit_, .state = true});
    model_.connect(tailwater, state);
    for (const int t : model_.steps()) model_.require(state[t] == formula(t), name_);
    return tailwater;
  }

 private:
  [[nodiscard]] SeriesOptions own() const { return {options_.initial, unit_}; }

  [[nodiscard]] AnySeries base(bool looks_back) const {
    if (!options_.base.present()) {
      fail(
          "{}_base is missing. Give `.base` in the tailwater options, or the tailwater itself as "
          "`.input`.",
          name_);
    }
    const AnySeries series =
        options_.base.series(model_, name_ + "_base", {options_.initial_base, unit_});
    if (looks_back) need_initial(series, "`.initial_base` in the tailwater options");
    return series;
  }

  void need_initial(AnySeries series, const char* remedy) const {
    if (model_.initial(series)) return;
    fail("{}: {} has no initial value. Give {}.", name_, model_.name(series), remedy);
  }

  [[nodiscard]] AnySeries with_initial(AnySeries series) const {
    if (options_.initial) model_.set_initial(series, *options_.initial);
    return series;
  }

  Model& model_;
  std::string name_;
  std::string unit_;
  AnySeries outflow_;
  const TailwaterOptions& options_;
};

}  // namespace detail
}  // namespace headrace::hydro
