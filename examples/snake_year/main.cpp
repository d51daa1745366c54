// From a year's policy to this week's schedule.
//
// It trains 52 weekly stages, replays the record on the true tables, and then schedules one week of
// hours on the policy's cuts. series.hpp reads the series, and year.hpp writes the stages.
#include <cmath>
#include <filesystem>
#include <string>
#include <vector>

#include "../cascade/plan.hpp"
#include "../common/program.hpp"
#include "figures.hpp"

namespace {

using snake_year::weeks;

struct Arguments {
  std::string folder = HEADRACE_EXAMPLE_DIR "/../cascade/case";
  std::string inflows = HEADRACE_EXAMPLE_DIR "/series/inflow.csv";
  std::string prices = HEADRACE_EXAMPLE_DIR "/series/price.csv";
  hr::sddp::Training training{.max_iterations = 30};
  int scenarios = 200;
  int week = 0;
  int threads = 0;
  bool fixed_head = false;
  std::string out;
};

/// The week of the year, from 1, whose end is nearest to that of a case.
int week_of(const cascade::Case& input) {
  double days = snake_year::day_of_year(std::chrono::floor<std::chrono::days>(input.start));
  for (const int t : input.timeline.steps()) days += input.timeline.hours(t) / 24;
  return std::clamp(static_cast<int>(std::lround(days / 7)), 1, weeks);
}

/// Prints how the policy does on the record, and adds that to the page.
void judge(const snake_year::Year& year, const hr::sddp::Planner& planner,
           const example::Program& program, hr::report::FigurePage& page) {
  const std::vector<hr::sddp::Scenario> record = hr::sddp::recorded_scenarios(year.inflows, weeks);
  example::progress("Replaying the record");
  const hr::sddp::PolicySimulation linear = planner.simulate({.given = record, .replay = true});
  const hr::sddp::PolicySimulation refined =
      planner.simulate({.given = record, .refine = hr::Refine{}});
  example::progress("Planning each year with foresight");
  double foresight = 0;
  for (const hr::sddp::Scenario& scenario : record)
    foresight += snake_year::with_foresight(year, scenario, program.session()) /
                 static_cast<double>(record.size());
  example::progress("");
  fmt::print("recorded_years: {}\nclaimed: {:.0f}\nreplayed: {:.0f}\nreplayed_broken_limits: {}\n",
             record.size(), linear.mean, linear.true_mean, linear.broken_limits.size());
  fmt::print("refined: {:.0f}\nrefined_broken_limits: {}\nrefined_unsettled: {}\n",
             refined.true_mean, refined.broken_limits.size(), refined.unsettled);
  fmt::print("perfect_foresight: {:.0f}\nshare_of_foresight: {:.5f}\n", foresight,
             refined.true_mean / foresight);
  page.add_fact("claimed on the record", fmt::format("{:.1f}M", linear.mean / 1e6));
  page.add_fact("earned, with each week refined", fmt::format("{:.1f}M", refined.true_mean / 1e6));
  page.add_fact("with perfect foresight", fmt::format("{:.1f}M", foresight / 1e6));
}

int plan(Arguments arguments, const example::Program& program) {
  if (arguments.week > weeks)
    throw hr::Error{fmt::format("--week is {}. Give one from 1 to {}.", arguments.week, weeks)};
  const auto reading = [&](const std::string& name) {
    return program.reading({name, name == "price" ? name : "inflow"});
  };
  const cascade::Case input =
      cascade::read_case({arguments.folder, program.reading()}, {reading, program.fill()});
  snake_year::Year year{
      input.dams, snake_year::read_prices(hr::io::read_csv(arguments.prices, reading("price"))),
      snake_year::read_inflows(hr::io::read_csv(arguments.inflows, reading("inflow")), input.dams)};
  program.check_series_names();
  for (const std::string& warning : input.warnings) fmt::print(stderr, "warning: {}\n", warning);
  for (cascade::Dam& dam : year.dams) dam.units.reset();  // a week's mean has no starts

  hr::sddp::Planner planner{
      hr::inflow::historical_openings(year.inflows, weeks),
      [&](hr::sddp::Stage& stage) { snake_year::write_stage(stage, year, !arguments.fixed_head); },
      [&] { return program.session(); },
      {.executor = hr::Threads{arguments.threads}}};
  arguments.training.progress = [](const hr::sddp::Progress& state) {
    example::progress(fmt::format("Iteration {}: bound {:.8g}, {:.0f} s", state.iteration,
                                  state.bound, state.seconds));
    return true;
  };
  const hr::sddp::TrainingResult trained = planner.train(arguments.training);
  example::progress("");
  for (const std::string& warning : trained.warnings) fmt::print(stderr, "warning: {}\n", warning);
  fmt::print("bound: {:.0f}\niterations: {}\nstop: {}\n", trained.bound, trained.iterations,
             to_string(trained.stop));
  hr::report::FigurePage page{"A year's policy"};
  page.add_fact("bound", fmt::format("{:.1f}M", trained.bound / 1e6));
  judge(year, planner, program, page);

  // The cuts take the place of the rule that each pool ends where it began.
  const int week = arguments.week > 0 ? arguments.week : week_of(input);
  cascade::Plan hours = cascade::make_plan(input, false, week == weeks);
  const hr::DynamicSum end_value = planner.future(week - 1).add_to(hours.model);
  hr::lp::Session session =
      input.has_units() ? program.integer_session(1e-4, "units.csv") : program.session();
  example::progress("Scheduling the week");
  const hr::Solution schedule = hours.model.solve(session, hr::Refine{});
  example::progress("");
  fmt::print("week: {}\nweek_status: {}\n", week, to_string(schedule.status()));
  if (!schedule.has_values()) {
    fmt::print(stderr, "{}", hours.model.diagnose(session).text());
    return example::infeasible;
  }
  fmt::print("week_revenue: {:.0f}\nweek_end_value: {:.0f}\n", schedule.true_value(hours.profit),
             schedule.true_value(end_value));
  for (const hr::hydro::Reservoir& reservoir : hours.reservoirs)
    fmt::print("{}.end_pool: {:.2f} ft\n", reservoir.name,
               schedule.true_values(reservoir.pool).back());
  if (arguments.out.empty()) return example::solved;

  snake_year::add_figures(page, year, planner, planner.simulate({arguments.scenarios}),
                          input.currency);
  hr::report::Page week_page{
      fmt::format("Week {}", week), hours.model, schedule, {input.times, input.currency}};
  for (std::size_t i = 0; i < input.dams.size(); ++i) {
    week_page.add(hours.reservoirs[i]);
    week_page.add(hours.plants[i], input.price);
  }
  const std::filesystem::path out = arguments.out;
  planner.save(out / "year.policy");
  page.save(out / "report.html");
  week_page.save(out / "week.html");
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  Arguments arguments;
  example::Program program{
      "snake_year",
      "Trains a year's policy, replays the record, and schedules a week on its cuts."};
  program.option("DIR", arguments.folder,
                 "The dams and the week, as for cascade. By default, its synthetic case");
  program.option("--inflows", arguments.inflows,
                 "A record of each dam's inflow. By default, a synthetic one");
  program.option("--prices", arguments.prices, "A year of prices. By default, a synthetic one");
  program.option("--iterations", arguments.training.max_iterations,
                 "The most to run. By default 30");
  program.option("--seconds", arguments.training.seconds, "The longest to train");
  program.option("--week", arguments.week,
                 "The week of the year that DIR ends, from 1. By default, by its dates");
  program.flag("--fixed-head", arguments.fixed_head, "Train at a fixed head, and not under planes");
  program.option("--scenarios", arguments.scenarios, "For the fans of the report. By default 200");
  program.option("--threads", arguments.threads, "By default all");
  program.option("--out", arguments.out, "A folder for year.policy, report.html and week.html");
  program.offer_filling();
  program.offer_solvers();
  program.offer_reading();
  return program.run(argc, argv, [&] { return plan(arguments, program); });
}
