#include <headrace/io.hpp>
#include <headrace/testing/accuracy.hpp>
#include <headrace/testing/properties.hpp>

#include "support/check.hpp"
#include "support/data.hpp"
#include "support/random.hpp"

namespace {

using hr::Placement;
using hr::testing::accuracy;

/// Over all subsets of the rows that have the tag's shape: the least error for each count of
/// points.
template <class Tag>
std::vector<double> least_errors_on(const hr::Curve<Tag>& f) {
  const std::size_t n = f.x().size();
  std::vector<double> least(n + 1, hr::infinity);
  for (unsigned mask = 0; mask < 1U << (n - 2); ++mask) {
    std::vector<double> x;
    std::vector<double> y;
    for (std::size_t i = 0; i < n; ++i) {
      if (i != 0 && i != n - 1 && ((mask >> (i - 1)) & 1U) == 0) continue;
      x.push_back(f.x()[i]);
      y.push_back(f.y()[i]);
    }
    const hr::Curve<Tag> g{x, y};
    if (!hr::testing::has_shape<Tag>(g)) continue;
    double error = 0;
    for (const double at : f.x()) error = std::max(error, std::abs(g(at) - f(at)));
    for (std::size_t k = x.size(); k <= n; ++k) least[k] = std::min(least[k], error);
  }
  return least;
}

/// The fewest points among those of a fine grid in the band, by trying every link.
std::size_t fewest_on_a_grid(const hr::Curve<hr::Nonconvex>& f, hr::Interval band) {
  struct Node {
    double x, y;
    std::size_t count;
  };
  std::vector<Node> nodes;
  const auto add_column = [&](double x) {
    for (int h = 0; h <= 6; ++h)
      nodes.push_back({x, f(x) + band.lower + band.width() * h / 6, x == 0 ? 1U : 99U});
  };
  add_column(0);
  for (std::size_t i = 1; i < f.x().size(); ++i) {
    for (int k = 1; k <= 5; ++k) add_column(std::lerp(f.x()[i - 1], f.x()[i], k / 5.0));
  }
  std::size_t fewest = 99;
  for (Node& to : nodes) {
    for (const Node& from : nodes) {
      if (from.x >= to.x) break;
      bool clear = from.count + 1 < to.count;
      for (std::size_t i = 0; clear && i < f.x().size(); ++i) {
        const double share = (f.x()[i] - from.x) / (to.x - from.x);
        clear =
            share <= 0 || share >= 1 || band.contains(std::lerp(from.y, to.y, share) - f.y()[i]);
      }
      if (clear) to.count = from.count + 1;
    }
    if (to.x == f.span().upper) fewest = std::min(fewest, to.count);
  }
  return fewest;
}

template <class Tag>
void check_promises(const hr::Curve<Tag>& f, const hr::Curve<Tag>& g, double tolerance,
                    Placement placement) {
  const auto found = accuracy(f, g);
  CHECK(found.within(tolerance));
  if (placement == Placement::under) CHECK(found.always_under());
  if (placement == Placement::over) CHECK(found.always_over());
  CHECK(hr::testing::has_shape<Tag>(g));
  if (std::is_sorted(f.y().begin(), f.y().end())) CHECK(std::is_sorted(g.y().begin(), g.y().end()));
  if (std::is_sorted(f.y().rbegin(), f.y().rend()))
    CHECK(std::is_sorted(g.y().rbegin(), g.y().rend()));
}

constexpr std::array placements{Placement::on, Placement::under, Placement::over,
                                Placement::around};

}  // namespace

TEST_CASE_TEMPLATE("points on a curve are as few, and as good, as those of any subset", Tag,
                   hr::Nonconvex, hr::Concave, hr::Convex) {
  Dice dice{44};
  for (int round = 0; round < 60; ++round) {
    CAPTURE(round);
    // With noise on it, a table has its tag's shape only roughly.
    const auto smooth = dice.curve<Tag>(dice.whole(3, 9));
    std::vector<double> y = smooth.y();
    for (double& each : y) each += dice.real(-0.4, 0.4);
    const hr::Curve<Tag> f{smooth.x(), y};
    const std::vector<double> least = least_errors_on(f);
    const double tolerance = dice.real(0.05, 2);
    const auto enough =
        std::find_if(least.begin(), least.end(), [&](double e) { return e <= tolerance; });
    if (enough == least.end()) {
      CHECK_ERROR(hr::fewest_points(f, tolerance), "strays from that shape");
    } else {
      CHECK(std::ssize(hr::fewest_points(f, tolerance).x()) == enough - least.begin());
    }
    const int points = dice.whole(2, static_cast<int>(y.size()));
    CHECK(accuracy(f, hr::least_error(f, points)).max_error() == near(least[points]));
  }
}

TEST_CASE("points off a curve are never more than a search of a grid finds") {
  Dice dice{45};
  int equal = 0;
  for (int round = 0; round < 90; ++round) {
    CAPTURE(round);
    const auto f = dice.curve<hr::Nonconvex>(dice.whole(3, 9), dice.coin() ? 0 : -3, 3);
    const double tolerance = dice.real(0.1, 1.2);
    const Placement placement = placements[1 + round % 3];
    const auto g = hr::fewest_points(f, tolerance, {placement});
    check_promises(f, g, tolerance, placement);
    const std::size_t found = fewest_on_a_grid(f, {placement == Placement::over ? 0 : -tolerance,
                                                   placement == Placement::under ? 0 : tolerance});
    CHECK(g.x().size() <= found);
    equal += g.x().size() == found ? 1 : 0;
  }
  CHECK(equal >= 80);  // the grid misses only the tightest fits
}

TEST_CASE_TEMPLATE("every placement keeps its side, its tolerance and the shape", Tag,
                   hr::Nonconvex, hr::Concave, hr::Convex) {
  Dice dice{46};
  for (int round = 0; round < 200; ++round) {
    CAPTURE(round);
    const auto smooth =
        dice.curve<Tag>(dice.whole(2, 80), dice.coin() ? 0 : -3, dice.coin() ? 0.001 : 3);
    // Whole numbers make ties and flat stretches.
    std::vector<double> x = smooth.x();
    std::vector<double> y = smooth.y();
    const bool rounded = dice.coin();
    for (std::size_t i = 0; rounded && i < x.size(); ++i) {
      x[i] = std::round(4 * x[i]);
      y[i] = std::round(y[i]);
    }
    const hr::Curve<Tag> f{x, y};
    const double tolerance = rounded
                                 ? dice.whole(Tag::shape == hr::Shape::nonconvex ? 1 : 4, 6) / 2.0
                                 : dice.real(0.001, 2);
    for (const Placement placement : placements) {
      const auto g = hr::fewest_points(f, tolerance, {placement});
      check_promises(f, g, tolerance, placement);
      if (round % 10 == 0)
        check_promises(f, hr::least_error(f, static_cast<int>(g.x().size()), {placement}),
                       tolerance * (1 + 1e-8), placement);
    }
  }
}

TEST_CASE("a parabola takes the points that its closed form says") {
  // A chord over a width w is off by w^2 / 4, and the best line by half that.
  const auto square = [](double x) { return x * x; };
  CHECK(hr::fewest_points<hr::Convex>(square, {0, 10}, 0.26).x().size() == 11);
  CHECK(hr::fewest_points<hr::Convex>(square, {0, 10}, 0.13, Placement::around).x().size() == 11);
  const auto under = hr::fewest_points<hr::Convex>(square, {0, 10}, 0.26, Placement::under);
  CHECK(under.x().size() == 11);
  CHECK(accuracy(square, under).always_under());
  CHECK(accuracy(square, under).within(0.26));
  CHECK(accuracy(square, hr::least_error(square, {0, 10}, 6, Placement::around)).max_error() ==
        near(0.5, 0.01));
}

TEST_CASE("bad requests for points are named") {
  const hr::Curve<hr::Linear> f{{0, 1, 2}, {0, 2, 3}, {.name = "pool"}};
  for (const double tolerance : {0.0, -1.0, std::nan("")})
    CHECK_ERROR(hr::fewest_points(f, tolerance), "pool", "tolerance");
  CHECK_ERROR(hr::fewest_points(f, 0.1), "pool", "no linear curve");
  CHECK_ERROR(hr::least_error(f, 1), "pool", "two or more");
  CHECK_ERROR(hr::fewest_points(f, 1, {.range = {5, 6}}), "pool", "range");
  CHECK_ERROR(hr::fewest_points([](double x) { return 1 / x; }, {0, 1}, 0.1), "value at 0");
  CHECK_ERROR(hr::fewest_points([](double x) { return x; }, {}, 0.1), "range");
}

DATA_TEST_CASE("the rounded Dworshak table reduces to a few points that are truly concave") {
  const auto pool = hr::io::read_csv(data_dir() / "fine_tables/dworshak_elevation_storage_fine.csv")
                        .curve<hr::Concave>({"storage"}, {"elevation"});
  REQUIRE(pool.x().size() == 1551);
  for (const Placement placement : placements) {
    const auto coarse = hr::fewest_points(pool, 0.05, {placement});
    check_promises(pool, coarse, 0.05, placement);
    CHECK(coarse.x().size() < 25);
  }
}

TEST_CASE("a long table takes as few rows as a search of every chord finds") {
  Dice dice{181};
  for (int round = 0; round < 24; ++round) {
    std::vector<double> x{0};
    std::vector<double> y;
    while (x.size() < 1200) x.push_back(x.back() + (round % 2 == 0 ? 1 : dice.real(0.1, 2)));
    for (const double at : x) {
      const double smooth = round % 3 == 0 ? std::sqrt(at) : std::sin(at / 90);
      y.push_back(round % 4 == 0 ? std::round(smooth * 50) / 50
                                 : smooth + (round % 4 - 1) * dice.real(0, 0.01));
    }
    const double tolerance = dice.real(0.005, 0.05);
    std::vector<std::size_t> fewest(x.size(), x.size());
    fewest[0] = 1;
    for (std::size_t i = 0; i < x.size(); ++i) {
      double low = -hr::infinity;
      double high = hr::infinity;
      for (std::size_t j = i + 1; j < x.size() && low <= high; ++j) {
        const double slope = (y[j] - y[i]) / (x[j] - x[i]);
        if (slope >= low && slope <= high) fewest[j] = std::min(fewest[j], fewest[i] + 1);
        low = std::max(low, slope - tolerance / (x[j] - x[i]));
        high = std::min(high, slope + tolerance / (x[j] - x[i]));
      }
    }
    const hr::Curve<hr::Nonconvex> curve{x, y};
    const auto coarse = hr::fewest_points(curve, tolerance);
    CHECK(coarse.x().size() == fewest.back());
    CHECK(accuracy(curve, coarse).max_error() <= tolerance + 1e-9);
  }
}
