// The three encodings of Exact against each other, on each solver that has integers.
//
// The model is half a day of a reservoir with a ramp limit, some negative prices, and a synthetic
// power curve that dips each time another unit starts.
#include <chrono>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string_view>
#include <vector>

#include <headrace/headrace.hpp>
#ifdef HEADRACE_HAS_CBC
#include <headrace/solvers/cbc.hpp>
#endif
#ifdef HEADRACE_HAS_GLPK
#include <headrace/solvers/glpk.hpp>
#endif
#ifdef HEADRACE_HAS_HIGHS
#include <headrace/solvers/highs.hpp>
#endif

#include "race.hpp"

namespace hr = headrace;

namespace {

constexpr std::array encodings{hr::Encoding::incremental, hr::Encoding::convex_combination,
                               hr::Encoding::logarithmic};

hr::Model half_a_day(int pieces) {
  std::vector<double> flow;
  std::vector<double> power;
  for (int i = 0; i <= pieces; ++i) {
    flow.push_back(100.0 * i / pieces);
    power.push_back(flow.back() * (0.9 - 0.002 * flow.back()) - 3 * std::sin(flow.back() / 4));
  }
  hr::Model model{hr::Timeline{12, std::chrono::hours{1}}};
  const auto release = model.variable("release", {.initial = 40});
  const auto storage = model.variable("storage", {.lower = 0, .upper = 150, .initial = 60});
  const auto output = model.slot("power", hr::Curve<hr::Nonconvex>{flow, power}, release);
  for (const int t : model.steps()) {
    model.require(storage[t] == storage[t - 1] + 37.0 - release[t]);
    model.require(hr::between(-22, release[t] - release[t - 1], 22));
  }
  model.maximize(
      hr::sum(model.steps(), [&](int t) { return (25 + 32 * std::sin(0.7 * t)) * output[t]; }));
  return model;
}

/// Prints each encoding's time over the incremental one's, and adds its logarithm to `logs`.
template <hr::IntegerSolver Solver>
void compare(std::string_view name, std::vector<std::array<double, 3>>& logs) {
  for (const int pieces : {6, 12, 24, 48}) {
    const hr::Model model = half_a_day(pieces);
    std::vector<std::function<void()>> contenders;
    contenders.reserve(encodings.size());
    for (const hr::Encoding encoding : encodings) {
      contenders.emplace_back([&model, encoding] {
        static_cast<void>(
            model.solve(Solver{.limits = {.seconds = 5, .gap = 1e-6}}, hr::Exact{encoding}));
      });
    }
    const std::vector<double> times = bench::race(1, contenders);
    fmt::print("{:<7}{:>7}{:>13.3f}{:>20.2f}{:>13.2f}\n", name, pieces, times[0],
               times[1] / times[0], times[2] / times[0]);
    logs.push_back({0, std::log(times[1] / times[0]), std::log(times[2] / times[0])});
  }
}

}  // namespace

int main() {
  fmt::print("solver  pieces  incremental  convex_combination  logarithmic\n{:>27}{:>20}{:>13}\n",
             "[s]", "[ratio]", "[ratio]");
  std::vector<std::array<double, 3>> logs;
#ifdef HEADRACE_HAS_CBC
  compare<hr::Cbc>("cbc", logs);
#endif
#ifdef HEADRACE_HAS_GLPK
  compare<hr::Glpk>("glpk", logs);
#endif
#ifdef HEADRACE_HAS_HIGHS
  compare<hr::Highs>("highs", logs);
#endif
  for (std::size_t k = 1; k < encodings.size(); ++k) {
    double mean = 0;
    for (const std::array<double, 3>& row : logs) mean += row[k] / static_cast<double>(logs.size());
    fmt::print("{}_ratio: {:.2f}\n", to_string(encodings[k]), std::exp(mean));
  }
}
