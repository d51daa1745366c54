// Rivers of hydro objects: edited against built that way, and against closed forms.
#include <headrace/hydro.hpp>

#include "family.hpp"

namespace differential {
namespace {

namespace hydro = hr::hydro;

/// All that an edit can change.
struct Setting {
  double storage = 0;
  double below = 0;  ///< the storage of the lower reservoir
  std::vector<double> inflow{};
  std::vector<double> tailwater{};  ///< one number, or one for each step
  double max_flow = 0;
  double min_pool = 0;
  std::vector<double> lift{};  ///< the head that the pump is given
};

/// What stays.
struct Works {
  hr::Timeline timeline;
  std::vector<double> price{};
  int method = 0;
  bool weir = false;
  bool pump = false;
  bool pump_has_head = false;
};

const Polygon upper_pool{{0, 4, 20}, {150, 170, 200}};

double storage_at(double pool) { return Polygon{upper_pool.y, upper_pool.x}(pool); }

Setting draw_setting(Draw& draw, int steps) {
  const auto series = [&](int count, double low, double high) {
    std::vector<double> values(count);
    for (double& value : values) value = draw.real(low, high);
    return values;
  };
  return {draw.real(9, 19),     draw.real(5, 15),
          series(steps, 0, 60), series(draw.chance(0.5) ? 1 : steps, 100, 130),
          draw.real(40, 150),   draw.one_of({150.0, 165.0, 178.0}),
          series(steps, 30, 90)};
}

struct Valley {
  hr::Model model;
  hydro::River river{model};
  hydro::Reservoir upper;
  hydro::Reservoir lower;
  hydro::PowerPlant plant;
  hr::Input lift;

  static hydro::PowerMethod method(int which) {
    if (which == 0) return hydro::PowerFormula{0.9};
    if (which == 1)
      return hydro::PowerTable{hr::Surface<hr::Concave>{{10, {0, 50, 150}, {0, 4, 10}},
                                                        {110, {0, 50, 150}, {0, 50, 120}}}};
    return hydro::PowerSurface{{{0, 0.8, 0, 0}, {10, 0.4, 0.5, 0}, {40, 0.1, 0.5, 0}}};
  }

  Valley(const Works& works, const Setting& setting)
      : model{works.timeline},
        upper{river,
              {.name = "upper",
               .pool = hr::Curve<hr::Concave>{upper_pool.x, upper_pool.y},
               .initial_storage = setting.storage,
               .min_pool = setting.min_pool,
               .inflow = setting.inflow,
               .spill = {.max_flow = 300},
               .unregulated_spill = works.weir ? hr::Curve<hr::Convex>{{176, 190, 200}, {0, 2, 10}}
                                               : hydro::GivenCurve<hr::Convex>{}}},
        lower{river,
              {.name = "lower",
               .pool = hr::Curve<hr::Linear>{{0, 20}, {110, 130}},
               .initial_storage = setting.below}},
        plant{river,
              upper,
              {.power = method(works.method),
               .tailwater = {{.input = setting.tailwater.size() == 1
                                           ? hydro::Given(setting.tailwater[0])
                                           : hydro::Given{setting.tailwater}}},
               .capacity = 55,
               .max_flow = setting.max_flow}},
        lift{model.input("lift", setting.lift)} {
    river.connect(upper, lower);
    hr::DynamicSum profit = 3000 * upper.storage[model.timeline().size() - 1];
    for (const int t : model.steps()) profit += works.price[t] * plant.energy[t];
    if (works.pump) {
      const hr::Variable extra = model.variable("extra", {.lower = 0, .upper = 2});
      const hr::AnySeries head =
          model.expression("head", [&](int t) { return lift[t] + extra[t]; });
      const hydro::Pump pump{river,
                             lower,
                             upper,
                             {.name = "pump",
                              .power = hr::Surface<hr::Convex>{{10, {0, 20, 40}, {0, 2, 5}},
                                                               {100, {0, 20, 40}, {0, 22, 50}}},
                              .head = works.pump_has_head ? hydro::Given{head} : hydro::Given{}}};
      for (const int t : model.steps()) profit -= works.price[t] * pump.energy[t];
      pump_power = pump.power;
      pump_flow = pump.flow;
    }
    model.maximize(profit);
  }

  hr::AnySeries pump_power{};
  hr::Variable pump_flow{};
};

/// Makes some of the changes from `setting` to `wanted`, on both the model and the setting.
void edit(Draw& draw, Valley& valley, Setting& setting, const Setting& wanted) {
  hr::Model& model = valley.model;
  if (draw.chance(0.6)) {
    setting.storage = wanted.storage;
    draw.chance(0.5) ? model.set_initial(valley.upper.storage, wanted.storage)
                     : model.set_initial(valley.upper.pool, upper_pool(wanted.storage));
  }
  if (draw.chance(0.4)) model.set_initial(valley.lower.storage, setting.below = wanted.below);
  if (draw.chance(0.4)) model.set_input(valley.upper.local_inflow, setting.inflow = wanted.inflow);
  if (draw.chance(0.4)) model.set_input(valley.lift, setting.lift = wanted.lift);
  if (draw.chance(0.4))
    model.set_bounds(valley.plant.turbine, {0, setting.max_flow = wanted.max_flow});
  if (draw.chance(0.4))
    model.set_bounds(valley.upper.storage, {storage_at(setting.min_pool = wanted.min_pool), 20});
  if (draw.chance(0.4)) {
    setting.tailwater = wanted.tailwater;
    model.set_input(valley.plant.tailwater,
                    wanted.tailwater.size() == 1
                        ? std::vector(model.timeline().size(), wanted.tailwater[0])
                        : wanted.tailwater);
  }
}

/// Gives one of the river's own series a value: as an input, and as a rule.
void give(Draw& draw, Valley& edited, Valley& fresh) {
  const int t = draw.whole(0, edited.model.timeline().size() - 1);
  const int which = draw.whole(0, 4);
  const auto series = [&](const Valley& valley) {
    return std::array<hr::AnySeries, 5>{valley.upper.outflow, valley.upper.spill,
                                        valley.lower.inflow, valley.plant.power,
                                        valley.upper.pool}[which];
  };
  const double value =
      which == 4 ? *fresh.model.initial(fresh.upper.pool) - 0.2 : draw.real(11, 25);
  edited.model.set_input(series(edited)[t], value);
  fresh.model.require(series(fresh)[t] == value);
}

}  // namespace

void edits(Draw& draw) {
  const int steps = draw.whole(1, 3);
  Works works{draw.timeline(steps), {}, draw.whole(0, 2), draw.chance(0.3), draw.chance(0.5),
              draw.chance(0.5)};
  for (int t = 0; t < steps; ++t) works.price.push_back(draw.real(-10, 60));
  Setting setting = draw_setting(draw, steps);
  Valley edited{works, setting};
  if (draw.chance(0.5)) static_cast<void>(edited.model.solve(hr::Clp{}));
  edit(draw, edited, setting, draw_setting(draw, steps));
  Valley fresh{works, setting};
  if (draw.chance(0.4)) give(draw, edited, fresh);

  const hr::Solution found = edited.model.solve(hr::Clp{});
  const hr::Solution right = fresh.model.solve(hr::Clp{});
  expect(found.status() == right.status(), "it is {}, and built that way {}",
         to_string(found.status()), to_string(right.status()));
  if (!found.has_values()) return;
  expect_near("the objective", found.objective(), right.objective(),
              1e-7 * std::abs(right.objective()));
  for (const int t : edited.model.steps()) {
    const double out = found.value(edited.plant.turbine[t] + edited.upper.regulated_spill[t] +
                                   edited.upper.unregulated_spill[t]);
    expect_near("the outflow", found.value(edited.upper.outflow[t]), out, 1e-6);
    expect_near("the inflow below", found.value(edited.lower.inflow[t]), out, 1e-6);
    // Within 2 m of the head that it is given, a pump takes about 0.01 MW for each m3/s and m.
    if (!works.pump || !works.pump_has_head || steps > 1 || works.price[t] < 0) continue;
    expect_near("the pump's power", found.value(edited.pump_power[t]),
                found.true_value(edited.pump_power[t]), 0.0125 * 2 * 40);
  }
}

void planes(Draw& draw) {
  const double flow_unit = draw.unit();
  const double power_unit = draw.unit();
  const Polygon f = draw_polygon(draw, 0, 20, -1, 0.05);
  std::vector<hydro::Plane> all;
  all.reserve(f.pieces());
  for (int i = 0; i < f.pieces(); ++i)
    all.push_back({(f.y[i] - f.y[0] - f.slope(i) * f.x[i]) * power_unit,
                   f.slope(i) * power_unit / flow_unit});
  std::rotate(all.begin(), all.begin() + draw.whole(0, f.pieces() - 1), all.end());
  const double capacity = draw.real(0.2, 1.2) * (f.y.back() - f.y[0]);
  const double max_flow = draw.chance(0.3) ? hr::infinity : draw.real(5, 40);

  hr::Model model{draw.timeline(1)};
  hydro::River river{model};
  const hydro::Reservoir lake{river,
                              {.name = "lake",
                               .pool = hr::Curve<hr::Linear>{{0, 1e3 * flow_unit}, {0, 10}},
                               .initial_storage = 1e3 * flow_unit}};
  const hydro::PowerPlant plant{river,
                                lake,
                                {.power = hydro::PowerSurface{all},
                                 .capacity = capacity * power_unit,
                                 .max_flow = max_flow * flow_unit}};
  const bool pinned = draw.chance(0.3);
  const hr::Scalar sold = model.scalar("sold");
  pinned ? model.require(sold == plant.power[0]) : model.require(sold <= plant.power[0]);
  model.maximize(sold);
  const hr::Solution solution = model.solve(hr::Clp{});
  const double right = std::isinf(max_flow) ? capacity : std::min(capacity, f(max_flow) - f.y[0]);
  const double truth = solution.true_value(plant.power[0]) / power_unit;
  expect(std::max(truth, solution.objective() / power_unit) <= capacity * (1 + 1e-7),
         "power is {} of a capacity of {}", truth, capacity);
  if (pinned) return;
  expect_near("the power", solution.objective() / power_unit, right, 1e-7 * right);
  expect_near("the true power", truth, right, 1e-7 * right);
}

void long_steps(Draw& draw) {
  hr::Model model{
      hr::Timeline{draw.whole(1, 3), std::chrono::seconds{1'000'000}}};  // 1 m3/s is 1 hm3
  hydro::River river{model};
  const double stiffness = draw.chance(0.5) ? draw.real(0.1, 1.9) : draw.real(2.2, 30);
  const auto pond = [&](const char* name, double storage) {
    return hydro::ReservoirOptions{.name = name,
                                   .pool = hr::Curve<hr::Linear>{{0, 10}, {100, 110}},
                                   .initial_storage = storage,
                                   .spill = {.max_flow = 0}};
  };
  const bool too_long = stiffness > 2;
  if (draw.chance(0.5)) {
    // The difference of the pools is multiplied by (1 - k / 2) / (1 + k / 2) in each step.
    const hydro::Reservoir first{river, pond("first", draw.real(6, 10))};
    const hydro::Reservoir second{river, pond("second", draw.real(0, 4))};
    const hydro::Canal canal{
        river,
        first,
        second,
        {.name = "canal",
         .flow = hr::Curve<hr::Linear>{{-10, 10}, {-5 * stiffness, 5 * stiffness}}}};
  } else {
    // The storage is too, with an area of 1 km2 for each hm3.
    hydro::ReservoirOptions options = pond("pond", draw.real(1, 10));
    options.area = hr::Curve<hr::Linear>{{0, 10}, {0, 10}};
    options.evaporation = stiffness * 86400 / 1e6;
    const hydro::Reservoir drying{river, options};
  }
  const hr::Solution solution =
      draw.chance(0.5) ? model.solve(hr::Clp{}) : model.solve(hr::Clp{}, hr::Refine{});
  expect((solution.message().find("too long") != std::string::npos) == too_long,
         "k is {:.3g}, and it is {}: '{}'", stiffness, to_string(solution.status()),
         solution.message());
}

}  // namespace differential
