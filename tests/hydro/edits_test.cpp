// An edited river equals one that was built that way, and keeps its water.
#include "hydro/valley.hpp"

namespace {

/// One step, in which 1 m3/s is 1 hm3.
struct Pond {
  hr::Model model{hr::Timeline{1, std::chrono::seconds{1'000'000}}};
  hydro::River river{model};
  hydro::Reservoir lake;

  explicit Pond(hydro::ReservoirOptions options = {})
      : lake{river, filled_in(std::move(options))} {}

  static hydro::ReservoirOptions filled_in(hydro::ReservoirOptions options) {
    options.name = "lake";
    if (!options.pool.present()) options.pool = hr::Curve<hr::Linear>{{0, 20}, {100, 120}};
    options.initial_storage = options.initial_storage.value_or(10);
    return options;
  }
};

}  // namespace

TEST_CASE("a given outflow binds the turbines, and a given pool the storage") {
  Pond pond;
  const hydro::PowerPlant plant{
      pond.river, pond.lake, {.power = hydro::PowerCoefficient{1}, .max_flow = 8}};
  pond.model.maximize(plant.power[0]);
  pond.model.set_input(pond.lake.outflow[0], 2);
  const hr::Solution solution = pond.model.solve(hr::Clp{});
  CHECK(solution.objective() == near(2));
  CHECK(pond.model.simulate(solution).broken_limits().empty());

  pond.model.clear_input(pond.lake.outflow);
  pond.model.set_input(pond.lake.pool[0], 107);
  CHECK(pond.model.solve(hr::Clp{}).objective() == near(3));
  pond.model.set_initial(pond.lake.pool, 112);
  CHECK(pond.model.solve(hr::Clp{}).objective() == near(5));
  CHECK_ERROR(pond.model.set_initial(pond.lake.pool, 130), "lake.pool", "no value of lake.storage");
}

TEST_CASE("a cyclic reservoir releases its inflow") {
  Pond pond{{.pool = hr::Curve<hr::Concave>{{0, 2, 20}, {100, 116, 120}},
             .inflow = 3,
             .spill = {.max_flow = 30}}};
  pond.model.vary_initial(pond.lake.storage);
  pond.model.require(pond.lake.pool[-1] == pond.lake.pool[0]);
  pond.model.maximize(pond.lake.outflow[0]);
  CHECK(pond.model.solve(hr::Clp{}, hr::Refine{}).objective() == near(3, 1e-3));
}

TEST_CASE("a plant's default head follows the initial pool and the tailwater") {
  hr::Model model = hourly(1);
  hydro::River river{model};
  const hydro::Reservoir lake{river,
                              {.name = "lake",
                               .pool = hr::Curve<hr::Linear>{{0, 1000}, {100, 200}},
                               .initial_storage = 900}};
  const hydro::PowerPlant plant{
      river,
      lake,
      {.power = hydro::PowerFormula{1}, .tailwater = {{.base = 100}}, .max_flow = 200}};
  model.require(plant.power[0] >= 15);
  model.minimize(plant.turbine[0]);
  model.set_initial(lake.storage, 200);
  CHECK(model.solve(hr::Clp{}).objective() == near(15 / (0.00980665 * 20)));
  model.set_input(plant.tailwater, {110});
  CHECK(model.solve(hr::Clp{}).objective() == near(15 / (0.00980665 * 10)));
}

TEST_CASE("a pump that is given a series as its head takes its default from that") {
  Pond pond;
  const hydro::Reservoir high{
      pond.river,
      {.name = "high", .pool = hr::Curve<hr::Linear>{{0, 20}, {120, 140}}, .initial_storage = 0}};
  const auto lift = pond.model.variable("lift", {.lower = 79, .upper = 81});
  const hydro::Pump pump{
      pond.river,
      pond.lake,
      high,
      {.name = "pump",
       .power = hr::Surface<hr::Convex>{{0, {0, 10}, {0, 0}}, {100, {0, 10}, {0, 10}}},
       .head = lift}};
  pond.model.require(pump.flow[0] >= 5);
  pond.model.minimize(pump.power[0]);
  CHECK(pond.model.solve(hr::Clp{}).objective() == near(4));
  pond.model.set_initial(lift, 81);
  CHECK(pond.model.solve(hr::Clp{}).objective() == near(4.05));
}

TEST_CASE("planes keep the capacity in one LP, in claim and in truth") {
  Pond pond{{.pool = hr::Curve<hr::Linear>{{0, 200}, {0, 10}}, .initial_storage = 200}};
  const hydro::PowerPlant plant{pond.river,
                                pond.lake,
                                {.power = hydro::PowerSurface{{{0, 1, 0, 0}, {20, 0.5, 0, 0}}},
                                 .capacity = 35,
                                 .max_flow = 100}};
  pond.model.maximize(plant.power[0]);
  const hr::Solution solution = pond.model.solve(hr::Clp{});
  CHECK(solution.objective() == near(35));
  CHECK(solution.true_objective() == near(35));
}

TEST_CASE("a step that is too long for evaporation or a canal is named as the cause") {
  const Pond dry{{.area = hr::Curve<hr::Linear>{{0, 20}, {0, 20}}, .evaporation = 0.5}};
  const hr::Solution none = dry.model.solve(hr::Clp{});
  CHECK(none.status() == hr::Status::infeasible);
  check_mentions(none.message(), "lake.evaporation", "step 0 is too long");
  check_mentions(dry.model.diagnose(hr::Clp{}).text(), "step 0 is too long");
  check_mentions(dry.model.simulate(hr::Schedule{}.set(dry.lake.regulated_spill, {0}))
                     .broken_limits()
                     .back()
                     .text,
                 "too long");

  Pond pond{{.spill = {.max_flow = 0}}};
  const hydro::Reservoir side{pond.river,
                              {.name = "side",
                               .pool = hr::Curve<hr::Linear>{{0, 20}, {100, 120}},
                               .initial_storage = 4,
                               .spill = {.max_flow = 0}}};
  const hydro::Canal canal{
      pond.river, pond.lake, side, {"canal", hr::Curve<hr::Linear>{{-20, 20}, {-60, 60}}}};
  check_mentions(pond.model.solve(hr::Clp{}).message(), "canal.flow", "too long",
                 "from a difference of 6 m to -3 m");
}

TEST_CASE("an input on a tailwater replaces the initial value that its base had implied") {
  Pond pond;
  const hydro::Reservoir below{
      pond.river,
      {.name = "below", .pool = hr::Curve<hr::Linear>{{0, 20}, {100, 120}}, .initial_storage = 9}};
  const hydro::PowerPlant plant{
      pond.river,
      pond.lake,
      {.power = hydro::PowerFormula{1}, .tailwater = {{.base = below.pool}}, .max_flow = 1}};
  pond.model.maximize(plant.power[0]);
  pond.model.set_input(plant.tailwater, {80});
  CHECK(pond.model.solve(hr::Clp{}).objective() == near(0.00980665 * (110 - 80)));
}

TEST_CASE("a weir that barely spills into an empty reservoir can be simulated") {
  hr::Model model{hr::Timeline{1, std::chrono::hours{3}}};
  hydro::River river{model};
  const hydro::Reservoir high{
      river,
      {.name = "high",
       .pool = hr::Curve<hr::Concave>{{0, 4, 12}, {200, 212, 224}},
       .initial_storage = 9,
       .inflow = 30.87,
       .spill = {.max_flow = 0},
       .unregulated_spill = hr::Curve<hr::Convex>{{220, 221, 225}, {0, 10, 200}}}};
  const hydro::Reservoir low{
      river, {.name = "low", .pool = lower_pool(), .initial_storage = 0, .spill = {.max_flow = 0}}};
  river.connect(high, low);
  // The crest is at a storage of 28 / 3, and each hm3 above it spills 15 m3/s.
  const double above = (9 + 0.0108 * 30.87 - 28 / 3.0) / (1 + 0.0108 * 15);
  CHECK(model.simulate(hr::Schedule{}).value(high.storage[0]) == near(28 / 3.0 + above, 1e-12));
}

TEST_CASE("a canal overshoots the head at which it stops, but not if its flow is given") {
  Pond pond{{.spill = {.max_flow = 0}}};
  const hydro::Reservoir side{pond.river,
                              {.name = "side",
                               .pool = hr::Curve<hr::Linear>{{0, 20}, {100, 120}},
                               .initial_storage = 7,
                               .spill = {.max_flow = 0}}};
  const hydro::Canal canal{
      pond.river, pond.lake, side, {"canal", hr::Curve<hr::Linear>{{-18, 22}, {-60, 60}}}};
  check_mentions(pond.model.solve(hr::Clp{}).message(), "too long",
                 "from a difference of 3 m to 1.5 m");
  pond.model.set_input(canal.flow, {4});
  CHECK(pond.model.solve(hr::Clp{}).message().empty());
}
