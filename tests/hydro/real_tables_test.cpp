#include <headrace/io.hpp>

#include "hydro/valley.hpp"
#include "support/data.hpp"

namespace {

/// Refines two days of a plant for revenue, and checks the LP against the simulation.
void check_two_days(const hydro::ReservoirOptions& reservoir_options,
                    const hydro::PlantOptions& plant_options) {
  hr::Model model = hourly(48);
  hydro::River river{model, hydro::Units::us()};
  const hydro::Reservoir reservoir{river, reservoir_options};
  const hydro::PowerPlant plant{river, reservoir, plant_options};
  model.require(reservoir.pool[47] >= reservoir_options.initial_pool.value_or(0));
  model.maximize(hr::sum(model.steps(),
                         [&](int t) { return (25 + 30 * std::sin(t / 3.8)) * plant.energy[t]; }));
  const hr::Solution solution = model.solve(hr::Clp{}, hr::Refine{});
  REQUIRE_MESSAGE(solution.status() == hr::Status::optimal, solution.message());
  const hr::Simulation run = model.simulate(solution);
  const std::vector<double> power = run.values(plant.power);
  CHECK(run.error(plant.power).error <= 1e-4 * *std::max_element(power.begin(), power.end()));
  CHECK(run.broken_limits(1e-4).empty());
  CHECK(run.objective() >= (1 - 1e-4) * model.solve(hr::Clp{}).true_objective());
}

}  // namespace

DATA_TEST_CASE("pool tables that are rounded refine, with a tolerance or with no claim") {
  for (const std::string name :
       {"dworshak", "lower_granite", "little_goose", "lower_monumental", "ice_harbor"}) {
    CAPTURE(name);
    const auto pool =
        hr::io::read_csv(data_dir() / "fine_tables" / (name + "_elevation_storage_fine.csv"))
            .curve<hr::Concave>({"storage"}, {"elevation"});
    const double middle = pool(pool.span().middle());
    const hydro::BaseValuePlusLookup tailwater{
        hr::Curve<hr::Convex>{{0, 5e4, 4e5}, {middle - 200, middle - 199, middle - 185}}};
    using Table = hydro::GivenCurve<hr::Concave>;
    for (const Table& table :
         {Table{pool, {.curvature_tolerance = 1}}, Table{hr::Curve<hr::Nonconvex>{pool}}}) {
      check_two_days({.name = name, .pool = table, .initial_pool = middle, .inflow = 40000},
                     {.power = hydro::PowerFormula{0.86},
                      .tailwater = {{.method = tailwater}},
                      .max_flow = 1.3e5});
    }
  }
}

DATA_TEST_CASE("ragged power and stage-flow tables refine") {
  const auto read = [](const std::string& file) {
    return hr::io::read_csv(data_dir() / "surfaces" / (file + ".csv"));
  };
  for (const std::string name : {"aspen", "birch", "dogwood", "elm"}) {
    CAPTURE(name);
    const auto power =
        read(name + "_head_flow_power").surface<hr::Concave>({"head"}, {"turbine_flow"}, {"power"});
    const auto rows = read((name == "dogwood" ? name : "aspen") + "_stage_flow_tailwater");
    const auto tailwater = hydro::stage_flow_table<hr::Nonconvex>(
        rows.numbers({"outflow"}), rows.numbers({"downstream_stage"}), rows.numbers({"tailwater"}));
    const double stage = tailwater.z_span().middle();
    const double level =
        tailwater(8e4, stage) + power.z_span().lower + 0.7 * power.z_span().width();
    using Table = hydro::GivenSurface<hr::Concave>;
    for (const Table& table :
         {Table{power, {.curvature_tolerance = 30}}, Table{power.concave_envelope()},
          Table{hr::Surface<hr::Nonconvex>{power}}}) {
      check_two_days({.name = name,
                      .pool = hr::Curve<hr::Concave>{{0, 4e4, 9e4}, {level - 2, level, level + 2}},
                      .initial_pool = level,
                      .inflow = 8e4},
                     {.power = hydro::PowerTable{table},
                      .tailwater = {{.method = hydro::StageFlowLookup{tailwater}, .base = stage}}});
    }
  }
}
