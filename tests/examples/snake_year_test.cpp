#include "support/program.hpp"

TEST_CASE("snake_year trains, replays its record, schedules a week and writes its report") {
  std::filesystem::remove_all("year");
  // One year of the record, to keep it short.
  const std::string record =
      hr::io::read_file(HEADRACE_SOURCE_DIR "/examples/snake_year/series/inflow.csv");
  hr::io::write_file("one_year.csv", record.substr(0, record.find("2027-")));
  const Run run =
      run_program("snake_year", "--inflows one_year.csv --iterations 4 --scenarios 2 --out year");
  REQUIRE_MESSAGE(run.exit_code == 0, run.output);
  CHECK(run["recorded_years"] == 1);
  CHECK(run["week"] == 19);
  CHECK(run["claimed"] <= run["bound"]);
  CHECK(run["refined"] <= 1.0001 * run["perfect_foresight"]);
  check_mentions(run.output, "week_status: optimal");
  check_mentions(hr::io::read_file("year/report.html"), "Storage in", "Water values", "Bound");
  check_mentions(hr::io::read_file("year/week.html"), "Week 19");
  check_mentions(hr::io::read_file("year/year.policy"), "headrace-policy 2");

  const Run bad = run_program("snake_year",
                              "--prices '" HEADRACE_SOURCE_DIR "/examples/cascade/case/price.csv'");
  CHECK(bad.exit_code == 1);
  check_mentions(bad.output, "price.csv", "week 1");
}

TEST_CASE("the Snake year earns 98.5% of perfect foresight, and claims within 1% of that" *
          doctest::test_suite("slow_data") * doctest::skip(data_dir().empty())) {
  const std::string data = data_dir().string();
  const Run run = run_program(
      "snake_year", fmt::format("'{0}/snake_week' --inflows '{0}/series/snake_inflow_daily.csv' "
                                "--prices '{0}/series/np15_day_ahead_2021.csv' --iterations 15",
                                data));
  REQUIRE_MESSAGE(run.exit_code == 0, run.output);
  CHECK(run["recorded_years"] == 8);
  CHECK(run["perfect_foresight"] == near(585.3e6, 2e-4));
  CHECK(run["refined"] >= 0.985 * 585.3e6);
  CHECK(run["claimed"] == near(run["replayed"], 0.01));
  CHECK(run["claimed"] == near(run["refined"], 0.01));
  CHECK(run["refined_broken_limits"] == 0);
}
