// What building a model costs, against filling the same matrix by hand.
#include <benchmark/benchmark.h>

#include <cmath>
#include <cstdio>

#include <headrace/solvers/clp.hpp>

#include "chain.hpp"
#include "race.hpp"

int main() {
  const chain::Data year{10, 8760};
  const hr::lp::Problem ours = chain::model(year).linearize().problem();
  const hr::lp::Problem theirs = chain::by_hand(year);
  fmt::print("columns: {}\nrows: {}\nentries: {}\n", ours.columns(), ours.rows(), ours.entries());
  if (ours.columns() != theirs.columns() || ours.rows() != theirs.rows() ||
      ours.entries() != theirs.entries()) {
    fmt::print(stderr, "The two matrices differ in size, so their times cannot be compared.\n");
    return 1;
  }

  // Ours runs from an empty model to the checked and scaled arrays that an adapter is handed.
  const std::vector<double> build = bench::race(
      21,
      {[&] { benchmark::DoNotOptimize(hr::lp::prepare(chain::model(year).linearize().problem())); },
       [&] { benchmark::DoNotOptimize(chain::by_hand(year)); }});
  fmt::print("build: {:.1f} ms\nbuild_by_hand: {:.1f} ms\n", 1e3 * build[0], 1e3 * build[1]);
  fmt::print("build_ratio: {:.2f}\n", build[0] / build[1]);

  const chain::Data tenth{10, 876};
  double our_optimum = 0;
  double their_optimum = 0;
  const std::vector<double> solve = bench::race(
      3, {[&] { our_optimum = chain::model(tenth).solve(hr::Clp{}).objective(); },
          [&] { their_optimum = hr::lp::solve(hr::Clp{}, chain::by_hand(tenth)).objective; }});
  fmt::print("optimum: {:.1f}\n", our_optimum);
  fmt::print("solve: {:.2f} s\nsolve_by_hand: {:.2f} s\n", solve[0], solve[1]);
  fmt::print("solve_ratio: {:.2f}\n", solve[0] / solve[1]);
  return std::abs(our_optimum / their_optimum - 1) < 1e-7 ? 0 : 1;
}
