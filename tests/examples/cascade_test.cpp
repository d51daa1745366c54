// Runs the cascade program as a user does, and checks its schedule by an independent replay.
#include "cascade_replay.hpp"
#include "support/program.hpp"

namespace {

const std::filesystem::path shipped = HEADRACE_SOURCE_DIR "/examples/cascade/case";

Run cascade_on(const std::filesystem::path& folder, const std::string& flags) {
  return run_program("cascade", "'" + folder.string() + "' " + flags);
}

/// Replaces a folder by a copy of the shipped case.
std::filesystem::path shipped_copy(const std::filesystem::path& folder) {
  std::filesystem::remove_all(folder);
  std::filesystem::copy(shipped, folder);
  return folder;
}

/// Copies the files of one folder into another, over any of the same name.
void copy_files(const std::filesystem::path& from, const std::filesystem::path& to) {
  for (const auto& file : std::filesystem::directory_iterator{from})
    hr::io::write_file(to / file.path().filename(), hr::io::read_file(file.path()));
}

/// A copy of the shipped case with one text replaced in one file.
std::filesystem::path edited_case(const std::string& file, const std::string& from,
                                  const std::string& to) {
  const std::filesystem::path folder = shipped_copy("edited_case");
  std::string text = hr::io::read_file(folder / file);
  REQUIRE(text.find(from) != std::string::npos);
  hr::io::write_file(folder / file, text.replace(text.find(from), from.size(), to));
  return folder;
}

/// Checks what a run printed against the replay of the schedule that it wrote.
Replay checked_run(const std::filesystem::path& folder, const std::string& flags) {
  const Run run = cascade_on(folder, flags + " --out cascade_out");
  REQUIRE_MESSAGE(run.exit_code == 0, run.output);
  const Replay found = replay(folder, "cascade_out");
  CHECK(found.imbalance < 1e-4);
  CHECK(found.broken_limit < 1e-8);
  CHECK(run["revenue"] == near(found.revenue, 1e-9));
  // A unit's flow times its efficiency is tabulated to a millionth.
  const bool has_units = std::filesystem::exists(folder / "units.csv");
  CHECK(run["true_revenue"] == near(found.true_revenue, has_units ? 1e-6 : 1e-9));
  CHECK(run["max_power_error"] == near(found.power_error, has_units ? 1e-3 : 1e-5));
  if (has_units) CHECK(run["true_profit"] == near(found.true_revenue - found.start_cost, 1e-6));
  return found;
}

void check_accuracy(const Replay& found) {
  CHECK(found.power_error_share <= 1e-4);
  CHECK(found.overload <= 1e-4);
}

/// The Snake dams with seven recorded days of inflow, and a week of recorded prices.
std::filesystem::path week_from(const std::string& day, const std::string& prices,
                                const std::string& price_day) {
  const std::filesystem::path folder = "recorded_week";
  copy_files(data_dir() / "snake_week", folder);
  // The header, and then what follows the first comma of each line from the one that starts so.
  const auto rows = [](const std::string& name, const std::string& start, int hours_each) {
    const std::string text = hr::io::read_file(data_dir() / "series" / name);
    const auto rest = [&](std::size_t at) {
      return text.substr(text.find(',', at), text.find('\n', at) + 1 - text.find(',', at));
    };
    std::string made = "time" + rest(0);
    std::size_t at = text.find("\n" + start) + 1;
    for (int h = 0; h < 168; ++h) {
      made += fmt::format("2030-01-{:02}T{:02}:00", 1 + h / 24, h % 24) + rest(at);
      if ((h + 1) % hours_each == 0) at = text.find('\n', at) + 1;
    }
    return made;
  };
  hr::io::write_file(folder / "inflow.csv", rows("snake_inflow_daily.csv", day, 24));
  hr::io::write_file(folder / "price.csv", rows(prices, price_day, 1));
  return folder;
}

std::filesystem::path with_snake_units(const std::filesystem::path& week) {
  const std::filesystem::path folder = "week_with_units";
  copy_files(week, folder);
  copy_files(data_dir() / "snake_units", folder);
  return folder;
}

/// The first hours of the shipped case, with synthetic units at Dworshak.
std::filesystem::path morning_with_units(const std::string& units_row) {
  const std::filesystem::path folder = shipped_copy("morning_with_units");
  for (const char* name : {"inflow.csv", "price.csv"}) {
    const std::string text = hr::io::read_file(folder / name);
    std::size_t end = 0;
    for (int line = 0; line <= 8; ++line) end = text.find('\n', end) + 1;
    hr::io::write_file(folder / name, text.substr(0, end));
  }
  hr::io::write_file(folder / "units.csv", "plant,count,start_cost,initially_on\n" + units_row);
  hr::io::write_file(folder / "dworshak_efficiency.csv",
                     "flow,efficiency\n1500,0.8\n2800,0.92\n3500,0.9\n");
  return folder;
}

struct Week {
  const char* inflow_from;
  const char* prices;
  const char* prices_from;
  double best;
  double gap;  ///< that is to be proven
  double best_with_units;
};

// The best known is the higher of 4 starts of Ipopt 3.14 on smoothed tables, and 100 of our own.
// With units it is the higher of 6 starts, and of one from the relaxation of a bound.
constexpr std::array recorded_weeks{
    Week{"2006-05-19", "de_lu_day_ahead_2023.csv", "2023-07-01", 47030411, 5e-3, 46942004},
    Week{"2003-05-28", "de_lu_day_ahead_2023.csv", "2023-12-24", 13230815, 5e-3, 13178570},
    Week{"2005-05-03", "de_lu_day_ahead_2023.csv", "2023-12-22", 13741414, 5e-3, 13735961},
    Week{"2006-01-10", "np15_day_ahead_2021.csv", "2021-02-13", 63416230, 1e-3, 63735902}};

bool has_cbc() {
  const std::vector<std::string> names = solver_names();
  return std::find(names.begin(), names.end(), "cbc") != names.end();
}

}  // namespace

TEST_CASE("with no folder the cascade runs the case that ships with it") {
  CHECK(run_program("cascade", "--one-shot")["revenue"] ==
        near(checked_run(shipped, "--one-shot").revenue));
  check_mentions(hr::io::read_file("cascade_out/model.mps"), "ice_harbor.storage", "ENDATA");
  check_mentions(run_program("cascade", "--help").output, "--one-shot", "--solver");
}

DATA_TEST_CASE("one LP on the Snake week claims the known revenue, on every solver") {
  for (const std::string& solver : solver_names()) {
    CAPTURE(solver);
    const Replay found = checked_run(data_dir() / "snake_week", "--one-shot --solver " + solver);
    CHECK(found.revenue == near(17611606, 1e-7));
    CHECK(found.true_revenue == near(17347598, 5e-4));  // it depends on which optimum is returned
    CHECK(found.power_error_share == near(0.049, 0.005));
  }
}

TEST_CASE("a case in metric units, as a European spreadsheet saves it, gives the same schedule") {
  const std::vector<std::tuple<std::string, std::string, double>> metric{
      {"ft", "m", 0.3048},
      {"cfs", "m\xB3/s", 0.028316846592},
      {"acre-ft", "hm3", 1233.48183754752e-6}};
  for (const auto& file : std::filesystem::directory_iterator{shipped}) {
    if (file.path().extension() != ".csv") continue;
    const hr::io::Sheet sheet = hr::io::read_csv(file.path());
    std::vector<std::string> lines(sheet.rows() + 1);
    for (const hr::io::Column& column : sheet.columns()) {
      const auto other = std::find_if(metric.begin(), metric.end(), [&](const auto& unit) {
        return std::get<0>(unit) == column.unit;
      });
      lines[0] += column.name +
                  (column.unit.empty()
                       ? ""
                       : " (" + (other == metric.end() ? column.unit : std::get<1>(*other)) + ")") +
                  ";";
      std::vector<std::string> cells = sheet.text(column.name);
      for (int row = 0; row < sheet.rows(); ++row) {
        if (other != metric.end())
          cells[row] = fmt::format("{}", std::stod(cells[row]) * std::get<2>(*other));
        std::replace(cells[row].begin(), cells[row].end(), '.', ',');
        lines[row + 1] += cells[row] + ";";
      }
    }
    std::string text = "Export vom 3. Mai\r\n\r\n";
    for (const std::string& line : lines) text += line + "\r\n";
    hr::io::write_file("metric" / file.path().filename(), text);
  }
  const Run run = cascade_on("metric", "--out metric_out");
  REQUIRE_MESSAGE(run.exit_code == 0, run.output);
  const Replay found = replay(shipped, "metric_out");
  check_accuracy(found);
  CHECK(found.imbalance < 1e-4);
  CHECK(found.true_revenue == near(cascade_on(shipped, "")["true_revenue"], 2e-5));
  CHECK(cascade_on("metric", "--one-shot")["revenue"] ==
        near(cascade_on(shipped, "--one-shot")["revenue"], 1e-10));
  check_mentions(hr::io::read_file("metric_out/report.html"), "<svg", "ice_harbor");
}

TEST_CASE("by default the cascade refines, and its schedule holds") {
  const Replay found = checked_run(shipped, "");
  check_accuracy(found);
  const Run once = cascade_on(shipped, "--one-shot");
  CHECK(found.true_revenue > once["true_revenue"]);
  CHECK(once["lp_solves"] == 1);
  CHECK(cascade_on(shipped, "--starts 0").exit_code == 1);
}

DATA_TEST_CASE("the refined Snake week earns the best known revenue, on every solver") {
  for (const std::string& solver : solver_names()) {
    CAPTURE(solver);
    const Replay found = checked_run(data_dir() / "snake_week", "--solver " + solver);
    check_accuracy(found);
    CHECK(found.true_revenue >= 0.9999 * 17454373);
  }
}

TEST_CASE("floods and negative prices refine to near the best known revenue" *
          doctest::test_suite("slow_data") * doctest::skip(data_dir().empty())) {
  for (const Week& week : recorded_weeks) {
    CAPTURE(week.inflow_from);
    const auto folder = week_from(week.inflow_from, week.prices, week.prices_from);
    for (const auto& [flags, gap] : {std::pair{"", 1e-2}, {"--starts 8", 1e-3}}) {
      const Replay found = checked_run(folder, flags);
      check_accuracy(found);
      CHECK(found.true_revenue >= (1 - gap) * week.best);
    }
  }
}

TEST_CASE("the Snake week is proven to be within 0.1% of the best, and floods within 0.5%" *
          doctest::test_suite("slow_data") * doctest::skip(data_dir().empty())) {
  const auto check_proof = [](const std::filesystem::path& folder, double best, double gap) {
    const Run run = cascade_on(folder, "--bound --out cascade_out");
    REQUIRE_MESSAGE(run.exit_code == 0, run.output);
    const double earned = replay(folder, "cascade_out").true_revenue;
    CHECK(hr::Interval{best, (1 + gap) * earned}.contains(run["upper_bound"]));
    CHECK(std::abs(run["gap"] - (run["upper_bound"] / earned - 1)) < 2e-6);
    check_mentions(hr::io::read_file("cascade_out/report.html"), "proven bound");
  };
  check_proof(data_dir() / "snake_week", 17454373, 1e-3);
  for (const Week& week : recorded_weeks) {
    CAPTURE(week.inflow_from);
    check_proof(week_from(week.inflow_from, week.prices, week.prices_from), week.best, week.gap);
  }
}

DATA_TEST_CASE("the Snake drought is blamed on Dworshak's minimum outflow and end storage") {
  for (const char* flags : {"--one-shot", ""}) {
    const Run run = cascade_on(data_dir() / "snake_drought", flags);
    CHECK(run.exit_code == 2);
    CHECK(std::count(run.output.begin(), run.output.end(), '\n') < 15);
    check_mentions(run.output, "cannot all hold", "dworshak.min_outflow, steps 0-167",
                   "dworshak.end_storage, step 167");
    CHECK(run.output.find("ice_harbor") == std::string::npos);
  }
}

DATA_TEST_CASE("with goals, only Dworshak ends the drought short") {
  const Run run = cascade_on(data_dir() / "snake_drought", "--goals --out cascade_out");
  REQUIRE_MESSAGE(run.exit_code == 0, run.output);
  check_mentions(run.output, "short by 9738.84 acre-ft", "held back by dworshak.min_outflow");
  const Replay found = replay(data_dir() / "snake_drought", "cascade_out");
  check_accuracy(found);
  CHECK(found.end_shortfall[0] == near(9738.84, 1e-6));
  for (std::size_t i = 1; i < 5; ++i) CHECK(found.end_shortfall[i] < 1e-3);
}

DATA_TEST_CASE("where all goals can be met, they earn what the plain run earns") {
  const Replay found = checked_run(data_dir() / "snake_week", "--goals");
  check_accuracy(found);
  CHECK(found.true_revenue ==
        near(cascade_on(data_dir() / "snake_week", "")["true_revenue"], 1e-4));
}

TEST_CASE("a bad case is named, and leaves earlier output whole") {
  hr::io::write_file("kept/schedule.csv", "earlier");
  const auto refused = [](const std::filesystem::path& folder, int code, const auto&... parts) {
    const Run run = cascade_on(folder, "--out kept");
    CHECK(run.exit_code == code);
    check_mentions(run.output, parts...);
  };
  refused("nowhere", 1, "nowhere/inflow.csv");
  refused(edited_case("inflow.csv", ",300,", ",NaN,"), 1, "inflow.csv:3", "little_goose");
  refused(edited_case("price.csv", "2030-05-06T00", "2030-05-05T00"), 1, "price.csv:3",
          "inflow.csv");
  refused(edited_case("plants.csv", "ice_harbor,,", "ice_harbor,dworshak,"), 1, "loop",
          "ice_harbor -> dworshak");
  refused(edited_case("plants.csv", "ice_harbor,,", "ice_harbor,sea,"), 1, "plants.csv:7", "'sea'");
  refused(edited_case("plants.csv", "1600,1550", "1600,1700"), 1, "dworshak.pool",
          "outside the table");
  refused(edited_case("plants.csv", "0.91", "91"), 1, "dworshak.power.efficiency");
  refused(edited_case("dworshak_tailwater.csv", "6000", "0"), 1, "dworshak_tailwater.csv",
          "repeat");
  refused(edited_case("plants.csv", "1550,1600", "1550,9000"), 2, "infeasible");
  CHECK(cascade_on(shipped, "--solver none").exit_code == 1);
  CHECK(hr::io::read_file("kept/schedule.csv") == "earlier");
}

TEST_CASE("the cascade schedules units, in each of its ways" * doctest::skip(!has_cbc())) {
  const auto folder = morning_with_units("dworshak,3,100,0\n");
  const Replay found = checked_run(folder, "");
  check_accuracy(found);
  CHECK(found.start_cost > 0);
  const Run proven = cascade_on(folder, "--gap 0.01");
  check_mentions(proven.output, "status: optimal");
  CHECK(hr::Interval{1, 1.01}.contains(proven["upper_bound"] / proven["true_profit"]));
  CHECK(checked_run(folder, "--goals").true_revenue == near(found.true_revenue, 1e-3));
  CHECK(checked_run(folder, "--one-shot").true_revenue == near(found.true_revenue, 1e-2));

  const auto refused = [](const std::string& row, const std::string& flags, const char* part) {
    const Run run = cascade_on(morning_with_units(row), flags);
    CHECK(run.exit_code == 1);
    CHECK_MESSAGE(run.output.find(part) != std::string::npos, run.output);
  };
  refused("dworshak,3,100,0\n", "--solver clp", "dworshak.units");
  refused("dworshak,3,100,4\n", "", "dworshak.units");
  refused("dworshak,2.5,100,0\n", "", "whole number");
  refused("hoover,3,100,0\n", "", "no plant is called 'hoover'");
}

TEST_CASE("water reaches the next dam after its travel time") {
  const auto folder = morning_with_units("");
  std::filesystem::remove(folder / "units.csv");
  std::istringstream lines{hr::io::read_file(folder / "plants.csv")};
  std::string plants;
  for (std::string line; std::getline(lines, line);)
    plants += line + (line.starts_with("name")       ? ",travel_time [h]\n"
                      : line.starts_with("dworshak") ? ",2\n"
                                                     : ",\n");
  hr::io::write_file(folder / "plants.csv", plants);
  REQUIRE(cascade_on(folder, "--out cascade_out").exit_code == 0);
  const hr::io::Sheet schedule = hr::io::read_csv("cascade_out/schedule.csv");
  const auto turbine = schedule.numbers({"turbine"});
  const auto spill = schedule.numbers({"spill"});
  const auto storage = schedule.numbers({"storage"});
  const auto local = hr::io::read_csv(folder / "inflow.csv").numbers({"lower_granite"});
  for (std::size_t t = 2; t < local.size(); ++t) {
    const std::size_t own = 5 * t + 1;
    const std::size_t above = 5 * (t - 2);
    const double net = local[t] + turbine[above] + spill[above] - turbine[own] - spill[own];
    CHECK(std::abs(storage[own] - storage[own - 5] - net * 3600 / 43560) < 1e-4);
  }
}

// These are too slow under the sanitizers, which leave this suite out.
TEST_CASE(
    "the recorded weeks with units earn the best known profit, and the Snake's is proven to 0.5%" *
    doctest::test_suite("slow_data") * doctest::skip(!has_cbc() || data_dir().empty())) {
  const auto check_profit = [](const Replay& found, double best) {
    check_accuracy(found);
    CHECK(found.true_revenue - found.start_cost >= 0.9995 * best);
  };
  const std::filesystem::path snake = with_snake_units(data_dir() / "snake_week");
  const Run proven = cascade_on(snake, "--gap 0.005 --seconds 1e6 --out cascade_out");
  check_mentions(proven.output, "status: optimal");
  CHECK(hr::Interval{17577673, 1.005 * 17577673}.contains(proven["upper_bound"]));
  check_profit(replay(snake, "cascade_out"), 17577673);
  for (const Week& week : recorded_weeks) {
    CAPTURE(week.inflow_from);
    check_profit(
        checked_run(with_snake_units(week_from(week.inflow_from, week.prices, week.prices_from)),
                    ""),
        week.best_with_units);
  }
}
