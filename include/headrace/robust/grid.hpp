/// Gauss-Hermite grids: where to simulate, in the space of independent standard normals.
#pragma once

#include <map>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::robust {

/// Every combination of `points` values of each normal. Its polynomials have degree `points - 1` in
/// each.
struct TensorGrid {
  /// The values of each normal, from 1 to `Grid::max_points`.
  int points = 3;
};

/// Smolyak's grid from rules of 1, 3, 5 and so on points. It grows slowly with the dimensions, and
/// some of its weights are negative.
struct SparseGrid {
  /// From 1 to 16. The grid's polynomials have total degree `level - 1`.
  int level = 3;
};

/// Nodes and weights for expectations over independent standard normals, with the polynomials that
/// can be fitted on them.
class Grid {
 public:
  /// The most nodes that a grid may have.
  static constexpr int max_nodes = 4096;
  /// The most values that a rule may take of one normal.
  static constexpr int max_points = 31;

  /// A tensor grid, of `points` to the power of `dimensions` nodes.
  /// @throws Error if `dimensions` is negative, `points` is out of range, or there are too many
  /// nodes.
  Grid(int dimensions, TensorGrid kind);

  /// A sparse grid.
  /// @throws Error if `dimensions` is negative, `level` is out of range, or there are too many
  /// nodes.
  Grid(int dimensions, SparseGrid kind);

  /// For each node, a value of each normal.
  std::vector<std::vector<double>> nodes;
  /// One for each node. They add up to 1.
  std::vector<double> weights;
  /// For each polynomial, its degree in each normal. The first is the constant.
  std::vector<std::vector<int>> basis;
  /// The highest degree in any one normal.
  int degree = 0;

 private:
  using Weights = std::map<std::vector<double>, double>;

  static void check(int dimensions, int points);

  [[noreturn]] static void refuse_size();

  static void add_product(Weights& all, const std::vector<int>& points, double factor);

  void finish(const Weights& all, int each, int total);
};

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/grid.ipp>
#endif
