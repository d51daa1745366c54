/// Compares a system's derivatives with central differences.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include <headrace/robust/chaos.hpp>
#include <headrace/robust/detail/any_system.hpp>

namespace headrace::robust {

/// The derivative of a system that is furthest from its central difference.
struct DerivativeCheck {
  /// Its error, as a share of the largest derivative of the same function and order.
  double error = 0;
  /// Such as "the objective by control 3: 2.5 given, 2.4 by differences". It is empty if `error` is
  /// 0.
  std::string place{};
};

namespace detail {

/// Parameters that are certain.
struct Fixed {
  Vector values;
  [[nodiscard]] int dimensions() const { return 0; }
  [[nodiscard]] Vector operator()(std::span<const double> /*xi*/) const { return values; }
};

[[nodiscard]] DerivativeCheck compare_derivatives(const UncertainSystem& subject, const Vector& x,
                                                  const Vector& p, double step);

}  // namespace detail

/// Checks every gradient, and every Hessian that the system has, at one x and p. Keep x off any
/// kink. Each control is moved by `step` times its size, or by `step` if its size is below 1.
/// @throws Error unless `x` has a finite value for each control and `step` is above zero, or if the
/// simulation fails.
template <Differentiable S>
[[nodiscard]] DerivativeCheck check_derivatives(S system, const std::vector<double>& x,
                                                const std::vector<double>& p, double step = 1e-5) {
  return detail::compare_derivatives({std::move(system), detail::Fixed{p}}, x, p, step);
}

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/derivative_check.ipp>
#endif
