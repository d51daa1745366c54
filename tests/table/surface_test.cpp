#include <headrace/table.hpp>

#include "support/check.hpp"

namespace {
hr::Surface<hr::Concave> ragged() {
  return {{100, {0, 10, 20, 30}, {0, 2000, 3000, 4000}},
          {200, {0, 10, 20, 25, 30}, {0, 2500, 3500, 3800, 4500}},
          {300, {0, 10, 25}, {0, 3000, 5000}}};
}
}  // namespace

TEST_CASE("a ragged surface interpolates in x and then in z") {
  CHECK(ragged()(15, 150) == near(2750));
  CHECK(ragged()(20, 250) == near(3916.667, 1e-6));
  CHECK(ragged().at(250)(20) == near(3916.667, 1e-6));
  CHECK(ragged()(30, 300) == near(5000 + 5 * 2000.0 / 15));  // the short block's last segment
  CHECK(ragged().z_slope(10, 150) == near(5));
  CHECK(ragged().z_slope(20, 200) == near((5 + 8.3333333) / 2));
}

TEST_CASE("columns give the same surface as blocks, in either order") {
  const auto surface =
      hr::Surface<hr::Linear>::from_columns({2, 2, 1, 1}, {4, 0, 0, 4}, {8, 0, 0, 4});
  CHECK(surface(3, 1.5) == near(4.5));
  CHECK(surface.blocks()[0].z == 1);
}

TEST_CASE("a surface's shape is checked in each block that the range touches") {
  CHECK_ERROR(ragged().check(), "row 8", "200 below", "z = 200");
  CHECK_NOTHROW(ragged().check({.range = {0, 25}}));
  CHECK_NOTHROW(ragged().check({.z_range = {100, 100}}));
  CHECK(ragged().concave_envelope()(25, 200) == near(4000));
  CHECK(ragged().concave_envelope().shape() == hr::Shape::concave);
}

TEST_CASE("a bad surface, or a point outside it, is refused") {
  using Any = hr::Surface<hr::Nonconvex>;
  CHECK_ERROR(ragged()(10, 301), "z is 301", "100 to 300");
  CHECK_ERROR(ragged()(31, 200), "x is 31");
  CHECK_ERROR(Any::from_columns({1, 1}, {0, 1}, {0, 1}), "use a Curve");
  CHECK_ERROR(Any::from_columns({1, 1, 2, 2}, {0, 1, 1, 1}, {0, 1, 2, 3}), "rows 3 and 4");
  CHECK_ERROR(Any::from_columns({1, 1, 3, 3, 2, 2}, {0, 1, 0, 1, 0, 1}, {0, 1, 2, 3, 4, 5}),
              "row 5", "out of order");
  CHECK_ERROR(Any::from_columns({1, 1, NAN, 2}, {0, 1, 0, 1}, {0, 1, 2, 3}), "row 3");
  CHECK_ERROR(Any::from_columns({1, 1}, {0}, {0, 1}), "equally long");
}
