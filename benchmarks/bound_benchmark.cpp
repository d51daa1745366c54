// How near a proven bound comes on MINLPLib's hydroenergy instances in a given time.
//
//     bound_benchmark FOLDER INSTANCE SECONDS
//
// The time is for the refinement and the proof together. scip_peer.py runs this beside SCIP.
#include <chrono>
#include <cstdio>
#include <string>

#ifdef HEADRACE_HAS_CBC
#include <headrace/solvers/cbc.hpp>
#endif

#include "../tests/support/published.hpp"

namespace hr = headrace;

int main([[maybe_unused]] int argc, [[maybe_unused]] char** argv) {
#ifdef HEADRACE_HAS_CBC
  if (argc != 4) {
    fmt::print(stderr, "usage: bound_benchmark FOLDER INSTANCE SECONDS\n");
    return 2;
  }
  try {
    const hr::Model model = published::hydroenergy(argv[1], std::stoi(argv[2]));
    const auto end =
        std::chrono::steady_clock::now() + std::chrono::duration<double>{std::stod(argv[3])};
    const auto in_time = [&](const hr::BoundProgress& /*now*/) {
      return std::chrono::steady_clock::now() < end;
    };
    const hr::Solution solution = model.solve(
        hr::Cbc{},
        hr::Refine{.bound = hr::Bound{.gap = 1e-4, .seconds = hr::infinity, .progress = in_time}});
    fmt::print("schedule: {:.0f}\nbound: {:.0f}\n", solution.true_objective(), solution.bound());
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
#else
  fmt::print(stderr, "This benchmark needs Cbc.\n");
  return 77;
#endif
}
