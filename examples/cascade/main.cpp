// Schedules a cascade of dams for the most revenue.
//
// case.hpp reads the folder, plan.hpp writes the model, and output.hpp reports the answer.
#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>

#include "../common/program.hpp"
#include "output.hpp"

namespace {

struct Arguments {
  std::string folder = HEADRACE_EXAMPLE_DIR "/case";
  std::string out;

  int starts = 1;
  bool one_shot = false;
  bool goals = false;
  bool explain = false;
  bool bound = false;
  double gap = hr::infinity;
  std::optional<double> seconds;
  double step = 0;

  [[nodiscard]] bool proves() const { return bound || gap != hr::infinity || seconds.has_value(); }
};

bool show_progress(const hr::RefineProgress& state) {
  example::progress(fmt::format("Start {}, LP {}: true revenue {:.0f}, worst error {:.2g}%",
                                state.start + 1, state.iteration + 1, state.true_objective,
                                100 * state.error));
  return true;
}

bool show_gap(const hr::BoundProgress& state) {
  example::progress(fmt::format("Proving: between {:.0f} and {:.0f}, a gap of {:.3f}%",
                                state.objective, state.bound, 100 * state.gap));
  return true;
}

hr::PolicyResult solve(const Arguments& arguments, const cascade::Plan& plan,
                       hr::lp::Session& session) {
  std::optional<hr::Refine> refine;
  std::optional<hr::Bound> bound;
  const std::optional<double> gap =
      arguments.gap != hr::infinity ? std::optional{arguments.gap} : std::nullopt;
  if (arguments.proves())
    bound = {.gap = gap,
             .seconds = arguments.seconds.value_or(hr::Bound{}.seconds),
             .progress = show_gap};
  if (!arguments.one_shot)
    refine = {.starts = arguments.starts, .progress = show_progress, .bound = bound};
  const auto explaining = [](const std::string& priority, int solves) {
    example::progress(fmt::format("Finding what held back '{}': solve {}", priority, solves + 1));
    return true;
  };
  if (arguments.goals)
    return plan.policy.solve(plan.model, session,
                             {.refine = refine, .explain_progress = explaining});
  const hr::Solution solution =
      refine ? plan.model.solve(session, *refine) : plan.model.solve(session);
  return {solution, solution.status(), solution.message(), {}, solution.lp_solves()};
}

std::string first_with_units(const cascade::Case& input) {
  return std::find_if(input.dams.begin(), input.dams.end(),
                      [](const cascade::Dam& dam) { return dam.units.has_value(); })
      ->name;
}

int schedule(const Arguments& arguments, const example::Program& program) {
  example::progress("Reading the case");
  const cascade::Case input =
      cascade::read_case({arguments.folder, program.reading()},
                         {[&](const std::string& name) {
                            return program.reading({name, name == "price" ? name : "inflow"});
                          },
                          program.fill(), arguments.step});
  program.check_series_names();
  example::progress("");
  for (const std::string& warning : input.warnings) fmt::print(stderr, "warning: {}\n", warning);
  const cascade::Plan plan = cascade::make_plan(input, arguments.goals);
  // Refinement sets its own gaps. One mixed-integer program of a week would never close the
  // solver's.
  constexpr double one_shot_gap = 1e-3;
  const double gap = arguments.one_shot ? one_shot_gap : hr::Limits{}.gap;
  hr::lp::Session session = input.has_units()
                                ? program.integer_session(gap, first_with_units(input) + ".units")
                                : program.session();

  example::progress("Solving");
  const hr::PolicyResult result = solve(arguments, plan, session);
  const hr::Solution& solution = result.solution;
  example::progress("");

  if (arguments.explain) fmt::print("{}", plan.model.explain(hr::Detail::brief));
  fmt::print("status: {}\n", to_string(result.status));
  if (!solution.has_values()) {
    example::progress("Looking for the cause");
    const hr::Diagnosis diagnosis = plan.model.diagnose(session);
    example::progress("");
    fmt::print("{}", diagnosis.cause == hr::Cause::none ? result.message + "\n" : diagnosis.text());
    return example::infeasible;
  }
  if (!result.complete()) fmt::print(stderr, "{}\n", result.message);
  if (!arguments.out.empty()) {
    const std::filesystem::path out = arguments.out;
    const std::string page = cascade::report_html(input, plan, result);
    hr::io::write_file(out / "report.html", page);
    hr::io::write_file(out / "model.mps", plan.model.linearize().to_mps());
    hr::io::write_file(out / "schedule.csv", cascade::schedule_csv(input, plan, solution));
    if (input.has_units())
      hr::io::write_file(out / "unit_schedule.csv",
                         cascade::unit_schedule_csv(input, plan, solution));
  }
  cascade::print_summary(input, plan, solution, result.lp_solves);
  if (arguments.proves())
    fmt::print("upper_bound: {:.12g}{}\ngap: {:.6f}\n", solution.bound(),
               input.currency.empty() ? "" : " " + input.currency, solution.gap());
  if (arguments.goals) fmt::print("\n{}", result.text());
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  Arguments arguments;
  example::Program program{"cascade", "Schedules a cascade of dams for the most revenue."};
  program.option("DIR", arguments.folder,
                 "A case folder. By default, a synthetic week on the Snake River");
  program.flag("--one-shot", arguments.one_shot,
               "Linearize once, at fixed head, and do not refine");
  program.option("--starts", arguments.starts,
                 "Refine from this many starting points, and keep the best");
  program.exclude("--starts", "--one-shot");
  program.flag("--goals", arguments.goals,
               "Treat the rules as ranked goals, and meet them as far as can be");
  program.flag("--bound", arguments.bound, "Prove how much better any schedule could be");
  program.option("--gap", arguments.gap,
                 "The same, and work on until that is this share or less, such as 0.001");
  program.option("--seconds", arguments.seconds, "Prove it in at most this time");
  for (const char* proving : {"--bound", "--gap", "--seconds"}) {
    program.exclude(proving, "--one-shot");
    program.exclude(proving, "--goals");
  }
  program.option("--out", arguments.out,
                 "A folder for schedule.csv, model.mps, report.html and any unit_schedule.csv");
  program.flag("--explain", arguments.explain, "Say how each table is first linearized");
  program.option("--step", arguments.step,
                 "The hours of a step. By default, as the series have them");
  program.offer_filling();
  program.offer_solvers();
  program.offer_reading();
  return program.run(argc, argv, [&] { return schedule(arguments, program); });
}
