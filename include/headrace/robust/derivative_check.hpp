/// Compares a system's derivatives with central differences.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include <headrace/robust/chaos.hpp>
#include <headrace/robust/detail/any_system.hpp>

namespace headrace::robust {

struct DerivativeCheck {
  double error =
      0;  ///< the worst, as a share of the largest derivative of the same function and order
  std::string place{};  ///< "the objective by control 3: 2.5 given, 2.4 by differences"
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
/// kink.
template <Differentiable S>
[[nodiscard]] DerivativeCheck check_derivatives(S system, const std::vector<double>& x,
                                                const std::vector<double>& p, double step = 1e-5) {
  return detail::compare_derivatives({std::move(system), detail::Fixed{p}}, x, p, step);
}

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/derivative_check.ipp>
#endif
