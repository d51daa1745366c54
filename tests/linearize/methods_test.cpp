#include <bit>

#include "support/models.hpp"
#include "support/random.hpp"

using enum hr::Pressure;
static_assert(hr::strategy_for<hr::Concave, up> == hr::Strategy::piecewise);
static_assert(hr::strategy_for<hr::Concave, down> == hr::Strategy::line_or_tangent);
static_assert(hr::strategy_for<hr::Concave, pinned> == hr::Strategy::line_or_tangent);
static_assert(hr::strategy_for<hr::Convex, up> == hr::Strategy::line_or_tangent);
static_assert(hr::strategy_for<hr::Convex, down> == hr::Strategy::piecewise);
static_assert(hr::strategy_for<hr::Convex, pinned> == hr::Strategy::line_or_tangent);
static_assert(hr::strategy_for<hr::Nonconvex, up> == hr::Strategy::line_or_tangent);
static_assert(hr::strategy_for<hr::Nonconvex, down> == hr::Strategy::line_or_tangent);
static_assert(hr::strategy_for<hr::Linear, pinned> == hr::Strategy::exact_line);

TEST_CASE("tangent, secant and pieces have their closed forms") {
  CHECK(tangent(power_curve(), 10)(0) == near(2));
  CHECK(tangent(power_curve(), 20).slope == near(0.8));
  CHECK(secant(power_curve(), {5, 20})(5) == near(6));
  CHECK(secant(power_curve(), {5, 20}).slope == near(14.0 / 15));
  CHECK(piecewise(power_curve(), {0, 20, 30})(10) == near(10));
  CHECK_ERROR(tangent(power_curve(), 31), "outside the table");
  CHECK_ERROR(secant(power_curve(), {5, 5}), "two different points");
  CHECK_ERROR(piecewise(power_curve(), {0, 20, 10}), "point 3");
}

TEST_CASE("automatic pieces are the fewest of the table's points that meet the tolerance") {
  Dice dice{4};
  for (int trial = 0; trial < 30; ++trial) {
    const auto curve = dice.curve<hr::Concave>(9);
    const double tolerance = dice.real(0.05, 2);
    int fewest = 8;
    for (unsigned inner = 0; inner < 128; ++inner) {
      std::vector<double> points;
      for (unsigned i = 0; i < 9; ++i) {
        if ((((inner << 1U) | 0x101U) >> i & 1U) != 0) points.push_back(curve.x()[i]);
      }
      const auto pieces = piecewise(curve, points);
      if (std::ranges::all_of(curve.x(),
                              [&](double x) { return curve(x) - pieces(x) <= tolerance; })) {
        fewest = std::min(fewest, std::popcount(inner) + 1);
      }
    }
    hr::Model model = hourly(1);
    model.maximize(model.slot("f", curve, model.variable("x"), {.max_error = tolerance})[0]);
    const hr::LinearModel linear = model.linearize();
    CHECK(std::max(1, linear.problem().columns() - 1) == fewest);
    CHECK(linear.uses()[0].max_error <= tolerance);
  }
}
