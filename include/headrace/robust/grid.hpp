/// Gauss-Hermite grids: where to simulate, in the space of independent standard normals.
#pragma once

#include <map>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::robust {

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

  Grid(int dimensions, TensorGrid kind);

  Grid(int dimensions, SparseGrid kind);

  std::vector<std::vector<double>> nodes;
  std::vector<double> weights;
  std::vector<std::vector<int>> basis;  ///< each polynomial's degrees. The first is the constant
  int degree = 0;                       ///< the highest in any one normal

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
