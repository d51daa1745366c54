// What choosing the fewest points costs, and how that grows with the rows.
//
// It takes a file with the columns storage and elevation. By default that is Dworshak's fine table
// in HEADRACE_DATA_DIR, or else a synthetic one of the same size.
#include <benchmark/benchmark.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include <headrace/io.hpp>
#include <headrace/table.hpp>

#include "race.hpp"

namespace hr = headrace;
using Curve = hr::Curve<hr::Concave>;

namespace {

Curve table(const std::string& file) {
  if (!file.empty()) return hr::io::read_csv(file).curve<hr::Concave>({"storage"}, {"elevation"});
  std::vector<double> storage;
  std::vector<double> elevation;
  for (int i = 0; i < 1551; ++i) {
    elevation.push_back(1445 + 0.1 * i);
    storage.push_back(100 * std::round(std::pow(elevation.back() - 1000, 3) / 6000));
  }
  return {storage, elevation};
}

/// The same table with nine more rows between each two, a little off the line as if rounded.
Curve tenfold(const Curve& curve) {
  std::vector<double> x;
  std::vector<double> y;
  for (std::size_t i = 0; i + 1 < curve.x().size(); ++i) {
    for (int k = 0; k < 10; ++k) {
      x.push_back(std::lerp(curve.x()[i], curve.x()[i + 1], k / 10.0));
      y.push_back(curve(x.back()) + 1e-3 * std::sin(x.back()));
    }
  }
  return {x, y};
}

}  // namespace

int main(int argc, char** argv) {
  const char* data = std::getenv("HEADRACE_DATA_DIR");
  std::string file =
      data == nullptr ? "" : std::string{data} + "/fine_tables/dworshak_elevation_storage_fine.csv";
  if (argc > 1) file = argv[1];
  try {
    const Curve small = table(file);
    const Curve large = tenfold(small);
    fmt::print("table: {}\nrows: {}\n", file.empty() ? "synthetic" : file, small.x().size());
    for (const auto& [name, placement] : {std::pair{"on", hr::Placement::on},
                                          {"under", hr::Placement::under},
                                          {"over", hr::Placement::over},
                                          {"around", hr::Placement::around}}) {
      const auto reduce = [options = hr::BreakpointOptions{placement}](const Curve& curve) {
        return hr::fewest_points(curve, 0.05, options).x().size();
      };
      const std::vector<double> times =
          bench::race(placement == hr::Placement::on ? 3 : 31,
                      {[&] { benchmark::DoNotOptimize(reduce(small)); },
                       [&] { benchmark::DoNotOptimize(reduce(large)); }});
      fmt::print("{0}_points: {1}\n{0}_time: {2:.2f} ms\n{0}_tenfold_ratio: {3:.1f}\n", name,
                 reduce(small), 1e3 * times[0], times[1] / times[0]);
    }
  } catch (const hr::Error& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}
