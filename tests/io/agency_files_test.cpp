// Each file of the reference set agency_files, with the reading that its README gives.
#include <headrace/io.hpp>
#ifdef HEADRACE_HAS_ZONES
#include <headrace/io/zone_database.hpp>
#endif

#include "support/check.hpp"
#include "support/data.hpp"

namespace {

hr::io::Sheet agency(const std::string& name, const hr::io::ReadOptions& options = {}) {
  return hr::io::read_csv(data_dir() / "agency_files" / name, options);
}

std::string span_of(const hr::io::Sheet& sheet) {
  const hr::io::Periods all = sheet.periods();
  return fmt::format("{} from {} to {}", all.timeline().size(),
                     hr::io::time_text(all.starts[0], all.zoned),
                     hr::io::time_text(all.ends.back(), all.zoned));
}

/// The rows that are gaps, from 1.
std::vector<int> gaps_of(const hr::io::Sheet& sheet, const hr::io::Column& column) {
  std::vector<int> rows;
  const std::vector<double> values = sheet.numbers(column, hr::io::Gaps::allow);
  for (int row = 0; row < std::ssize(values); ++row) {
    if (std::isnan(values[row])) rows.push_back(row + 1);
  }
  return rows;
}

}  // namespace

DATA_TEST_CASE("agency files: no row is lost, and footnotes are listed") {
  const auto gaps = agency("gaps_at_the_end.csv");
  CHECK(gaps.rows() == 7);
  CHECK(gaps_of(gaps, {"flow"}) == std::vector{5, 6, 7});
  const auto stars = agency("star_footnotes.csv");
  CHECK(span_of(stars) == "5 from 2005-01-01T00:00 to 2005-06-01T00:00");
  CHECK(stars.numbers({"inflow", "cfs"}).back() == 54);
  REQUIRE(stars.skipped().size() == 3);
  CHECK(stars.skipped()[2].line == 10);
  CHECK(stars.skipped()[2].reason == hr::io::Skipped::footnote);
  CHECK(agency("shorter_column.csv").curve<hr::Nonconvex>({"af_a"}, {"elev", "ft"}).x().size() ==
        5);
}

#ifdef HEADRACE_HAS_ZONES
DATA_TEST_CASE("agency files: ENTSO-E's prices over the night that the clocks go forward") {
  const auto sheet = agency("entsoe_spring.csv", {.zones = hr::io::find_zone});
  CHECK(span_of(sheet) == "5 from 2030-03-30T23:00Z to 2030-03-31T04:00Z");
  CHECK(sheet.numbers({"day-ahead price", "/MWh"}) == std::vector{40.1, 41.2, 43.4, 44.5, 45.6});
  REQUIRE(sheet.skipped().size() == 1);
  CHECK(sheet.skipped()[0].line == 4);
  CHECK(sheet.skipped()[0].reason == hr::io::Skipped::no_such_hour);
  CHECK_ERROR(agency("entsoe_spring.csv").times("time"), "CET/CEST", "zones");
}
#endif

DATA_TEST_CASE("agency files: times") {
  const auto months = agency("month_end_2400.csv");
  CHECK(span_of(months) == "6 from 2030-01-01T00:00 to 2030-07-01T00:00");
  CHECK(months.timeline("month").hours(1) == 28 * 24);
  CHECK(months.dates("month")[0].month() == std::chrono::January);
  CHECK(hr::io::time_text(months.times("month")[0], false) == "2030-02-01T00:00");
  const auto ending = agency("hour_ending.csv");
  CHECK(span_of(ending) == "24 from 2030-05-16T00:00 to 2030-05-17T00:00");
  CHECK(ending.times("time") == ending.periods().starts);
  CHECK(span_of(agency("nordpool_hours.csv")) == "6 from 2030-05-16T00:00 to 2030-05-16T06:00");
  CHECK(agency("nordpool_hours.csv").numbers({"Oslo", "/kWh"})[0] == near(0.0405));
  CHECK(span_of(agency("two_digit_years.csv", {.first_year = 1950})) ==
        "7 from 1968-09-01T00:00 to 1969-04-01T00:00");
  CHECK_ERROR(agency("two_digit_years.csv").periods(), "first_year");
}

DATA_TEST_CASE("agency files: units") {
  const auto usgs = agency("usgs_zone_and_unit.rdb");
  CHECK(span_of(usgs) == "6 from 2030-05-06T07:00Z to 2030-05-06T13:00Z");
  CHECK(usgs.numbers({"1001_00060", "m3/s"})[0] == near(28.317, 1e-5));
  CHECK(usgs.numbers({"discharge", "cfs"})[0] == 1000);
  const auto cdec = agency("units_column.csv");
  CHECK(cdec.numbers({"value", "m3"})[0] == near(1233481.8));
  CHECK(span_of(cdec) == "6 from 2030-07-12T00:00 to 2030-07-18T00:00");
  const auto smard = agency("unit_mid_header.csv");
  CHECK(smard.numbers({"Nordland", "/MWh"})[0] == 40.5);
  CHECK(smard.numbers({"Nordland", "/kWh"})[0] == near(0.0405));
  CHECK(span_of(smard) == "6 from 2030-01-13T00:00 to 2030-01-19T00:00");
}

DATA_TEST_CASE("agency files: gaps") {
  CHECK(gaps_of(agency("missing_999.txt", {.missing = {-999}}), {"ABC QD"}) == std::vector{3, 4});
  CHECK_ERROR(gaps_of(agency("missing_999.txt"), {"ABC QD"}), "missing_999.txt:4",
              "option missing");
  for (const char* column : {"dash", "cdec", "usgs", "r", "nan"})
    CHECK(gaps_of(agency("gap_words.csv"), {column}) == std::vector{3});
  const hr::io::Column storage{"active storage", "acre-ft"};
  CHECK_ERROR(agency("accounting_dash.csv").numbers(storage), "dash_is_zero");
  const std::vector<double> found =
      agency("accounting_dash.csv", {.dash_is_zero = true}).numbers(storage);
  const std::vector right{0, 20'000, 50'000, 90'000, 140'000};
  REQUIRE(found.size() == 5);
  for (std::size_t k = 0; k < 5; ++k) CHECK(found[k] == near(right[k]));
}

DATA_TEST_CASE("agency files: long tables") {
  const auto prices = agency("long_series.csv");
  CHECK_ERROR(prices.times("time"), "each Name (EAST, WEST)", "--where");
  for (const std::string& name : prices.keys("Name"))
    CHECK(span_of(prices.where("Name", name)) == "4 from 2030-05-16T00:00 to 2030-05-16T04:00");
  CHECK(prices.where("Name", "EAST").numbers({"LBMP", "/MWh"})[0] == 21.25);
  const auto tables = agency("stacked_tables.csv");
  CHECK_ERROR(tables.curve<hr::Nonconvex>({"Stor"}, {"Elev"}), "each Reservoir (Upper, Lower)");
  CHECK(tables.where("Reservoir", "Upper").curve<hr::Nonconvex>({"Stor"}, {"Elev"}).y() ==
        std::vector{1100.0, 1102.0, 1104.0, 1106.0});
  CHECK(agency("stacked_tables.csv", {.where = {{"reservoir", "lower"}}}).numbers({"Elev"})[3] ==
        1096);
}

DATA_TEST_CASE("agency files: RiverWare's runs, and XML") {
  const auto rdf = agency("riverware.rdf");
  const auto pools = rdf.traces({"Mead.Pool Elevation", "ft"});
  REQUIRE(pools.size() == 4);
  CHECK(pools[0][0] == 1081.49);
  CHECK(pools[3].back() == 1083.38);
  const auto first = rdf.where("run", "1");
  CHECK(span_of(first) == "60 from 2018-01-01T00:00 to 2023-01-01T00:00");
  CHECK(first.numbers({"Powell.Outflow", "acre-ft/month"})[0] == 760'000);
  CHECK(first.series({"Powell.Outflow", "cfs"}).values[1] ==
        near(680'000 * 43'560.0 / (28 * 86'400)));
  CHECK_ERROR(agency("fews.xml"), "this is XML");
}
