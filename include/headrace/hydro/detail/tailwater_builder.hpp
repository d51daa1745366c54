/// Makes a plant's tailwater, by each of the methods.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <variant>

#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/tailwater.hpp>

namespace headrace::hydro::detail {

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

  [[nodiscard]] AnySeries build() {
    if (options_.input.present()) return options_.input.series(model_, name_, own());
    return std::visit(*this, options_.method);
  }

  /// The series of the base value, once a method has read it.
  [[nodiscard]] std::optional<AnySeries> base_read() const { return base_; }

  AnySeries operator()(LinkedOrInput /*method*/) {
    return model_.expression(name_, base(false), own());
  }

  AnySeries operator()(BaseValueOnly /*method*/) {
    return model_.expression(name_, [b = base(true)](int t) { return average(b, t); }, own());
  }

  AnySeries operator()(const BaseValuePlusLookup& method) {
    if (!options_.base.present())
      return with_initial(method.table.slot(model_, name_, unit_, outflow_));
    const AnySeries rise = method.table.slot(model_, name_ + "_rise", unit_, outflow_);
    return model_.expression(
        name_, [&, b = base(true)](int t) { return average(b, t) + rise[t]; }, own());
  }

  AnySeries operator()(const StageFlowLookup& method) {
    const AnySeries stage = model_.expression(
        name_ + "_stage", [b = base(true)](int t) { return average(b, t); }, {.unit = unit_});
    return with_initial(method.table.slot(model_, name_, unit_, outflow_, stage));
  }

  AnySeries operator()(const CoefficientsTable& c) {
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

  [[nodiscard]] AnySeries base(bool looks_back) {
    if (!options_.base.present()) {
      fail(
          "{}_base is missing. Give `.base` in the tailwater options, or the tailwater itself as "
          "`.input`.",
          name_);
    }
    const AnySeries series =
        options_.base.series(model_, name_ + "_base", {options_.initial_base, unit_});
    if (looks_back) need_initial(series, "`.initial_base` in the tailwater options");
    base_ = series;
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
  std::optional<AnySeries> base_;
};

}  // namespace headrace::hydro::detail
