// MPS and LP files, as text and as three other programs read them.
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/lp.hpp>
#include <headrace/solvers/clp.hpp>

#include "random_problems.hpp"
#include "support/check.hpp"

namespace lp_test {
namespace {

lp::Names hostile_names() {
  const std::string long_name(400, 'n');
  const std::vector<std::string> names{"ice_harbor.storage[12]",
                                       "inflow[3]",
                                       "e12",
                                       "3rd",
                                       "a b",
                                       "a\nb",
                                       "a_b",
                                       "débit",
                                       "end",
                                       "Free",
                                       "st",
                                       "BOUND",
                                       "RHS",
                                       "MARKER",
                                       "objective",
                                       "constant",
                                       "x40",
                                       "",
                                       long_name,
                                       long_name,
                                       "*",
                                       "$x",
                                       "-1",
                                       "a:b<=c",
                                       "nan",
                                       ".5",
                                       "\\",
                                       "RANGES",
                                       "name",
                                       "max",
                                       "x",
                                       "(y)",
                                       "S1",
                                       "sos",
                                       "bin",
                                       "FR",
                                       "N",
                                       "s.t.",
                                       std::string{"a\0b", 3},
                                       "a[1]",
                                       "a(1)"};
  return {names, names};
}

struct FileCase {
  lp::Problem problem{};
  double optimum = 0;
};

std::vector<FileCase> file_cases() {
  // Each column is alone in its row, if it has one, so the optimum is a sum.
  lp::Problem kinds{.sense = lp::Sense::maximize, .offset = -5};
  kinds.add_row({0.1, 0.7}, {{kinds.add_column({}, 10), 1}});                      // 7
  kinds.add_row({-3, 8}, {{kinds.add_column({.upper = -1}, -1), 0.5}, {1, 0.5}});  // 3
  kinds.add_column({-7, -2}, 1);                                                   // -2
  kinds.add_column({4, 4}, 1);                                                     // 4
  kinds.add_column({2, 5});                                                        // 0
  kinds.add_row({.upper = 15}, {{kinds.add_column({.lower = 0}, 1), 2}});          // 7
  kinds.add_row({.lower = -9}, {{kinds.add_column({}, -1), 2}});                   // 4
  kinds.add_column({-2.5, 3.5}, -1);                                               // 2
  kinds.add_row({2, 2}, {{kinds.add_column({.lower = -1}, 1), 1}});                // 2
  kinds.integers = {5, 6, 7};
  kinds.add_row({}, {{0, 1}, {1, 1}});
  kinds.add_row({-1, 1}, {});

  lp::Problem wide;
  for (int j = 0; j < 300; ++j) wide.add_entry(wide.add_column({0, 1}, 1 + j), 1.0 / 3);
  wide.close_row({.lower = 1});

  lp::Problem no_rows{.offset = 2};
  no_rows.add_column({1, 2}, 1);

  std::vector<FileCase> cases{{kinds, 22}, {wide, 6}, {no_rows, 3}, {{.offset = 4}, 4}};
  for (int seed = 0; cases.size() < 10; ++seed) {
    Dice dice{seed};
    const lp::Problem p = seed == 0 ? solvable_lp(dice, 45, 45) : any_lp(dice);
    const lp::Result result = lp::solve(hr::Clp{}, p);
    if (result.feasible) cases.push_back({p, result.objective});
  }
  return cases;
}

/// Runs a command on a file, and returns the number that follows `marker` in what it prints.
double optimum_from(std::string command, const std::string& file, const std::string& text,
                    std::string_view marker) {
  std::string folder = std::filesystem::temp_directory_path() / "headrace-XXXXXX";
  REQUIRE(mkdtemp(folder.data()) != nullptr);
  std::ofstream{folder + "/" + file} << text;
  command = fmt::format("cd '{}' && {} >> log 2>&1", folder, command);
  const int outcome = std::system(command.c_str());
  std::stringstream log;
  log << std::ifstream{folder + "/log"}.rdbuf();
  std::filesystem::remove_all(folder);
  const std::size_t place = log.str().rfind(marker);
  INFO(text, log.str());
  REQUIRE(outcome == 0);
  REQUIRE(place != std::string::npos);
  REQUIRE(log.str().find("###") == std::string::npos);  // how cbc rejects a name
  return std::stod(log.str().substr(place + marker.size()));
}

void check_reader(const std::string& mps_command, const std::string& lp_command,
                  std::string_view marker) {
  for (const auto& [problem, optimum] : file_cases()) {
    const double sign = problem.sense == lp::Sense::maximize ? -1 : 1;
    const std::string mps = lp::to_mps(problem, hostile_names());
    CHECK(sign * optimum_from(mps_command, "p.mps", mps, marker) == near(optimum));
    const std::string text = lp::to_lp(problem, hostile_names());
    CHECK(optimum_from(lp_command, "p.lp", text, marker) == near(optimum));
  }
}

doctest::skip unless_found(std::string_view program) { return doctest::skip{program.empty()}; }

}  // namespace

TEST_CASE("glpsol reads both formats back to the same optimum" *
          unless_found(HEADRACE_GLPSOL_PROGRAM)) {
  const std::string run = "'" HEADRACE_GLPSOL_PROGRAM "' -o answer ";
  const std::string show = " >> log && grep -q OPTIMAL answer && grep ^Objective: answer";
  check_reader(run + "--freemps p.mps" + show, run + "--lp p.lp" + show, "objective = ");
}

TEST_CASE("cbc reads both formats back to the same optimum" * unless_found(HEADRACE_CBC_PROGRAM)) {
  const std::string run = "'" HEADRACE_CBC_PROGRAM "' ";
  const std::string show = " solve solution answer >> log && cat answer";
  check_reader(run + "p.mps" + show, run + "p.lp" + show, "Optimal - objective value ");
}

TEST_CASE("highs reads both formats back to the same optimum" *
          unless_found(HEADRACE_HIGHS_PROGRAM)) {
  // The program in the pip package highsbox does not know where its own library is.
  const std::filesystem::path program{HEADRACE_HIGHS_PROGRAM};
  const std::string run = fmt::format("LD_LIBRARY_PATH='{}/../lib' '{}' --solution_file answer ",
                                      program.parent_path().string(), program.string());
  const std::string show = " >> log && grep -q ^Optimal answer && grep ^Objective answer";
  check_reader(run + "p.mps" + show, run + "p.lp" + show, "\nObjective ");
}

TEST_CASE("files keep names readable and numbers exact") {
  lp::Problem p{.sense = lp::Sense::maximize};
  p.add_column({0, 0.1 + 0.2}, 2);
  p.add_column({.lower = 0});
  p.add_row({.upper = 1e-7}, {{0, 1.0 / 3}, {1, -1}});
  const lp::Names names{{"ice_harbor.storage[12]", "inflow[3]"}};
  check_mentions(lp::to_mps(p, names), "* A maximization", " ice_harbor.storage[12] objective -2\n",
                 " r0 0.3333333333333333\n", " 0.30000000000000004\n", " RHS r0 1e-07\n");
  check_mentions(lp::to_lp(p, names), "Maximize",
                 " r0: + 0.3333333333333333 ice_harbor.storage(12) - _inflow(3) <= 1e-07\n");
}

TEST_CASE("no name is written that CPLEX 22, Gurobi 14 or Xpress 9 takes for a keyword") {
  lp::Problem p;
  p.add_column({1, 2});
  p.add_row({.upper = 3}, {{0, 1}});
  for (const std::string name :
       {"scenario", "Scenario", "cones", "gencons", "pwlobj", "ints", "GENS", "bins", "pwl", "p.i.",
        "s.c.", "s.i.", "range", "subjectto", "suchthat"}) {
    check_mentions(lp::to_lp(p, {{name}, {name}}), fmt::format(" _{0}: + _{0} <= 3\n", name),
                   fmt::format(" 1 <= _{} <= 2\n", name));
  }
  check_mentions(lp::to_lp(p, {{"scenario_a"}, {"points"}}), " points: + scenario_a <= 3\n");
}

TEST_CASE("bounds that a format cannot hold together become two rows") {
  lp::Problem p;
  p.add_column({2, 1});
  p.add_row({5, 4}, {{0, 1}});
  check_mentions(lp::to_mps(p), " RHS r0 5\n", " RHS r0~upper 4\n", " RHS x0~bound 1\n");
  check_mentions(lp::to_lp(p), " r0: + x0 >= 5\n", " x0~bound: + x0 <= 1\n", " x0 >= 2\n");
}

TEST_CASE("a NaN is never written") {
  lp::Problem p;
  p.add_column({}, NAN);
  CHECK_ERROR(lp::to_mps(p, {{"spill[2]"}}), "spill[2]");
  CHECK_ERROR(lp::to_lp(p, {{"spill[2]"}}), "spill[2]");
}

}  // namespace lp_test
