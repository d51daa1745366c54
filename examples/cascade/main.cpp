// Schedules a cascade of dams for the most revenue.
//
// case.hpp reads the folder, plan.hpp writes the model, and output.hpp reports the answer.
#include <filesystem>
#include <string>

#include "../common/program.hpp"
#include "output.hpp"

namespace {

struct Arguments {
  std::string folder = HEADRACE_CASCADE_CASE;
  std::string out;
  std::string solver;
  bool one_shot = false;
  bool explain = false;
};

int schedule(const Arguments& arguments) {
  example::progress("Reading the case");
  const cascade::Case input = cascade::read_case(arguments.folder);
  const cascade::Plan plan = cascade::make_plan(input);

  example::progress("Solving");
  const hr::Solution solution =
      example::with_solver(arguments.solver, [&](auto solver) { return plan.model.solve(solver); });
  example::progress("");

  if (arguments.explain) fmt::print("{}", plan.model.explain(hr::Detail::brief));
  fmt::print("status: {}\n", to_string(solution.status()));
  if (!solution.has_values()) {
    fmt::print(stderr, "No schedule keeps all the limits. {}\n", solution.message());
    return example::infeasible;
  }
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
  CLI::App app{"Schedules a cascade of dams for the most revenue.", "cascade"};
  app.add_option("DIR", arguments.folder,
                 "A case folder. By default, a synthetic week on the Snake River");
  app.add_flag("--one-shot", arguments.one_shot, "Linearize once, at fixed head");
  app.add_option("--out", arguments.out, "A folder for schedule.csv and model.mps");
  app.add_flag("--explain", arguments.explain, "Say how each table is first linearized");
  example::add_solver_option(app, arguments.solver);
  app.footer("Exits with 0 if solved, 1 on bad input, 2 if infeasible and 3 if the solver fails.");
  return example::run(app, argc, argv, [&] { return schedule(arguments); });
}
