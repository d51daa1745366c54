#include <headrace/io.hpp>

#include "support/check.hpp"
#include "support/random.hpp"

namespace {

hr::io::Sheet sheet_of(const std::string& bytes, const hr::io::ReadOptions& options = {}) {
  return {bytes, "f.csv", options};
}

hr::Curve<hr::Nonconvex> pool_of(const std::string& bytes,
                                 const hr::io::ReadOptions& options = {}) {
  return sheet_of(bytes, options).curve<hr::Nonconvex>({"storage", "acre-ft"}, {"elevation", "ft"});
}

std::string as_utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

const std::string clean =
    "elevation [ft],storage [acre-ft]\n440.5,900\n441,455900\n442.25,1472600\n";

/// Each is the clean table again.
std::vector<std::pair<std::string, std::string>> spellings() {
  return {
      {"clean", clean},
      {"a byte-order mark", "\xEF\xBB\xBF" + clean},
      {"UTF-16", "\xFF\xFE" + as_utf16(clean, false)},
      {"big-endian UTF-16 with no mark", as_utf16(clean, true)},
      {"a Western code page", "Lac L\xE9man, 20 \xB0\x43\n" + clean},
      {"a Cyrillic title", "\xC2\xEE\xEB\xE3\xE0\n" + clean},
      {"Windows line ends",
       "elevation,storage\r\n440.5,900\r\n441,455900\r\n442.25,1472600\r\n\x1A"},
      {"old Mac line ends", "elevation,storage\r440.5,900\r441,455900\r442.25,1472600"},
      {"semicolons and decimal commas",
       "elevation;storage\n440,5;900\n441;455.900\n442,25;1.472.600\n"},
      {"a sep line", "sep=;\nelevation;storage\n440.5;900\n441;455900\n442.25;1472600\n"},
      {"tabs and spaced thousands",
       "elevation\tstorage\n440,5\t900\n441\t455 900\n442,25\t1\xC2\xA0"
       "472\xC2\xA0"
       "600\n"},
      {"quoted decimal commas",
       "elevation,storage\n\"440,5\",900\n441,455900\n\"442,25\",1472600\n"},
      {"quoted thousands and padding",
       " elevation , storage \n 440.5 , 900\n441, \"455,900\" \n442.25,\"1,472,600\"\n"},
      {"aligned spaces",
       "Elevation (ft)   Storage (acre ft)  Taken by\n--------------   -------\n  440.5       900  "
       " old survey\n  441     455,900\n  442.25 1,472,600\n\n1 Elevations are in feet above the "
       "datum\n"},
      {"single spaces",
       "elevation [ft] storage [acre-ft]\n440.5 900\n441 455900\n442.25 1472600\nFrom the survey "
       "of 2019\n"},
      {"titles",
       "Lake \"Example\", Idaho\n\"Capacity\" table; "
       "revised\nStation,13340600\nUpdated,2021-05-03\n\n" +
           clean},
      {"comments",
       "# from, the \"survey\n#\nelevation,storage\n440.5,900\n# "
       "new\n441,455900\n442.25,1472600\n"},
      {"RDB",
       "# "
       "USGS\nagency_cd\televation\tstorage\tcode\n5s\t16N\t16n\t1s\nUSGS\t440.5\t900\t*"
       "\nUSGS\t441\t455900\t\nUSGS\t442.25\t1472600\t*\n"},
      {"markers", "Rating 7\n1,2\n3,4\nBEGIN TABLE\n" + clean + "END TABLE\n5,6\n"},
      {"a marker under the header",
       "elevation,storage\nBEGIN TABLE\n440.5,900\n441,455900\n442.25,1472600\nEND TABLE\n"},
      {"footnotes",
       "elevation,storage\n440.5,900*\n441,455900\n442.25,1472600\n,\n* estimated\nSource: the "
       "Corps, 2019\nProvisional\n"},
      {"blank rows and a total",
       "\n\nelevation,storage,,\n,,,\n440.5,900,,\n\n441,455900,,\n442.25,1472600,,\nTotal,"
       "1929400\n"},
      {"extra columns in any order",
       "note,STORAGE,area,Elevation\n\"a, "
       "\"\"b\"\"\nc\",900,1,440.5\n,455900,,441,checked\n,1472600,3,442.25\n"},
      {"tables side by side",
       "Pool,,,Tailwater\nelevation,storage,,flow,stage\n440.5,900,,0,338\n441,455900,,10,339\n442."
       "25,1472600,,20,340\n,,,30,341\n"},
      {"a row of units", "elevation,storage\n(ft),kaf\n440.5,0.9\n441,455.9\n442.25,1472.6\n"},
      {"a repeated header",
       "elevation,storage\n440.5,900\nelevation,storage\n441,455900\n442.25,1472600\n"},
      {"falling rows", "elevation,storage\n442.25,1472600\n441,455900\n440.5,900\n"},
      {"metric suffixes",
       "elevation_m,storage_m3\n134.2644,1110133.653792768\n134.4168,562344369.7379144\n134.7978,"
       "1816425353.972478\n"},
      {"a superscript in a code page",
       "elevation (m asl),storage "
       "[hm\xB3]\n134.2644,1.110133653792768\n134.4168,562.3443697379144\n134.7978,1816."
       "425353972478\n"},
  };
}

}  // namespace

TEST_CASE("a table reads the same however it was saved") {
  for (const auto& spelling : spellings()) {
    CAPTURE(spelling.first);
    const std::string error = error_of([&] {
      const auto pool = pool_of(spelling.second);
      REQUIRE(pool.x().size() == 3);
      for (const auto& [x, y, i] :
           {std::tuple{900, 440.5, 0}, {455900, 441.0, 1}, {1472600, 442.25, 2}}) {
        CHECK(pool.x()[i] == near(x, 1e-12));
        CHECK(pool.y()[i] == near(y, 1e-12));
      }
    });
    CHECK(error == "(nothing was thrown)");
  }
}

TEST_CASE("dates read the same in their common spellings") {
  using namespace std::chrono;
  for (const char* text : {"2005-05-23T19:00Z", "2005-05-23 12:00-07:00", "2005/5/23 19:00:00.000",
                           "5/23/2005 7:00 PM", "23/05/2005 19:00", "23.05.2005 19:00",
                           "23-May-05 19:00", "23MAY2005 1900", "\"May 23, 2005 19:00 UTC\"",
                           "20050523T1900", "2005-05-24 00:30 +0530"}) {
    CAPTURE(text);
    CHECK(sheet_of(fmt::format("Date,flow\n{},1\n", text)).times("time").at(0) ==
          sys_days{2005y / May / 23} + 19h);
  }
  CHECK(sheet_of("month,flow\n1931-02,1\n").times("month").at(0) == sys_days{1931y / February / 1});
  CHECK(sheet_of("time  flow\n2005-05-23 24:00  1\n").times("time").at(0) ==
        sys_days{2005y / May / 24});
  CHECK(sheet_of("time,flow\n03/05/2005 23:00,1\n04/05/2005 00:00,2\n").times("time").at(1) ==
        sys_days{2005y / May / 4});
}

TEST_CASE("a series that is newest first is turned round, with its lines") {
  const auto sheet = sheet_of("time,flow\n2005-05-03,3\n2005-05-02,2\n2005-05-01,1\n");
  CHECK(sheet.numbers({"flow"}) == std::vector{1.0, 2.0, 3.0});
  CHECK(sheet.timeline("time").hours(0) == 24);
  CHECK(sheet.place(0) == "f.csv:4");
  CHECK(sheet_of("hour,price\n2,20\n1,10\n").numbers({"price"}) == std::vector{10.0, 20.0});
}

TEST_CASE("an empty cell in aligned columns, and a file with no header, keep their places") {
  const auto plants = sheet_of(
      "name        downstream  capacity [MW]\nupper dam   lower                 460\nlower         "
      "                    693\n");
  CHECK(plants.text("downstream") == std::vector<std::string>{"lower", ""});
  CHECK(plants.has_numbers({"capacity"}));
  CHECK_FALSE(plants.has_numbers({"downstream"}));
  CHECK(plants.numbers({"capacity"}) == std::vector{460.0, 693.0});
  CHECK(sheet_of("0,10\n5,20\n").numbers({.position = 2}) == std::vector{10.0, 20.0});
  CHECK(sheet_of("hour,2001,2002\n1,5,6\n2,7,8\n").numbers({"2002"}) == std::vector{6.0, 8.0});
  CHECK(sheet_of("price\n1,5\n2,5\n").numbers({"price"}) == std::vector{1.5, 2.5});
}

TEST_CASE("what is ambiguous is an error with its line, and an option settles it") {
  const std::string dates = "time,flow\n01/02/2005,1\n01/03/2005,2\n";
  CHECK_ERROR(sheet_of(dates).times("time"), "f.csv:2", "01/02/2005", "date_order");
  CHECK(sheet_of(dates, {.date_order = hr::io::DateOrder::month_first}).timeline("time").hours(0) ==
        24);

  const std::string marks = "elevation;storage\n440;900\n441;1.500\n";
  CHECK_ERROR(pool_of(marks), "f.csv:3", "1.500", "decimal");
  CHECK(pool_of(marks, {.decimal = ','}).span().upper == 1500);

  const std::string unit = "elevation [ft],storage [barrels]\n440,1\n441,2\n";
  CHECK_ERROR(pool_of(unit), "f.csv:1", "barrels", "units");
  CHECK_ERROR(pool_of("elevation,storage\nft,barrels\n440,1\n441,2\n"), "barrels");
  CHECK(pool_of(unit, {.units = {{"storage", "kaf"}}}).span().upper == near(2000));

  const std::string volga = "name,flow\n\xC2\xEE\xEB\xE3\xE0,1\n";
  CHECK_ERROR(sheet_of(volga).text("name"), "f.csv:2", "encoding");
  CHECK(sheet_of(volga, {.encoding = "windows-1251"}).text("name").at(0) == "Волга");
  CHECK(sheet_of("name,flow\nG\xE9nissiat,1\n").text("name").at(0) == "Génissiat");

  const std::string two =
      "BEGIN TABLE\n" + clean + "END TABLE\nBEGIN TABLE\nelevation,storage\n1,2\n3,4\nEND TABLE\n";
  CHECK_ERROR(pool_of(two), "f.csv:7", "header_line");
  CHECK(pool_of(two, {.header_line = 8}).span().upper == 4);
  CHECK_ERROR(pool_of(clean + "flow,stage\n1,2\n"), "f.csv:5", "stage");
  CHECK(pool_of(clean + "flow,stage\n1,2\n", {.last_line = 4}).x().size() == 3);

  const auto pair = sheet_of("Powell,,Mead\nelevation,storage,elevation,storage\n1,2,3,4\n");
  CHECK_ERROR(pair.numbers({"storage"}), "columns 2 and 4", "position");
  CHECK(pair.numbers({"Mead storage"}).at(0) == 4);
}

TEST_CASE("a damaged row is an error with its line, and never the silent end of a table") {
  CHECK_ERROR(pool_of("elevation,storage\n440,1\nn/a,n/a\n441,2\n442,3\n443,4\n"), "f.csv:3",
              "n/a");
  CHECK_ERROR(pool_of("elevation,storage\n440,1\n441,2\nn/a,n/a\n"), "f.csv:4", "n/a");
  CHECK_ERROR(pool_of("elevation,storage\n440,1\n441,2\n442\n"), "f.csv:4", "empty");
  CHECK_ERROR(pool_of("elevation,storage\n440,1\n#REF!,2\n442,3\n"), "f.csv:3", "#REF!");
  CHECK_ERROR(pool_of("elevation,storage\n440,1\n441,1\n442,3\n"), "f.csv:3", "repeats");
  CHECK_ERROR(pool_of("elevation,storage\n440,1\n441,3\n442,2\n"), "f.csv:4", "out of order");
  CHECK_ERROR(pool_of("elevation,storage\n440,900\n441,455,900\n"), "f.csv:3", "quote");
  CHECK_ERROR(sheet_of("time,flow\n2005-05-01,1\n2005-05-02,1\n2005-05-04,1\n").timeline("time"),
              "f.csv:4", "gap");
}

TEST_CASE("a line or a row past the limits is refused") {
  CHECK_ERROR(sheet_of("a,b\n1," + std::string((1 << 20) + 1, '7')), "f.csv:2", "limit");
  CHECK_ERROR(sheet_of("a,b\n1" + std::string(20000, ',') + "2"), "f.csv:2", "limit");
}

TEST_CASE("mangled files are read or refused, and nothing else") {
  Dice dice{81};
  const auto seeds = spellings();
  const std::string alphabet = "0123456789,;\t \n\r\"#.-/:[]()eT*\xFF\xC2";
  int read = 0;
  for (int round = 0; round < 3000; ++round) {
    std::string bytes =
        round % 5 == 0 ? "time,storage,elevation\n5/3/2005 7:00 PM,1,2\n03-May-2005 20:00,3,4\n"
                       : seeds[dice.whole(0, static_cast<int>(seeds.size()) - 1)].second;
    for (int edits = dice.whole(1, 4); edits > 0 && !bytes.empty(); --edits) {
      const auto at = static_cast<std::size_t>(dice.whole(0, static_cast<int>(bytes.size()) - 1));
      bytes.replace(at, dice.whole(0, 3), dice.whole(0, 2),
                    alphabet[dice.whole(0, static_cast<int>(alphabet.size()) - 1)]);
    }
    for (const std::string& error :
         {error_of([&] { read += pool_of(bytes).x().size() >= 2 ? 1 : 0; }),
          error_of([&] { static_cast<void>(sheet_of(bytes).timeline("time")); })}) {
      CHECK((error.starts_with("f.csv") || error == "(nothing was thrown)"));
    }
  }
  CHECK(read > 300);
}

TEST_CASE("a price in cents or thousands is converted, and an unknown coin is refused") {
  const auto price = [](const std::string& unit) {
    return sheet_of("price [" + unit + "]\n8\n").numbers({"price", "/MWh"}).at(0);
  };
  for (const char* unit : {"ct/kWh", "øre/kWh", "p/kWh", "Rp./kWh", "cents per kWh"})
    CHECK(price(unit) == near(80));
  for (const char* unit : {"mills/kWh", "EUR/MWh", "$/MWh", "kr/MWh", "/MWh"})
    CHECK(price(unit) == near(8));
  CHECK(price("kEUR/MWh") == near(8000));
  CHECK(hr::io::currency("kEUR/MWh") == "EUR");
  CHECK_ERROR(price("centavos/kWh"), "centavos", "units");
  CHECK_FALSE(hr::io::conversion("USD/MWh", "EUR/MWh"));
}

TEST_CASE("only a table's own times order its rows, and no series is left backwards") {
  const auto flows = [](const std::string& text, const hr::io::ReadOptions& options = {}) {
    return sheet_of(text, options).numbers({"flow"});
  };
  const std::vector rising{1.0, 2.0};
  CHECK(flows("month,flow,revised\n1,1,2024-03-01\n2,2,2024-02-01\n") == rising);
  CHECK(flows("name,flow,built\nUpper,1,1975-06-01\nLower,2,1962-01-01\n") == rising);
  CHECK(flows("built,flow\n1975-06-01,1\n1962-01-01,2\n", {.keep_order = true}) == rising);
  CHECK(flows("Datum;Uhrzeit;flow\n27.01.2024;01:00;2\n27.01.2024;00:00;1\n") == rising);
  CHECK_ERROR(flows("date,hour,flow\n2024-01-02,1,3\n2024-01-02,2,4\n2024-01-01,1,1\n"), "f.csv:3",
              "oldest first");
  CHECK_ERROR(
      flows("date,flow,,date,price\n2024-01-01,1,,2024-01-02,2\n2024-01-02,2,,2024-01-01,1\n"),
      "oldest first");
  CHECK_ERROR(flows("date,flow\n12/01/2005,1\n01/02/2005,2\n"), "date_order");
  CHECK(flows("date,flow\n12/01/2005,1\n01/02/2005,2\n",
              {.date_order = hr::io::DateOrder::day_first}) == rising);
  CHECK(flows("month,flow\n12,1\n1,2\n") == rising);
  CHECK_ERROR(flows("month,flow\n2,4\n1,3\n12,2\n11,1\n"), "f.csv:4", "oldest first");
  CHECK(sheet_of("Date,Time,flow\n2024-01-27,7:00,1\n2024-01-27,9:00,2\n")
            .timeline("time")
            .hours(0) == 2);
  std::string firsts = "month,flow\n";
  for (int m = 0; m < 13; ++m) firsts += fmt::format("1/{}/{},1\n", m % 12 + 1, 2001 + m / 12);
  CHECK(sheet_of(firsts).timeline("month").hours(1) == 28 * 24);
  const hr::Timeline months =
      sheet_of("month,flow\n2024-01,1\n2024-02,2\n2024-03,3\n").timeline("month");
  CHECK(months.hours(1) == 29 * 24);
  CHECK(months.hours(2) == 31 * 24);
}

TEST_CASE("no row of data vanishes, and no total or code passes for data") {
  const auto flows = [](const std::string& text) { return sheet_of(text).numbers({"flow"}); };
  for (const char* gap : {"", "\"\"", "---"})
    CHECK_ERROR(flows(fmt::format("flow\n10\n{}\n30\n", gap)), "f.csv:3", "empty");
  CHECK(flows("flow\n10\n# a remark\n30\n\n").size() == 2);
  CHECK_ERROR(flows("date,flow\n2024-01-01,10\n########,20\n2024-01-03,30\n"), "f.csv:3", "####");
  CHECK_ERROR(flows("Datum;flow\n13.01.2024;10\n14.01.2024;20\nSumme;30\n"), "f.csv:4",
              "last_line");
  CHECK_ERROR(flows("month,flow\nJan,n/a\nFeb,20\nMar,30\n"), "f.csv:2", "n/a");
  CHECK_ERROR(flows("month,flow\nJan,M\nFeb,20\nMar,30\n"), "f.csv:2");
  CHECK_ERROR(flows("x,flow\n1,10\n2,-999999\n"), "f.csv:3", "missing");
  CHECK(std::isnan(sheet_of("x,flow\n1,-9999.0\n").numbers({"flow"}, hr::io::Gaps::allow).at(0)));
  CHECK(flows("name,flow\na,10\nb,20\nTotal,30\n").size() == 2);
  CHECK(pool_of("pool,elevation,storage\nDead,100,0\nActive,105,10\nTotal,110,30\n").x().size() ==
        3);
  CHECK(sheet_of("100,n/a\n110,7\n120,9\n").numbers({.position = 1}) ==
        std::vector{100.0, 110.0, 120.0});
  CHECK_ERROR(sheet_of("x,flow\n,ML/d\n1,10\n").numbers({"flow", "cfs"}), "ML/d");
  CHECK(pool_of("Elevation (m) (NGVD29),\"Storage, in thousand acre-feet\"\n0,1\n0.3048,2\n")(
            2000) == near(1));
}
