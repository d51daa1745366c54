/// Polynomial chaos: a function of the normals as a sum of orthonormal Hermite polynomials, from
/// its values at a grid's nodes.
#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <headrace/robust/grid.hpp>

namespace headrace::robust {

/// A polynomial in the normals that stands in for a function. `Chaos::fit` makes one.
class Surrogate {
 public:
  /// Takes a grid that is not null, and a coefficient for each polynomial of its `basis`.
  Surrogate(std::shared_ptr<const Grid> grid, std::vector<double> coefficients)
      : grid_{std::move(grid)}, coefficients_{std::move(coefficients)} {}

  /// One for each of the grid's `basis`.
  [[nodiscard]] const std::vector<double>& coefficients() const { return coefficients_; }
  /// Its expected value, for independent standard normals.
  [[nodiscard]] double mean() const { return coefficients_[0]; }
  /// Its variance, for independent standard normals.
  [[nodiscard]] double variance() const;
  /// Its value at `xi`.
  /// @throws Error unless `xi` has a value for each normal.
  [[nodiscard]] double operator()(std::span<const double> xi) const;

  /// Makes the least change to the coefficients that lets it pass through a new sample.
  /// @throws Error unless `xi` has a value for each normal.
  void add_sample(std::span<const double> xi, double value);

  /// Where `sign` times it is highest on the sphere of that radius, by ascent from the best of
  /// several starts: along its linear part, and if it is curved, along each axis too.
  [[nodiscard]] std::vector<double> highest_on_sphere(double radius, double sign = 1) const;

 private:
  [[nodiscard]] std::vector<double> gradient(std::span<const double> xi, double sign) const;

  static void scale_to(std::vector<double>& xi, double radius);

  std::shared_ptr<const Grid> grid_;
  std::vector<double> coefficients_;
};

/// Fits surrogates on one grid.
class Chaos {
 public:
  /// Keeps the grid, which its surrogates share, so they may outlive this.
  explicit Chaos(Grid grid);

  /// The grid, at whose nodes `fit` wants its values.
  [[nodiscard]] const Grid& grid() const { return *grid_; }

  /// The surrogate of a function that has these values at the nodes, in their order.
  /// @throws Error unless there is one for each node.
  [[nodiscard]] Surrogate fit(std::span<const double> values) const;

 private:
  std::shared_ptr<const Grid> grid_;
  std::vector<std::vector<double>> at_nodes_;
};

}  // namespace headrace::robust

#ifndef HEADRACE_COMPILED
#include <headrace/robust/detail/chaos.ipp>
#endif
