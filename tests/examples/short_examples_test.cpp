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
