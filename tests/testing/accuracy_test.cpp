#include <headrace/testing.hpp>

#include "support/models.hpp"
#include "support/solvers.hpp"

TEST_CASE("the error of a line against a table is exact") {
  // The chord is a triangle of height 8/3 below the curve, and a triangle's RMS is its height /
  // sqrt 3.
  const auto found = hr::testing::accuracy(power_curve(), hr::secant(power_curve(), {0, 30}));
  CHECK(found.worst().error == near(-8.0 / 3, 1e-14));
  CHECK(found.worst().x == 10);
  CHECK(found.rms == near(8 / 3.0 / std::sqrt(3.0), 1e-14));
  CHECK(found.always_under());
  CHECK(found.within(8.0 / 3));
  CHECK(found.rms_within(1.6));
  CHECK_FALSE(found.rms_within(1.5));
  CHECK_FALSE(found.always_over());
  CHECK(hr::testing::accuracy(power_curve(), hr::tangent(power_curve(), 20), {10, 30}).within(0));
  CHECK_ERROR(found.within(-1), "tolerance");
  CHECK_ERROR(hr::testing::accuracy(power_curve(), hr::Line{}, {40, 50}), "range");
  CHECK_ERROR(hr::testing::accuracy(pool_curve(), power_curve()), "outside the table");
}

TEST_CASE("a spike that sampling would miss is found, and a failure prints its place and size") {
  const hr::Curve<hr::Linear> flat{{0, 1000}, {5, 5}, {.name = "tailwater"}};
  const hr::Curve<hr::Nonconvex> spiked{{0, 123.456, 123.4561, 123.4562, 1000}, {5, 5, 7.5, 5, 5}};
  const auto verdict = hr::testing::accuracy(flat, spiked).within(0.1);
  CHECK_FALSE(verdict);
  CHECK(doctest::toString(verdict) ==
        "tailwater: 2.5 too high at x = 123.4561, against 0.1 allowed");
}

TEST_CASE("the error of a fixed head against a surface is exact") {
  // x (1 - z) over x from 0 to 2 and z from 0 to 3 has the mean square 4/3 x 1.
  const hr::Surface<hr::Linear> product{{0, {0, 2}, {0, 0}}, {3, {0, 2}, {0, 6}}};
  const auto found = hr::testing::accuracy(product, product.at(1));
  CHECK(found.lowest.error == near(-4));
  CHECK(found.lowest.place == "x = 2, z = 3");
  CHECK(found.highest.error == near(2));
  CHECK(found.rms == near(std::sqrt(4.0 / 3), 1e-14));
  CHECK(hr::testing::accuracy(product, product.at(1), {}, {1, 3}).always_under());
  CHECK(hr::testing::accuracy(product, product.concave_envelope()).within(0));
}

TEST_CASE("the accuracy of a solved model names the step") {
  SmallDam dam;
  dam.model.require(dam.release[1] >= 10);
  dam.model.maximize(dam.power[0] - dam.power[1]);
  const auto found = hr::testing::accuracy(dam.model.solve(hr::Clp{}), dam.power);
  CHECK(found.always_under());
  CHECK(found.rms == near(8 / 3.0 / std::sqrt(3.0)));
  check_mentions(found.within(1).text, "power", "2.66667 too low", "step 1");
  CHECK(hr::testing::accuracy(dam.model.solve(hr::Clp{}, hr::Refine{}), dam.power).within(1e-3));
}

TEST_CASE("curvature is checked whatever the tag says") {
  const hr::Curve<hr::Nonconvex> wave{{0, 1, 2, 3}, {0, 2, 3, 6}};
  CHECK(hr::testing::has_shape<hr::Concave>(wave, {.range = {0, 2}}));
  const auto verdict = hr::testing::has_shape<hr::Concave>(wave);
  CHECK_FALSE(verdict);
  check_mentions(verdict.text, "row 3", "1 below");
  CHECK(hr::testing::has_shape<hr::Linear>(
      hr::Surface<hr::Concave>{{0, {0, 2}, {0, 0}}, {3, {0, 2}, {0, 6}}}));
  CHECK_ERROR(hr::testing::has_shape<hr::Concave>(wave, {.tolerance = -1}), "tolerance");
}

TEST_CASE("the order of convergence is that of the errors") {
  const auto found = hr::testing::convergence([](int n) { return 7.0 / n / n; });
  CHECK(found.order == near(2));
  CHECK(found.at_least(1.9));
  CHECK_FALSE(found.at_least(2.1));
  CHECK_ERROR(hr::testing::convergence([](int) { return 1.0; }, {4}), "two or more");
  CHECK_ERROR(hr::testing::convergence([](int) { return -1.0; }), "error at 4");
}
