/// What a unit's options say of its flows and its efficiency, checked and made into curves.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/generating_unit.hpp>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace headrace::hydro::detail {

inline constexpr Interval efficiencies{1e-9, 1};

[[nodiscard]] inline std::string unit_name(const std::string& plant,
                                           const std::vector<UnitOptions>& units, std::size_t k) {
  return plant + "." + (units[k].name.empty() ? fmt::format("unit{}", k + 1) : units[k].name);
}

/// x times an efficiency that is straight between its rows. That is curved, so this has rows close
/// enough together to be off by less than a millionth.
[[nodiscard]] inline Curve<Nonconvex> times_efficiency(const Curve<Nonconvex>& efficiency,
                                                       Interval range, double factor) {
  constexpr double error = 1e-6;
  std::vector<double> rows{range.lower};
  std::copy_if(efficiency.x().begin(), efficiency.x().end(), std::back_inserter(rows),
               [&](double x) { return x > range.lower && x < range.upper; });
  rows.push_back(range.upper);
  std::vector<double> x{range.lower};
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const Interval piece{rows[i - 1], rows[i]};
    const double sag =
        std::abs(efficiency(piece.upper) - efficiency(piece.lower)) * piece.width() / 4;
    const int parts = (std::max)(1, static_cast<int>(std::ceil(std::sqrt(
                                        sag / (error * piece.upper * efficiency(piece.upper))))));
    for (int k = parts - 1; k >= 0; --k) x.push_back(piece.upper - piece.width() * k / parts);
  }
  std::vector<double> y;
  y.reserve(x.size());
  for (const double at : x) y.push_back(factor * at * efficiency(at));
  return {std::move(x), std::move(y), {Beyond::extend}};
}

class UnitCurves {
 public:
  UnitCurves(std::string unit, const UnitOptions& options) : name{std::move(unit)} {
    std::visit([&](const auto& given) { read_efficiency(given); }, options.efficiency);
    const Interval rows = by_head.empty() ? Interval{0, infinity} : by_head[0].span();
    flows = {options.min_flow.value_or(rows.lower), options.max_flow.value_or(rows.upper)};
    if (std::isinf(flows.upper))
      fail("{}: it has no greatest flow. Give max_flow, or a table of efficiency.", name);
    if (!(flows.lower >= 0 && flows.lower < flows.upper && rows.contains(flows))) {
      fail("{}: its flows are {} to {}. Give a min_flow below its max_flow, both within {} to {}.",
           name, flows.lower, flows.upper, (std::max)(0.0, rows.lower), rows.upper);
    }
    if (by_head.empty()) by_head.push_back({{0, flows.upper}, {constant_, constant_}});
    if (const auto* given = std::get_if<GivenCurve<Undecided>>(&options.generator_efficiency)) {
      const Curve<Nonconvex>& curve = given->table(name + ".generator_efficiency");
      check_shares("generator_efficiency", curve);
      check_limit(name, "generator_efficiency's least power", curve.span().lower);
      generator = times_efficiency(curve, curve.span(), 1);
    } else {
      generator_share = std::get<double>(options.generator_efficiency);
      check_number(name, "generator_efficiency", generator_share, efficiencies, wanted);
    }
    find_bands(options.forbidden);
  }

  /// Flow times efficiency, over a band of flow and at one of the `heads`.
  [[nodiscard]] Curve<Nonconvex> useful_flow(std::size_t head, Interval band) const {
    return times_efficiency(by_head[head], band, generator_share);
  }

  /// The efficiency of turbine and constant generator together.
  [[nodiscard]] double efficiency(double flow, double head) const {
    if (heads.empty()) return generator_share * by_head[0](flow);
    std::vector<double> each;
    each.reserve(by_head.size());
    for (const Curve<Nonconvex>& curve : by_head) each.push_back(curve(flow));
    return generator_share * Curve<Nonconvex>{heads, each, {Beyond::clamp}}(head);
  }

  std::string name;
  Interval flows;
  std::vector<Interval> bands;
  std::vector<double> heads;  ///< none, if efficiency does not depend on head
  std::vector<Curve<Nonconvex>> by_head;
  double generator_share = 1;
  std::optional<Curve<Nonconvex>> generator;  ///< its power against the turbine's

 private:
  static constexpr std::string_view wanted = "a share above 0 and at most 1, and not a percentage";

  void check_shares(std::string_view what, const Curve<Nonconvex>& curve) const {
    for (std::size_t i = 0; i < curve.x().size(); ++i)
      check_number(name, fmt::format("{} at {}", what, curve.x()[i]), curve.y()[i], efficiencies,
                   wanted);
  }

  void read_efficiency(double given) {
    check_number(name, "efficiency", constant_ = given, efficiencies, wanted);
  }

  void read_efficiency(const GivenCurve<Undecided>& given) {
    check_shares("efficiency", by_head.emplace_back(given.table(name + ".efficiency")));
  }

  void read_efficiency(const GivenSurface<Undecided>& given) {
    const Surface<Nonconvex>& table = given.table(name + ".efficiency");
    for (const SurfaceBlock& block : table.blocks()) {
      heads.push_back(block.z);
      check_shares(fmt::format("efficiency for a head of {}", block.z),
                   by_head.emplace_back(table.at(block.z)));
    }
  }

  void find_bands(std::vector<Interval> zones) {
    std::sort(zones.begin(), zones.end(), [](Interval a, Interval b) { return a.lower < b.lower; });
    bands = {flows};
    for (const Interval zone : zones) {
      if (!(zone.lower > bands.back().lower && zone.lower < zone.upper &&
            zone.upper < flows.upper)) {
        fail(
            "{}: the forbidden zone {} to {} does not lie inside its flows of {} to {}, clear of "
            "any other. Correct it, or for a zone at an end give min_flow or max_flow.",
            name, zone.lower, zone.upper, flows.lower, flows.upper);
      }
      bands.back().upper = zone.lower;
      bands.push_back({zone.upper, flows.upper});
    }
  }

  double constant_ = 1;
};

/// Of all the units of a plant together. With none, there is no limit.
[[nodiscard]] inline double most_flow(const std::string& plant,
                                      const std::vector<UnitOptions>& units) {
  double most = units.empty() ? infinity : 0;
  for (std::size_t k = 0; k < units.size(); ++k) {
    const std::string name = unit_name(plant, units, k);
    check_number(name, "count", units[k].count, {1, 1000}, "from 1 to 1000 units");
    most += units[k].count * UnitCurves{name, units[k]}.flows.upper;
  }
  return most;
}

[[nodiscard]] inline std::size_t band_count(const std::vector<UnitOptions>& units) {
  std::size_t count = 0;
  for (const UnitOptions& unit : units) count += unit.forbidden.size() + 1;
  return count;
}

}  // namespace headrace::hydro::detail
