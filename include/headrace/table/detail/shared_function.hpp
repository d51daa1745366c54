/// What some like units give together, if they share a total equally: z g(x / z).
///
/// This is the perspective of g. It is straight along every ray from the origin, so a line a x + b
/// z that touches it for one number of units touches it for all.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/table/detail/operators.hpp>
#include <utility>

namespace headrace::detail {

class SharedFunction final : public AnyFunction {
 public:
  explicit SharedFunction(Polyline each)
      : AnyFunction{Family::shared, true}, each_{std::move(each)} {}

  [[nodiscard]] double operator()(double x, double z) const override {
    return z > 0 ? z * each_(x / z) : x * chord_slope() + 0.0;
  }
  [[nodiscard]] double x_slope(double x, double z) const override {
    return z > 0 ? each_.slope_at(x / z) : chord_slope();
  }

  [[nodiscard]] double z_slope(double x, double z) const override {
    const double share = z > 0 ? x / z : each_.x[0];
    return add_cancelling(each_(share), -share * x_slope(x, z));
  }

  [[nodiscard]] Interval image(Interval /*x*/, Interval z) const override {
    return ProductFunction{}.image(each_.heights(), z);
  }

  /// It is only for sizes: the curve of the most units.
  [[nodiscard]] Outline outline(const OutlineRequest& request) const override {
    const double most = std::isfinite(request.z.upper) ? (std::max)(request.z.upper, 1.0) : 1;
    const Interval x = hull({0, 0}, {most * each_.x.front(), most * each_.x.back()});
    return {make_curve({x.lower, x.upper}, {0, most * hull({0, 0}, each_.heights()).width()},
                       {Beyond::extend}),
            {0, 0},
            request.tolerance};
  }

  [[nodiscard]] const Polyline* unit_curve() const override { return &each_; }

 private:
  [[nodiscard]] double chord_slope() const {
    return (each_.y.back() - each_.y.front()) / each_.span().width();
  }

  Polyline each_;
};

}  // namespace headrace::detail
