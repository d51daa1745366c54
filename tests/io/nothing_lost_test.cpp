// All that a file states is used, accounted for or refused: units, gaps, tables and formats.
#include "published_sheet.hpp"

TEST_CASE("a stated unit is used or refused, and never passed over") {
  CHECK(published("date,flow (kcfs) at the dam\n2030-05-16,2\n").numbers({"flow", "cfs"})[0] ==
        2000);
  CHECK_ERROR(published("date,flow [ML/d] mean\n2030-05-16,2\n").numbers({"flow", "cfs"}), "ML/d");
  CHECK(published("date,value,units\n2030-05-16,2,kcfs\n2030-05-17,3,cfs\n")
            .numbers({"value", "cfs"}) == std::vector{2000.0, 3.0});
  CHECK_ERROR(published("date,value,units\n2030-05-16,2,DEG F\n").numbers({"value", "cfs"}),
              "s.csv:2", "DEG F");
  CHECK(published("unit,flow\nG1,2\n").numbers({"flow", "cfs"})[0] == 2);
  const std::string titled = "Daily means in m3/s\ndate,flow\n2030-05-16,2\n";
  CHECK_ERROR(published(titled).numbers({"flow", "cfs"}), "m3/s", "--unit");
  CHECK(published(titled).numbers({"flow", "m3/s"})[0] == 2);
}

TEST_CASE("a multiplier, and a unit under the table, are not passed over") {
  for (const std::string header :
       {"date,flow (cfs) x 1000", "date,flow [cfs] in thousands",
        "Values in thousands\ndate,flow [cfs]", "Given in thousands of cfs\ndate,flow"}) {
    const std::string text = header + "\n2030-05-16,2\n";
    CHECK_ERROR(published(text).numbers({"flow", "cfs"}), "may apply to flow", "--unit");
    CHECK(published(text, {.units = {{"flow", "kcfs"}}}).numbers({"flow", "cfs"})[0] == 2000);
  }
  const auto both = published("In thousands of acre-ft, 2 x 1000 MW\nz [ft],v [kaf]\n1,2\n");
  CHECK(both.numbers({"z", "ft"})[0] == 1);
  CHECK(both.numbers({"v", "kaf"})[0] == 2);
  CHECK_ERROR(published("date,flow\n2030-05-16,2\nNote: flows in m3/s\n").numbers({"flow", "cfs"}),
              "m3/s");
  CHECK(published("Prices in øre/kWh\ndate,price\n2030-05-16,2\n").numbers({"price", "/MWh"})[0] ==
        20);
  CHECK(published("date,flow in kcfs\n2030-05-16,2\n").numbers({"flow", "cfs"})[0] == 2000);
}

TEST_CASE("codes for a gap do not pass for values, alone or together") {
  CHECK_ERROR(published("x,q\n1,5000\n2,-9998\n3,-9997\n").numbers({"q"}), "s.csv:3", "missing");
  CHECK(std::isnan(
      published("x,q\n1,-5\n2,-3.4028235e+38\n").numbers({"q"}, hr::io::Gaps::allow)[1]));
}

TEST_CASE("negative prices do not hide a code for a gap") {
  for (const char* lowest : {"-5", "-99", "-500"}) {
    const std::string text = fmt::format("x,price\n1,-3\n2,{}\n3,-999\n", lowest);
    CHECK_ERROR(published(text).numbers({"price"}), "s.csv:4", "missing");
    CHECK(std::isnan(
        published(text, {.missing = {-999}}).numbers({"price"}, hr::io::Gaps::allow)[2]));
    CHECK(published(text, {.missing = {}}).numbers({"price"})[2] == -999);
  }
  CHECK(published("x,price\n1,-5\n2,-99.99\n").numbers({"price"})[1] == -99.99);
  CHECK(published("x,price\n1,-1000\n2,-999.99\n").numbers({"price"})[1] == -999.99);
}

TEST_CASE("of stations that stand one above the other, none is dropped") {
  const auto station = [](int site, int days) {
    std::string text = fmt::format(
        "# {0} 00060 Discharge, cubic feet per second\nagency_cd\tsite_no\tdatetime\t{0}_00060\n"
        "5s\t15s\t20d\t14n\n",
        site);
    for (int day = 1; day <= days; ++day)
      text += fmt::format("USGS\t{0}\t2030-01-{1:02}\t{0}\n", site, day);
    return text;
  };
  for (const auto& [first, second] : {std::pair{7, 7}, {3, 20}, {20, 3}, {1, 1}}) {
    const std::string text = station(71, first) + station(32, second);
    CHECK_ERROR(published(text), "second table", "site_no=71", "site_no=32");
    CHECK(published(text, {.where = {{"site_no", "71"}}}).numbers({"Discharge", "cfs"}) ==
          std::vector<double>(first, 71));
    CHECK(published(text, {.where = {{"site_no", "32"}}}).numbers({"Discharge", "cfs"}) ==
          std::vector<double>(second, 32));
  }
}

TEST_CASE("a row with a name is data at either end, and each other line is accounted for") {
  const auto sheet = published(
      "Plants of 2030\nname,capacity,flow\nFirst Dam\n# a remark\nUpper,1,2\nIce Harbor "
      "Dam,n/a,\nSource: a survey\n");
  CHECK(sheet.text("name") == std::vector<std::string>{"First Dam", "Upper", "Ice Harbor Dam"});
  std::vector<std::pair<int, hr::io::Skipped>> skipped;
  for (const hr::io::SkippedLine& line : sheet.skipped())
    skipped.emplace_back(line.line, line.reason);
  using enum hr::io::Skipped;
  CHECK(skipped == std::vector{std::pair{1, title}, {4, comment}, {7, footnote}});
}

TEST_CASE("formats that are not read are refused by name") {
  CHECK_ERROR(published("{\"value\": [1, 2]}"), "JSON");
  CHECK_ERROR(published("<?xml version=\"1.0\"?><a>1</a>"), "XML");
  CHECK_ERROR(published("PK\3\4 and so on"), "workbook");
  CHECK_ERROR(published("ZDSS and so on"), "DSS");
}

TEST_CASE("an RDF file has its scales applied, and is refused wherever it is cut off") {
  const std::string rdf =
      "number_of_runs:1\nEND_PACKAGE_PREAMBLE\ntrace:7\ntime_steps:2\nEND_RUN_PREAMBLE\n2030-1-1 "
      "01:00\n2030-1-1 02:00\n"
      "object_name: Lake\nslot_name: Area\nEND_SLOT_PREAMBLE\nunits: acre\nscale: "
      "1\n5\nEND_COLUMN\nEND_SLOT\n"
      "object_name: Lake\nslot_name: Inflow\nEND_SLOT_PREAMBLE\nunits: cfs\nscale: "
      "1000\n2\nNaN\nEND_COLUMN\nEND_SLOT\nEND_RUN";
  const auto sheet = published(rdf);
  const hr::io::Series inflow = sheet.where("run", "7").series({"Lake.Inflow", "cfs"});
  CHECK(inflow.values[0] == 2000);
  CHECK(std::isnan(inflow.values[1]));
  CHECK(hr::io::time_text(inflow.periods.starts[0], false) == "2030-01-01T00:00");
  CHECK(sheet.skipped().at(0).text == "Lake.Area");
  for (std::size_t length = rdf.find("trace"); length < rdf.size(); ++length)
    CHECK_ERROR(published(rdf.substr(0, length)), "RDF is cut off");
}
