// The cascade on series as markets and agencies publish them. All numbers are synthetic.
#include "support/program.hpp"

namespace {

/// A folder with Dworshak alone, and these series.
std::string one_dam(const std::string& name, const std::string& price,
                    const std::string& inflow_file, const std::string& inflow) {
  const std::filesystem::path given = HEADRACE_SOURCE_DIR "/examples/cascade/case";
  const std::filesystem::path folder = name;
  std::filesystem::remove_all(folder);
  hr::io::write_file(folder / "price.csv", price);
  hr::io::write_file(folder / inflow_file, inflow);
  hr::io::write_file(folder / "plants.csv",
                     "name,downstream,capacity,turbine_capacity,efficiency,min_pool,max_pool,"
                     "initial_pool,min_outflow,ramp\n"
                     "dworshak,,460,10500,0.91,1445,1600,1550,1600,10500\n");
  for (const char* table : {"dworshak_elevation_storage.csv", "dworshak_tailwater.csv"})
    std::filesystem::copy(given / table, folder / table);
  return name;
}

std::string schedule_of(const std::string& folder, const std::string& flags = "") {
  const Run run = run_program("cascade", fmt::format("{0} --out {0}/out {1}", folder, flags));
  REQUIRE_MESSAGE(run.exit_code == 0, run.output);
  return hr::io::read_file(folder + "/out/schedule.csv");
}

}  // namespace

#ifdef HEADRACE_HAS_ZONES
TEST_CASE(
    "ENTSO-E prices over a clock change and a USGS gauge give the schedule of the same numbers in "
    "UTC") {
  for (const bool spring : {true, false}) {
    // Both nights begin at 00:00 in Berlin, which is 16:00 or 15:00 of the day before on the
    // Pacific.
    const std::string day = spring ? "31.03.2030" : "27.10.2030";
    const std::string eve = spring ? "2030-03-30" : "2030-10-26";
    const std::string morning = spring ? "2030-03-31" : "2030-10-27";
    const std::vector hours =
        spring ? std::vector{0, 1, 3, 4, 5, 6} : std::vector{0, 1, 2, 2, 3, 4};
    const std::vector prices{40.1, 80.2, -3.4, 64.5, 45.6, 70.0};
    std::string entsoe =
        "\"MTU (CET/CEST)\",\"Day-ahead Price [EUR/MWh]\",\"Currency\",\"BZN|XX\"\n";
    std::string usgs =
        "#  1001  00060  Discharge, cubic feet per "
        "second\nagency_cd\tsite_no\tdatetime\ttz_cd\t1001_00060\t1001_00060_"
        "cd\n5s\t15s\t20d\t6s\t14n\t10s\n";
    std::string price = "time,price [EUR/MWh]\n";
    std::string inflow = "time,dworshak [cfs]\n";
    for (int t = 0; t < 6; ++t) {
      if (spring && t == 2) entsoe += fmt::format("\"{0} 02:00 - {0} 03:00\",\"\",\"\"\n", day);
      entsoe += fmt::format("\"{0} {1:02}:00 - {0} {2:02}:00\",\"{3}\",\"EUR\"\n", day, hours[t],
                            hours[t] + 1, prices[t]);
      const int utc = (spring ? 23 : 22) + t;
      const std::string time = fmt::format("{}T{:02}:00Z", utc < 24 ? eve : morning, utc % 24);
      price += fmt::format("{},{}\n", time, prices[t]);
      inflow += fmt::format("{},{}\n", time, 4000 + 100 * (utc - 7));
    }
    for (int quarter = 48; quarter < 96; ++quarter)  // the gauge has more times, and finer ones
      usgs +=
          fmt::format("USGS\t1\t{} {:02}:{:02}\tPDT\t{}\tP\n", eve, quarter / 4, 15 * (quarter % 4),
                      4000 + 100 * (quarter / 4) + (quarter % 2 == 0 ? 8 : -8));
    CHECK(schedule_of(one_dam("published", entsoe, "inflow.rdb", usgs)) ==
          schedule_of(one_dam("in_utc", price, "inflow.csv", inflow)));
  }
}
#endif

TEST_CASE("the cascade asks for a zone, a key and a way to fill a gap, and takes them as flags") {
  const std::string price =
      "Time Stamp,Name,LBMP ($/MWHr)\n2030-05-16 00:00,EAST,20\n2030-05-16 "
      "00:00,WEST,1\n2030-05-16 01:00,EAST,\n"
      "2030-05-16 01:00,WEST,1\n2030-05-16 02:00,EAST,40\n2030-05-16 02:00,WEST,1\n";
  const std::string folder = one_dam("asking", price, "dworshak_inflow.csv",
                                     "date (UTC),flow [kcfs]\n2030-05-16,4\n2030-05-17,9\n");
  std::string flags;
  for (const char* next : {" --where price:Name=EAST", " --zone EDT", " --fill linear"}) {
    const Run run = run_program("cascade", folder + flags);
    CHECK(run.exit_code == 1);
    check_mentions(run.output, std::string{next}.substr(1, 6));
    flags += next;
  }
  const std::string plain = one_dam(
      "plain",
      "time,price [$/MWh]\n2030-05-16T04:00Z,20\n2030-05-16T05:00Z,30\n2030-05-16T06:00Z,40\n",
      "inflow.csv",
      "time,dworshak\n2030-05-16T04:00Z,4000\n2030-05-16T05:00Z,4000\n2030-05-16T06:00Z,4000\n");
  CHECK(schedule_of(folder, flags) == schedule_of(plain));
  check_mentions(run_program("cascade", folder + flags + " --stamps prize=end").output, "'prize'");
}
