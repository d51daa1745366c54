/// Hermite polynomials, and the quadrature rules that their roots give.
#pragma once

#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::robust::detail {

using headrace::detail::fail;

/// The orthonormal Hermite polynomials of degree 0 to `degree`, at x.
[[nodiscard]] inline std::vector<double> hermite(int degree, double x) {
  std::vector<double> h{1, x};
  for (int n = 1; n < degree; ++n)
    h.push_back((x * h[n] - std::sqrt(n) * h[n - 1]) / std::sqrt(n + 1));
  h.resize(degree + 1);
  return h;
}

/// Nodes and weights. The roots of each degree lie between those of the one before.
[[nodiscard]] inline std::vector<std::pair<double, double>> gauss_hermite(int points) {
  std::vector<double> roots{0};
  for (int n = 2; n <= points; ++n) {
    std::vector<double> next(n);
    roots.insert(roots.begin(), -2 * std::sqrt(n) - 1);
    for (int k = 0; k < n / 2; ++k) {
      const auto [low, high] =
          boost::math::tools::bisect([n](double x) { return hermite(n, x).back(); }, roots[k],
                                     roots[k + 1], boost::math::tools::eps_tolerance<double>{});
      next[n - 1 - k] = -(next[k] = (low + high) / 2);
    }
    roots = std::move(next);
  }
  std::vector<std::pair<double, double>> rule;
  rule.reserve(roots.size());
  for (const double x : roots)
    rule.emplace_back(x, 1 / (points * std::pow(hermite(points - 1, x).back(), 2)));
  return rule;
}

/// Calls `visit` with each list of `length` whole numbers up to `each`, whose sum is up to `total`.
inline void for_each_index(std::size_t length, int each, int total,
                           const std::function<void(const std::vector<int>&, int)>& visit) {
  std::vector<int> index(length);
  for (int sum = 0;;) {
    visit(index, sum);
    std::size_t k = 0;
    for (; k < length && (index[k] == each || sum == total); ++k) sum -= std::exchange(index[k], 0);
    if (k == length) return;
    ++index[k];
    ++sum;
  }
}

[[nodiscard]] inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace headrace::robust::detail
