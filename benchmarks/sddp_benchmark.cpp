// How much of SDDP's time is the LP solver's, and what a second thread gains, on 60 monthly stages.
//
// It takes a system's folder. By default that is brazil in HEADRACE_DATA_DIR, or else the one that
// ships with the hydrothermal example.
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "../examples/hydrothermal/system.hpp"
#include "race.hpp"
#include "timed.hpp"

int main(int argc, char** argv) {
  const char* data = std::getenv("HEADRACE_DATA_DIR");
  std::filesystem::path folder =
      data != nullptr ? std::filesystem::path{data} / "brazil" : HEADRACE_HYDROTHERMAL_CASE;
  if (argc > 1) folder = argv[1];
  bench::keep_freed_memory();
  try {
    const hydrothermal::System system = hydrothermal::read_system({folder});
    const auto tree = hydrothermal::with_first_inflow(
        hr::inflow::historical_openings(system.history, 60), system);
    std::array<std::atomic<double>, 2> inside{};
    std::array<std::atomic<double>, 2> whole{};
    std::array<double, 2> bounds{};
    const auto train = [&](int threads) {
      const bench::Stopwatch watch{whole[threads - 1]};
      hr::sddp::Planner planner{
          tree,
          [&](hr::sddp::Stage& stage) { hydrothermal::write_stage(stage, system, {}); },
          bench::TimedClp{&inside[threads - 1]},
          {.discount = hydrothermal::discount, .executor = hr::Threads{threads}}};
      bounds[threads - 1] = planner.train({.max_iterations = 3}).bound;
    };
    const std::vector<double> times = bench::race(3, {[&] { train(1); }, [&] { train(2); }});
    fmt::print("system: {}\nbound: {:.10g}\none_thread: {:.2f} s\ntwo_threads: {:.2f} s\n",
               folder.filename().string(), bounds[0], times[0], times[1]);
    fmt::print("solver_share: {:.3f}\nspeedup: {:.2f}\n", inside[0] / whole[0],
               times[0] / times[1]);
    return bounds[0] == bounds[1] ? 0 : 1;
  } catch (const hr::Error& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}
