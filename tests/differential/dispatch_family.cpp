// One hour of two units with every option, against a grid of their flows.
#include <headrace/hydro.hpp>

#include "family.hpp"

namespace differential {
namespace {

constexpr hr::Interval unit_flows{20, 50};
constexpr hr::Interval zone{28, 38};
constexpr hr::Interval table_heads{70, 110};

/// In m3/s and MW, at a gross head of 100 m.
struct Hour {
  Polygon at_low_head{};
  Polygon at_high_head{};
  std::optional<Polygon> generator{};
  bool has_zone = false;
  bool grouped = false;
  double loss = 0;
  hr::Interval power{0, hr::infinity};
  double max_flow = hr::infinity;
  double water_value = 0;
  double start_cost = 0;
  double demand = 0;
  double price_up = 0;
  double price_down = 0;

  [[nodiscard]] double shaft(double flow, double head) const {
    const double share = (head - table_heads.lower) / table_heads.width();
    return 9.80665e-3 * std::lerp(at_low_head(flow), at_high_head(flow), share) * flow * head;
  }

  [[nodiscard]] double made(double flow, double head) const {
    if (!generator) return shaft(flow, head);
    const double taken = std::clamp(shaft(flow, head), generator->x.front(), generator->x.back());
    return taken * (*generator)(taken);
  }

  [[nodiscard]] hr::Interval band(double flow) const {
    if (!has_zone) return unit_flows;
    return flow < zone.middle() ? hr::Interval{unit_flows.lower, zone.lower}
                                : hr::Interval{zone.upper, unit_flows.upper};
  }

  /// A unit with no flow is off. If `strict`, flows that break a limit earn minus infinity.
  [[nodiscard]] double earned(std::array<double, 2> flows, bool strict) const {
    if (grouped && flows[0] > flows[1]) std::swap(flows[0], flows[1]);
    const double total = flows[0] + flows[1];
    const double head = 100 - loss * total * total;
    const bool together = grouped && flows[0] > 0 && band(flows[0]) == band(flows[1]);
    bool allowed = total <= max_flow && (!together || flows[0] == flows[1]);
    double room = max_flow - total;
    double given = 0;
    double sum = 0;
    for (const double flow : flows) {
      if (flow == 0) continue;
      const double own = made(flow, head);
      allowed = allowed && band(flow).contains(flow) && power.contains(own) &&
                (!generator || (shaft(flow, head) >= generator->x.front() &&
                                shaft(flow, head) <= generator->x.back()));
      const double called = std::min(band(flow).upper, flow + room / (together ? 2 : 1));
      if (!together) room -= called - flow;
      given += own;
      sum += own - water_value * flow - start_cost +
             price_up * (std::min(power.upper, made(called, head)) - own) +
             price_down * (own - std::max(power.lower, made(band(flow).lower, head)));
    }
    return !strict || (allowed && given >= demand) ? sum : -hr::infinity;
  }
};

Hour draw_hour(Draw& draw) {
  const auto efficiency = [&] {
    return Polygon{{unit_flows.lower, 35, unit_flows.upper},
                   {draw.real(0.7, 0.85), draw.real(0.85, 0.95), draw.real(0.8, 0.93)}};
  };
  Hour hour{efficiency()};
  hour.at_high_head = draw.coin() ? efficiency() : hour.at_low_head;
  if (draw.coin())
    hour.generator = {{draw.one_of({5.0, 20.0}), 30, draw.one_of({38.0, 60.0})},
                      {0.92, 0.98, 0.97}};
  hour.has_zone = draw.coin();
  hour.grouped = draw.coin();
  if (draw.coin()) hour.loss = draw.real(0, 1.5e-3);
  if (draw.chance(0.3)) hour.power.lower = draw.real(15, 28);
  if (draw.chance(0.3)) hour.power.upper = draw.real(30, 42);
  if (draw.coin()) hour.max_flow = draw.real(25, 95);
  hour.water_value = draw.real(0.55, 0.9);
  hour.start_cost = draw.real(0, 3);
  if (draw.chance(0.25)) hour.demand = draw.real(20, 65);
  if (draw.chance(0.3)) {
    hour.price_up = draw.real(0, 0.4);
    hour.price_down = draw.real(0, 0.2);
  }
  return hour;
}

/// The plant is `size` times as large as the hour says.
hr::hydro::PlantOptions options_of(const Hour& hour, double size) {
  const std::vector<double> flows = hour.at_low_head.in_units(size, 1).x;
  hr::hydro::UnitOptions unit{.count = hour.grouped ? 2 : 1,
                              .efficiency = hr::Curve<hr::Nonconvex>{flows, hour.at_low_head.y},
                              .min_power = size * hour.power.lower,
                              .max_power = size * hour.power.upper,
                              .start_cost = size * hour.start_cost};
  if (hour.at_high_head.y != hour.at_low_head.y)
    unit.efficiency = hr::Surface<hr::Nonconvex>{{table_heads.lower, flows, hour.at_low_head.y},
                                                 {table_heads.upper, flows, hour.at_high_head.y}};
  if (hour.generator)
    unit.generator_efficiency =
        hr::Curve<hr::Nonconvex>{hour.generator->in_units(size, 1).x, hour.generator->y};
  if (hour.has_zone) unit.forbidden = {{size * zone.lower, size * zone.upper}};
  return {.tailwater = {{.input = 100}},
          .max_flow = size * hour.max_flow,
          .head_at = hr::hydro::HeadAt::start,
          .units = std::vector(hour.grouped ? 1 : 2, unit),
          .penstocks = {{.loss = hour.loss / size / size}},
          .reserves = hour.price_up > 0};
}

}  // namespace

void dispatch(Draw& draw) {
  const Hour hour = draw_hour(draw);
  const double size = draw.one_of({1.0, 1.0, 1e-3, 30.0});
  hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
  hr::hydro::River river{model};
  const hr::hydro::Reservoir lake{river,
                                  {.name = "lake",
                                   .pool = hr::Curve<hr::Concave>{{0, 100 * size}, {195, 205}},
                                   .initial_pool = 200}};
  const hr::hydro::PowerPlant plant{river, lake, options_of(hour, size)};
  if (hour.demand > 0) model.require(plant.power[0] >= size * hour.demand);
  hr::DynamicSum profit =
      plant.energy[0] - hour.water_value * plant.turbine[0] - plant.start_cost[0];
  if (plant.has_reserves)
    profit += hour.price_up * plant.reserve_up[0] + hour.price_down * plant.reserve_down[0];
  model.maximize(profit);

  constexpr int lines = 240;
  const auto flow_at = [](int line) {
    return line < 0 ? 0 : unit_flows.lower + unit_flows.width() * line / lines;
  };
  double best = -hr::infinity;
  for (int a = -1; a <= lines; ++a) {
    for (int b = -1; b <= lines; ++b)
      best = std::max(best, hour.earned({flow_at(a), flow_at(b)}, true));
  }

  hr::lp::Session session = draw.session(true);
  const hr::Solution solution = model.solve(session, hr::Refine{});
  if (solution.status() == hr::Status::infeasible && std::isinf(best)) return;
  require_settled(solution);
  std::array<double, 2> flows{};
  std::size_t next = 0;
  for (const hr::hydro::GeneratingUnit& unit : plant.units) {
    for (const hr::hydro::GeneratingUnit::Band& band : unit.bands) {
      const double count = std::round(solution.value(band.running[0]));
      for (int k = 0; k < count; ++k)
        flows.at(next++) = solution.value(band.flow[0]) / count / size;
    }
  }
  constexpr double slack = 0.02;  // MW, of some 60
  const double found = solution.true_objective() / size;
  expect_near("what its flows earn", found, hour.earned(flows, false), slack);
  expect(found >= best - slack, "it earns {:.6g} with {:.4g} and {:.4g}, and {:.6g} can be had",
         found, flows[0], flows[1], best);
  expect(model.simulate(solution).broken_limits(2e-4).empty(), "its schedule breaks a limit");
}

}  // namespace differential
