/// Looks for the worst point of a requirement on a sphere, on the true system.
///
/// A surrogate knows only the grid's nodes. A limit that starts to bite beyond them looks flat or
/// slack to it, so that it does not even know which way to look.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <headrace/core/detail/normal.hpp>
#include <headrace/core/detail/random.hpp>
#include <headrace/robust/detail/any_system.hpp>
#include <headrace/robust/detail/hermite.hpp>
#include <headrace/robust/grid.hpp>
#include <utility>
#include <vector>

namespace headrace::robust::detail {

[[nodiscard]] inline Vector scaled_to(Vector xi, double radius) {
  const double length = std::sqrt(dot(xi, xi));
  for (double& part : xi) part *= radius / length;
  return xi;
}

/// Both ways along each axis.
[[nodiscard]] inline std::vector<Vector> axis_directions(std::size_t dimensions) {
  std::vector<Vector> all(2 * dimensions, Vector(dimensions));
  for (std::size_t k = 0; k < all.size(); ++k) all[k][k / 2] = k % 2 == 0 ? 1 : -1;
  return all;
}

/// Where limits are likely to bite: towards each node, where a parameter or a running total of them
/// is at its most or its least, and in some random directions. `parameters` are those at the nodes.
[[nodiscard]] inline std::vector<Vector> tail_directions(const Grid& grid,
                                                         const std::vector<Vector>& parameters) {
  constexpr std::size_t most_parameters = 32;
  constexpr std::size_t random_per_dimension = 16;
  const std::size_t dimensions = grid.nodes[0].size();
  std::vector<Vector> all = axis_directions(dimensions);
  const auto add = [&](const Vector& xi) {
    for (const double way : {1.0, -1.0}) {
      if (dimensions > 1 && dot(xi, xi) > 0) all.push_back(scaled_to(xi, way));
    }
  };
  for (const Vector& node : grid.nodes) add(node);

  const std::size_t count = parameters[0].size();
  Vector total(dimensions);
  for (std::size_t i = 0; i < count; ++i) {
    Vector slope(dimensions);
    for (std::size_t j = 0; j < parameters.size(); ++j) {
      for (std::size_t d = 0; d < dimensions; ++d)
        slope[d] += grid.weights[j] * grid.nodes[j][d] * (parameters[j].at(i) - parameters[0][i]);
    }
    for (std::size_t d = 0; d < dimensions; ++d) total[d] += slope[d];
    if ((count - 1 - i) % (1 + count / most_parameters) != 0) continue;
    add(slope);
    add(total);
  }

  headrace::detail::Random random{0, 0};
  for (std::size_t k = 0; k < random_per_dimension * dimensions; ++k) {
    Vector xi(dimensions);
    for (double& part : xi) part = headrace::detail::normal_quantile(random.uniform());
    add(xi);
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

struct TailPoint {
  Vector xi{};
  double height = -infinity;
};

/// Turns a point of a sphere towards the gradient there, for as long as that makes it higher. This
/// is the paper's secondary linear surrogate, with the slopes from differences.
[[nodiscard]] inline TailPoint climb(TailPoint best,
                                     const std::function<double(const Vector&)>& height) {
  constexpr int max_rounds = 20;
  constexpr int max_halvings = 6;
  constexpr double difference = 1e-4;
  constexpr double aligned = 1e-9;
  const double radius = std::sqrt(dot(best.xi, best.xi));
  bool rose = best.xi.size() > 1;
  for (int round = 0; round < max_rounds && std::exchange(rose, false); ++round) {
    Vector toward(best.xi.size());
    for (std::size_t d = 0; d < toward.size(); ++d) {
      Vector xi = best.xi;
      xi[d] += difference;
      toward[d] = height(xi) - best.height;
    }
    if (dot(toward, toward) == 0) break;
    toward = scaled_to(std::move(toward), radius);
    if (std::abs(dot(toward, best.xi)) >= (1 - aligned) * radius * radius) break;
    for (int halvings = 0; halvings < max_halvings && !rose; ++halvings) {
      Vector xi = best.xi;
      for (std::size_t d = 0; d < xi.size(); ++d) xi[d] += std::ldexp(toward[d] - xi[d], -halvings);
      xi = scaled_to(std::move(xi), radius);
      const double there = height(xi);
      rose = there > best.height;
      if (rose) best = {std::move(xi), there};
    }
  }
  return best;
}

}  // namespace headrace::robust::detail
