// What the robust schedule of four dams costs, against the one from a safety factor, on one thread.
#include <headrace/solvers/clp.hpp>

#include "../examples/robust_cascade/case.hpp"
#include "race.hpp"

int main() {
  bench::keep_freed_memory();
  const hr::robust::Problem problem =
      robust_cascade::make_problem(robust_cascade::read_river({HEADRACE_ROBUST_CASE}),
                                   robust_cascade::read_traces({HEADRACE_ROBUST_CASE}), false, {1});
  hr::robust::Result chance;
  hr::robust::Result safety;
  const std::vector<double> times =
      bench::race(5, {[&] { chance = problem.solve(hr::Clp{}); },
                      [&] { safety = problem.solve(hr::Clp{}, hr::robust::SafetyFactor{}); }});
  fmt::print("robust: {:.3f} s, {} LPs\nsafety_factor: {:.3f} s, {} LPs\n", times[0],
             chance.iterations, times[1], safety.iterations);
  fmt::print("robust_ratio: {:.2f}\n", times[0] / times[1]);
}
