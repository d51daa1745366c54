/// Gauss-Hermite grids: where to simulate, in the space of independent standard normals.
#pragma once

#include <algorithm>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::robust {
namespace detail {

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

}  // namespace detail

/// Every combination of `points` values of each normal. Its polynomials have degree `points - 1` in
/// each.
struct TensorGrid {
  int points = 3;
};

/// Smolyak's grid from rules of 1, 3, 5 and so on points. Its polynomials have total degree `level
/// - 1`. It grows slowly with the dimensions, and some of its weights are negative.
struct SparseGrid {
  int level = 3;
};

class Grid {
 public:
  static constexpr int max_nodes = 4096;
  static constexpr int max_points = 31;

  Grid(int dimensions, TensorGrid kind) {
    check(dimensions, kind.points);
    if (std::pow(kind.points, dimensions) > max_nodes) refuse_size();
    Weights all;
    add_product(all, std::vector(dimensions, kind.points), 1);
    finish(all, kind.points - 1, (kind.points - 1) * dimensions);
  }

  Grid(int dimensions, SparseGrid kind) {
    check(dimensions, 2 * std::min(kind.level, 1000) - 1);
    Weights all;
    detail::for_each_index(dimensions, kind.level - 1, kind.level - 1,
                           [&](std::vector<int> points, int sum) {
                             double factor = 1;  // (-1)^k (dimensions - 1 choose k)
                             for (int k = 1; k <= kind.level - 1 - sum; ++k)
                               factor *= -static_cast<double>(dimensions - k) / k;
                             for (int& each : points) each = 2 * each + 1;
                             if (factor != 0) add_product(all, points, factor);
                           });
    finish(all, kind.level - 1, kind.level - 1);
  }

  std::vector<std::vector<double>> nodes;
  std::vector<double> weights;
  std::vector<std::vector<int>> basis;  ///< each polynomial's degrees. The first is the constant
  int degree = 0;                       ///< the highest in any one normal

 private:
  using Weights = std::map<std::vector<double>, double>;

  static void check(int dimensions, int points) {
    if (dimensions < 0 || dimensions > max_nodes || points < 1 || points > max_points) {
      detail::fail(
          "grid: {} points in each of {} dimensions. Give from 1 to {} points, or a level up to "
          "{}.",
          points, dimensions, max_points, (max_points + 1) / 2);
    }
  }

  [[noreturn]] static void refuse_size() {
    detail::fail("grid: it has more than {} nodes. Use fewer terms or points, or a SparseGrid.",
                 max_nodes);
  }

  static void add_product(Weights& all, const std::vector<int>& points, double factor) {
    Weights product{{{}, factor}};
    for (const int count : points) {
      Weights longer;
      for (const auto& [x, share] : detail::gauss_hermite(count)) {
        for (const auto& [shorter, weight] : product) {
          std::vector<double> node = shorter;
          node.push_back(x);
          longer.emplace(std::move(node), weight * share);
        }
      }
      product = std::move(longer);
      if (product.size() > max_nodes) refuse_size();
    }
    for (const auto& [node, weight] : product) all[node] += weight;
    if (all.size() > max_nodes) refuse_size();
  }

  void finish(const Weights& all, int each, int total) {
    for (const auto& [node, weight] : all) {
      nodes.push_back(node);
      weights.push_back(weight);
    }
    degree = each;
    detail::for_each_index(nodes[0].size(), each, total,
                           [&](const std::vector<int>& index, int) { basis.push_back(index); });
  }
};

}  // namespace headrace::robust
