// Small plants of units, against every commitment.
#include <headrace/hydro.hpp>

#include "family.hpp"

namespace differential {
namespace {

constexpr int commitment_steps = 4;
constexpr double gross_head = 100;

/// In m3/s and MW.
struct Group {
  int count = 1;
  Polygon efficiency{};
  hr::Interval zone{0, 0};
  double max_power = hr::infinity;
  double start_cost = 0;
  double stop_cost = 0;
  int min_up = 0;  ///< in hours
  int min_down = 0;
  std::vector<std::pair<bool, int>> initial{};  ///< on or off, and for how many hours
  std::vector<double> available{};

  [[nodiscard]] double power(double flow, double head) const {
    return 9.80665e-3 * efficiency(flow) * flow * head;
  }

  /// Whether single units can follow these counts. The one that has waited longest is switched
  /// first.
  [[nodiscard]] bool allows(const std::vector<int>& running, const hr::Timeline& timeline,
                            double& cost) const {
    std::vector<std::pair<bool, int>> units = initial;
    for (int t = 0; t < commitment_steps; ++t) {
      std::sort(units.begin(), units.end(), [](auto a, auto b) { return a.second > b.second; });
      int change = running[t];
      for (const auto& unit : units) change -= unit.first ? 1 : 0;
      cost += change > 0 ? change * start_cost : -change * stop_cost;
      for (auto& [on, hours] : units) {
        if (change == 0 || on != (change < 0)) continue;
        if (hours < (on ? min_up : min_down)) return false;
        change += on ? 1 : -1;
        on = !on;
        hours = 0;
      }
      if (running[t] > available[t]) return false;
      for (auto& unit : units) unit.second += static_cast<int>(timeline.hours(t));
    }
    return true;
  }
};

Group draw_group(Draw& draw) {
  Group group{.count = draw.whole(1, 2)};
  const double most = draw.real(20, 60);
  const double peak = draw.real(0.88, 0.94);
  group.efficiency = {
      {most * draw.real(0.3, 0.5), most * 0.65, most * 0.8, most},
      {peak - draw.real(0.06, 0.15), peak - 0.015, peak, peak - draw.real(0.01, 0.04)}};
  if (group.count == 1 && draw.chance(0.3))
    group.zone = {most * draw.real(0.55, 0.75), most * draw.real(0.78, 0.9)};
  if (draw.chance(0.2)) group.max_power = group.power(most * draw.real(0.92, 0.99), gross_head);
  group.start_cost = draw.one_of({0.0, 30.0, 300.0});
  group.stop_cost = draw.one_of({0.0, 0.0, 50.0});
  group.min_up = draw.one_of({0, 0, 2, 3});
  group.min_down = draw.one_of({0, 0, 2, 3});
  for (int k = 0; k < group.count; ++k) group.initial.emplace_back(draw.coin(), draw.whole(1, 3));
  group.available.assign(commitment_steps, group.count);
  if (draw.chance(0.2)) --group.available[commitment_steps - 1];
  return group;
}

/// The most that one hour earns with so many units running, by ever finer grids of their flows. A
/// bit of `sides` says for each group on which side of its zone.
double best_hour(const std::array<Group, 2>& groups, std::array<int, 2> running, int sides,
                 double loss, double price, double water_value) {
  std::array<hr::Interval, 2> flows{};
  for (const int g : {0, 1}) {
    const Group& group = groups[g];
    flows[g] = {group.efficiency.x.front(), group.efficiency.x.back()};
    const bool above = (sides >> g) % 2 == 1;
    if (group.zone.width() == 0 && above) return -hr::infinity;
    if (group.zone.width() > 0)
      flows[g] = above ? hr::Interval{group.zone.upper, flows[g].upper}
                       : hr::Interval{flows[g].lower, group.zone.lower};
  }
  constexpr int lines = 16;
  double best = -hr::infinity;
  std::array<double, 2> centre{0.5, 0.5};
  double width = 1;
  for (int zoom = 0; zoom < 7; ++zoom, width /= 4) {
    const std::array<double, 2> around = centre;
    for (int k = 0; k < (lines + 1) * (lines + 1); ++k) {
      const std::array place{k % (lines + 1), k / (lines + 1)};
      std::array<double, 2> share{};
      std::array<double, 2> flow{};
      for (const int g : {0, 1}) {
        share[g] = std::clamp(around[g] + width * (1.0 * place[g] / lines - 0.5), 0.0, 1.0);
        flow[g] = std::lerp(flows[g].lower, flows[g].upper, share[g]);
      }
      const double total = running[0] * flow[0] + running[1] * flow[1];
      double earned = -water_value * total;
      for (const int g : {0, 1}) {
        const double power = groups[g].power(flow[g], gross_head - loss * total * total);
        const bool allowed = power <= groups[g].max_power;
        earned += running[g] == 0 ? 0 : allowed ? price * running[g] * power : -hr::infinity;
      }
      if (earned > best) centre = share;
      best = std::max(best, earned);
    }
  }
  return best;
}

hr::hydro::UnitOptions options_of(const Group& group, double flow_unit) {
  const Polygon efficiency = group.efficiency.in_units(flow_unit, 1);
  hr::hydro::UnitOptions options{.count = group.count,
                                 .efficiency = hr::Curve<hr::Nonconvex>{efficiency.x, efficiency.y},
                                 .max_power = group.max_power,
                                 .start_cost = group.start_cost,
                                 .stop_cost = group.stop_cost,
                                 .min_up = std::chrono::hours{group.min_up},
                                 .min_down = std::chrono::hours{group.min_down},
                                 .available = group.available};
  if (group.zone.width() > 0)
    options.forbidden = {{group.zone.lower * flow_unit, group.zone.upper * flow_unit}};
  for (const auto& [on, hours] : group.initial)
    options.initial.push_back({on, std::chrono::hours{hours}});
  return options;
}

}  // namespace

void units(Draw& draw) {
  const std::array groups{draw_group(draw), draw_group(draw)};
  const double loss = draw.one_of({0.0, 1e-4, 3e-4});
  const double water_value = 35;
  std::vector<double> price(commitment_steps);
  for (double& each : price) each = draw.chance(0.1) ? -10 : draw.real(30, 60);

  const double flow_unit = draw.one_of({1.0, 1.0, 1e3});
  hr::Model model{draw.timeline(commitment_steps)};
  hr::hydro::River river{model, {.flow = {"flow", 1 / flow_unit}}};

  const hr::hydro::Reservoir lake{river,
                                  {.name = "lake",
                                   .pool = hr::Curve<hr::Linear>{{0, 200}, {190, 210}},
                                   .initial_pool = 200,
                                   .spill = {.max_flow = 0}}};
  const hr::hydro::PowerPlant plant{
      river,
      lake,
      {.tailwater = {{.input = 200 - gross_head}},
       .units = {options_of(groups[0], flow_unit), options_of(groups[1], flow_unit)},
       .penstocks = {{.loss = loss / flow_unit / flow_unit}}}};
  model.set_input(plant.head, std::vector(commitment_steps, gross_head));
  model.maximize(hr::sum(model.steps(), [&](int t) {
    return price[t] * plant.energy[t] -
           water_value / flow_unit * model.timeline().hours(t) * plant.turbine[t] -
           plant.start_cost[t];
  }));

  std::array<std::array<double, 9>, commitment_steps> earned{};
  double size = 0;
  for (int t = 0; t < commitment_steps; ++t) {
    for (int k = 0; k < 9; ++k) {
      if (k % 3 > groups[0].count || k / 3 > groups[1].count) continue;
      earned[t][k] = -hr::infinity;
      for (int sides = 0; sides < 4; ++sides)
        earned[t][k] = std::max(
            earned[t][k], model.timeline().hours(t) * best_hour(groups, {k % 3, k / 3}, sides, loss,
                                                                price[t], water_value));
    }
    size += model.timeline().hours(t) * water_value *
            (groups[0].efficiency.x.back() + groups[1].efficiency.x.back());
  }
  const auto worth = [&](const std::array<std::vector<int>, 2>& running) {
    double cost = 0;
    if (!groups[0].allows(running[0], model.timeline(), cost) ||
        !groups[1].allows(running[1], model.timeline(), cost))
      return -hr::infinity;
    for (int t = 0; t < commitment_steps; ++t) cost -= earned[t][running[0][t] + 3 * running[1][t]];
    return -cost;
  };
  double best = -hr::infinity;
  for (int code = 0; code < 9 * 9 * 9 * 9; ++code) {
    std::array<std::vector<int>, 2> running;
    for (int k = 0, rest = code; k < 2 * commitment_steps; ++k, rest /= 3)
      running[k % 2].push_back(rest % 3);
    const auto fits = [&](int g) {
      return *std::max_element(running[g].begin(), running[g].end()) <= groups[g].count;
    };
    if (fits(0) && fits(1)) best = std::max(best, worth(running));
  }

  hr::lp::Session session = draw.session(true);
  const hr::Solution solution = model.solve(session, hr::Refine{});
  expect(solution.status() != hr::Status::infeasible,
         "it has a commitment, and was called infeasible");
  require_settled(solution);
  std::array<std::vector<int>, 2> found;
  for (const int g : {0, 1}) {
    for (const double count : solution.values(plant.units[g].running))
      found[g].push_back(static_cast<int>(std::lround(count)));
  }
  const double slack = 2e-4 * std::max(std::abs(best), 0.05 * size);
  expect(worth(found) >= best - slack, "its commitment can earn {:.8g}, and the best {:.8g}",
         worth(found), best);
  expect(solution.true_objective() >= best - 2 * slack, "it earns {:.8g}, and {:.8g} can be had",
         solution.true_objective(), best);
  for (const int t : model.steps()) {
    const double total = solution.value(plant.turbine[t]) / flow_unit;
    double power = 0;
    for (const int g : {0, 1}) {
      if (found[g][t] > 0)
        power += found[g][t] *
                 groups[g].power(solution.value(plant.units[g].flow[t]) / flow_unit / found[g][t],
                                 gross_head - loss * total * total);
    }
    expect_near("the true power", solution.true_value(plant.power[t]), power, 2e-6 * (1 + power));
  }
  expect(solution.has_duals(), "it has no duals");
  expect(model.simulate(solution).broken_limits(1e-4).empty(), "its schedule breaks a limit");
}

}  // namespace differential
