// Fitted planes follow a model's edits, and never limit a flood in silence.
#include <headrace/sddp.hpp>

#include "hydro/flat_lake.hpp"
#include "support/random.hpp"

namespace {

struct DamOptions {
  hydro::Given inflow = 10;
  double max_flow = 10;
  double min_pool = 100;
  double initial_storage = 100;
  hydro::TailwaterOptions tailwater{.input = 50};
  hydro::PlaneOptions planes{};
  std::string name = "lake";
};

/// In each step 1 m3/s is 1 hm3.
hr::Timeline long_steps(int count) { return {count, std::chrono::seconds{1'000'000}}; }

/// A tailwater of 50 + outflow / 20.
hydro::TailwaterOptions rising_tailwater() {
  return {.method = hydro::CoefficientsTable{.constant = 50, .outflow = 0.05}};
}

/// The pool is 100 + storage / 10, for a storage of up to 200. The objective is the most power.
struct PlaneDam {
  hydro::Reservoir lake;
  hydro::PowerPlant plant;

  PlaneDam(hydro::River& river, const DamOptions& options)
      : lake{river,
             {.name = options.name,
              .pool = hr::Curve<hr::Linear>{{0, 200}, {100, 120}},
              .initial_storage = options.initial_storage,
              .min_pool = options.min_pool,
              .inflow = options.inflow}},
        plant{river,
              lake,
              {.power = hydro::PowerFormula{1},
               .tailwater = options.tailwater,
               .max_flow = options.max_flow,
               .planes = options.planes}} {
    hr::Model& model = river.model();
    model.maximize(hr::sum(model.steps(), [&](int t) { return plant.power[t]; }));
  }
};

struct DamModel {
  hr::Model model;
  hydro::River river{model};
  PlaneDam dam;
  const hydro::Reservoir& lake = dam.lake;
  const hydro::PowerPlant& plant = dam.plant;

  explicit DamModel(const DamOptions& options = {}, int steps = 1)
      : model{long_steps(steps)}, dam{river, options} {}

  [[nodiscard]] hr::Solution once() const { return model.solve(hr::Clp{}); }
};

/// With these, the planes are exact while the storage stays at 100, where the pool is 110.
constexpr hydro::PlaneOptions at_one_storage{.storage = {100, 100}};

}  // namespace

TEST_CASE("planes follow a tailwater or a head that is given later, step by step") {
  DamModel m{{.planes = at_one_storage}, 3};
  m.model.set_bounds(m.lake.storage, {100, 100});
  CHECK(m.once().objective() == near(weight * 10 * 3 * 60));
  m.model.set_input(m.plant.tailwater, {80, 80, 80});
  CHECK(m.once().objective() == near(weight * 10 * 3 * 30));
  m.model.set_input(m.plant.tailwater[1], 20);
  m.model.set_input(m.plant.head[2], 45);
  m.model.require(m.plant.power[1] >= 8);  // more than the first planes allow
  const hr::Solution solution = m.once();
  CHECK(solution.value(m.plant.power[0]) == near(weight * 10 * 30));
  CHECK(solution.value(m.plant.power[1]) == near(weight * 10 * 90));
  CHECK(solution.value(m.plant.power[2]) == near(weight * 10 * 45));

  DamModel rated{{.tailwater = rising_tailwater(), .planes = at_one_storage}, 2};
  rated.model.set_bounds(rated.lake.storage, {100, 100});
  rated.model.set_input(rated.plant.tailwater[1], 90);
  CHECK(rated.once().value(rated.plant.power[0]) == near(weight * 10 * 59.5, 0.01));
  CHECK(rated.once().value(rated.plant.power[1]) == near(weight * 10 * 20));
}

TEST_CASE("many given tailwaters are rounded to a sixteenth of their range") {
  std::vector<double> tailwater(33);
  for (int t = 0; t < 33; ++t) tailwater[t] = 40 + t;
  DamModel m{{.tailwater = {.input = tailwater}, .planes = at_one_storage}, 33};
  m.model.set_bounds(m.lake.storage, {100, 100});
  const hr::Solution solution = m.once();
  for (const int t : m.model.steps())
    CHECK(std::abs(solution.value(m.plant.power[t]) / (weight * 10) - (70 - t)) <= 2 + 1e-6);
}

TEST_CASE("planes follow the base of a tailwater") {
  hr::Model model{long_steps(1)};
  hydro::River river{model};
  const hr::Input sea = model.input("sea", {50});
  const PlaneDam dam{river, {.tailwater = {.base = sea}, .planes = at_one_storage}};
  model.set_bounds(dam.lake.storage, {100, 100});
  model.set_input(sea, {70});
  CHECK(model.solve(hr::Clp{}).objective() == near(weight * 10 * 40));
}

TEST_CASE("planes follow wider bounds, and an initial storage outside the bounds") {
  DamModel wide{{.inflow = 2000, .planes = at_one_storage}};
  wide.model.set_bounds(wide.lake.storage, {100, 100});
  wide.model.set_bounds(wide.plant.turbine, {0, 2000});
  CHECK(wide.once().objective() == near(weight * 2000 * 60));
  wide.model.set_bounds(wide.plant.turbine, {0, hr::infinity});
  CHECK_ERROR(wide.once(), "lake.planes", "lake.turbine", "finite bounds");

  DamModel low{{.inflow = 0, .min_pool = 109}};
  low.model.set_bounds(low.plant.turbine, {0, 0});
  low.model.set_bounds(low.lake.storage, {0, 20});
  const hr::Solution drained = low.once();
  CHECK(drained.objective() == near(0));

  DamModel next{{.inflow = 95, .min_pool = 109}};
  next.model.set_bounds(next.plant.turbine, {0, 0});
  next.model.continue_from(drained, 0);
  CHECK(next.once().objective() == near(0));
}

TEST_CASE("a pool with no top does not cap the power under planes") {
  hr::Model model{long_steps(1)};
  hydro::River river{model};
  const hydro::Reservoir lake{
      river,
      {.name = "lake",
       .pool = hr::Curve<hr::Linear>{{0, 200}, {100, 120}, {hr::Beyond::extend}},
       .initial_storage = 100,
       .inflow = 1000}};
  const hydro::PowerPlant plant{river,
                                lake,
                                {.power = hydro::PowerFormula{1},
                                 .tailwater = {{.input = 50}},
                                 .max_flow = 1000,
                                 .planes = at_one_storage}};
  model.require(lake.storage[0] == 100);
  model.maximize(plant.power[0]);
  CHECK(model.solve(hr::Clp{}).objective() == near(weight * 1000 * 60));
}

TEST_CASE("one LP names the planes where they stop a flood, and the true model passes it") {
  DamModel flood{{.inflow = 200, .tailwater = rising_tailwater()}};
  flood.model.set_bounds(flood.plant.turbine, {0, 0});
  CHECK_ERROR(flood.once(), "lake.planes", "step 0", "spill of 100", "max_spill", "no solution");

  DamModel firm{{.inflow = 800, .tailwater = rising_tailwater()}};
  firm.model.require(firm.plant.power[0] >= 1);  // at a head of 30, a flow of 5 gives 1.47
  firm.model.set_input(firm.lake.storage, {200});
  firm.model.set_input(firm.plant.turbine, {5});
  firm.model.set_input(firm.lake.regulated_spill, {695});
  CHECK_ERROR(firm.once(), "lake.planes", "spill of 695", "max_spill");

  DamModel flush{{.inflow = 0, .tailwater = rising_tailwater()}};
  flush.model.maximize(flush.lake.outflow[0]);
  flush.model.set_bounds(flush.plant.turbine, {0, 0});
  CHECK_ERROR(flush.once(), "lake.planes", "max_spill", "misses its optimum");
  CHECK(flush.model.solve(hr::Clp{}, hr::Refine{}).objective() == near(100));

  DamModel fitted{{.inflow = 0, .tailwater = rising_tailwater(), .planes = {.max_spill = 100}}};
  fitted.model.maximize(fitted.lake.outflow[0]);
  fitted.model.set_bounds(fitted.plant.turbine, {0, 0});
  CHECK(fitted.once().objective() == near(100));

  DamModel deluge{{.inflow = 1e6, .tailwater = rising_tailwater()}};
  deluge.model.set_bounds(deluge.model.as_variable(deluge.lake.regulated_spill), {0, 2e6});
  deluge.model.set_bounds(deluge.plant.turbine, {0, 0});
  deluge.model.maximize(deluge.lake.storage[0] + deluge.plant.power[0]);
  CHECK(deluge.model.solve(hr::Clp{}, hr::Refine{}).objective() == near(200));
  CHECK(deluge.model.solve(hr::Clp{}, hr::Refine{.bound = hr::Bound{}}).bound() == near(200));
#ifdef HEADRACE_HAS_CBC
  CHECK(deluge.model.solve(hr::Cbc{}, hr::Exact{}).objective() == near(200));
#endif
}

TEST_CASE("a flood that two plants' planes stop is named, but not one that a spillway stops") {
  hr::Model model{long_steps(1)};
  hydro::River river{model};
  const PlaneDam upper{river, {.inflow = 3000, .tailwater = rising_tailwater(), .name = "upper"}};
  const PlaneDam lower{river, {.tailwater = rising_tailwater(), .name = "lower"}};
  river.connect(upper.lake, lower.lake);
  CHECK_ERROR(model.solve(hr::Clp{}), ".planes", "max_spill");
  model.set_bounds(model.as_variable(lower.lake.regulated_spill), {0, 2000});
  CHECK(model.solve(hr::Clp{}).status() == hr::Status::infeasible);
}

TEST_CASE("planes are not blamed for a load that is too high, or for a spill at their very end") {
  DamModel load{{.tailwater = rising_tailwater()}};
  load.model.require(load.plant.power[0] >= 20);
  CHECK(load.once().status() == hr::Status::infeasible);

  for (const double price : {-1.0, 1.0}) {
    DamModel edge{{.initial_storage = 200, .tailwater = rising_tailwater()}};
    edge.model.set_bounds(edge.plant.turbine, {0, 0});
    edge.model.maximize(price * edge.plant.power[0] + edge.lake.storage[0]);
    CHECK(edge.once().objective() == near(200));
  }
}

TEST_CASE("one LP names the planes below the storage of their fit, and at a negative head") {
  DamModel low{{.inflow = 0, .initial_storage = 20, .planes = {.storage = {90, 110}}}};
  low.model.set_bounds(low.plant.turbine, {0, 0});
  CHECK_ERROR(low.once(), "lake.planes", "storage of 20", "from 90 to 110");

  DamModel drowned;
  drowned.model.set_bounds(drowned.lake.storage, {100, 100});
  drowned.model.set_input(drowned.plant.tailwater, {130});
  CHECK(drowned.once().objective() == near(0));
  drowned.model.set_input(drowned.plant.turbine, {10});
  CHECK_ERROR(drowned.once(), "lake.planes", "true power is negative");
  CHECK(drowned.model.solve(hr::Clp{}, hr::Refine{}).objective() == near(weight * 10 * -20));
}

TEST_CASE("the stages of a policy have planes that follow their edits") {
  const hr::inflow::StageOpenings steady{{{10}}};
  hr::sddp::Planner planner{hr::inflow::OpeningTree{{steady, steady}},
                            [](hr::sddp::Stage& stage) {
                              hr::Model& model = stage.start(long_steps(1));
                              hydro::River river{model};
                              const PlaneDam dam{
                                  river, {.inflow = stage.random(0), .planes = at_one_storage}};
                              stage.state(dam.lake.storage);
                              model.set_bounds(dam.lake.storage, {100, 100});
                              model.set_input(dam.plant.tailwater, {80});
                            },
                            hr::Clp{}};
  CHECK(planner.train().bound == near(2 * weight * 10 * 30));
}

TEST_CASE("a dam that is edited to wider limits has the LP of one that was built so") {
  Dice dice{23};
  for (int round = 0; round < 12; ++round) {
    CAPTURE(round);
    const DamOptions wanted{.inflow = dice.real(0, 60),
                            .max_flow = dice.real(11, 80),
                            .min_pool = dice.real(100, 108),
                            .initial_storage = dice.real(0, 200),
                            .tailwater = {.input = {dice.real(20, 95), dice.real(20, 95)}}};
    DamModel built{wanted, 2};
    DamModel edited{{.inflow = wanted.inflow, .min_pool = 109}, 2};
    edited.model.set_bounds(edited.plant.turbine, {0, wanted.max_flow});
    edited.model.set_bounds(edited.lake.storage, built.model.bounds(built.lake.storage[0]));
    edited.model.set_initial(edited.lake.storage, wanted.initial_storage);
    edited.model.set_input(edited.plant.tailwater, wanted.tailwater.input.numbers(built.model, ""));
    const hr::Solution expected = built.once();
    REQUIRE(edited.once().status() == expected.status());
    if (expected.status() == hr::Status::optimal)
      CHECK(edited.once().objective() == near(expected.objective()));
  }
}

TEST_CASE("one LP releases all the water that there is, or says to raise max_spill") {
  Dice dice{29};
  int refused = 0;
  for (int round = 0; round < 40; ++round) {
    CAPTURE(round);
    const double inflow = dice.real(0, 300);
    const double start = dice.real(0, 200);
    const double max_spill = dice.real(1, 600);
    DamModel m{{.inflow = inflow,
                .initial_storage = start,
                .tailwater = rising_tailwater(),
                .planes = {.max_spill = max_spill}}};
    m.model.set_bounds(m.plant.turbine, {0, dice.coin() ? 0 : dice.real(0, 10)});
    m.model.maximize(m.lake.outflow[0] + dice.real(-1, 1) * m.plant.power[0]);
    try {
      CHECK(m.once().value(m.lake.outflow[0]) == near(start + inflow));
    } catch (const hr::Error& error) {
      ++refused;
      check_mentions(error.what(), "max_spill");
      CHECK(start + inflow > max_spill);
    }
  }
  CHECK(refused > 0);
}

TEST_CASE("a plant without units has a start cost of zero, which adds nothing to its LP") {
  FlatLake flat{2};
  const hydro::PowerPlant plant = flat.plant({.power = hydro::PowerCoefficient{1}, .max_flow = 5});
  flat.model.maximize(2 * plant.energy[0] + 3 * plant.energy[1]);
  const std::string without = flat.model.linearize().to_lp();
  flat.model.maximize(FlatLake::profit(plant, {2, 3}));
  CHECK(flat.model.linearize().to_lp() == without);
  const hr::Solution solution = flat.model.solve(hr::Clp{});
  CHECK(solution.objective() == near(25));
  CHECK(solution.value(plant.start_cost[1]) == 0);
}

TEST_CASE("training names the planes where they stop a flood, and does not plan around them") {
  const auto bound = [](double max_spill) {
    hr::sddp::Planner planner{hr::inflow::OpeningTree{{hr::inflow::StageOpenings{{{0}}},
                                                       hr::inflow::StageOpenings{{{150}}}}},
                              [=](hr::sddp::Stage& stage) {
                                hr::Model& model = stage.start(long_steps(1));
                                hydro::River river{model};
                                const PlaneDam dam{river,
                                                   {.inflow = stage.random(0),
                                                    .tailwater = rising_tailwater(),
                                                    .planes = {.max_spill = max_spill}}};
                                stage.state(dam.lake.storage);
                                model.set_bounds(dam.plant.turbine, {0, 0});
                                if (stage.index() == 0) model.maximize(dam.lake.storage[0]);
                              },
                              hr::Clp{}};
    return planner.train().bound;
  };
  CHECK_ERROR(bound(10), "stage 1", "lake.planes", "max_spill");
  CHECK(bound(150) == near(100));
}
