/// Replays a schedule that the cascade program wrote, with physics written out here. Of the library
/// it uses only the reading of files and the interpolation of curves.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include <headrace/io.hpp>

#include "support/check.hpp"

struct Replay {
  double revenue = 0;
  double true_revenue = 0;
  double start_cost = 0;
  double power_error = 0;
  double power_error_share = 0;       ///< of capacity
  double overload = 0;                ///< as a share of capacity
  double imbalance = 0;               ///< in acre-ft
  std::vector<double> end_shortfall;  ///< in acre-ft
  double broken_limit = 0;            ///< the worst of the others, as a share
};

/// What a plant's units do in each step, by unit_schedule.csv. Both are empty if it has none.
struct UnitFlows {
  std::vector<double> total{};
  std::vector<double> useful{};  ///< the sum of flow times efficiency
  double start_cost = 0;
};

inline UnitFlows unit_flows(const std::filesystem::path& folder, const std::filesystem::path& out,
                            const std::string& plant) {
  UnitFlows found;
  if (!std::filesystem::exists(folder / "units.csv")) return found;
  const hr::io::Sheet units = hr::io::read_csv(folder / "units.csv");
  const auto plants = units.text("plant");
  const auto row = std::find(plants.begin(), plants.end(), plant) - plants.begin();
  if (row == std::ssize(plants)) return found;
  const auto rating = [&](const char* column) { return units.numbers({column})[row]; };
  const auto efficiency = hr::io::read_csv(folder / (plant + "_efficiency.csv"))
                              .curve<hr::Nonconvex>({"flow"}, {"efficiency"}, hr::Beyond::clamp);
  const hr::io::Sheet schedule = hr::io::read_csv(out / "unit_schedule.csv");
  const auto names = schedule.text("plant");
  const auto unit = schedule.numbers({"unit"});
  const auto flow = schedule.numbers({"flow"});
  std::vector<bool> on(static_cast<std::size_t>(rating("count")));
  std::fill_n(on.begin(), static_cast<int>(rating("initially_on")), true);
  const double start_cost = rating("start_cost");
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (names[k] != plant) continue;
    if (unit[k] == 1) found.total.push_back(0);
    found.useful.resize(found.total.size());
    const auto own = static_cast<std::size_t>(unit[k]) - 1;
    if (flow[k] > 0) CHECK(efficiency.span().clamp(flow[k]) == near(flow[k], 1e-4));
    if (flow[k] > 0 && !on.at(own)) found.start_cost += start_cost;
    on.at(own) = flow[k] > 0;
    found.total.back() += flow[k];
    found.useful.back() += flow[k] * efficiency(flow[k]);
  }
  return found;
}

/// Replays the schedule in `out` on the case in `folder`.
inline Replay replay(const std::filesystem::path& folder, const std::filesystem::path& out) {
  const hr::io::Sheet plants = hr::io::read_csv(folder / "plants.csv");
  const hr::io::Sheet schedule = hr::io::read_csv(out / "schedule.csv");
  const auto price = hr::io::read_csv(folder / "price.csv").numbers({"price"});
  const auto turbine = schedule.numbers({"turbine"});
  const auto spill = schedule.numbers({"spill"});
  const auto storage = schedule.numbers({"storage"});
  const auto power = schedule.numbers({"power"});
  const auto names = plants.text("name");
  const auto below = plants.text("downstream");
  const std::size_t n = names.size();
  REQUIRE(turbine.size() == n * price.size());

  Replay found;
  const auto worst = [](double& most, double value) { most = std::max(most, value); };
  for (std::size_t i = 0; i < n; ++i) {
    const auto rating = [&](const char* column) { return plants.numbers({column})[i]; };
    const auto pool = hr::io::read_csv(folder / (names[i] + "_elevation_storage.csv"))
                          .curve<hr::Nonconvex>({"storage"}, {"elevation"});
    const auto tail = hr::io::read_csv(folder / (names[i] + "_tailwater.csv"))
                          .curve<hr::Nonconvex>({"outflow"}, {"tailwater"}, hr::Beyond::clamp);
    const auto local = hr::io::read_csv(folder / "inflow.csv").numbers({names[i]});
    const UnitFlows units = unit_flows(folder, out, names[i]);
    found.start_cost += units.start_cost;
    double before = pool.x_at(rating("initial_pool"));
    for (std::size_t t = 0; t < price.size(); ++t) {
      const std::size_t k = t * n + i;
      const double outflow = turbine[k] + spill[k];
      double inflow = local[t];
      for (std::size_t j = 0; j < n; ++j)
        inflow += below[j] == names[i] ? turbine[t * n + j] + spill[t * n + j] : 0;
      worst(found.imbalance, std::abs(storage[k] - before - (inflow - outflow) * 3600 / 43560));
      const double head = (pool(before) + pool(storage[k])) / 2 - tail(outflow);
      if (!units.total.empty())
        worst(found.imbalance, std::abs(units.total[t] - turbine[k]) * 3600 / 43560);
      const double useful =
          units.useful.empty() ? rating("efficiency") * turbine[k] : units.useful[t];
      const double truth = 9.80665e-3 * useful * 0.028316846592 * head * 0.3048;
      found.revenue += price[t] * power[k];
      found.true_revenue += price[t] * truth;
      worst(found.power_error, std::abs(power[k] - truth));
      worst(found.power_error_share, std::abs(power[k] - truth) / rating("capacity"));
      worst(found.overload, truth / rating("capacity") - 1);
      worst(found.broken_limit, 1 - outflow / rating("min_outflow"));
      worst(found.broken_limit, std::max(pool(storage[k]) / rating("max_pool") - 1,
                                         1 - pool(storage[k]) / rating("min_pool")));
      if (t > 0)
        worst(found.broken_limit,
              std::abs(outflow - turbine[k - n] - spill[k - n]) / rating("ramp") - 1);
      before = storage[k];
    }
    worst(found.broken_limit, 1 - pool(before) / rating("initial_pool"));
    found.end_shortfall.push_back(pool.x_at(rating("initial_pool")) - before);
  }
  return found;
}
