/// The definitions of `robust/chaos.hpp`.
#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/robust/chaos.hpp>
#include <headrace/robust/detail/hermite.hpp>

namespace headrace::robust {

namespace detail {

/// Each polynomial at xi, or its derivative by one of the normals.
[[nodiscard]] inline std::vector<double> basis_at(const Grid& grid, std::span<const double> xi,
                                                  int by = -1) {
  if (xi.size() != grid.nodes[0].size())
    fail("chaos: {} value(s) for {} normal(s). Give one for each.", xi.size(),
         grid.nodes[0].size());
  std::vector<double> all(grid.basis.size(), 1);
  for (int d = 0; d < std::ssize(xi); ++d) {
    std::vector<double> h = hermite(grid.degree, xi[d]);
    for (int n = d == by ? grid.degree : -1; n >= 0; --n)
      h[n] = n == 0 ? 0 : std::sqrt(n) * h[n - 1];
    for (std::size_t k = 0; k < all.size(); ++k) all[k] *= h[grid.basis[k][d]];
  }
  return all;
}

}  // namespace detail

HEADRACE_INLINE double Surrogate::variance() const {
  return std::inner_product(coefficients_.begin() + 1, coefficients_.end(),
                            coefficients_.begin() + 1, 0.0);
}

HEADRACE_INLINE double Surrogate::operator()(std::span<const double> xi) const {
  return detail::dot(coefficients_, detail::basis_at(*grid_, xi));
}

HEADRACE_INLINE void Surrogate::add_sample(std::span<const double> xi, double value) {
  const std::vector<double> basis = detail::basis_at(*grid_, xi);
  const double step = (value - detail::dot(coefficients_, basis)) / detail::dot(basis, basis);
  for (std::size_t k = 0; k < basis.size(); ++k) coefficients_[k] += step * basis[k];
}

HEADRACE_INLINE std::vector<double> Surrogate::highest_on_sphere(double radius, double sign) const {
  constexpr double no_curvature = 1e-14;  // of the variance
  constexpr int max_tries = 100;
  constexpr double least_step = 1e-3;
  constexpr double step_divisor = 3;  // after a step that does not rise
  constexpr double aligned = 1e-10;   // the cosine of the point and its gradient is this near 1
  const std::size_t n = grid_->nodes[0].size();
  std::vector<double> best = gradient(std::vector<double>(n), sign);
  const double linear = detail::dot(best, best);
  if (linear == 0 && n > 0) best[0] = 1;
  scale_to(best, radius);
  if (variance() - linear <= no_curvature * variance()) return best;
  double height = sign * (*this)(best);
  const auto try_point = [&](std::vector<double> xi) {
    scale_to(xi, radius);
    const double there = sign * (*this)(xi);
    if (!(there > height)) return false;
    height = there;
    best = std::move(xi);
    return true;
  };
  for (std::size_t k = 0; k < 2 * n; ++k) {
    std::vector<double> axis(n);
    axis[k / 2] = k % 2 == 0 ? 1 : -1;
    try_point(std::move(axis));
  }
  double step = 1;
  for (int tries = 0; tries < max_tries && step > least_step; ++tries) {
    std::vector<double> toward = gradient(best, sign);
    scale_to(toward, radius);
    if (detail::dot(toward, best) >= (1 - aligned) * radius * radius) break;
    for (std::size_t d = 0; d < n; ++d) toward[d] = best[d] + step * (toward[d] - best[d]);
    if (!try_point(std::move(toward))) step /= step_divisor;
  }
  return best;
}

HEADRACE_INLINE std::vector<double> Surrogate::gradient(std::span<const double> xi,
                                                        double sign) const {
  std::vector<double> slopes(xi.size());
  for (int d = 0; d < std::ssize(xi); ++d)
    slopes[d] = sign * detail::dot(coefficients_, detail::basis_at(*grid_, xi, d));
  return slopes;
}

HEADRACE_INLINE void Surrogate::scale_to(std::vector<double>& xi, double radius) {
  const double length = std::sqrt(detail::dot(xi, xi));
  for (double& part : xi) part *= length > 0 ? radius / length : 0;
  if (length == 0 && !xi.empty()) xi[0] = radius;
}

HEADRACE_INLINE Chaos::Chaos(Grid grid) : grid_{std::make_shared<const Grid>(std::move(grid))} {
  for (const std::vector<double>& node : grid_->nodes)
    at_nodes_.push_back(detail::basis_at(*grid_, node));
}

HEADRACE_INLINE Surrogate Chaos::fit(std::span<const double> values) const {
  if (values.size() != at_nodes_.size())
    detail::fail("chaos: {} value(s) for {} node(s). Give one for each.", values.size(),
                 at_nodes_.size());
  std::vector<double> coefficients(grid_->basis.size());
  coefficients[0] = values[0];  // measured from one value, a constant has no variance at all
  for (std::size_t j = 1; j < values.size(); ++j) {
    const double weighted = grid_->weights[j] * (values[j] - values[0]);
    for (std::size_t k = 0; weighted != 0 && k < coefficients.size(); ++k)
      coefficients[k] += weighted * at_nodes_[j][k];
  }
  return {grid_, std::move(coefficients)};
}

}  // namespace headrace::robust
