/// Reads a hydrothermal system from a folder, and writes its monthly stage.
///
/// Energy is in MW-months, and a price is for one of those, so no step's hours come into it.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include <headrace/io.hpp>
#include <headrace/sddp.hpp>

#include "../common/history.hpp"

namespace hr = headrace;

namespace hydrothermal {

inline constexpr double discount = 0.9906;
inline constexpr double spill_cost = 0.001;

struct Region {
  std::string name;
  double max_storage, initial_storage, max_hydro, first_inflow;
  std::vector<double> demand;  ///< from January
};

/// A thermal plant comes from nowhere, and a line from another node.
struct Supply {
  std::string from, to;
  double least, most, price;
};

struct System {
  std::vector<Region> regions{};
  std::vector<Supply> supplies{};
  std::vector<double> deficit_price{};
  std::vector<double> deficit_share{};
  hr::inflow::History history{};
};

inline std::vector<Region> read_regions(const hr::io::Sheet& sheet, const hr::io::Sheet& demand) {
  const std::vector<double> months = demand.numbers({"month"});
  for (int row = 0; row < std::max<std::ptrdiff_t>(12, std::ssize(months)); ++row) {
    if (row < std::ssize(months) && row < 12 && months[row] == row + 1) continue;
    throw hr::Error{demand.place(std::min(row, demand.rows() - 1)) +
                    ": the months do not run from 1 to 12. Give one row for each."};
  }
  const std::vector<std::string> names = sheet.text("name");
  const std::vector<double> most = sheet.numbers({"max_storage", "MW-month"});
  const std::vector<double> initial = sheet.numbers({"initial_storage", "MW-month"});
  const std::vector<double> hydro = sheet.numbers({"max_hydro", "MW"});
  const std::vector<double> first = sheet.numbers({"first_inflow", "MW"});
  std::vector<Region> regions;
  regions.reserve(names.size());
  for (std::size_t i = 0; i < names.size(); ++i)
    regions.push_back(
        {names[i], most[i], initial[i], hydro[i], first[i], demand.numbers({names[i], "MW"})});
  return regions;
}

inline System read_system(const hr::io::Folder& folder) {
  System system{read_regions(folder.read("regions.csv"), folder.read("demand.csv"))};
  std::vector<std::string> names;
  names.reserve(system.regions.size());
  for (const Region& region : system.regions) names.push_back(region.name);
  // A region by its own spelling. Any other name is a hub.
  const auto node = [&](const std::string& name) {
    const auto found = std::find_if(names.begin(), names.end(), [&](const std::string& each) {
      return hr::io::same_name(each, name);
    });
    return found == names.end() ? name : *found;
  };

  const hr::io::Sheet thermals = folder.read("thermals.csv");
  const std::vector<std::string> where = thermals.text("region");
  const std::vector<double> least = thermals.numbers({"min", "MW"});
  const std::vector<double> most = thermals.numbers({"max", "MW"});
  const std::vector<double> price = thermals.numbers({"price"});
  for (int i = 0; i < std::ssize(where); ++i) {
    if (std::find(names.begin(), names.end(), node(where[i])) == names.end()) {
      throw hr::Error{fmt::format("{}: no region is called '{}'. Use one from regions.csv.",
                                  thermals.place(i), where[i])};
    }
    system.supplies.push_back({"", node(where[i]), least[i], most[i], price[i]});
  }
  if (std::filesystem::exists(folder.path / "exchange.csv")) {
    const hr::io::Sheet lines = folder.read("exchange.csv");
    const std::vector<std::string> from = lines.text("from");
    const std::vector<std::string> to = lines.text("to");
    const std::vector<double> limit = lines.numbers({"max", "MW"});
    const std::vector<double> toll = lines.numbers({"price"});
    for (int i = 0; i < std::ssize(from); ++i)
      system.supplies.push_back({node(from[i]), node(to[i]), 0, limit[i], toll[i]});
  }
  const hr::io::Sheet deficit = folder.read("deficit.csv");
  system.deficit_price = deficit.numbers({"price"});
  system.deficit_share = deficit.numbers({"share_of_demand", "-"});
  system.history = example::read_history(folder.read("inflow_history.csv"), names, "MW");
  return system;
}

/// The first inflow is given, whatever the later ones come from.
inline hr::inflow::OpeningTree with_first_inflow(hr::inflow::OpeningTree tree,
                                                 const System& system) {
  tree.stages[0] = {.openings = {{}}};
  for (const Region& region : system.regions)
    tree.stages[0].openings[0].push_back(region.first_inflow);
  return tree;
}

inline void write_stage(hr::sddp::Stage& stage, const System& system,
                        const hr::inflow::NonNegativity& method) {
  hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
  hr::DynamicSum cost;
  std::map<std::string, hr::DynamicSum> surplus;  // at each node
  double highest = *std::max_element(system.deficit_price.begin(), system.deficit_price.end());
  for (const Supply& supply : system.supplies) {
    const std::string name =
        supply.from.empty() ? supply.to + ".thermal" : supply.from + ".to." + supply.to;
    const hr::Scalar power =
        model.scalar(name, {.lower = supply.least, .upper = supply.most, .unit = "MW"});
    surplus[supply.to] += power;
    if (!supply.from.empty()) surplus[supply.from] -= power;
    cost += supply.price * power;
    highest = std::max(highest, supply.price);
  }
  for (int i = 0; i < std::ssize(system.regions); ++i) {
    const Region& region = system.regions[i];
    const hr::Variable storage = model.variable(
        region.name + ".storage",
        {.lower = 0, .upper = region.max_storage, .initial = region.initial_storage});
    const hr::Scalar hydro =
        model.scalar(region.name + ".hydro", {.lower = 0, .upper = region.max_hydro});
    const hr::Scalar spill = model.scalar(region.name + ".spill", {.lower = 0});
    // Slack must cost more than any other way to meet the load, or it would be used for that.
    const hr::AnySeries inflow = stage.inflow(i, {method, 1.1 * highest, 1, highest});
    stage.state(storage);
    model.require(storage[0] == storage[-1] + inflow[0] - hydro - spill, region.name + ".balance");
    cost += spill_cost * spill;

    const double demand = region.demand[stage.index() % 12];
    surplus[region.name] += hydro - demand;
    for (std::size_t k = 0; k < system.deficit_price.size(); ++k) {
      const hr::Scalar deficit = model.scalar(
          region.name + ".deficit", {.lower = 0, .upper = system.deficit_share[k] * demand});
      surplus[region.name] += deficit;
      cost += system.deficit_price[k] * deficit;
    }
  }
  for (const auto& [node, sum] : surplus) model.require(sum == 0, node + ".load");
  model.minimize(cost);
}

}  // namespace hydrothermal
