// What building and solving the chain costs, against doing it by hand.
//
// The arguments name the parts to run: build, solve, highs, rivals, memory, growth, again and warm.
// With none it runs the first two.
#include <benchmark/benchmark.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <cmath>
#include <cstdio>
#include <map>
#include <string>

#ifdef HEADRACE_HAS_HIGHS
#include <headrace/solvers/highs.hpp>
#endif

#include "chain_rivals.hpp"
#include "race.hpp"
#include "timed.hpp"

namespace {

using Job = std::function<void()>;

void check_optimum(std::string_view who, double found, double known) {
  if (!(std::abs(found / known - 1) < 1e-8))
    throw hr::Error{fmt::format("{} reaches {}, and not the known optimum {}.", who, found, known)};
}

/// From an empty model to the checked and scaled arrays.
hr::lp::Prepared build(const chain::Data& data) {
  return hr::lp::prepare(chain::model(data).linearize().problem());
}

Job building(const chain::Data& data) {
  return [&data] { benchmark::DoNotOptimize(build(data)); };
}

void race_building() {
  check_optimum("The arrays", chain::Arrays{{4, 168}}.solve(), 9102207.049);
  const chain::Data year{10, 8760};
  const hr::lp::Problem ours = build(year).problem;
  const hr::lp::Problem theirs = chain::by_hand(year);
  fmt::print("columns: {}\nrows: {}\nentries: {}\n", ours.columns(), ours.rows(), ours.entries());
  if (ours.columns() != theirs.columns() || ours.rows() != theirs.rows() ||
      ours.entries() != theirs.entries())
    throw hr::Error{"The two matrices differ in size, so their times cannot be compared."};
  const std::vector<Job> both{building(year),
                              [&] { benchmark::DoNotOptimize(chain::Arrays{year}); }};
  const std::vector<double> times = bench::race(15, both);
  fmt::print("build: {:.1f} ms\nbuild_by_hand: {:.1f} ms\n", 1e3 * times[0], 1e3 * times[1]);
  fmt::print("build_ratio: {:.2f}\n", times[0] / times[1]);
#ifdef __linux__
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
  const std::vector<double> plain = bench::race(7, both);
  prctl(PR_SET_THP_DISABLE, 0, 0, 0, 0);
  fmt::print("without_huge_pages: {:.2f}\n", plain[0] / plain[1]);
#endif
}

/// Both find their memory ready, as where the allocator never gives any back.
void race_warm() {
  const chain::Data year{10, 8760};
  bench::keep_freed_memory();
  const std::vector<double> times =
      bench::race(15, {building(year), [&] { benchmark::DoNotOptimize(chain::Arrays{year}); }},
                  bench::Memory::kept);
  fmt::print("warm: {:.1f} ms\nwarm_ratio: {:.2f}\n", 1e3 * times[0], times[0] / times[1]);
}

template <hr::Solver S>
void race_solving(std::string_view key, double (*by_hand)(const hr::lp::Problem&)) {
  const chain::Data tenth{10, 876};
  constexpr double known = 142053604.5;
  const std::vector<double> times = bench::race(
      2, {[&] { check_optimum("headrace", chain::model(tenth).solve(S{}).objective(), known); },
          [&] { check_optimum("The textbook form", by_hand(chain::by_hand(tenth)), known); }});
  fmt::print("{0}: {1:.2f} s\n{0}_by_hand: {2:.2f} s\n{0}_ratio: {3:.2f}\n", key, times[0],
             times[1], times[0] / times[1]);
}

template <chain::Builder Rival>
void race_rival(std::string_view name) {
  check_optimum(name, Rival{{4, 168}}.solve(), 9102207.049);
  const chain::Data year{10, 8760};
  const std::vector<double> times =
      bench::race(5, {building(year), [&] { benchmark::DoNotOptimize(Rival{year}); }});
  fmt::print("faster_than_{}: {:.1f}\n", name, times[1] / times[0]);
}

void race_rivals() {
  race_rival<chain::Triplets>("eigen");
  race_rival<chain::Coin>("coin");
#ifdef HEADRACE_HAS_GLPK
  race_rival<chain::GlpkApi>("glpk");
#endif
}

/// The most bytes that a job has in memory, in a process of its own.
double peak_of(const Job& job) {
  const auto in_child = [](const Job& work) {
    bench::forget_freed_memory();
    const pid_t child = fork();
    if (child == 0) {
      work();
      _exit(0);
    }
    int status = 1;
    rusage usage{};
    if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0)
      throw hr::Error{"The process that measures memory failed."};
    return 1024 * static_cast<double>(usage.ru_maxrss);
  };
  return in_child(job) - in_child([] {});
}

void measure_memory() {
  const chain::Data year{10, 8760};
  const double peak = peak_of(building(year));
  const hr::lp::Problem p = chain::by_hand(year);
  const double arrays = 24.0 * p.columns() + 20.0 * p.rows() + 12.0 * p.entries();
  fmt::print("peak: {:.0f} MB\narrays: {:.0f} MB\nmemory_ratio: {:.2f}\n", peak / 1e6, arrays / 1e6,
             peak / arrays);
}

void measure_growth() {
  const chain::Data year{10, 8760};
  for (const auto& [name, large] :
       {std::pair{"steps", chain::Data{10, 87600}}, {"reservoirs", chain::Data{100, 8760}}}) {
    const std::vector<double> times = bench::race(5, {building(year), building(large)});
    fmt::print("{0}_time: {1:.1f}\n{0}_memory: {2:.1f}\n", name, times[1] / times[0],
               peak_of(building(large)) / peak_of(building(year)));
  }
}

/// Each round has another forecast, in which every inflow differs by up to a tenth.
void solve_again() {
  const chain::Data tenth{10, 876};
  std::vector<hr::Input> inflows;
  hr::Model model = chain::model(tenth, &inflows);
  std::atomic<double> inside{0};
  std::atomic<double> whole{0};
  hr::lp::Session session{bench::TimedClp{&inside}};
  static_cast<void>(model.solve(session).objective());
  inside = 0;
  constexpr int rounds = 8;
  for (int round = 1; round <= rounds; ++round) {
    std::vector<std::vector<double>> forecast = tenth.inflow;
    for (std::vector<double>& series : forecast) {
      for (int t = 0; t < tenth.steps; ++t) series[t] *= 1 + 0.1 * std::sin(t / 50.0 + round);
    }
    const bench::Stopwatch watch{whole};
    for (int r = 0; r < tenth.reservoirs; ++r) model.set_input(inflows[r], forecast[r]);
    benchmark::DoNotOptimize(model.solve(session).objective());
  }
  fmt::print("again: {:.3f} s\noutside_solver: {:.1f} %\n", whole / rounds,
             100 * (1 - inside / whole));
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string, Job> parts{
      {"build", race_building},
      {"solve", [] { race_solving<hr::Clp>("solve", chain::solve_with_clp); }},
#ifdef HEADRACE_HAS_HIGHS
      {"highs", [] { race_solving<hr::Highs>("highs", chain::solve_with_highs); }},
#else
      {"highs", [] { fmt::print("highs: skipped\n"); }},
#endif
      {"rivals", race_rivals},
      {"memory", measure_memory},
      {"growth", measure_growth},
      {"again", solve_again},
      {"warm", race_warm}};
  std::vector<std::string> wanted(argv + 1, argv + argc);
  if (wanted.empty()) wanted = {"build", "solve"};
  try {
    for (const std::string& name : wanted) {
      if (!parts.contains(name))
        throw hr::Error{fmt::format(
            "'{}' is no part. Name build, solve, highs, rivals, memory, growth, again or warm.",
            name)};
      parts.at(name)();
    }
  } catch (const hr::Error& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}
