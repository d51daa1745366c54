/// The definitions of `hydro/given.hpp`.
#pragma once

#include <cmath>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/hydro/given.hpp>

namespace headrace::hydro {

HEADRACE_INLINE Given::Given(std::vector<double> values) : values_{std::move(values)} {}

HEADRACE_INLINE Given::Given(std::initializer_list<double> values) : values_{std::vector(values)} {}

HEADRACE_INLINE std::vector<double> Given::numbers(const Model& model,
                                                   const std::string& name) const {
  if (series_)
    detail::fail("{} multiplies a slot, so it cannot be a series of the model. Give numbers.",
                 name);
  std::vector<double> all =
      values_.value_or(std::vector(model.timeline().size(), constant_.value_or(0)));
  headrace::detail::check_series(name, all, model.timeline().size());
  return all;
}

HEADRACE_INLINE AnySeries Given::series(Model& model, const std::string& name,
                                        SeriesOptions options) const {
  if (series_) return model.expression(name, *series_, std::move(options));
  if (!options.initial && !values_ && std::isfinite(constant_.value_or(0)))
    options.initial = constant_.value_or(0);
  return model.input(name, numbers(model, name), std::move(options));
}

}  // namespace headrace::hydro
