#include <headrace/table.hpp>

#include "support/check.hpp"
#include "support/random.hpp"

namespace {
hr::Curve<hr::Concave> lake() {
  return {{439400, 455900, 472600, 489600, 507000}, {440, 441, 442, 443, 445}};
}
}  // namespace

TEST_CASE("a curve interpolates and inverts") {
  CHECK(lake()(464250) == near(441.5));
  CHECK(lake().x_at(441.5) == near(464250));
  CHECK(lake().inverse()(441.5) == near(464250));
  CHECK(lake().where({.lower = 441.5}) == std::vector{hr::Interval{464250, 507000}});
}

TEST_CASE("points given falling make the same curve") {
  const hr::Curve<hr::Concave> curve{{4, 2, 0}, {5, 4, 0}};
  CHECK(curve.shape() == hr::Shape::concave);
  CHECK(curve(1) == 2);
  CHECK(curve.x() == std::vector<double>{0, 2, 4});
}

TEST_CASE("the slope at a table point is the mean of its two sides") {
  const hr::Curve<hr::Concave> curve{{0, 10, 30}, {0, 12, 28}};
  CHECK(curve.slope(10) == near(1.0));
  CHECK(curve.slope(0) == near(1.2));
  CHECK(curve.slope(30) == near(0.8));
}

TEST_CASE("past its ends a curve fails, clamps or extends") {
  const auto curve = [](hr::Beyond beyond) {
    return hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}, {beyond, "power"}};
  };
  CHECK_ERROR(curve(hr::Beyond::error)(31), "power", "31", "0 to 30", "Beyond::clamp");
  CHECK_ERROR(curve(hr::Beyond::clamp)(NAN), "power", "finite");
  CHECK(curve(hr::Beyond::error)(30 + 1e-14) == near(28));
  CHECK(curve(hr::Beyond::clamp)(40) == 28);
  CHECK(curve(hr::Beyond::clamp).slope(40) == 0);
  CHECK(curve(hr::Beyond::extend)(40) == near(36));
  CHECK(curve(hr::Beyond::extend)(-5) == near(-6));
  CHECK(curve(hr::Beyond::extend).x_at(36) == near(40));
  CHECK(curve(hr::Beyond::clamp).where({.lower = 28}) ==
        std::vector{hr::Interval{30, hr::infinity}});
}

TEST_CASE("a bad table is refused by its row") {
  using Any = hr::Curve<hr::Nonconvex>;
  CHECK_ERROR((Any{{0, 2, 1, 3}, {0, 1, 2, 3}}), "row 3", "out of order");
  CHECK_ERROR((Any{{0, 1, 1}, {0, 1, 2}}), "rows 2 and 3", "repeat");
  CHECK_ERROR((Any{{0, 1}, {0, NAN}}), "row 2", "finite");
  CHECK_ERROR((Any{{0, hr::infinity}, {0, 1}}), "row 2", "finite");
  CHECK_ERROR((Any{{0, 1e-320}, {0, 1e300}}), "row 2", "overflows");
  CHECK_ERROR((Any{{0, 1, 2}, {0, 1}}), "3 x values but 2 y values");
  CHECK_ERROR((Any{std::vector{1.0}, std::vector{1.0}}), "at least two");
}

TEST_CASE("curvature is checked over the stated range only") {
  CHECK_NOTHROW(lake().check({.range = {439400, 489600}}));
  // The envelope is the chord, which is at 440 + 5 * 50200 / 67600 = 443.713 above row 4.
  CHECK_ERROR(lake().check(), "declared concave", "row 4", "0.713 below", "489600",
              "worst of 3 rows", "tolerance", "concave_envelope()", "Nonconvex");
  CHECK_NOTHROW(lake().check({.tolerance = 0.72}));
  CHECK(lake().shape() == hr::Shape::nonconvex);
  CHECK_ERROR((hr::Curve<hr::Convex>{{9, 4, 2, 0}, {20, 5, 4, 0}}.check()), "row 3", "1.5 above");
  CHECK_ERROR((hr::Curve<hr::Linear>{{0, 1, 2}, {0, 2, 3}}.check()), "row 2", "chord");
}

TEST_CASE("a clamped end counts as a bend") {
  const hr::Curve<hr::Concave> curve{{0, 10, 30}, {0, 12, 28}, {hr::Beyond::clamp}};
  CHECK_NOTHROW(curve.check({.range = {.lower = 0}}));
  CHECK_ERROR(curve.check({.range = {.lower = -5}}), "row 1");
}

TEST_CASE("inverting a flat stretch gives the loosest bound") {
  const hr::Curve<hr::Nonconvex> curve{{0, 1, 2, 3}, {0, 5, 5, 6}};
  CHECK(curve.where({.lower = 5}) == std::vector{hr::Interval{1, 3}});
  CHECK(curve.where({.upper = 5}) == std::vector{hr::Interval{0, 2}});
  CHECK(curve.where({5, 5}) == std::vector{hr::Interval{1, 2}});
  CHECK(curve.where({.lower = 7}).empty());
  CHECK_ERROR(curve.x_at(5), "more than one");
  CHECK_ERROR(curve.inverse(), "repeat");
}

TEST_CASE("where() agrees with evaluation on random curves") {
  Dice dice{1};
  for (int trial = 0; trial < 300; ++trial) {
    // Whole numbers make flat stretches, and levels that meet the table's points.
    std::vector<double> x;
    std::vector<double> y;
    for (int i = 0, count = dice.whole(2, 8); i < count; ++i) {
      x.push_back(i);
      y.push_back(dice.whole(0, 4));
    }
    const auto beyond = static_cast<hr::Beyond>(trial % 3);
    const hr::Curve<hr::Nonconvex> curve{x, y, {beyond}};
    const double level = dice.whole(-2, 10) / 2.0;
    const hr::Interval levels{dice.coin() ? level : -hr::infinity,
                              dice.coin() ? level + dice.whole(0, 2) : hr::infinity};
    const std::vector<hr::Interval> found = curve.where(levels);
    const double margin = beyond == hr::Beyond::error ? 0 : 8;
    int wrong = 0;
    for (double at = -margin; at <= x.back() + margin; at += 0.0625) {
      const bool inside = std::ranges::any_of(
          found, [&](hr::Interval i) { return i.lower - 1e-9 <= at && at <= i.upper + 1e-9; });
      wrong += inside != levels.contains(curve(at)) ? 1 : 0;
    }
    CAPTURE(trial);
    CHECK(wrong == 0);
    for (std::size_t i = 1; i < found.size(); ++i) CHECK(found[i - 1].upper < found[i].lower);
  }
}

TEST_CASE("an envelope is the best chord over each point") {
  Dice dice{2};
  for (int trial = 0; trial < 40; ++trial) {
    const auto curve = dice.curve<hr::Nonconvex>(7);
    const std::vector<double>& x = curve.x();
    const std::vector<double>& y = curve.y();
    for (int k = 0; k < 7; ++k) {
      hr::Interval chords{y[k], y[k]};
      for (int i = 0; i < k; ++i) {
        for (int j = k + 1; j < 7; ++j) {
          const double chord = y[i] + (y[j] - y[i]) * (x[k] - x[i]) / (x[j] - x[i]);
          chords = hull(chords, {chord, chord});
        }
      }
      CHECK(curve.concave_envelope()(x[k]) == near(chords.upper));
      CHECK(curve.convex_envelope()(x[k]) == near(chords.lower));
    }
  }
}

TEST_CASE("a curve of a curve is exact") {
  Dice dice{3};
  for (int trial = 0; trial < 60; ++trial) {
    const auto outer =
        dice.curve<hr::Nonconvex>(5, -3, 3, dice.coin() ? hr::Beyond::clamp : hr::Beyond::extend);
    const auto inner = dice.curve<hr::Nonconvex>(5, -3, 3, static_cast<hr::Beyond>(trial % 3));
    const auto both = hr::compose(outer, inner);
    const double margin = inner.beyond() == hr::Beyond::error ? 0 : 50;
    for (int k = 0; k < 20; ++k) {
      const double at = dice.real(-margin, inner.span().upper + margin);
      CHECK(both(at) == near(outer(inner(at))));
    }
  }
}

TEST_CASE("a composition keeps a tag only where a rule proves it") {
  const hr::Curve<hr::Concave> inner{{0, 1, 3}, {0, 2, 4}};
  const hr::Curve<hr::Concave> rising{{0, 1, 5}, {0, 3, 5}};
  const hr::Curve<hr::Convex> falling{{0, 1, 5}, {9, 3, 1}};
  const hr::Curve<hr::Linear> line{{0, 1}, {0, 4}};
  static_assert(std::same_as<decltype(hr::compose(rising, line)), hr::Curve<hr::Concave>>);
  static_assert(std::same_as<decltype(hr::compose(rising, inner)), hr::Curve<hr::Nonconvex>>);
  CHECK(hr::compose_as<hr::Concave>(rising, inner).shape() == hr::Shape::concave);
  CHECK(hr::compose_as<hr::Convex>(falling, inner).shape() == hr::Shape::convex);
  CHECK_ERROR(hr::compose_as<hr::Convex>(rising, inner), "no rule");
  CHECK(hr::compose(line, inner).span() == hr::Interval{0, 0.5});
}
