// A model, a file and a saved policy, on a platform that has no solver. check.sh builds this.
// Its argument is the released policy of format 1.
#include <cmath>
#include <exception>
#include <filesystem>
#include <iterator>
#include <string>
#include <vector>

#include <headrace/headrace.hpp>
#include <headrace/io.hpp>
#include <headrace/sddp.hpp>

#include "vertices.hpp"

namespace hr = headrace;
namespace fs = std::filesystem;

namespace {

int failures = 0;

void expect(bool holds, const char* fact) {
  fmt::print("{}: {}\n", holds ? "passed" : "FAILED", fact);
  failures += holds ? 0 : 1;
}

bool about(double found, double expected) { return std::abs(found - expected) < 1e-4; }

template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const hr::Error& error) {
    return error.what();
  }
  return "";
}

void solve_a_model() {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  auto release = model.variable("release", {.lower = 0, .upper = 30});
  auto power = model.slot("power", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}}, release);
  auto water = model.require(release[0] + release[1] <= 35);
  model.maximize(40 * power[0] + 50 * power[1]);
  // The pieces pay 60, 48, 40 and 32, and hold 10, 10, 20 and 20.
  const hr::Solution solution = model.solve(Vertices{});
  expect(solution.status() == hr::Status::optimal && about(solution.true_objective(), 1680),
         "a model has its optimum");
  expect(about(solution.dual(water), 40), "and its water value");
}

void write_and_read(const fs::path& folder) {
  const fs::path file = folder / u8"d\u00E9bit \u6C34.csv";
  hr::io::write_file(file,
                     "an earlier file, which is longer than the one that replaces it, by far");
  const std::string text = "hour;flow [m\xC2\xB3/s]\r\n1;1.234,5\n2;0,1\n3;-2,5e-3\n";
  hr::io::write_file(file, text);
  expect(hr::io::read_file(file) == text, "a file is replaced, byte for byte");
  const std::vector<fs::directory_entry> entries{fs::directory_iterator{folder}, {}};
  expect(entries.size() == 1 && entries[0].path() == file, "under its name, and no draft is left");
  expect(hr::io::read_csv(file).numbers({"flow", "m3/s"}) == std::vector{1234.5, 0.1, -0.0025},
         "its numbers are read exactly");
  expect(error_of([&] {
           return hr::io::read_file(folder / u8"\u5DDD.csv");
         }).find("\xE5\xB7\x9D.csv: cannot be read") != std::string::npos,
         "a missing file is named in UTF-8");
  expect(!error_of([&] { hr::io::write_file(folder, "text"); }).empty() &&
             hr::io::read_file(file) == text &&
             std::distance(fs::directory_iterator{folder.parent_path()}, {}) == 1,
         "a write that fails leaves all as it was");
#ifdef _WIN32
  {
    const hr::io::detail::File reader = hr::io::detail::open_file(file, false);
    expect(!error_of([&] { hr::io::write_file(file, "text"); }).empty(),
           "a file that is open elsewhere is refused");
  }
  expect(hr::io::read_file(file) == text, "and stays whole");
#endif
}

void hydro_thermal(hr::sddp::Stage& stage) {
  hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
  const auto volume = model.variable("volume", {.lower = 0, .upper = 200, .initial = 200});
  const auto hydro = model.scalar("hydro", {.lower = 0, .upper = 150});
  stage.state(volume);
  model.require(volume[0] <= volume[-1] + stage.inflow(0)[0] - hydro);
  model.minimize(50 * (stage.index() + 1) * (150 - hydro));
}

void save_a_policy(const fs::path& folder, const fs::path& released) {
  const hr::inflow::StageOpenings weather{{{0}, {50}, {100}}};
  const hr::inflow::OpeningTree tree{{weather, weather, weather}};
  constexpr double optimum = 25000.0 / 3;  // of the deterministic equivalent
  hr::sddp::Planner first{tree, hydro_thermal, Vertices{}, {.executor = hr::Threads{2}}};
  expect(about(first.train({.max_iterations = 4}).bound, optimum),
         "a policy trains on two threads");
  const fs::path file = folder / u8"\u00E5r.policy";
  first.save(file);
  hr::sddp::Planner second{tree, hydro_thermal, Vertices{}};
  second.load(file);
  expect(second.future_value(1, {120}) == first.future_value(1, {120}) &&
             about(second.simulate().mean, optimum),
         "it is saved and loaded");
  hr::sddp::Planner third{tree, hydro_thermal, Vertices{}};
  third.load(released);
  expect(about(third.simulate().mean, optimum), "a policy from Linux and an earlier release opens");
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const fs::path folder = fs::path{"written"} / u8"\u0440\u0435\u043A\u0430";
    solve_a_model();
    write_and_read(folder);
    save_a_policy(folder, argc > 1 ? argv[1] : "");
  } catch (const std::exception& error) {
    expect(false, error.what());
  }
  return failures == 0 ? 0 : 1;
}
