#include "hydro/valley.hpp"

namespace {

hydro::PlantOptions plant_with(const hydro::TailwaterOptions& tailwater) {
  return {
      .power = hydro::PowerFormula{0.9}, .tailwater = tailwater, .capacity = 70, .max_flow = 150};
}

/// Checks a method's tailwater, and the head and power that follow, against `expected(run, plant,
/// t)`.
template <class Expected>
void check_tailwater(Valley& valley, const hydro::TailwaterOptions& options, Expected expected) {
  const hydro::PowerPlant plant{valley.river, valley.upper, plant_with(options)};
  const auto run = valley.agreed(plant.energy, {plant.tailwater, plant.head});
  for (const int t : valley.model.steps()) {
    const double tailwater = expected(run, plant, t);
    const double head = mean(run, valley.upper.pool, t) - tailwater;
    CHECK(run.value(plant.tailwater[t]) == near(tailwater));
    CHECK(run.value(plant.power[t]) == near(9.80665e-3 * 0.9 * run.value(plant.turbine[t]) * head));
  }
}

hr::Surface<hr::Concave> power_table() {
  return {{40, {0, 60, 150}, {0, 21, 45}},
          {70, {0, 50, 100, 150}, {0, 31, 59, 80}},
          {90, {0, 80, 140}, {0, 63, 100}}};
}

}  // namespace

TEST_CASE("each tailwater method follows its equation, in the LP and in simulation") {
  Valley valley;
  const hr::AnySeries base = valley.lower.pool;
  const hr::AnySeries outflow = valley.upper.outflow;
  const hr::Curve<hr::Convex> rise{{0, 50, 400}, {0, 0.5, 9}};
  SUBCASE("linked or input") {
    check_tailwater(valley, {.base = base},
                    [&](auto& run, auto&, int t) { return run.value(base[t]); });
  }
  SUBCASE("base value only") {
    check_tailwater(valley, {.method = hydro::BaseValueOnly{}, .base = base},
                    [&](auto& run, auto&, int t) { return mean(run, base, t); });
  }
  SUBCASE("base value plus lookup") {
    check_tailwater(
        valley, {.method = hydro::BaseValuePlusLookup{rise}, .base = base},
        [&](auto& run, auto&, int t) { return mean(run, base, t) + rise(run.value(outflow[t])); });
  }
  SUBCASE("lookup with no base value") {
    check_tailwater(valley, {.method = hydro::BaseValuePlusLookup{rise}},
                    [&](auto& run, auto&, int t) { return rise(run.value(outflow[t])); });
  }
  SUBCASE("stage flow lookup") {
    const auto table = hydro::stage_flow_table(
        {0, 0, 100, 100, 400, 400}, {140, 152, 140, 152, 140, 152}, {140, 152, 144, 153, 148, 155});
    check_tailwater(
        valley, {.method = hydro::StageFlowLookup{table}, .base = base},
        [&](auto& run, auto&, int t) { return table(run.value(outflow[t]), mean(run, base, t)); });
  }
  SUBCASE("coefficients table") {
    check_tailwater(valley,
                    {.method = hydro::CoefficientsTable{3, 0.02, 0.01, 0.5, 0.3, 0.18},
                     .base = base,
                     .initial = 150},
                    [&](auto& run, auto& plant, int t) {
                      return 3 + 0.02 * run.value(outflow[t]) + 0.01 * run.value(outflow[t - 1]) +
                             0.5 * run.value(base[t]) + 0.3 * run.value(base[t - 1]) +
                             0.18 * run.value(plant.tailwater[t - 1]);
                    });
  }
  SUBCASE("an input overrides the method") {
    check_tailwater(
        valley,
        {.method = hydro::BaseValuePlusLookup{rise}, .base = base, .input = {150, 151, 152, 153}},
        [&](auto&, auto&, int t) { return 150.0 + t; });
  }
}

TEST_CASE("tailwater and head match RiverWare's results for a lookup table") {
  hr::Model model = hourly(1);
  hydro::River river{model};
  const hydro::Reservoir reservoir{river,
                                   {.name = "aspen",
                                    .pool = hr::Curve<hr::Linear>{{0, 100}, {200, 300}},
                                    .initial_pool = 274.558}};
  const hydro::BaseValuePlusLookup method{hr::Curve<hr::Convex>{{0, 1500, 2000}, {0, 0.3, 0.6}}};
  const hydro::PowerPlant plant{
      river,
      reservoir,
      {.power = hydro::PowerCoefficient{1},
       .tailwater = {{.method = method, .base = std::vector{253.0}, .initial_base = 252.94}}}};
  model.set_input(reservoir.pool[0], 273.909677419);
  const auto run = model.simulate(
      hr::Schedule{}.set(plant.turbine, {1962.73600678}).set(reservoir.regulated_spill, {0}));
  CHECK(run.value(plant.tailwater[0]) == near(253.547641604, 1e-11));
  CHECK(run.value(plant.head[0]) == near(20.686197106, 1e-10));
}

TEST_CASE("a stage-flow table matches RiverWare's result") {
  const auto table = hydro::stage_flow_table({1982.179261, 1982.179261, 2831.684659, 2831.684659},
                                             {148.2852, 148.7424, 148.2852, 148.7424},
                                             {148.77288, 149.13864, 149.23008, 149.44344});
  hr::Model model = hourly(1);
  hydro::River river{model};
  const hydro::Reservoir reservoir{river,
                                   {.name = "dogwood",
                                    .pool = hr::Curve<hr::Linear>{{0, 100}, {150, 250}},
                                    .initial_pool = 200}};
  const hydro::PowerPlant plant{
      river,
      reservoir,
      {.power = hydro::PowerCoefficient{1},
       .tailwater = {{.method = hydro::StageFlowLookup{table}, .base = 148.5}}}};
  model.require(reservoir.outflow[0] == 2378.278824);
  model.minimize(plant.tailwater[0]);
  CHECK(model.solve(hr::Clp{}).objective() == near(149.124514, 1e-8));
}

TEST_CASE(
    "a stage-flow table is rearranged by stage, and its missing cells are filled along stage") {
  const auto blocks = hydro::stage_flow_table({0, 0, 0, 10, 10, 20, 20}, {1, 2, 4, 1, 4, 1, 2},
                                              {1, 2, 4, 3, 6, 4, 4.5})
                          .blocks();
  REQUIRE(blocks.size() == 3);
  CHECK(blocks[1].z == 2);
  CHECK(blocks[1].x == std::vector{0.0, 10.0, 20.0});
  CHECK(blocks[1].y[1] == near(4));
  CHECK(blocks[2].y[2] == near(5.5));
}

TEST_CASE("tailwater prefers pieces, and Range Input chooses their points") {
  const auto result_with = [](const hr::SlotOptions& options) {
    Valley valley;
    const hr::Curve<hr::Convex> rise{{0, 50, 100, 400}, {0, 0.5, 1.5, 9}};
    const hydro::PowerPlant plant{
        valley.river,
        valley.upper,
        {.power = hydro::PowerCoefficient{1},
         .tailwater = {{.method = hydro::BaseValuePlusLookup{{rise, options}}}}}};
    valley.model.minimize(plant.tailwater[0]);
    return valley.model.linearize().uses().at(0).result;
  };
  CHECK(result_with({}) == "piecewise at 0, 50, 100, 400");
  CHECK(result_with({.range = {20, 80}}) == "piecewise at 20, 50, 80");
  CHECK(result_with({.prefer = {hr::Method::line}, .range = {20, 80}}) == "line through 20, 80");
}

TEST_CASE("each power method follows its equation, in the LP and in simulation") {
  Valley valley;
  const auto check_power = [&](const hydro::PowerMethod& method, auto expected) {
    hydro::PlantOptions options =
        plant_with({.method = hydro::BaseValueOnly{}, .base = valley.lower.pool});
    options.power = method;
    const hydro::PowerPlant plant{valley.river, valley.upper, options};
    valley.model.require(plant.turbine[2] >= 70);  // at the negative price
    const auto run = valley.agreed(plant.energy, {plant.power});
    for (const int t : valley.model.steps()) {
      CHECK(run.value(plant.energy[t]) ==
            near(6 * expected(run, run.value(plant.turbine[t]), run.value(plant.head[t]), t)));
    }
  };
  SUBCASE("coefficient") {
    check_power(hydro::PowerCoefficient{0.6},
                [](auto&, double flow, double, int) { return 0.6 * flow; });
  }
  SUBCASE("table") {
    check_power(hydro::PowerTable{power_table()},
                [](auto&, double flow, double head, int) { return power_table()(flow, head); });
  }
  SUBCASE("planes") {
    check_power(hydro::PowerSurface{{{0, 0.62, 0, 0}, {2, 0.45, 1, -0.01}, {20, 0.25, 1.5, -0.02}}},
                [&](auto& run, double flow, double, int t) {
                  const double storage = mean(run, valley.upper.storage, t);
                  const double spill = run.value(valley.upper.spill[t]);
                  return std::min({0.62 * flow, 2 + 0.45 * flow + storage - 0.01 * spill,
                                   20 + 0.25 * flow + 1.5 * storage - 0.02 * spill});
                });
  }
}

TEST_CASE("turbine flow stays under its curve of head") {
  Valley valley;
  const hr::Curve<hr::Concave> capacity{{40, 65, 90}, {40, 70, 80}};
  hydro::PlantOptions options = plant_with({.base = valley.lower.pool});
  options.flow_capacity = capacity;
  const hydro::PowerPlant plant{valley.river, valley.upper, options};
  const auto run = valley.agreed(plant.energy, {plant.head});
  CHECK(run.value(plant.turbine[1]) == near(capacity(run.value(plant.head[1])), 1e-5));
}

TEST_CASE("a plant's bad input names the object and the slot, and leaves the model as it was") {
  Valley valley;
  const std::string before = valley.model.linearize().to_lp();
  const auto add = [&](const hydro::PlantOptions& options) {
    return hydro::PowerPlant{valley.river, valley.upper, options};
  };
  CHECK_ERROR(add({}), "upper.power", "no method");
  CHECK_ERROR(add({.power = hydro::PowerFormula{0.9}}), "upper.tailwater", "missing");
  CHECK_ERROR(add({.power = hydro::PowerTable{}, .tailwater = {{.input = 150}}}), "upper.power",
              "table is missing");
  CHECK_ERROR(add(plant_with({.method = hydro::BaseValueOnly{}})), "upper.tailwater_base",
              "missing");
  CHECK_ERROR(add(plant_with({.method = hydro::BaseValuePlusLookup{}})), "upper.tailwater",
              "table is missing");
  CHECK_ERROR(add(plant_with({.method = hydro::BaseValueOnly{}, .base = {1, 2, 3, 4}})),
              "upper.tailwater_base", "initial_base");
  CHECK_ERROR(add(plant_with({.input = 492})), "upper.head", "units");
  CHECK_ERROR(add(plant_with({.method = hydro::CoefficientsTable{.previous_tailwater = 1}})),
              "upper.tailwater", "initial value");
  CHECK_ERROR(add(plant_with({.method = hydro::BaseValuePlusLookup{hr::Curve<hr::Convex>{
                                  {0, 1, 2}, {0, 5, 6}}}})),
              "upper.tailwater", "declared convex");
  for (const hydro::CoefficientsTable c :
       {hydro::CoefficientsTable{.previous_outflow = 1}, {.base = 1}, {.previous_tailwater = 1}}) {
    CHECK_ERROR(add({.power = hydro::PowerSurface{{{0, 1}}},
                     .tailwater = {{.method = c, .base = 150, .initial = 150}}}),
                "upper.tailwater", "power surface");
  }
  CHECK(valley.model.linearize().to_lp() == before);
  CHECK_NOTHROW(
      add({.power = hydro::PowerSurface{{{0, 1}}},
           .tailwater = {{.method = hydro::CoefficientsTable{.outflow = 1, .previous_base = 1},
                          .base = 150}}}));
}
