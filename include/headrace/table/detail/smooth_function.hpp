/// A function that is known only by its values and slopes, so that its outline comes from sampling.
///
/// Sampling starts from equal steps, and halves each until the chord is close. A spike that is
/// narrower than the first steps can be missed.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/core/detail/inline.hpp>
#include <headrace/table/detail/any_function.hpp>
#include <headrace/table/detail/table.hpp>
#include <vector>

namespace headrace::detail {

/// The part of a range that an outline covers. An open side has no say in it, and a single point
/// gets a neighbour within `domain`.
[[nodiscard]] inline Interval rows_for(Interval range, Interval domain = {}) {
  constexpr double beside_a_point = 1e-6;  // of its size
  if (std::isinf(range.width())) {
    const double near_zero = range.clamp(0);
    const double width = (std::max)(1.0, std::abs(near_zero));
    return {std::isinf(range.lower) ? near_zero - width : range.lower,
            std::isinf(range.upper) ? near_zero + width : range.upper};
  }
  if (range.width() > sliver_width(range)) return range;
  const double step =
      beside_a_point * (range.lower != 0 ? std::abs(range.lower) : (std::min)(1.0, domain.width()));
  return intersection({range.lower - step, range.upper + step}, domain);
}

class SmoothFunction : public AnyFunction {
 public:
  /// By default pieces stay within this share of how far the function's values are apart.
  static constexpr double default_error = 1e-3;

  [[nodiscard]] HEADRACE_INLINE Interval image(Interval x, Interval z) const override;
  [[nodiscard]] HEADRACE_INLINE Outline outline(const OutlineRequest& request) const override;
  [[nodiscard]] HEADRACE_INLINE std::vector<Band> where(const std::vector<double>& knots, double z,
                                                        const Band& levels) const override;

 protected:
  explicit SmoothFunction(bool is_surface, Interval x_domain = {}, Interval z_domain = {})
      : AnyFunction{Family::smooth, is_surface, x_domain, z_domain} {}

  /// The x within `bracket` at which `sign` times the function is the largest.
  [[nodiscard]] HEADRACE_INLINE virtual double peak(Interval bracket, double z, double sign) const;
};

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/table/detail/smooth_function.ipp>
#endif
