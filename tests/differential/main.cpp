// Draws small models, and judges each answer by an oracle that shares no code with the library.
#include <array>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "../../benchmarks/race.hpp"
#include "family.hpp"

namespace {

namespace families = differential;

struct Family {
  std::string_view name;
  void (*judge)(families::Draw&);
  int weight;  ///< its share of the models is this over the sum of all
};

constexpr std::array all_families{Family{"sums", families::sums, 3},
                                  Family{"convex", families::convex, 16},
                                  Family{"nonconvex", families::nonconvex, 18},
                                  Family{"integers", families::integers, 6},
                                  Family{"varied_initial", families::varied_initial, 8},
                                  Family{"one_lp", families::one_lp, 5},
                                  Family{"edits", families::edits, 10},
                                  Family{"planes", families::planes, 4},
                                  Family{"long_steps", families::long_steps, 2},
                                  Family{"ranks", families::ranks, 12},
                                  Family{"far_bounds", families::far_bounds, 6},
                                  Family{"trees", families::trees, 5},
                                  Family{"seasons", families::seasons, 3},
                                  Family{"tails", families::tails, 5},
                                  Family{"formulas", families::formulas, 15},
                                  Family{"exact_formulas", families::exact_formulas, 2},
                                  Family{"kinks", families::kinks, 5},
                                  Family{"quadratics", families::quadratics, 8},
                                  Family{"bounds", families::bounds, 12},
                                  Family{"formula_bounds", families::formula_bounds, 4},
                                  Family{"units", families::units, 3},
                                  Family{"dispatch", families::dispatch, 3}};

struct Tally {
  int models = 0;
  int wrong = 0;
  int unsettled = 0;
};

Tally run(const Family& family, int first, int count) {
  constexpr int most_shown = 5;
  Tally tally{count};
  for (int seed = first; seed < first + count; ++seed) {
    const auto note = [&](int& total, const char* kind, const std::exception& error) {
      if (++total <= most_shown)
        fmt::print("  {} --seed {}: {}: {}\n", family.name, seed, kind, error.what());
    };
    try {
      families::Draw draw{static_cast<std::uint64_t>(seed)};
      family.judge(draw);
    } catch (const families::Unsettled& error) {
      note(tally.unsettled, "unsettled", error);
    } catch (const hr::SolverError& error) {
      note(tally.unsettled, "unsettled", error);
    } catch (const std::exception& error) {  // every model is valid, so a refusal is wrong too
      note(tally.wrong, "WRONG", error);
    }
  }
  fmt::print("{}: {} models, {} wrong, {} unsettled\n", family.name, count, tally.wrong,
             tally.unsettled);
  static_cast<void>(std::fflush(stdout));
  return tally;
}

}  // namespace

int main(int argc, char** argv) {
  bench::keep_freed_memory();
  int models = 10000;
  int first = 0;
  std::string_view only;
  for (int k = 1; k < argc; k += 2) {
    const std::string_view flag = k + 1 < argc ? argv[k] : "";
    if (flag == "--models" || flag == "--seed") {
      (flag == "--seed" ? first : models) = static_cast<int>(std::strtol(argv[k + 1], nullptr, 10));
    } else if (flag == "--family") {
      only = argv[k + 1];
    } else {
      fmt::print(
          "usage: differential [--models 10000] [--seed 0] [--family NAME]\n"
          "It fails on any wrong claim, or if more than 1% of the models end unsettled.\n");
      return std::string_view{argv[k]} == "--help" ? 0 : 2;
    }
  }
  int weights = 0;
  for (const Family& family : all_families) weights += family.weight;
  Tally total;
  for (const Family& family : all_families) {
    if (!only.empty() && only != family.name) continue;
    const Tally tally = run(
        family, first, only.empty() ? (models * family.weight + weights - 1) / weights : models);
    total = {total.models + tally.models, total.wrong + tally.wrong,
             total.unsettled + tally.unsettled};
  }
  fmt::print("all: {} models, {} wrong, {} unsettled\n", total.models, total.wrong,
             total.unsettled);
  return total.models > 0 && total.wrong == 0 && 100 * total.unsettled <= total.models ? 0 : 1;
}
