/// Seeded random numbers and curves, the same with any standard library.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <vector>

#include <headrace/table.hpp>

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_{seed} {}

  double real(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  int whole(int low, int high) {
    return low + static_cast<int>(engine_() % static_cast<std::uint64_t>(high - low + 1));
  }
  bool coin() { return whole(0, 1) == 1; }

  /// From x = 0, with slopes between `least` and `most`, ordered as the tag says.
  template <class Tag>
  headrace::Curve<Tag> curve(int points, double least = -3, double most = 3,
                             headrace::Beyond beyond = {}) {
    std::vector<double> slopes(points - 1);
    for (double& slope : slopes) slope = real(least, most);
    if (Tag::shape != headrace::Shape::nonconvex) std::sort(slopes.begin(), slopes.end());
    if (Tag::shape == headrace::Shape::concave) std::reverse(slopes.begin(), slopes.end());
    std::vector<double> x{0};
    std::vector<double> y{real(-5, 5)};
    for (const double slope : slopes) {
      const double width = real(0.5, 3);
      x.push_back(x.back() + width);
      y.push_back(y.back() + slope * width);
    }
    return {x, y, {beyond}};
  }

 private:
  std::mt19937_64 engine_;
};
