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

/// Keeps the names, the units and the links of the objects in one model. It refers to that model,
/// and must not outlive it.
class River {
 public:
  /// Begins a river in `model`, with all its numbers in the default `Units`.
  explicit River(Model& model);
  /// Begins a river in `model`, with all its numbers in `units`.
  /// @throws Error if the size of a unit is not from 1e-30 to 1e30.
  explicit River(Model& model, Units units);

  /// Copies the names, units and links. The copy refers to the same model.
  River(const River& other);
  /// Takes over the names, units and links of `other`.
  River(River&& other) noexcept;
  /// Becomes a copy of `other`.
  River& operator=(const River& other);
  /// Takes over the names, units and links of `other`, in place of its own.
  River& operator=(River&& other) noexcept;
  /// Leaves the river's objects in the model.
  ~River();

  /// The model that the river's objects are added to.
  [[nodiscard]] Model& model() const { return *model_; }
  /// The units in which all of the river's numbers are given and read.
  [[nodiscard]] const Units& units() const { return units_; }

  /// Takes `name` for a new object, and runs `build`. If that throws, nothing has changed.
  /// @throws Error if the name is empty or taken.
  template <std::invocable Build>
  void add(const std::string& name, const Build& build) {
    check_name(name);
    model_->atomically(build);
    keep_name(name);
  }

  /// Sends all of one object's outflow to another, in the same step. A `Reach` between them adds
  /// travel time.
  /// @throws Error if `from` is connected already, or the link would close a loop.
  template <Upstream From, Downstream To>
  void connect(const From& from, const To& to) {
    check_link(from.name, to.name);
    model_->connect(to.inflow, AnySeries{from.outflow});
    model_->bind_inputs(to.inflow);
    keep_link(from.name, to.name);
  }

  /// Adds a link that is named for `object`, as in "upper.inflow", and connects `local` to it. It
  /// is for objects of your own.
  Link inflow_link(const std::string& object, AnySeries local);

 private:
  void check_link(const std::string& from, const std::string& to) const;
  void keep_link(const std::string& from, const std::string& to);
  void check_name(const std::string& name) const;
  void keep_name(const std::string& name);

  Model* model_;
  Units units_;
  std::set<std::string> names_;
  std::map<std::string, std::string> downstream_;
};

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/river.ipp>
#endif
