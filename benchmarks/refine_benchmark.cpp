// What refining a cascade costs, against linearizing and solving it once, and what a bound adds.
//
// It takes a case folder. By default that is snake_week in HEADRACE_DATA_DIR, or else the case that
// ships with the cascade example. A case with units is also timed against the same without them.
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include <headrace/solvers/clp.hpp>
#ifdef HEADRACE_HAS_CBC
#include <headrace/solvers/cbc.hpp>
#endif

#include "../examples/cascade/plan.hpp"
#include "race.hpp"

namespace {

void time_bound(const hr::Model& model) {
  double gap = 0;
  const std::vector<double> times =
      bench::race(5, {[&] { gap = model.solve(hr::Clp{}, hr::Refine{.bound = hr::Bound{}}).gap(); },
                      [&] { static_cast<void>(model.solve(hr::Clp{}, hr::Refine{})); }});
  fmt::print("gap: {:.6f}\nwith_bound: {:.0f} ms\nbound_ratio: {:.1f}\n", gap, 1e3 * times[0],
             times[0] / times[1]);
}

#ifdef HEADRACE_HAS_CBC

void time_units(const hr::Model& with, const hr::Model& without) {
  double profit = 0;
  const std::vector<double> times =
      bench::race(3, {[&] { profit = with.solve(hr::Cbc{}, hr::Refine{}).true_objective(); },
                      [&] { static_cast<void>(without.solve(hr::Clp{}, hr::Refine{})); }});
  fmt::print("true_profit: {:.0f}\nwith_units: {:.0f} ms\nunits_ratio: {:.1f}\n", profit,
             1e3 * times[0], times[0] / times[1]);
}

#endif

}  // namespace

int main(int argc, char** argv) {
  const char* data = std::getenv("HEADRACE_DATA_DIR");
  std::filesystem::path folder =
      data != nullptr ? std::filesystem::path{data} / "snake_week" : HEADRACE_CASCADE_CASE;
  if (argc > 1) folder = argv[1];
  try {
    const cascade::Case given = cascade::read_case({folder});
    cascade::Case plain = given;
    for (cascade::Dam& dam : plain.dams) dam.units.reset();
    const cascade::Plan plan = cascade::make_plan(plain);
    const hr::Solution refined = plan.model.solve(hr::Clp{}, hr::Refine{});
    fmt::print("case: {}\ntrue_revenue: {:.0f}\nlp_solves: {}\n", folder.filename().string(),
               refined.true_objective(), refined.lp_solves());
    const std::vector<double> times =
        bench::race(11, {[&] { static_cast<void>(plan.model.solve(hr::Clp{}, hr::Refine{})); },
                         [&] { static_cast<void>(plan.model.solve(hr::Clp{})); }});
    fmt::print("refine: {:.0f} ms\nsingle_solve: {:.0f} ms\nrefine_ratio: {:.2f}\n", 1e3 * times[0],
               1e3 * times[1], times[0] / times[1]);
    time_bound(plan.model);
#ifdef HEADRACE_HAS_CBC
    if (given.has_units()) time_units(cascade::make_plan(given).model, plan.model);
#endif
  } catch (const hr::Error& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}
