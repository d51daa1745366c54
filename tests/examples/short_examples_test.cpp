#include <cmath>

#include "support/program.hpp"

TEST_CASE("pumped storage pumps at night and generates at the peak, within its ratings") {
  const Run run = run_program("pumped_storage", "");
  REQUIRE(run.exit_code == 0);
  CHECK(run["net_power[1]"] < -350);
  CHECK(run["net_power[6]"] == near(400, 1e-3));
  CHECK(run["revenue"] == near(run["true_revenue"], 1e-4));
}

TEST_CASE("a user's own object refines and simulates like a built-in one") {
  const Run run = run_program("own_object", "");
  REQUIRE(run.exit_code == 0);
  CHECK(run["value"] == near(run["simulated_value"], 1e-4));
  // The first 10 m3/s earn 900 each, and no water earns more than 468 at the plant.
  CHECK(run["delivery[3]"] == near(10, 1e-2));
}

TEST_CASE("a user's own method conforms, and its tangents bound the true optimum") {
  const Run run = run_program("own_method", "");
  REQUIRE(run.exit_code == 0);
  check_mentions(run.output, "conforms: yes", "method: several tangents");
  // At the optimum price x exp(-flow / 20) is the same at each step, and the flows add up to 60.
  const double level = std::pow(30.0 * 55 * 40 * 65, 0.25) * std::exp(-0.75);
  const double best = 40 * (30 + 55 + 40 + 65 - 4 * level);
  CHECK(run["refined_revenue"] == near(best, 1e-5));
  CHECK(run["claimed_revenue"] > best);
  CHECK(run["true_revenue"] < best);
}

#ifdef HEADRACE_HAS_CBC
TEST_CASE("units share a load without entering their rough zone") {
  const Run run = run_program("forbidden_zones", "");
  REQUIRE(run.exit_code == 0);
  // 48 MW is in one unit's rough zone, so it takes two.
  check_mentions(run.output, "power[1]: 30.0 18.0 0.0");
  CHECK(run_program("forbidden_zones", "--solver clp").exit_code == 1);
}
#endif

TEST_CASE("curve_accuracy reports in the file's own units, by a column's name or position") {
  hr::io::write_file("curve.csv", "power [kW],flow [cfs]\n28,30\n20,20\n12,10\n0,0\n");
  const Run run = run_program("curve_accuracy", "curve.csv --x FLOW --y 1 --tolerance 0.5");
  REQUIRE(run.exit_code == 0);
  check_mentions(
      run.output,
      "rows: 4\nshape: concave\nx_min: 0 cfs\nx_max: 30 cfs\ny_min: 0 kW\ny_max: 28 kW\n",
      "breakpoints: 3\nmax_error: 0 kW", "tangent", "fewest around");
  CHECK(run_program("curve_accuracy", "curve.csv --x 2 --y 1 --tolerance 3")["max_error"] ==
        near(8.0 / 3));
  CHECK(run_program("curve_accuracy", "")["rows"] == 51);
  for (const char* bad : {"--tolerance 0", "--x 3", "--y head"}) {
    CHECK(run_program("curve_accuracy", std::string{"curve.csv "} + bad).exit_code == 1);
  }
}
