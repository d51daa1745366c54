#include "hydro/valley.hpp"

namespace {

hydro::PowerPlant simple_plant(Valley& valley) {
  return {valley.river, valley.upper, {.power = hydro::PowerCoefficient{0.6}, .max_flow = 100}};
}

hr::Surface<hr::Convex> pump_table() {
  return {{45, {0, 30, 60}, {0, 16, 35}}, {85, {0, 20, 40, 60}, {0, 19, 40, 64}}};
}

/// What a reach makes of the inflows 10, 20, 40 and 80.
std::vector<double> routed(const hr::Timeline& timeline, const hydro::Routing& routing,
                           const std::vector<double>& earlier) {
  hr::Model model{timeline};
  hydro::River river{model};
  const hydro::Reach reach{river, {"reach", routing, {10, 20, 40, 80}, earlier}};
  return model.simulate({}).values(reach.outflow);
}

void check_near(const std::vector<double>& found, const std::vector<double>& expected) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) CHECK(found[i] == near(expected[i]));
}

}  // namespace

TEST_CASE("a reservoir's balance holds with every term, in the LP and in simulation") {
  const hr::Curve<hr::Concave> area{{0, 4, 12}, {0.1, 0.5, 0.8}};
  const hr::Curve<hr::Convex> weir{{200, 219, 224}, {0, 0, 60}};
  const hr::Curve<hr::Concave> gates{{200, 215, 224}, {0, 20, 25}};
  hydro::ReservoirOptions options = Valley::usual();
  options.inflow = {60, 90, 200, 60};
  options.diversion = 7;
  options.area = area;
  options.precipitation = {0, 0.2, 0.1, 0};
  options.evaporation = 0.3;
  options.spill = {.capacity = gates};
  options.bypass = {.max_flow = 4};
  options.unregulated_spill = weir;
  options.end_value = hr::Curve<hr::Concave>{{0, 6, 12}, {0, 60000, 90000}};
  Valley valley{options};
  const hydro::Reservoir& upper = valley.upper;
  valley.model.set_bounds(valley.lower.storage, {0, 6});
  const hydro::PowerPlant plant = simple_plant(valley);
  const hydro::PowerPlant below{
      valley.river, valley.lower, {.power = hydro::PowerCoefficient{0.1}, .max_flow = 200}};
  const auto run = valley.agreed(plant.energy,
                                 {upper.evaporation, upper.precipitation, upper.unregulated_spill});

  const std::vector<double> inflow{60, 90, 200, 60};
  const std::vector<double> rain{0, 0.2, 0.1, 0};
  for (const int t : valley.model.steps()) {
    const double before = run.value(upper.storage[t - 1]);
    const double after = run.value(upper.storage[t]);
    const double out = run.value(plant.turbine[t] + upper.regulated_spill[t] + upper.bypass[t]) +
                       weir(upper_pool()(after));
    const double surface = (area(before) + area(after)) / 2;
    CHECK(after ==
          near(before + step_volume * (inflow[t] - 7 - out) + (rain[t] - 0.3) * surface / 4));
    CHECK(run.value(upper.regulated_spill[t]) <= gates(upper_pool()(after)) + 1e-5);
  }
  CHECK(run.value(upper.unregulated_spill[2]) > 1);
  CHECK(run.value(upper.end_value) == near(60000 + 5000 * (run.value(upper.storage[3]) - 6)));
}

TEST_CASE("water is kept when it is worth more at the end, and the balance's dual says how much") {
  hydro::ReservoirOptions options = Valley::usual();
  options.inflow = 10;
  options.end_value = hr::Curve<hr::Linear>{{0, 12}, {0, 12 * 8000}};
  Valley valley{options};
  const hydro::PowerPlant plant = simple_plant(valley);
  // A hm3 makes 0.6 / 0.0036 MWh, so it is released only above a price of 48.
  check_near(valley.agreed(plant.energy, {}).values(plant.turbine), {0, 100, 0, 0});
  CHECK(valley.model.solve(hr::Clp{}).dual(valley.upper.balance[0]) == near(8000));
}

TEST_CASE("a rating that starts at its crest lets the pool fall below it") {
  hydro::ReservoirOptions options = Valley::usual();
  options.inflow = 0;
  options.unregulated_spill = hr::Curve<hr::Convex>{{217, 220, 224}, {0, 30, 200}};
  options.spill = {.capacity = hr::Curve<hr::Concave>{{216, 220, 224}, {0, 30, 40}}};
  Valley valley{options};
  const auto run = valley.agreed(simple_plant(valley).energy, {valley.upper.unregulated_spill});
  CHECK(run.value(valley.upper.pool[3]) < 215);
  CHECK(run.value(valley.upper.unregulated_spill[3]) == 0);
}

TEST_CASE("a solution lists the tables whose ends limit it") {
  Valley valley;
  const hydro::BaseValuePlusLookup short_table{hr::Curve<hr::Convex>{{0, 40}, {150, 151}}};
  const hydro::PowerPlant plant{
      valley.river,
      valley.upper,
      {.power = hydro::PowerCoefficient{1}, .tailwater = {{.method = short_table}}}};
  valley.model.require(
      hr::sum(valley.model.steps(), [&](int t) { return valley.upper.spill[t]; }) == 0);
  for (const int t : valley.model.steps()) valley.model.require(plant.turbine[t] >= 1);
  valley.model.maximize(plant.power[0]);
  CHECK(
      valley.model.solve(hr::Clp{}).tables_at_their_ends() ==
      std::vector<std::string>{"upper.tailwater: upper.outflow[0] is at 40, the end of its table"});
}

TEST_CASE("spill capacity never takes a tangent") {
  hydro::ReservoirOptions options = Valley::usual();
  options.spill = {.capacity = {hr::Curve<hr::Convex>{{200, 215, 224}, {0, 5, 50}},
                                {.prefer = {hr::Method::tangent, hr::Method::line}}}};
  const std::vector<hr::Use> uses = Valley{options}.model.linearize().uses();
  REQUIRE_FALSE(uses.empty());
  for (const hr::Use& use : uses) CHECK(use.method == hr::Method::line);
}

TEST_CASE("pumps lift water when power is cheap, by their table") {
  hydro::ReservoirOptions options = Valley::usual();
  options.inflow = 0;
  Valley valley{options};
  const hydro::PowerPlant plant = simple_plant(valley);
  const hydro::Pump pump{valley.river,
                         valley.lower,
                         valley.upper,
                         {.name = "pump", .power = pump_table(), .capacity = 45}};
  valley.model.require(valley.upper.storage[3] >= 8);
  const auto net =
      valley.model.expression("net", [&](int t) { return plant.energy[t] - pump.energy[t]; });
  const auto run = valley.agreed(net, {pump.power, pump.head});
  CHECK(run.value(pump.power[2]) == near(45, 1e-5));
  CHECK(run.value(pump.flow[1]) == near(0));
  for (const int t : valley.model.steps()) {
    const double head = mean(run, valley.upper.pool, t) - mean(run, valley.lower.pool, t);
    CHECK(run.value(pump.power[t]) == near(pump_table()(run.value(pump.flow[t]), head)));
    CHECK(run.value(valley.upper.storage[t] - valley.upper.storage[t - 1]) ==
          near(step_volume * run.value(pump.flow[t] - valley.upper.outflow[t])));
  }
}

TEST_CASE(
    "a pump's table is cut at the initial head or the given one, and a tangent comes before a "
    "line") {
  const auto use_with = [](hydro::PumpOptions options, double sign) {
    Valley valley;
    options.name = "pump";
    const hydro::Pump pump{valley.river, valley.lower, valley.upper, options};
    valley.model.minimize(sign * pump.power[0]);
    return valley.model.linearize().uses().at(0).result;
  };
  CHECK(use_with({.power = pump_table()}, 1) ==
        "piecewise at 0, 20, 30, 40, 60, at pump.head = 69");
  check_mentions(use_with({.power = pump_table(), .fixed_head = 50}, 1), "pump.head = 50");
  check_mentions(use_with({.power = pump_table(), .head = 85}, 1), "0, 20, 40, 60",
                 "pump.head = 85");
  check_mentions(use_with({.power = {pump_table(), {.points = {.tangent = 50}}}}, -1),
                 "tangent at 50");
  check_mentions(use_with({.power = pump_table()}, -1), "line through 0, 60");

  const auto bent = [](double by) {
    return hr::Surface<hr::Convex>{{45, {0, 30, 60}, {0, 20 + by, 40}},
                                   {85, {0, 30, 60}, {0, 30 + by, 60}}};
  };
  CHECK_NOTHROW(use_with({.power = bent(0.3)}, 1));
  CHECK_ERROR(use_with({.power = bent(3)}, 1), "pump.power", "declared convex");
}

TEST_CASE("a canal follows the difference between two pools, either way") {
  Valley valley;
  const hr::Curve<hr::Nonconvex> table{{-12, -1, 1, 12}, {-60, -20, 20, 60}};
  const hydro::Reservoir side{valley.river,
                              {.name = "side",
                               .pool = hr::Curve<hr::Linear>{{0, 3}, {140, 152}},
                               .initial_pool = 151.5,
                               .spill = {.max_flow = 0}}};
  const hydro::Canal canal{valley.river, valley.lower, side, {"canal", table}};
  const hydro::PowerPlant plant = simple_plant(valley);
  const auto run = valley.agreed(plant.energy, {canal.flow, side.storage});
  hr::Interval flows{0, 0};
  for (const int t : valley.model.steps()) {
    const double flow = table(mean(run, valley.lower.pool, t) - mean(run, side.pool, t));
    CHECK(run.value(side.storage[t] - side.storage[t - 1]) == near(step_volume * flow));
    flows = hull(flows, {flow, flow});
  }
  CHECK(flows.lower < -1);
  CHECK(flows.upper > 1);
}

TEST_CASE("a reach routes by its method") {
  using namespace std::chrono_literals;
  const hr::Timeline hours{4, 1h};
  check_near(routed(hours, hydro::NoRouting{}, {}), {10, 20, 40, 80});
  check_near(routed(hours, hydro::Lag{2h}, {1, 2}), {1, 2, 10, 20});
  // A lag of 1.7 steps is 0.3 in[t - 1] + 0.7 in[t - 2].
  check_near(routed(hours, hydro::Lag{1.7h}, {1, 2}), {1.3, 4.4, 13, 26});
  check_near(routed(hours, hydro::ImpulseResponse{{0.5, 0.3, 0.2}}, {5}), {7.5, 14, 28, 56});
  check_near(routed({1h, 1h, 4h, 2h}, hydro::Lag{1h}, {5}), {5, 10, 35, 60});

  CHECK_ERROR(routed(hours, hydro::Lag{2.5h}, {1, 2}), "reach.inflow", "3 initial value",
              "earlier_inflow");
  CHECK_ERROR(routed(hours, hydro::Lag{-1h}, {}), "reach.lag");
  CHECK_ERROR(routed(hours, hydro::ImpulseResponse{{50, 50}}, {5}), "reach.weights", "100");
  CHECK_ERROR(routed(hours, hydro::ImpulseResponse{}, {5}), "reach.weights");
  CHECK_ERROR(routed({1h, 1h, 4h, 2h}, hydro::ImpulseResponse{{0.5, 0.5}}, {5}), "reach.weights",
              "equal steps");
}

TEST_CASE("reaches and a confluence carry a tree's water, in the LP and in simulation") {
  Valley valley;
  const hydro::Reach lagged{valley.river, {"lagged", hydro::Lag{std::chrono::hours{9}}, 0, {12}}};
  const hydro::Reach creek{valley.river,
                           {"creek", hydro::ImpulseResponse{{0.75, 0.25}}, {4, 8, 12, 16}, {0}}};
  const hydro::Confluence forks{valley.river, "forks", 1};
  const hydro::Reservoir last{valley.river,
                              {.name = "last", .pool = lower_pool(), .initial_storage = 1}};
  valley.river.connect(valley.lower, lagged);
  valley.river.connect(lagged, forks);
  valley.river.connect(creek, forks);
  valley.river.connect(forks, last);
  const hydro::PowerPlant plant{
      valley.river, last, {.power = hydro::PowerCoefficient{0.2}, .max_flow = 100}};
  const auto run = valley.agreed(plant.energy, {forks.outflow, last.storage});
  CHECK(run.value(last.inflow[0]) == near(12 + 3 + 1));
  CHECK(run.value(last.inflow[3]) == near(mean(run, valley.lower.outflow, 2) + 15 + 1));
}

TEST_CASE("a river's bad input names the object and the slot, and leaves the model as it was") {
  Valley valley;
  const std::string before = valley.model.linearize().to_lp();
  const auto add = [&](hydro::ReservoirOptions options) {
    options.name = "third";
    return hydro::Reservoir{valley.river, options};
  };
  CHECK_ERROR(valley.river.connect(valley.lower, valley.upper), "lower.outflow",
              "lower -> upper -> lower");
  CHECK_ERROR(valley.river.connect(valley.upper, valley.lower), "upper.outflow", "already");
  CHECK_ERROR(add({.initial_pool = 210}), "third.pool", "table is missing");
  CHECK_ERROR(add({.pool = upper_pool()}), "third.storage", "initial");
  CHECK_ERROR(add({.pool = upper_pool(), .initial_pool = 300}), "third.pool", "outside the table");
  CHECK_ERROR(add({.pool = upper_pool(), .initial_storage = 13}), "third.storage",
              "outside the table");
  CHECK_ERROR(add({.pool = upper_pool(), .initial_pool = 210, .inflow = {5, NAN, 5, 5}}),
              "third.local_inflow[1]", "NaN");
  CHECK_ERROR(add({.pool = upper_pool(), .initial_pool = 210, .evaporation = 0.1}), "third.area",
              "table is missing");
  CHECK_ERROR((hydro::Reservoir{valley.river, Valley::usual()}), "upper", "name");
  CHECK_ERROR((hydro::Pump{valley.river, valley.lower, valley.upper, {.name = "pump"}}),
              "pump.power", "table is missing");
  CHECK_ERROR((hydro::Pump{valley.river, valley.lower, valley.lower, {"pump", pump_table()}}),
              "pump.flow", "itself");
  CHECK_ERROR((hydro::Pump{valley.river, valley.upper, valley.lower, {"pump", pump_table()}}),
              "pump.power", "outside the table");
  CHECK_ERROR((hydro::Canal{valley.river, valley.lower, valley.upper, {.name = "canal"}}),
              "canal.flow", "table is missing");
  CHECK(valley.model.linearize().to_lp() == before);
}
