/// Calls a user's system, checks what comes back, and fills in the derivatives that it lacks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <headrace/robust/chaos.hpp>
#include <headrace/robust/system.hpp>

namespace headrace::robust::detail {

/// A system and its uncertainty, with their types erased.
struct UncertainSystem {
  template <System S, Uncertainty U>
  UncertainSystem(S system, U uncertainty)
      : layout{system.layout()},
        dimensions{uncertainty.dimensions()},
        order{TwiceDifferentiable<S> ? 2
              : Differentiable<S>    ? 1
                                     : 0},
        parameters{std::move(uncertainty)},
        simulate{[kept = std::make_shared<const S>(std::move(system))](
                     std::span<const double> x, std::span<const double> p) -> std::unique_ptr<Run> {
          return std::make_unique<RunOf<S>>(*kept, x, p);
        }} {
    check();
  }

  [[nodiscard]] std::string name(int index) const {
    return index < 0 ? "the objective" : layout.requirements[index].name;
  }

  void check_controls(std::span<const double> x) const {
    if (x.size() == layout.controls.size() && std::isfinite(dot(x, x))) return;
    fail("robust: {} value(s) for {} control(s). Give a finite one for each.", x.size(),
         layout.controls.size());
  }

  Layout layout;
  int dimensions;
  int order;  ///< of the derivatives that the system has
  std::function<Vector(std::span<const double>)> parameters;
  std::function<std::unique_ptr<Run>(std::span<const double>, std::span<const double>)> simulate;

 private:
  void check() {
    if (layout.controls.empty()) fail("robust: the system has no controls. Give one or more.");
    const auto sound = [](Interval bounds) {
      return !bounds.empty() && bounds.lower < infinity && bounds.upper > -infinity;
    };
    for (std::size_t j = 0; j < layout.controls.size(); ++j) {
      if (!sound(layout.controls[j]))
        fail("robust: control {} has the bounds {} to {}. Put the lower one first.", j,
             layout.controls[j].lower, layout.controls[j].upper);
    }
    for (const Requirement& each : layout.requirements) {
      if (!sound(each.bounds))
        fail("{}: its bounds are {} to {}. Put the lower one first.", each.name, each.bounds.lower,
             each.bounds.upper);
      if (each.alpha && !(*each.alpha > 0 && *each.alpha < 1))
        fail("{}: alpha is {}. Give a chance between 0 and 1.", each.name, *each.alpha);
    }
    if (layout.start.empty()) {
      for (const Interval bounds : layout.controls)
        layout.start.push_back(std::isfinite(bounds.width()) ? bounds.middle() : 0);
    }
    check_controls(layout.start);
    for (std::size_t j = 0; j < layout.start.size(); ++j)
      layout.start[j] = layout.controls[j].clamp(layout.start[j]);
  }
};

/// The system at one x and p. Several threads may read it.
class Sample {
 public:
  Sample(const UncertainSystem& subject, std::span<const double> x, Vector p)
      : subject_{subject}, p_{std::move(p)} {
    if (subject.order == 0) x_.assign(x.begin(), x.end());
    run_ = simulate(x);
  }

  [[nodiscard]] double value(int index) const {
    return checked(run_->value(index), index, "value");
  }

  [[nodiscard]] std::vector<lp::Entry> gradient(int index) const {
    std::vector<lp::Entry> entries =
        subject_.order > 0 ? run_->gradient(index) : differences(index);
    for (const lp::Entry& entry : entries) check_entry(entry.column, entry.value, index);
    return entries;
  }

  [[nodiscard]] std::vector<Bend> hessian(int index) const {
    std::vector<Bend> bends = run_->hessian(index);
    for (const Bend& bend : bends) {
      for (const int control : {bend.first, bend.second}) check_entry(control, bend.value, index);
    }
    return bends;
  }

 private:
  [[nodiscard]] std::unique_ptr<Run> simulate(std::span<const double> x) const {
    try {
      return subject_.simulate(x, p_);
    } catch (const std::exception& error) {
      fail("robust: the simulation failed, with parameters that begin {}: {}",
           p_.empty() ? 0 : p_[0], error.what());
    }
  }

  [[nodiscard]] double checked(double value, int index, const char* what) const {
    if (!std::isfinite(value)) {
      fail(
          "{}: its {} is {}, with parameters that begin {}. Make the simulation hold within the "
          "controls' bounds, also far from the mean.",
          subject_.name(index), what, std::isnan(value) ? "NaN" : "infinite",
          p_.empty() ? 0 : p_[0]);
    }
    return value;
  }

  void check_entry(int control, double value, int index) const {
    if (control < 0 || control >= std::ssize(subject_.layout.controls))
      fail("{}: it has a derivative by control {}, which does not exist. Count from 0.",
           subject_.name(index), control);
    static_cast<void>(checked(value, index, "derivative"));
  }

  /// Forward, or backward at an upper bound.
  [[nodiscard]] std::vector<lp::Entry> differences(int index) const {
    const std::scoped_lock lock{mutex_};
    for (std::size_t j = nudged_.size(); j < x_.size(); ++j) {
      Vector x = x_;
      const Interval bounds = subject_.layout.controls[j];
      const double step =
          1e-7 *
          std::max(std::abs(x[j]), bounds.width() > 0 && bounds.width() < 1e9 ? bounds.width() : 1);
      x[j] += x[j] + step > bounds.upper ? -step : step;
      nudged_.emplace_back(x[j] - x_[j], simulate(x));
    }
    std::vector<lp::Entry> entries;
    for (int j = 0; j < std::ssize(nudged_); ++j) {
      const double rise =
          headrace::detail::add_cancelling(nudged_[j].second->value(index), -value(index));
      if (rise != 0) entries.push_back({j, rise / nudged_[j].first});
    }
    return entries;
  }

  const UncertainSystem& subject_;
  Vector x_;
  Vector p_;
  std::unique_ptr<Run> run_;
  mutable std::mutex mutex_;
  mutable std::vector<std::pair<double, std::unique_ptr<Run>>> nudged_;
};

}  // namespace headrace::robust::detail
