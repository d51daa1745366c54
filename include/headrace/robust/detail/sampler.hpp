/// Calls a user's system, checks what comes back, and fills in the derivatives that it lacks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <exception>
#include <memory>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include <headrace/robust/detail/any_system.hpp>

namespace headrace::robust::detail {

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
    constexpr double step_share = 1e-7;   // of a control's value or range
    constexpr double widest_range = 1e9;  // a wider one stands for none
    const std::scoped_lock lock{mutex_};
    for (std::size_t j = nudged_.size(); j < x_.size(); ++j) {
      Vector x = x_;
      const Interval bounds = subject_.layout.controls[j];
      const double step =
          step_share *
          (std::max)(std::abs(x[j]),
                     bounds.width() > 0 && bounds.width() < widest_range ? bounds.width() : 1);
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
