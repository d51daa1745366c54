/// The polyline with the fewest links between a floor and a ceiling, in linear time.
///
/// The method is Imai and Iri's (1986). Each link goes as far as any straight line can, and the
/// next one starts anywhere on its last stretch. The lines that are still possible lie between a
/// steepest and a shallowest one, which two convex hulls keep up to date, as in O'Rourke (1981).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include <headrace/table/detail/polyline.hpp>

namespace headrace::detail {

class Corridor {
 public:
  /// The two have the same x.
  [[nodiscard]] static Polyline fewest_links(const Polyline& floor, const Polyline& ceiling) {
    return Corridor{floor, ceiling}.walk();
  }

 private:
  struct Spot {
    double x = 0;
    double y = 0;
  };

  struct Ray {
    Spot from{};
    Spot through{};

    [[nodiscard]] double slope() const { return (through.y - from.y) / (through.x - from.x); }
    [[nodiscard]] double operator()(double x) const {
      return through.y + slope() * (x - through.x);
    }
  };

  /// The floor or the ceiling, as the link at hand has met it.
  struct Wall {
    const Polyline* points = nullptr;
    double sign = 0;  ///< 1 for the ceiling
    std::vector<Spot> hull{};
    std::size_t first = 0;       ///< the hull's points before this can bind no line any more
    std::optional<Ray> limit{};  ///< the line that turns furthest towards it, and rests on it

    [[nodiscard]] Spot at(int i) const { return {points->x[i], points->y[i]}; }
  };

  Corridor(const Polyline& floor, const Polyline& ceiling)
      : floor_{&floor, -1},
        ceiling_{&ceiling, 1},
        slack_{rounding_slack(headrace::hull(floor.heights(), ceiling.heights()))} {}

  /// Makes the wall's limit respect a new point of it.
  static void turn(Wall& wall, Wall& other, Spot spot) {
    if (wall.limit && wall.sign * ((*wall.limit)(spot.x) - spot.y) <= 0) return;
    const auto steepness = [&](std::size_t k) {
      return wall.sign * Ray{other.hull[k], spot}.slope();
    };
    const auto usable = [&](std::size_t k) {
      return k < other.hull.size() && other.hull[k].x < spot.x;
    };
    if (!usable(other.first)) return;
    while (usable(other.first + 1) && steepness(other.first + 1) <= steepness(other.first))
      ++other.first;
    wall.limit = Ray{other.hull[other.first], spot};
  }

  static void keep(Wall& wall, Spot spot) {
    std::vector<Spot>& hull = wall.hull;
    while (hull.size() >= wall.first + 2 &&
           wall.sign * (Ray{hull[hull.size() - 2], spot}(hull.back().x) - hull.back().y) <= 0)
      hull.pop_back();
    hull.push_back(spot);
  }

  void commit(const Ray& line) {
    double x = window_.lower;
    if (last_ && line.slope() != last_->slope()) {
      x = window_.clamp(x + ((*last_)(x)-line(x)) / (line.slope() - last_->slope()));
    }
    if (path_.x.empty() || x - path_.x.back() > sliver_width({path_.x.back(), x})) {
      // Of two lines that meet there, the flatter one suffers less from an error in x.
      path_.add(x,
                last_ && std::abs(last_->slope()) < std::abs(line.slope()) ? (*last_)(x) : line(x));
    }
    last_ = line;
  }

  /// Every line runs into `hit` before point `i`. The one that turns furthest from it ends the
  /// link.
  void bend(Wall& hit, Wall& other, const Ray line, int i) {
    commit(line);
    const Spot before = hit.at(i - 1);
    const Spot after = hit.at(i);
    const double clear = (std::max)(0.0, hit.sign * (before.y - line(before.x)));
    const double x =
        before.x + (after.x - before.x) * clear / (clear + hit.sign * (line(after.x) - after.y));
    const Spot exit{(std::min)(x, std::nextafter(after.x, -infinity)), line(x)};
    window_ = {line.through.x, exit.x};

    hit = {hit.points, hit.sign};
    other = {other.points, other.sign};
    int k = i - 1;
    while (k > 0 && other.at(k).x > line.through.x) --k;
    for (; k < i; ++k) keep(other, other.at(k));
    if (line.through.x < exit.x) hit.limit = line;
    keep(hit, exit);
  }

  [[nodiscard]] Polyline walk() {
    const Interval span = floor_.points->span();
    window_ = {span.lower, span.lower};
    for (int i = 0; i < floor_.points->size(); ++i) {
      const Spot low = floor_.at(i);
      const Spot high = ceiling_.at(i);
      if (ceiling_.limit && low.y > (*ceiling_.limit)(low.x) + slack_) {
        bend(floor_, ceiling_, *ceiling_.limit, i);
      } else if (floor_.limit && high.y < (*floor_.limit)(high.x) - slack_) {
        bend(ceiling_, floor_, *floor_.limit, i);
      }
      turn(floor_, ceiling_, low);
      turn(ceiling_, floor_, high);
      keep(floor_, low);
      keep(ceiling_, high);
    }
    // Any line between the two limits will do for the last link.
    const Ray a = floor_.limit.value_or(Ray{});
    const Ray b = ceiling_.limit.value_or(a);
    const auto middle = [&](double x) { return Spot{x, (a(x) + b(x)) / 2}; };
    commit({middle(window_.lower), middle(span.upper)});
    path_.add(span.upper, middle(span.upper).y);
    return path_;
  }

  Wall floor_;
  Wall ceiling_;
  double slack_;
  Polyline path_;
  std::optional<Ray> last_;  ///< the line of the last link
  Interval window_;          ///< where the next link may start on it
};

}  // namespace headrace::detail
