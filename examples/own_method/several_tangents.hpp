// A linearization method of your own.
#pragma once

#include <string_view>
#include <vector>

#include <headrace/headrace.hpp>

/// Tangents at equal steps. They lie outside the function, so the LP's optimum bounds the true one.
struct SeveralTangents {
  static constexpr std::string_view name = "several tangents";

  int count = 4;

  /// Only where the pressure finds the nearest tangent by itself.
  static constexpr bool admits(headrace::Shape shape, headrace::Pressure pressure) {
    return headrace::strategy(shape, pressure) != headrace::Strategy::line_or_tangent;
  }

  [[nodiscard]] headrace::Approximant approximate(const headrace::Section& f) const {
    std::vector<headrace::Line> tangents;
    for (int k = 0; k < count; ++k) {
      const double x = f.range.lower + f.range.width() * (k + 0.5) / count;
      tangents.push_back({f(x) - f.slope(x) * x, f.slope(x)});
    }
    return headrace::envelope_of(tangents, f);
  }
};
