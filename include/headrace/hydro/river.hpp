/// Links objects into a tree, within one model and one set of units.
///
///     hydro::River river{model, hydro::Units::us()};
///     const hydro::Reservoir upper{river, {.name = "upper", ...}};
///     const hydro::Reservoir lower{river, {.name = "lower", ...}};
///     river.connect(upper, lower);
///
/// An object is a bundle of handles. Anything with a `name`, an `inflow` and an `outflow` will do.
#pragma once

#include <concepts>
#include <map>
#include <set>
#include <string>
#include <utility>

#include <headrace/hydro/given.hpp>
#include <headrace/hydro/units.hpp>
#include <headrace/model/model.hpp>

namespace headrace::hydro {

/// An object that water leaves.
template <class Object>
concept Upstream = requires(const Object& object) {
  { object.name } -> std::convertible_to<std::string>;
  { object.outflow } -> std::convertible_to<AnySeries>;
};

/// An object that water enters.
template <class Object>
concept Downstream = requires(const Object& object) {
  { object.name } -> std::convertible_to<std::string>;
  { object.inflow } -> std::convertible_to<Link>;
};

/// It refers to its model, and must not outlive it.
class River {
 public:
  explicit River(Model& model, Units units = {}) : model_{&model}, units_{std::move(units)} {
    for (const Unit& unit :
         {units_.length, units_.area, units_.volume, units_.flow, units_.power}) {
      detail::check_number("units", unit.name, unit.size, {1e-30, 1e30},
                           "its size in SI, above zero");
    }
  }

  [[nodiscard]] Model& model() const { return *model_; }
  [[nodiscard]] const Units& units() const { return units_; }

  /// Takes `name` for a new object, and runs `build`. If that throws, nothing has changed.
  template <std::invocable Build>
  void add(const std::string& name, const Build& build) {
    if (name.empty()) detail::fail("An object of the river has no name. Give it one with `.name`.");
    if (names_.contains(name))
      detail::fail("{}: the river has an object of this name. Choose another.", name);
    model_->atomically(build);
    names_.insert(name);
  }

  /// Sends all of one object's outflow to another, in the same step. A `Reach` between them adds
  /// travel time.
  template <Upstream From, Downstream To>
  void connect(const From& from, const To& to) {
    check_link(from.name, to.name);
    model_->connect(to.inflow, AnySeries{from.outflow});
    downstream_.emplace(from.name, to.name);
  }

  /// A link called "<object>.inflow", which starts with the object's local inflow in it.
  Link inflow_link(const std::string& object, AnySeries local) {
    const Link inflow = model_->link(object + ".inflow", {.unit = units_.flow.name});
    model_->connect(inflow, local);
    return inflow;
  }

 private:
  void check_link(const std::string& from, const std::string& to) const {
    if (const auto taken = downstream_.find(from); taken != downstream_.end()) {
      detail::fail(
          "{}.outflow already goes to {}, so it cannot also go to {}. Split water off with a "
          "diversion or a canal.",
          from, taken->second, to);
    }
    std::string path = from + " -> " + to;
    for (std::string at = to; at != from; path += " -> " + at) {
      const auto next = downstream_.find(at);
      if (next == downstream_.end()) return;
      at = next->second;
    }
    detail::fail(
        "{}.outflow would close a loop in the river: {}. Water goes back up only by a pump.", from,
        path);
  }

  Model* model_;
  Units units_;
  std::set<std::string> names_;
  std::map<std::string, std::string> downstream_;
};

namespace detail {

/// "<object>.energy": power times each step's hours.
inline AnySeries energy_of(River& river, const std::string& object, AnySeries power) {
  Model& model = river.model();
  return model.expression(object + ".energy",
                          [&](int t) { return model.timeline().hours(t) * power[t]; },
                          {.unit = river.units().power.name + "h"});
}

inline void limit(Model& model, const std::string& label, AnySeries series, double most) {
  if (most == infinity) return;
  for (const int t : model.steps()) model.require(series[t] <= most, label);
}

}  // namespace detail

}  // namespace headrace::hydro
