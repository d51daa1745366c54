/// The definitions of `robust/grid.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/robust/detail/hermite.hpp>
#include <headrace/robust/grid.hpp>

namespace headrace::robust {

HEADRACE_INLINE Grid::Grid(int dimensions, TensorGrid kind) {
  check(dimensions, kind.points);
  if (std::pow(kind.points, dimensions) > max_nodes) refuse_size();
  Weights all;
  add_product(all, std::vector(dimensions, kind.points), 1);
  finish(all, kind.points - 1, (kind.points - 1) * dimensions);
}

HEADRACE_INLINE Grid::Grid(int dimensions, SparseGrid kind) {
  constexpr int no_overflow = 1000;  // far above any level that passes
  check(dimensions, 2 * (std::min)(kind.level, no_overflow) - 1);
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

HEADRACE_INLINE void Grid::check(int dimensions, int points) {
  if (dimensions < 0 || dimensions > max_nodes || points < 1 || points > max_points) {
    detail::fail(
        "grid: {} points in each of {} dimensions. Give from 1 to {} points, or a level up to "
        "{}.",
        points, dimensions, max_points, (max_points + 1) / 2);
  }
}

HEADRACE_INLINE void Grid::refuse_size() {
  detail::fail("grid: it has more than {} nodes. Use fewer terms or points, or a SparseGrid.",
               max_nodes);
}

HEADRACE_INLINE void Grid::add_product(Weights& all, const std::vector<int>& points,
                                       double factor) {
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

HEADRACE_INLINE void Grid::finish(const Weights& all, int each, int total) {
  for (const auto& [node, weight] : all) {
    nodes.push_back(node);
    weights.push_back(weight);
  }
  degree = each;
  detail::for_each_index(nodes[0].size(), each, total,
                         [&](const std::vector<int>& index, int) { basis.push_back(index); });
}

}  // namespace headrace::robust
