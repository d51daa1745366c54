/// The planes of the lowest concave function above some points of the unit cube.
///
/// It is the beneath-beyond method: each point that lies above the hull so far takes the place of
/// the facets under it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::hydro::detail {

using Place = std::array<double, 3>;

struct Sample {
  Place at{};
  double value = 0;  ///< of a size of about 1
};

struct Facet {
  std::array<int, 4> corners{};
  Place slopes{};
  double constant = 0;

  [[nodiscard]] double operator()(const Place& at) const {
    return constant + slopes[0] * at[0] + slopes[1] * at[1] + slopes[2] * at[2];
  }
};

/// By Cramer's rule. None, if the corners span no volume.
[[nodiscard]] inline std::optional<Facet> facet_through(const std::vector<Sample>& samples,
                                                        std::array<int, 4> corners) {
  constexpr double least_volume = 1e-12;
  std::sort(corners.begin(), corners.end());
  const Sample& origin = samples[corners[3]];
  // The determinant of the edges, with their rises in the place of one axis.
  const auto determinant = [&](std::size_t replaced) {
    const auto edge = [&](std::size_t k, std::size_t axis) {
      const Sample& end = samples[corners[k]];
      return axis == replaced ? end.value - origin.value : end.at[axis] - origin.at[axis];
    };
    double sum = 0;
    for (std::size_t k = 0; k < 3; ++k)
      sum += edge(0, k) * (edge(1, (k + 1) % 3) * edge(2, (k + 2) % 3) -
                           edge(1, (k + 2) % 3) * edge(2, (k + 1) % 3));
    return sum;
  };
  const double volume = determinant(3);
  if (std::abs(volume) < least_volume) return std::nullopt;
  Facet facet{corners, {determinant(0) / volume, determinant(1) / volume, determinant(2) / volume}};
  facet.constant = origin.value - facet(origin.at);
  return facet;
}

/// The cube's corners must be among the points.
[[nodiscard]] inline std::vector<Facet> concave_hull(std::vector<Sample> samples) {
  constexpr double deep = -1e6;          // the value at the corners of a simplex around the cube
  constexpr double worth_adding = 1e-6;  // by which a point must be above the hull
  constexpr double rounding = 1e-8;
  const auto is_corner = [](const Sample& sample) {
    return std::all_of(sample.at.begin(), sample.at.end(),
                       [](double x) { return x == 0 || x == 1; });
  };
  std::sort(samples.begin(), samples.end(), [&](const Sample& a, const Sample& b) {
    return std::pair{!is_corner(a), a.at} < std::pair{!is_corner(b), b.at};
  });
  samples.insert(
      samples.begin(),
      {{{-1, -1, -1}, deep}, {{8, -1, -1}, deep}, {{-1, 8, -1}, deep}, {{-1, -1, 8}, deep}});
  std::vector<Facet> facets{*facet_through(samples, {0, 1, 2, 3})};
  for (int p = 4; p < std::ssize(samples); ++p) {
    const auto above = [&](double margin) {
      return [&sample = samples[p], margin](const Facet& facet) {
        return sample.value > facet(sample.at) + margin;
      };
    };
    if (std::none_of(facets.begin(), facets.end(), above(worth_adding))) continue;
    std::map<std::array<int, 4>, int> sides;  // each with the point in the place of one corner
    for (const Facet& facet : facets) {
      for (std::size_t k = 0; above(rounding)(facet) && k < 4; ++k) {
        std::array<int, 4> corners = facet.corners;
        corners[k] = p;
        std::sort(corners.begin(), corners.end());
        ++sides[corners];
      }
    }
    std::erase_if(facets, above(rounding));
    for (const auto& [corners, count] : sides) {
      if (count > 1) continue;
      if (const std::optional<Facet> facet = facet_through(samples, corners))
        facets.push_back(*facet);
    }
  }
  std::erase_if(facets, [](const Facet& facet) { return facet.corners[0] < 4; });
  return facets;
}

}  // namespace headrace::hydro::detail
