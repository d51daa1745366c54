/// The linear stand-in for a table, and how far from the table it can be.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include <headrace/linearize/detail/mesh.hpp>
#include <headrace/linearize/line.hpp>

namespace headrace::detail {

/// f(x, z) is taken as line(x), or pieces(x), plus z_slope (z - z0) and `shift`. Or as a mesh, or
/// as the least or the greatest of some planes, which takes one column and a row for each.
struct Form {
  Method method = Method::line;
  Line line{};
  Polyline pieces{};  ///< no points, for a line or a tangent
  Interval points{};  ///< where a line or a tangent meets the table
  double z0 = 0;
  double z_slope = 0;
  double shift = 0;       ///< how far it was moved to one side of the table
  Interval error{0, 0};   ///< the least and the most of form minus table
  int spare_columns = 0;  ///< held at zero, so that a later form can have more pieces
  bool ordered = false;   ///< it suits any pressure, with binaries where it bends against that
  std::shared_ptr<const Mesh> mesh{};
  std::span<const Facet> facets{};
  bool counts = false;      ///< its columns are how many units run at each point of `pieces`
  std::string_view name{};  ///< of a method of the user's own

  [[nodiscard]] bool has_pieces() const { return !pieces.x.empty(); }
  [[nodiscard]] bool has_columns() const { return has_pieces() || mesh || !facets.empty(); }
  [[nodiscard]] bool exact() const { return error == Interval{0, 0}; }

  /// With columns, the value is `base()` plus each column times its `rate`.
  [[nodiscard]] int columns() const {
    if (!facets.empty()) return 1;
    if (counts) return pieces.size();
    return mesh ? mesh->points() + (mesh->has_margins() ? 1 : 0)
                : pieces.segments() + spare_columns;
  }
  [[nodiscard]] double base() const {
    return mesh ? mesh->y(0) : has_pieces() && !counts ? pieces.y[0] : 0;
  }
  [[nodiscard]] double rate(int column) const {
    if (has_pieces()) return counts ? pieces.y[column] : pieces.slope(column);
    return mesh && column < mesh->points() ? add_cancelling(mesh->y(column), -mesh->y(0)) : 1;
  }

  /// Whether the two can be read off one set of columns.
  [[nodiscard]] bool shares_columns_with(const Form& other) const {
    return this == &other ||
           (mesh == other.mesh && pieces.x == other.pieces.x && pieces.y == other.pieces.y);
  }

  /// Not for a mesh or planes, whose value depends on the pressure.
  [[nodiscard]] double operator()(double x, double z) const {
    return (has_pieces() ? pieces(x) : line(x)) + (z_slope == 0 ? 0 : z_slope * (z - z0)) + shift;
  }
};

/// The least and the most of `form` minus `table`, exactly, over the given x and z.
[[nodiscard]] inline Interval error_range(const Form& form, const Table& table, Interval x_range,
                                          Interval z_range) {
  if (table.runs_off(z_range) || (form.z_slope != 0 && std::isinf(z_range.width()))) return {};
  Interval range = nowhere;

  for (const double z : table.z_knots(z_range)) {
    const Polyline f = table.section(z);
    Polyline gap;
    std::vector<double> slack;
    const LocalNoise rounding{f.clip(x_range)};
    for (const double x : merged(f.x, form.pieces.x)) {
      slack.push_back(rounding(f(x)) + f.rounding_at(x) +
                      (form.has_pieces() ? form.pieces.rounding_at(x) : 0));
      gap.add(x, std::abs(form(x, z) - f(x)) <= slack.back() ? 0 : form(x, z) - f(x));
    }
    // What is parallel but for rounding must not drift apart on an open side.
    if (std::abs(gap.y[0] - gap.y[1]) <= slack.front()) gap.y[0] = gap.y[1];
    const double inner = gap.y[gap.size() - 2];
    if (std::abs(gap.y.back() - inner) <= slack.back()) gap.y.back() = inner;
    const auto cleaned = [&](double y) {
      return std::abs(y) <= *std::min_element(slack.begin(), slack.end()) ? 0 : y;
    };
    const Interval found = gap.image(x_range);
    range = hull(range, {cleaned(found.lower), cleaned(found.upper)});
  }
  return range;
}

}  // namespace headrace::detail
