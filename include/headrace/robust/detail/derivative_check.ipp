/// The definitions of `robust/derivative_check.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/robust/derivative_check.hpp>
#include <headrace/robust/detail/hermite.hpp>
#include <headrace/robust/detail/sampler.hpp>

namespace headrace::robust::detail {

class DerivativeChecker {
 public:
  DerivativeChecker(const UncertainSystem& subject, const Vector& x, const Vector& p, double step)
      : subject_{subject}, x_{x}, here_{subject, x, p} {
    for (std::size_t j = 0; j < x.size(); ++j) {
      steps_.push_back(step * (std::max)(1.0, std::abs(x[j])));
      for (const double way : {1, -1}) {
        Vector moved = x;
        moved[j] += way * steps_[j];
        around_.push_back(std::make_unique<Sample>(subject, moved, p));
      }
    }
  }

  [[nodiscard]] DerivativeCheck run() {
    const std::size_t n = x_.size();
    for (int index = -1; index < std::ssize(subject_.layout.requirements); ++index) {
      Vector found(n);
      for (std::size_t j = 0; j < n; ++j)
        found[j] =
            (around_[2 * j]->value(index) - around_[2 * j + 1]->value(index)) / (2 * steps_[j]);
      const Vector given = dense(here_, index);
      compare(index, given, found, std::abs(here_.value(index)));
      if (subject_.order < 2) continue;
      Vector bends(n * n);
      for (const Bend& bend : here_.hessian(index)) {
        bends[bend.first * n + bend.second] += bend.value;
        if (bend.first != bend.second) bends[bend.second * n + bend.first] += bend.value;
      }
      found.clear();
      for (std::size_t j = 0; j < n; ++j) {
        const Vector above = dense(*around_[2 * j], index);
        const Vector below = dense(*around_[2 * j + 1], index);
        for (std::size_t k = 0; k < n; ++k)
          found.push_back((above[k] - below[k]) / (2 * steps_[j]));
      }
      compare(index, bends, found, std::sqrt(dot(given, given)));
    }
    return worst_;
  }

 private:
  [[nodiscard]] Vector dense(const Sample& sample, int index) const {
    Vector all(x_.size());
    for (const lp::Entry& entry : sample.gradient(index)) all[entry.column] += entry.value;
    return all;
  }

  /// `level` is the size of what was differenced, whose rounding is forgiven.
  void compare(int index, const Vector& given, const Vector& found, double level) {
    double largest = headrace::detail::tiny;
    for (std::size_t k = 0; k < given.size(); ++k)
      largest = (std::max)({largest, std::abs(given[k]), std::abs(found[k])});
    const std::size_t n = x_.size();
    for (std::size_t k = 0; k < given.size(); ++k) {
      const double error =
          (std::abs(given[k] - found[k]) -
           headrace::detail::cancellation_share * level / steps_[given.size() > n ? k / n : k]) /
          largest;
      if (error <= worst_.error) continue;
      const std::string by = given.size() > n ? fmt::format("controls {} and {}", k / n, k % n)
                                              : fmt::format("control {}", k);
      worst_ = {error, fmt::format("{} by {}: {:g} given, {:g} by differences",
                                   subject_.name(index), by, given[k], found[k])};
    }
  }

  const UncertainSystem& subject_;
  const Vector& x_;
  Sample here_;
  Vector steps_;
  std::vector<std::unique_ptr<Sample>> around_;
  DerivativeCheck worst_;
};

HEADRACE_INLINE DerivativeCheck compare_derivatives(const UncertainSystem& subject, const Vector& x,
                                                    const Vector& p, double step) {
  subject.check_controls(x);
  if (!(step > 0)) fail("check_derivatives: the step is {}. Give one above zero.", step);
  return DerivativeChecker{subject, x, p, step}.run();
}

}  // namespace headrace::robust::detail
