// Schedules a cascade of dams for the most revenue.
//
// case.hpp reads the folder, plan.hpp writes the model, and output.hpp reports the answer.
#include <filesystem>
#include <string>

#include "../common/program.hpp"
#include "output.hpp"

namespace {

struct Arguments {
  std::string folder = HEADRACE_EXAMPLE_DIR "/case";
  std::string out;

  int starts = 1;
  bool one_shot = false;
  bool explain = false;
};

bool show_progress(const hr::RefineProgress& state) {
  example::progress(fmt::format("Start {}, LP {}: true revenue {:.0f}, worst error {:.2g}%",
                                state.start + 1, state.iteration + 1, state.true_objective,
                                100 * state.error));
  return true;
}

int schedule(const Arguments& arguments, hr::lp::Session session) {
  example::progress("Reading the case");
  const cascade::Case input = cascade::read_case(arguments.folder);
  const cascade::Plan plan = cascade::make_plan(input);

  example::progress("Solving");

  const hr::Solution solution =
      arguments.one_shot ? plan.model.solve(session)
                         : plan.model.solve(session, hr::Refine{.starts = arguments.starts,
                                                                .progress = show_progress});
  example::progress("");

  if (arguments.explain) fmt::print("{}", plan.model.explain(hr::Detail::brief));
  fmt::print("status: {}\n", to_string(solution.status()));
  if (!solution.has_values()) {
    fmt::print(stderr, "No schedule keeps all the limits. {}\n", solution.message());
    return example::infeasible;
  }
  if (solution.status() != hr::Status::optimal) fmt::print(stderr, "{}\n", solution.message());
  if (!arguments.out.empty()) {
    const std::filesystem::path out = arguments.out;
    hr::io::write_file(out / "model.mps", plan.model.linearize().to_mps());
    hr::io::write_file(out / "schedule.csv", cascade::schedule_csv(input, plan, solution));
  }
  cascade::print_summary(input, plan, solution);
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
  program.option("--out", arguments.out, "A folder for schedule.csv and model.mps");
  program.flag("--explain", arguments.explain, "Say how each table is first linearized");
  program.offer_solvers();
  return program.run(argc, argv, [&] { return schedule(arguments, program.session()); });
}
