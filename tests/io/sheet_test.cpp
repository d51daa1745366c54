#include <headrace/io.hpp>

#include "support/check.hpp"

namespace {
std::vector<double> flows(std::string_view text) {
  return hr::io::Sheet{text, "t.csv"}.numbers({"flow", "cfs"});
}
}  // namespace

TEST_CASE("a table reads the same however it was saved") {
  using namespace std::string_view_literals;
  for (const std::string_view text :
       {"x,flow\n0,1.5\n1,20\n"sv, "\xEF\xBB\xBFx,flow\r\n0,1.5\r\n1,20"sv,
        "x,flow\r0,1.5\r1,20\r"sv, "x;Flow [cfs]\n0;1.5\n1;2e1\n"sv,
        "x\tFLOW (CFS)\n0\t+1.5\n1\t20\n"sv,
        "# a note; with \"marks\n\n\"x, y\", flow ,\n0, \"1.5\" ,\n,,\n\n1,20\n"sv,
        "note,flow [kcfs]\n\"two\nlines \"\"here\"\"\",0.0015\n,0.02\n"sv,
        "\xFF\xFE"
        "f\0l\0o\0w\0\n\0"
        "1\0.\0"
        "5\0\n\0"
        "2\0"
        "0\0"sv}) {
    CAPTURE(text);
    const std::vector<double> values = flows(text);
    REQUIRE(values.size() == 2);
    CHECK(values[0] == near(1.5));
    CHECK(values[1] == near(20));
  }
}

TEST_CASE("units in a header are converted") {
  CHECK(flows("flow [m³/s]\n1\n")[0] == near(35.3146667));
  CHECK(hr::io::Sheet{"p [EUR/kWh]\n0.04", "t"}.numbers({"p", "/MWh"})[0] == near(40));
  CHECK_ERROR(flows("flow [acre-ft]\n1\n"), "t.csv:1", "'acre-ft'", "cfs");
  CHECK_ERROR(flows("flow [buckets]\n1\n"), "t.csv:1", "'buckets'");
}

TEST_CASE("what is wrong in a table is named by file and line") {
  CHECK_ERROR(flows("x,flow\n0,5\n\n1,NaN\n"), "t.csv:4", "flow is 'NaN'");
  CHECK_ERROR(flows("x,flow\n\"a\nb\",5\n1\n"), "t.csv:4", "flow is empty");
  CHECK_ERROR(flows("x,flow\n0,5 cfs\n"), "t.csv:2", "'5 cfs'");
  CHECK_ERROR(flows("x,flow\n0,1,500\n"), "t.csv:2", "3 cells");
  CHECK_ERROR(flows("x,flow\n0,1e999\n"), "t.csv:2");
  CHECK_ERROR(flows("x,flow\n0,\"5\n"), "t.csv:2", "flow is '\"5'");
  CHECK_ERROR(flows("x,y\n0,5\n"), "no column is called 'flow'", "x, y");
  CHECK_ERROR(flows("flow,Flow\n0,5\n"), "both called");
  CHECK_ERROR(flows("x,flow\n"), "no rows");
  CHECK_ERROR(flows(std::string_view{"PK\3\4\0\0", 6}), "not text");
  CHECK_ERROR((hr::io::Sheet{"x,y\n0,0\n0,1\n", "t.csv"}.curve<hr::Linear>({"x"}, {"y"})), "t.csv",
              "repeats");
  CHECK_ERROR(hr::io::read_csv("no/such.csv"), "no/such.csv", "cannot be read");
}

TEST_CASE("times give a timeline, unless they have a gap") {
  const auto timeline = [](const std::string& rows) {
    return hr::io::Sheet{"time\n" + rows, "t.csv"}.timeline("time");
  };
  CHECK(timeline("2021-05-03T23:00Z\n2021-05-03T17:00-07:00\n2021-05-04 01:00:00\n").hours(2) == 1);
  CHECK(timeline("2020-02-28\n2020-02-29\n2020-03-01\n").hours(0) == 24);
  CHECK(timeline("2021-05-03T23:00Z\n").hours(0) == 1);
  CHECK_ERROR(timeline("2021-05-01\n2021-05-02\n2021-05-04\n"), "t.csv:4", "gap");
  CHECK_ERROR(timeline("2021-05-02\n2021-05-02\n"), "t.csv:3", "each time once");
  CHECK_ERROR(timeline("2021-02-29\n"), "t.csv:2", "2021-02-29");
}

TEST_CASE("written numbers read back to the same bits, and text stays text") {
  hr::io::CsvWriter csv;
  csv.add_row("name", "flow");
  csv.add_row("a \"b\", c", 0.1 + 0.2);
  csv.add_row(std::string{"=1+1"}, -0.0);
  const hr::io::Sheet sheet{csv.text(), "t.csv"};
  CHECK(sheet.numbers({"flow"})[0] == 0.1 + 0.2);
  CHECK(sheet.text("flow")[1] == "0");
  CHECK(sheet.text("name") == std::vector<std::string>{"a \"b\", c", "'=1+1"});
}

TEST_CASE("a write that fails leaves nothing behind") {
  const std::filesystem::path folder = "write_test";
  std::filesystem::remove_all(folder);
  hr::io::write_file(folder / "deep" / "a.txt", "first");
  hr::io::write_file(folder / "deep" / "a.txt", "second");
  CHECK_ERROR(hr::io::write_file(folder / "deep", "text"), "deep", "cannot be written");
  CHECK(hr::io::read_file(folder / "deep" / "a.txt") == "second");
  CHECK(std::distance(std::filesystem::recursive_directory_iterator{folder}, {}) == 2);
}

TEST_CASE("a write goes through a symbolic link, and keeps a file's permissions") {
  namespace fs = std::filesystem;
  const fs::path folder = "link_test";
  fs::remove_all(folder);
  fs::create_directory(folder);
  fs::create_symlink("real.txt", folder / "link");
  hr::io::write_file(folder / "link", "first");  // whose file is not there yet
  const fs::perms owner_only = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(folder / "real.txt", owner_only);
  hr::io::write_file(folder / "link", "second");
  CHECK(fs::is_symlink(folder / "link"));
  CHECK(hr::io::read_file(folder / "real.txt") == "second");
  CHECK(fs::status(folder / "real.txt").permissions() == owner_only);

  fs::create_symlink("loop", folder / "loop");
  CHECK_ERROR(hr::io::write_file(folder / "loop", "text"), "loop", "cannot be written");
}
