// The five methods for negative inflows side by side, on two reservoirs that serve one demand.
//
// It can read the record of Lakes Powell and Mead, where the lower lake's local inflow is negative
// in one month of ten. The demand, the prices and the low starting storages are made up.
#include <chrono>
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include <headrace/inflow.hpp>
#include <headrace/sddp.hpp>

#include "../common/history.hpp"
#include "../common/program.hpp"

namespace {

/// In thousands of acre-feet, and those a month.
struct Basin {
  hr::inflow::Par par;
  std::vector<double> capacity;
};

Basin read_basin(const hr::io::Folder& folder) {
  const std::vector<std::string> names = folder.read("plants.csv").text("name");
  std::vector<double> capacity;
  capacity.reserve(names.size());
  for (const std::string& name : names) {
    capacity.push_back(folder.read(name + "_elevation_storage_area.csv")
                           .curve<hr::Nonconvex>({"storage", "kaf"}, {"elevation"})
                           .span()
                           .upper);
  }
  return {hr::inflow::fit_par(
              example::read_history(folder.read("natural_inflow_monthly.csv"), names, "kaf")),
          capacity};
}

Basin synthetic_basin() {
  std::vector<hr::inflow::Site> sites{{"upper"}, {"lower"}};
  for (int month = 0; month < 12; ++month) {
    const double mean = 1100 - 700 * std::cos(std::numbers::pi * month / 6);
    sites[0].seasons.push_back({mean, {0.5}, 0.2 * mean});
    sites[1].seasons.push_back({60, {0.4}, 70});
  }
  return {hr::inflow::Par{sites}, {25000, 26000}};
}

/// The lakes are in series, in the order of plants.csv. A stage counts as one hour, so that prices
/// are for each unit of volume.
void write_stage(hr::sddp::Stage& stage, const Basin& basin,
                 const hr::inflow::NonNegativity& method) {
  hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
  hr::DynamicSum from_above;
  for (int i = 0; i < std::ssize(basin.capacity); ++i) {
    const std::string& name = basin.par.sites()[i].name;
    const auto storage = model.variable(
        name + ".storage",
        {.lower = 0, .upper = basin.capacity[i], .initial = 0.02 * basin.capacity[i]});
    const auto release = model.scalar(name + ".release", {.lower = 0});
    stage.state(storage);
    const auto inflow = stage.inflow(i, {.method = method, .price = 6});
    model.require(storage[0] == storage[-1] + inflow[0] + from_above - release, name + ".balance");
    from_above = release;
  }
  const auto shortage = model.variable("shortage", {.lower = 0, .upper = 1100});
  const auto damage =
      model.slot("damage", hr::Curve<hr::Convex>{{0, 200, 1100}, {0, 200, 4700}}, shortage);
  model.require(from_above + shortage[0] >= 1100, "demand");
  model.minimize(damage[0]);
}

int compare(const std::string& folder, const example::Program& program) {
  const Basin basin = folder.empty() ? synthetic_basin() : read_basin({folder, program.reading()});
  const hr::inflow::OpeningTree tree = basin.par.opening_tree({.stages = 6, .first_season = 9}, 10);
  fmt::print("site: {}\n\n{:<25}{:>9}{:>11}{:>9}{:>8}{:>9}{:>8}{:>11}\n",
             basin.par.sites().back().name, "method", "bound", "certified", "cost", "bias",
             "clamped", "slack", "imaginary");
  for (const char* name :
       {"none", "penalty", "truncation", "truncation_with_penalty", "noise_adjustment"}) {
    example::progress(name);
    const auto write = [&](hr::sddp::Stage& stage) {
      write_stage(stage, basin, hr::inflow::method_named(name));
    };
    try {
      hr::sddp::Planner planner{tree, write, [&] { return program.session(); }, {.passes = 2}};
      const hr::sddp::TrainingResult trained = planner.train({.max_iterations = 25});
      const hr::sddp::PolicySimulation run = planner.simulate({500});
      const hr::inflow::InflowReport& last = run.inflows.back();
      example::progress("");
      fmt::print("{:<25}{:>9.1f}{:>11}{:>9.1f}{:>8.2f}{:>8.1f}%{:>7.1f}%{:>11.2f}\n", name,
                 trained.bound, trained.certified ? "yes" : "no", run.mean, last.bias,
                 100 * last.clamped, 100 * last.slack, last.imaginary);
    } catch (const hr::InfeasibleError& error) {
      example::progress("");
      const std::string message = error.what();
      fmt::print("{:<25}  {}\n", name, message.substr(0, message.find('\n')));
    }
  }
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  std::string folder;
  example::Program program{"inflow_methods", "Compares the methods for negative inflows."};
  program.option("DIR", folder, "The record of a chain of lakes. By default, a synthetic basin");
  program.offer_solvers();
  program.offer_reading();
  return program.run(argc, argv, [&] { return compare(folder, program); });
}
