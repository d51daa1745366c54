/// The functions behind the nonlinear operators on expressions.
#pragma once

#include <algorithm>
#include <array>
#include <headrace/core/detail/sorted.hpp>
#include <headrace/table/detail/smooth_function.hpp>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace headrace::detail {

/// x z
class ProductFunction final : public AnyFunction {
 public:
  ProductFunction() : AnyFunction{Family::product, true} {}

  [[nodiscard]] double operator()(double x, double z) const override { return x * z; }
  [[nodiscard]] double x_slope(double /*x*/, double z) const override { return z; }
  [[nodiscard]] double z_slope(double x, double /*z*/) const override { return x; }

  [[nodiscard]] Interval image(Interval x, Interval z) const override {
    Interval found = nowhere;
    for (const double a : {x.lower, x.upper}) {
      for (const double b : {z.lower, z.upper}) {
        const double corner = a == 0 || b == 0 ? 0 : a * b;
        found = hull(found, {corner, corner});
      }
    }
    return found;
  }

  /// A product is a surface of four points: interpolation in it is exact.
  [[nodiscard]] Outline outline(const OutlineRequest& request) const override {
    const auto rows = [](Interval range) {
      return rows_for(range.width() > 0 ? range : Interval{range.lower, infinity});
    };
    const Interval x = rows(request.x);
    const Interval z = rows(request.z);
    std::vector<Block> blocks;
    for (const double at : {z.lower, z.upper})
      blocks.push_back({at, {{x.lower, x.upper}, {x.lower * at, x.upper * at}}});
    return {std::make_shared<const Table>(std::move(blocks), TableOptions{Beyond::extend})};
  }
};

/// x^2
class SquareFunction final : public SmoothFunction {
 public:
  SquareFunction() : SmoothFunction{false} {}

  [[nodiscard]] double operator()(double x, double /*z*/) const override { return x * x; }
  [[nodiscard]] double x_slope(double x, double /*z*/) const override { return 2 * x; }
  [[nodiscard]] double z_slope(double /*x*/, double /*z*/) const override { return 0; }

  [[nodiscard]] Interval image(Interval x, Interval /*z*/) const override {
    return {x.clamp(0) * x.clamp(0), (std::max)(x.lower * x.lower, x.upper * x.upper)};
  }

 private:
  [[nodiscard]] double peak(Interval bracket, double /*z*/, double sign) const override {
    if (sign < 0) return bracket.clamp(0);
    return -bracket.lower > bracket.upper ? bracket.lower : bracket.upper;
  }
};

/// One slope for a negative x and another for a positive one, plus z if there is a z.
///
/// So |x| has the slopes -1 and 1, and the lesser of a and b is that of x = a - b and z = b, with
/// the slopes 1 and 0.
class KinkFunction final : public AnyFunction {
 public:
  KinkFunction(double left, double right, bool has_z)
      : AnyFunction{Family::kink, has_z},
        left_{left},
        right_{right},
        z_rate_{has_z ? 1.0 : 0.0},
        facets_{{{0, left, z_rate_}, {0, right, z_rate_}}} {
    // The plane without x is read first, since the other's row nets z out of x.
    if (left == 0) std::swap(facets_[0], facets_[1]);
  }

  [[nodiscard]] double operator()(double x, double z) const override {
    return add_cancelling(bend(x), z_rate_ * z);
  }
  [[nodiscard]] double x_slope(double x, double /*z*/) const override {
    return x == 0 ? (left_ + right_) / 2 : x < 0 ? left_ : right_;
  }
  [[nodiscard]] double z_slope(double /*x*/, double /*z*/) const override { return z_rate_; }

  [[nodiscard]] Interval image(Interval x, Interval z) const override {
    Interval found = nowhere;
    for (const double at : {x.lower, x.clamp(0), x.upper})
      found = hull(found, {bend(at), bend(at)});
    return is_surface() ? add_scaled(found, 1, z) : found;
  }

  [[nodiscard]] Outline outline(const OutlineRequest& request) const override {
    const Interval rows = rows_for(request.x.width() > 0 ? request.x : Interval{});
    Polyline f;
    for (const double at : distinct({rows.lower, rows.clamp(0), rows.upper})) f.add(at, bend(at));
    return {make_curve(std::move(f.x), std::move(f.y), {Beyond::extend})};
  }

  [[nodiscard]] std::span<const Facet> facets() const override { return facets_; }

 private:
  [[nodiscard]] double bend(double x) const {
    const double slope = x < 0 ? left_ : right_;
    return slope == 0 ? 0 : slope * x;
  }

  double left_;
  double right_;
  double z_rate_;
  std::array<Facet, 2> facets_;
};

}  // namespace headrace::detail
