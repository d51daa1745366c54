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

  /// For each control, a step and the system after it.
  using Nudges = std::vector<std::pair<double, std::unique_ptr<Run>>>;

  /// Steps by a share of each control's value or range: forward, or backward at an upper bound.
  void nudge(Nudges& nudges, double share, bool within_bounds) const {
    constexpr double widest_range = 1e9;  // a wider one stands for none
    for (std::size_t j = nudges.size(); j < x_.size(); ++j) {
      Vector x = x_;
      const Interval bounds = subject_.layout.controls[j];
      const double step =
          share * (std::max)(std::abs(x[j]), bounds.width() > 0 && bounds.width() < widest_range
                                                 ? bounds.width()
                                                 : 1);
      x[j] += x[j] + step > bounds.upper ? -step : step;
      if (within_bounds) x[j] = bounds.clamp(x[j]);
      nudges.emplace_back(x[j] - x_[j], simulate(x));
    }
  }

  /// An output far above its datum loses a short step in rounding. A longer step is then taken,
  /// and believed wherever the short one does not contradict it.
  [[nodiscard]] std::vector<lp::Entry> differences(int index) const {
    using headrace::detail::add_cancelling;
    constexpr double short_share = 1e-7;
    constexpr double long_share = 1e-3;
    constexpr double least_rise = 1e-10;  // of the value, which leaves six digits
    const std::scoped_lock lock{mutex_};
    const double here = value(index);
    nudge(short_, short_share, false);
    Vector rises;
    bool is_lost = true;
    for (const auto& [step, run] : short_) {
      rises.push_back(add_cancelling(run->value(index), -here));
      is_lost = is_lost && std::abs(rises.back()) < least_rise * std::abs(here);
    }
    if (is_lost) nudge(long_, long_share, true);
    std::vector<lp::Entry> entries;
    for (int j = 0; j < std::ssize(short_); ++j) {
      const double step = short_[j].first;
      double slope = rises[j] / step;
      if (is_lost && long_[j].first != 0) {
        const double chord = add_cancelling(long_[j].second->value(index), -here) / long_[j].first;
        if (add_cancelling(here + chord * step, -short_[j].second->value(index)) == 0)
          slope = chord;
      }
      if (slope != 0) entries.push_back({j, slope});
    }
    return entries;
  }

  const UncertainSystem& subject_;
  Vector x_;
  Vector p_;
  std::unique_ptr<Run> run_;
  mutable std::mutex mutex_;
  mutable Nudges short_;
  mutable Nudges long_;
};

}  // namespace headrace::robust::detail
