// Series by their times: zones, periods, and putting them on other steps.
#include "published_sheet.hpp"
#include "support/random.hpp"

namespace {

using Instant = std::chrono::sys_seconds;

std::string first_start(const std::string& text, const hr::io::ReadOptions& options = {}) {
  const hr::io::Periods all = published(text, options).periods();
  return hr::io::time_text(all.starts[0], all.zoned);
}

}  // namespace

TEST_CASE("a zone counts wherever it is stated, and the file's own comes first") {
  CHECK(first_start("time (PDT),q\n2030-05-06 00:00,1\n") == "2030-05-06T07:00Z");
  CHECK(first_start("time_utc,q\n2030-05-06 00:00,1\n", {.zone = "PDT"}) == "2030-05-06T00:00Z");
  CHECK(first_start("Date (UTC +5:30),q\n2030-05-06 06:00,1\n") == "2030-05-06T00:30Z");
  CHECK(first_start("time,q\n2030-05-06 00:00 EDT,1\n") == "2030-05-06T04:00Z");
  CHECK(first_start("time,tz,q\n2030-05-06 00:00,-03:00,1\n") == "2030-05-06T03:00Z");
  CHECK(first_start("time,q\n2030-05-06 00:00,1\n", {.zone = "PST"}) == "2030-05-06T08:00Z");
  CHECK(first_start("time,q\n2030-05-06 00:00,1\n") == "2030-05-06T00:00");
  CHECK(first_start("time (CET),q\n2030-07-06 12:00,1\n", {.zone = "CET"}) == "2030-07-06T11:00Z");
  CHECK_ERROR(first_start("time (CET),q\n2030-07-06 12:00,1\n"), "summer time", "Europe/Berlin");
  CHECK_ERROR(first_start("time,tz,q\n2030-05-06 00:00,XYZ,1\n"), "s.csv:2", "XYZ");
  CHECK_ERROR(first_start("time,q\n2030-05-06 00:00Z,1\n2030-05-06 01:00,1\n"), "s.csv:3",
              "no zone");
}

TEST_CASE("a zone may be spelled out or in a remark, and a name or a flag is none") {
  const std::string row = "\n2030-05-06 00:00,1\n";
  const hr::io::ReadOptions other{.zone = "UTC+9"};
  CHECK(first_start("HourUTC,q" + row, other) == "2030-05-06T00:00Z");
  CHECK(first_start("Time (Eastern Daylight Time),q" + row, other) == "2030-05-06T04:00Z");
  CHECK(first_start("All times are UTC\ntime,q" + row, other) == "2030-05-06T00:00Z");
  CHECK(first_start("time,q" + row + "Time zone: UTC -5\n", other) == "2030-05-06T05:00Z");
  for (const std::string title :
       {"Times of a gauge in Libby MT", "Hours retrieved 2030-06-01 12:00 EDT",
        "Hours of pumping in the Central Valley"})
    CHECK(first_start(fmt::format("# {}\ntime,q{}", title, row), other) == "2030-05-05T15:00Z");
  for (const std::string word : {"WEST", "EST"})
    CHECK(first_start("time,name,q\n2030-05-06 00:00," + word + ",1\n", other) ==
          "2030-05-05T15:00Z");
}

TEST_CASE("the end of a period is known in its common spellings") {
  const std::string rows = ",q\n2030-05-06 01:00,1\n2030-05-06 02:00,1\n";
  for (const std::string header :
       {"PeriodEnd", "INTERVALENDTIME", "Hour Ended", "HourEnding", "Datum bis"})
    CHECK(first_start(header + rows) == "2030-05-06T00:00");
  CHECK(first_start("weekend" + rows) == "2030-05-06T01:00");
  CHECK_ERROR(first_start("SETTLEMENTDATE" + rows), "--stamps");
  CHECK(first_start("time,q\n2030-05-06 23:59,1\n2030-05-07 23:59,1\n") == "2030-05-06T00:00");
  CHECK_ERROR(first_start("date,HE,interval,q\n2030-05-06,1,1,5\n2030-05-06,1,2,6\n2030-05-06,2,1,"
                          "7\n2030-05-06,2,2,8\n"),
              "interval numbers the parts");
}

TEST_CASE("a series may change its step, and its days may be local ones in UTC") {
  for (const bool ends : {false, true}) {
    std::string text = ends ? "end,q\n" : "start,q\n";
    std::vector<double> hours(14, 1);
    hours.resize(18, 0.25);
    hours.resize(32, 0.5);
    double clock = 0;
    for (const double length : hours) {
      const Instant time{std::chrono::minutes{std::lround(60 * (clock + (ends ? length : 0)))}};
      text += hr::io::time_text(time, true) + ",1\n";
      clock += length;
    }
    const hr::Timeline found = published(text).timeline("time");
    for (const int t : found.steps()) CHECK(found.hours(t) == hours[t]);
  }
  const hr::Timeline days = published(
                                "time (UTC),q\n2024-03-09 08:00,1\n2024-03-10 08:00,1\n2024-03-11 "
                                "07:00,1\n2024-03-12 07:00,1\n")
                                .timeline("time");
  CHECK(std::vector{days.hours(0), days.hours(1), days.hours(2), days.hours(3)} ==
        std::vector{24.0, 23.0, 24.0, 24.0});
}

TEST_CASE("whole hours count from 0 or from 1, as the header, the rows or an option says") {
  CHECK(first_start("date,HE,q\n2030-05-16,3,1\n2030-05-16,4,1\n") == "2030-05-16T02:00");
  CHECK(first_start("date,hour,q\n2030-05-16,23,1\n2030-05-16,24,1\n") == "2030-05-16T22:00");
  CHECK(first_start("date,hour,q\n2030-05-16,0,1\n2030-05-16,1,1\n") == "2030-05-16T00:00");
  const std::string doubtful = "date,hour,q\n2030-05-16,3,1\n2030-05-16,4,1\n";
  CHECK_ERROR(first_start(doubtful), "from 0 or from 1", "stamps");
  CHECK(first_start(doubtful, {.stamps = hr::io::Stamps::end}) == "2030-05-16T02:00");
  CHECK(first_start("date,hours,q\n2030-05-16,24,1\n2030-05-17,24,1\n") == "2030-05-16T00:00");
  CHECK(first_start("date,q\n2030-01-31,1\n2030-02-28,1\n") == "2030-01-01T00:00");
  CHECK(published("year,q\n2031,1\n2032,1\n").timeline("year").hours(1) == 366 * 24);
}

#ifdef HEADRACE_HAS_ZONES
TEST_CASE("local days and months have their true lengths") {
  const hr::Timeline days =
      published("date,q\n2030-03-30,1\n2030-03-31,1\n", {.zone = "Europe/Oslo"}).timeline("date");
  CHECK(days.hours(0) == 24);
  CHECK(days.hours(1) == 23);
  CHECK(published("month,q\n2030-10,1\n2030-11,1\n", {.zone = "America/Denver"})
            .timeline("month")
            .hours(1) == 721);
  CHECK(first_start("time (CET),q\n2030-01-06 12:00,1\n") == "2030-01-06T11:00Z");
  CHECK(first_start("time (CET),q\n2030-07-06 12:00,1\n", {.zone = "Europe/Oslo"}) ==
        "2030-07-06T10:00Z");
  CHECK_ERROR(first_start("time,q\n2030-03-31 02:00,1\n", {.zone = "Europe/Oslo"}), "put forward");
  CHECK_ERROR(first_start("time,q\n2030-03-31 02:00,1\n", {.zone = "Europe/Nowhere"}),
              "no time zone");
  const std::string far = error_of([] {
    CHECK(first_start("time,q\n2060-07-01 02:00,1\n", {.zone = "Europe/Oslo"}) ==
          "2060-07-01T00:00Z");
  });
  CHECK((far == "(nothing was thrown)" || far.find("lists no clock changes") != std::string::npos));
}

TEST_CASE("a random series in a random form comes back whole, or is refused") {
  using namespace std::chrono;
  // The clock changes of 2030 are written out here, and not taken from the database.
  struct Region {
    const char *name, *pair, *winter, *summer;
    hours offset;
    Instant forward, back;
  };
  const std::array regions{Region{"Europe/Berlin", "CET/CEST", "CET", "CEST", 1h,
                                  sys_days{2030y / 3 / 31} + 1h, sys_days{2030y / 10 / 27} + 1h},
                           Region{"America/Los_Angeles", "PST/PDT", "PST", "PDT", -8h,
                                  sys_days{2030y / 3 / 10} + 10h, sys_days{2030y / 11 / 3} + 9h}};
  Dice dice{18};
  int whole = 0;
  constexpr int rounds = 400;
  for (int round = 0; round < rounds; ++round) {
    const Region& region = regions[dice.whole(0, 1)];
    const auto offset = [&](Instant time) {
      return region.offset + (time >= region.forward && time < region.back ? 1h : 0h);
    };
    const minutes step{dice.coin() ? 60 : 15};
    const Instant start = (dice.coin() ? region.forward : region.back) - hours{dice.whole(0, 30)} +
                          (dice.whole(0, 3) == 0 ? 500h : 0h);
    const int count = dice.whole(6, 40);
    const int zone_form = dice.whole(0, 5);  // offset, word, column, pair, name, option
    const int time_form =
        dice.whole(0, 4);  // start, range, two columns, ending, range beside a date
    const int date_form = dice.whole(0, 3);
    const std::string d{",;\t"[dice.whole(0, 2)]};
    const int empty_first = dice.whole(0, 1) * dice.whole(0, 3);
    const int empty_last = dice.whole(0, 1) * dice.whole(0, 3);
    const bool named = dice.coin();
    const bool two_keys = named && dice.coin();

    const auto date_text = [&](Instant wall) {
      const year_month_day day{floor<days>(wall)};
      const int y = static_cast<int>(day.year());
      const auto m = static_cast<unsigned>(day.month());
      const auto n = static_cast<unsigned>(day.day());
      return date_form == 0   ? fmt::format("{}-{:02}-{:02}", y, m, n)
             : date_form == 1 ? fmt::format("{:02}.{:02}.{}", n, m, y)
             : date_form == 2 ? fmt::format("{}/{}/{}", m, n, y)
                              : fmt::format("{}/{}/{}", n, m, y % 100);
    };
    const auto clock_text = [](Instant wall, minutes later = 0min) {
      const auto past = floor<minutes>(wall - floor<days>(wall)) + later;
      return fmt::format("{:02}:{:02}", past.count() / 60, past.count() % 60);
    };
    std::vector<double> right;
    std::vector<std::string> lines;
    for (int k = 0; k < count; ++k) {
      const Instant time = start + k * step;
      const Instant wall = time + offset(time);
      const std::string word = offset(time) == region.offset ? region.winter : region.summer;
      const std::string mark = zone_form == 0   ? fmt::format("{:+03}:00", offset(time).count())
                               : zone_form == 1 ? " " + word
                                                : "";
      const std::string day = date_text(wall);
      const std::string stamp =
          time_form == 0   ? fmt::format("{} {}{}", day, clock_text(wall), mark)
          : time_form == 1 ? fmt::format("{} {}{} - {} {}{}", day, clock_text(wall), mark,
                                         date_text(wall + step), clock_text(wall + step), mark)
          : time_form == 2 ? fmt::format("{}{}{}{}", day, d, clock_text(wall), mark)
          : time_form == 3 ? fmt::format("{}{}{}{}", day, d, clock_text(wall, step), mark)
                           : fmt::format("{}{}{}{} - {}{}", day, d, clock_text(wall), mark,
                                         clock_text(wall, step), mark);
      const bool gap = k < empty_first || k >= count - empty_last;
      right.push_back(gap ? std::nan("") : dice.whole(1, 9999) / 4.0);
      const std::string value = gap ? std::array{"", "Ice", "-", "n/a", "-9999"}[dice.whole(0, 4)]
                                    : fmt::format("{}", right.back());
      const std::string cells = fmt::format("{}{}{}", stamp, zone_form == 2 ? d + word : "", d);
      lines.push_back(
          fmt::format("{}{}{}\n", named ? "Blue River near Town" + d : "", cells, value));
      if (two_keys) lines.push_back(fmt::format("Other{}{}7\n", d, cells));
    }
    if (dice.whole(0, 3) == 0) std::reverse(lines.begin(), lines.end());
    const std::string zone = zone_form == 3   ? fmt::format(" ({})", region.pair)
                             : zone_form == 4 ? fmt::format(" [{}]", region.name)
                                              : "";
    std::string text = fmt::format("{}{}{}{}{}{}flow [cfs]\n", dice.coin() ? "Gauge record\n" : "",
                                   named ? "site" + d : "",
                                   time_form < 2    ? "time"
                                   : time_form == 3 ? "date" + d + "hour ending"
                                                    : "date" + d + "hours",
                                   zone, zone_form == 2 ? d + "tz_cd" : "", d);
    for (const std::string& line : lines) text += line;
    if (dice.coin()) text += "* Values are provisional and may change\n";
    CAPTURE(text);

    hr::io::Series found;
    try {
      const auto sheet = published(text, {.zone = zone_form == 5 ? region.name : ""});
      found =
          (two_keys ? sheet.where("site", "Blue River near Town") : sheet).series({"flow", "cfs"});
    } catch (const hr::Error& error) {
      CHECK(std::string{error.what()}.starts_with("s.csv"));
      continue;
    }
    ++whole;
    REQUIRE(found.values.size() == right.size());
    REQUIRE(found.periods.zoned);
    for (int k = 0; k < count; ++k) {
      REQUIRE(found.periods.starts[k] == start + k * step);
      REQUIRE(found.periods.ends[k] == start + (k + 1) * step);
      REQUIRE(
          (found.values[k] == right[k] || (std::isnan(found.values[k]) && std::isnan(right[k]))));
    }
  }
  CHECK(whole > 0.8 * rounds);
}
#endif

TEST_CASE("a series is held, averaged or summed onto other steps, and keeps its volume") {
  using namespace std::chrono;
  const auto daily =
      published("date,flow\n2030-05-16,10\n2030-05-17,40\n", {.zone = "UTC"}).series({"flow"});
  const Instant midnight = sys_days{2030y / 5 / 16};
  const auto steps = hr::io::Periods::of(hr::Timeline{18h, 12h, 18h}, midnight);
  CHECK(hr::io::align(daily, steps) == std::vector{10.0, 25.0, 40.0});
  CHECK(hr::io::align(daily, steps, {hr::io::Resample::hold}) == std::vector{10.0, 10.0, 40.0});
  const std::vector<double> sums = hr::io::align(daily, steps, {hr::io::Resample::sum});
  CHECK(sums[1] == near(12.5));
  CHECK(sums[0] + sums[1] + sums[2] == near(50));
  CHECK_ERROR(hr::io::align(daily, hr::io::Periods::of({49, 1h}, midnight)), "s.csv:3",
              "2030-05-18T00:00Z");
  CHECK_ERROR(hr::io::align(daily, hr::io::Periods::of({1, 1h}, midnight - 1h)), "s.csv:2",
              "2030-05-15T23:00Z");

  const auto unzoned = published("date,flow\n2030-05-16,10\n2030-05-17,40\n").series({"flow"});
  CHECK_ERROR(hr::io::align(unzoned, steps), "s.csv", "no zone", "--zone");
  CHECK(hr::io::align(unzoned, steps, {.same_clock = true})[1] == 25);
}

TEST_CASE("a gap is filled only on request") {
  using namespace std::chrono;
  const auto series =
      published("date,flow\n2030-05-15,\n2030-05-16,10\n2030-05-17,Ice\n2030-05-19,40\n")
          .series({"flow"});
  const auto from = [](day first) {
    return hr::io::Periods::of({4, 24h}, sys_days{2030y / 5 / first}, false);
  };
  CHECK_ERROR(hr::io::align(series, from(16d)), "s.csv:4", "2030-05-17", "--fill");
  CHECK(hr::io::align(series, from(16d), {.fill = hr::io::Fill::previous}) ==
        std::vector{10.0, 10.0, 10.0, 40.0});
  CHECK(hr::io::align(series, from(16d), {.fill = hr::io::Fill::zero}) ==
        std::vector{10.0, 0.0, 0.0, 40.0});
  CHECK(hr::io::align(series, from(16d), {.fill = hr::io::Fill::linear})[2] == near(30));
  CHECK_ERROR(hr::io::align(series, from(15d), {.fill = hr::io::Fill::linear}), "s.csv:2",
              "at an end");
}
