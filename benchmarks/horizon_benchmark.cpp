// How the cost of a refinement grows with the horizon and the river, and what planning again costs.
//
//     horizon_benchmark [steps] [plants] [again] [year]
//     horizon_benchmark peer DAYS
//
// With no argument it runs the first three. `year` goes alone, as it reads the process's peak
// memory. `peer` refines so many days once, and prints the case for ipopt_peer.py.
#include <sys/resource.h>

#include <fmt/ranges.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "race.hpp"
#include "snake_cases.hpp"
#include "timed.hpp"

namespace {

constexpr int week = 7;
constexpr int month = 30;

hr::Solution refined(const hr::Model& model, std::atomic<double>* inside = nullptr) {
  hr::Solution solution = inside != nullptr ? model.solve(bench::TimedClp{inside}, hr::Refine{})
                                            : model.solve(hr::Clp{}, hr::Refine{});
  if (solution.status() != hr::Status::optimal) throw hr::Error{solution.message()};
  return solution;
}

/// A contender that refines a case, and leaves its revenue.
std::function<void()> refining(const cascade::Case& input, double& revenue) {
  return [model = cascade::make_plan(input).model, &revenue] {
    revenue = refined(model).true_objective();
  };
}

/// Some fortnights are far harder than others, so the long plan also meets all ten of its own.
void time_steps(const bench::SnakeCases& cases) {
  constexpr int fortnight = 14;
  constexpr int count = 10;
  std::vector<double> revenues(count + 1);
  std::vector<std::function<void()>> contenders{
      refining(cases.make(count * fortnight, 1, 0), revenues[0])};
  for (int k = 0; k < count; ++k)
    contenders.push_back(refining(cases.make(fortnight, 1, k * fortnight), revenues[k + 1]));
  const std::vector<double> times = bench::race(3, contenders);
  double all = 0;
  for (int k = 1; k <= count; ++k) all += times[k];
  fmt::print("days_140: {:.2f} s, revenue {:.0f}\ndays_14: {:.2f} s, revenue {:.0f}\n", times[0],
             revenues[0], times[1], revenues[1]);
  fmt::print("steps_ratio: {:.1f}\nsteps_ratio_of_mean: {:.1f}\n", times[0] / times[1],
             count * times[0] / all);
}

void time_plants(const bench::SnakeCases& cases) {
  constexpr int copies = 10;
  double many = 0;
  double few = 0;
  const std::vector<double> times =
      bench::race(3, {refining(cases.make(week, copies), many), refining(cases.make(week), few)});
  fmt::print(
      "plants_50: {:.2f} s, revenue {:.0f}\nplants_5: {:.2f} s, revenue {:.0f}\nplants_ratio: "
      "{:.1f}\n",
      times[0], many, times[1], few, times[0] / times[1]);
}

/// Both contenders solve the same model. The one from nothing gets its initial storages by hand.
void time_again(const bench::SnakeCases& cases, int days) {
  constexpr int last_hour = 23;
  const cascade::Plan today = cascade::make_plan(cases.make(days));
  const hr::Solution plan = refined(today.model);
  const cascade::Case input = cases.make(days, 1, bench::SnakeCases::first_day + 1);
  cascade::Plan continued = cascade::make_plan(input);
  static_cast<void>(continued.model.continue_from(plan, last_hour));
  cascade::Plan fresh = cascade::make_plan(input);
  for (std::size_t i = 0; i < input.dams.size(); ++i)
    fresh.model.set_initial(fresh.reservoirs[i].storage,
                            plan.value(today.reservoirs[i].storage[last_hour]));
  double again = 0;
  double anew = 0;
  const std::vector<double> times =
      bench::race(5, {[&] { again = refined(continued.model).true_objective(); },
                      [&] { anew = refined(fresh.model).true_objective(); }});
  fmt::print(
      "again_{0}: {1:.2f} s, revenue {2:.0f}\nanew_{0}: {3:.2f} s, revenue "
      "{4:.0f}\nagain_ratio_{0}: {5:.2f}\n",
      days, times[0], again, times[1], anew, times[0] / times[1]);
}

void time_year(const bench::SnakeCases& cases) {
  constexpr int days = 365;
  constexpr long kilobytes = 1024;  // in a megabyte
  const cascade::Plan plan = cascade::make_plan(cases.make(days, 1, 0));
  std::atomic<double> inside{0};
  double revenue = 0;
  const double seconds =
      bench::race(1, {[&] { revenue = refined(plan.model, &inside).true_objective(); }})[0];
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("year: {:.1f} s, revenue {:.0f}\nsolver_share: {:.2f}\npeak_memory: {} MB\n", seconds,
             revenue, inside / seconds, usage.ru_maxrss / kilobytes);
}

void print_for_peer(const bench::SnakeCases& cases, int days) {
  constexpr int samples = 200;
  const cascade::Case input = cases.make(days);
  double revenue = 0;
  const double seconds = bench::race(1, {refining(input, revenue)})[0];
  fmt::print(R"({{"seconds": {}, "revenue": {}, "price": {}, "dams": [)", seconds, revenue,
             input.price);
  for (const cascade::Dam& dam : input.dams) {
    const hr::Interval storages{dam.pool.x_at(dam.min_pool), dam.pool.x_at(dam.max_pool)};
    std::vector<double> pool;
    std::vector<double> tailwater;
    for (int k = 0; k <= samples; ++k) {
      pool.push_back(dam.pool(storages.lower + storages.width() * k / samples));
      tailwater.push_back(dam.tailwater(2 * dam.turbine_capacity * k / samples));
    }
    fmt::print(
        R"({}{{"downstream": {}, "capacity": {}, "max_flow": {}, "efficiency": {}, "min_outflow": {}, )"
        R"("ramp": {}, "storage": [{}, {}], "initial": {}, "pool": {}, "tailwater": {}, "inflow": {}}})",
        &dam == input.dams.data() ? "" : ", ", dam.downstream, dam.capacity, dam.turbine_capacity,
        dam.efficiency, dam.min_outflow, dam.ramp, storages.lower, storages.upper,
        dam.pool.x_at(dam.initial_pool), pool, tailwater, dam.inflow);
  }
  fmt::print("]}}\n");
}

}  // namespace

int main(int argc, char** argv) {
  try {
    std::vector<std::string> parts{argv + 1, argv + argc};
    if (parts.empty()) parts = {"steps", "plants", "again"};
    const char* data = std::getenv("HEADRACE_DATA_DIR");
    const bench::SnakeCases cases{
        data != nullptr ? std::optional<std::filesystem::path>{data} : std::nullopt,
        HEADRACE_CASCADE_CASE};
    if (parts.size() == 2 && parts[0] == "peer") {
      print_for_peer(cases, std::stoi(parts[1]));
      return 0;
    }
    fmt::print("series: {}\n", data != nullptr ? "recorded" : "synthetic");
    for (const std::string& part : parts) {
      if (part == "steps") {
        time_steps(cases);
      } else if (part == "plants") {
        time_plants(cases);
      } else if (part == "again") {
        for (const int days : {week, month}) time_again(cases, days);
      } else if (part == "year") {
        time_year(cases);
      } else {
        throw hr::Error{
            "'" + part +
            "' is no part. Give steps, plants, again, year, or peer and a number of days."};
      }
    }
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}
