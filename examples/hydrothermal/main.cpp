// Plans a hydrothermal system month by month under uncertain inflow, by SDDP.
//
// system.hpp reads the folder and writes a stage. Started by mpirun, the ranks share the work.
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>

#include <headrace/inflow.hpp>
#ifdef HEADRACE_HAS_MPI
#include <headrace/solvers/mpi.hpp>
#endif

#include "../common/program.hpp"
#include "system.hpp"

namespace {

struct Arguments {
  std::string folder = HEADRACE_EXAMPLE_DIR "/case";
  int stages = 12;
  std::string inflow = "history";
  std::string method = "truncation_with_penalty";
  int openings = 20;
  int threads = 0;
  hr::sddp::Training training;
  int scenarios = 2000;
  std::string policy;
};

/// Where the work runs, and whether this process is the one that prints.
struct Workers {
  hr::AnyExecutor executor;
  bool speaks = true;
};

Workers workers_for(int threads) {
#ifdef HEADRACE_HAS_MPI
  if (std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr || std::getenv("PMI_SIZE") != nullptr) {
    const hr::Mpi ranks{hr::Threads{std::max(threads, 1)}};
    return {ranks, ranks.rank() == 0};
  }
#endif
  return {hr::Threads{threads}};
}

void print(const hydrothermal::System& system, const hr::sddp::Planner& planner,
           const hr::sddp::TrainingResult& trained, const hr::sddp::PolicySimulation& run) {
  for (const std::string& warning : trained.warnings) fmt::print(stderr, "warning: {}\n", warning);
  fmt::print("lower_bound: {:.12g}\ncertified: {}\n", trained.bound,
             trained.certified ? "yes" : "no");
  fmt::print("policy_cost: {:.12g}\npolicy_cost_margin: {:.6g}\n", run.mean, run.margin);
  fmt::print("iterations: {}\nstop: {}\n", trained.iterations, to_string(trained.stop));
  const std::vector<double> values = planner.water_values(0, planner.initial_state());
  for (std::size_t i = 0; i < system.regions.size(); ++i) {
    fmt::print("{0}.water_value: {1:.6g}\n{0}.inflow_bias: {2:.6g} MW\n", system.regions[i].name,
               values[i], run.inflows[i].bias);
  }
}

int plan(Arguments arguments, const example::Program& program) {
  const Workers workers = workers_for(arguments.threads);
  const hr::inflow::NonNegativity method = hr::inflow::method_named(arguments.method);
  const hydrothermal::System system =
      hydrothermal::read_system({arguments.folder, program.reading()});
  const hr::inflow::OpeningTree tree =
      arguments.inflow == "par"
          ? hr::inflow::fit_par(system.history).opening_tree({arguments.stages}, arguments.openings)
          : hr::inflow::historical_openings(system.history, arguments.stages);
  hr::sddp::Planner planner{
      hydrothermal::with_first_inflow(tree, system),
      [&](hr::sddp::Stage& stage) { hydrothermal::write_stage(stage, system, method); },
      [&] { return program.session(); },
      {.discount = hydrothermal::discount, .executor = workers.executor}};
  if (std::filesystem::exists(arguments.policy)) planner.load(arguments.policy);

  arguments.training.progress = [&](const hr::sddp::Progress& state) {
    if (workers.speaks)
      example::progress(fmt::format("Iteration {}: bound {:.8g}, {:.0f} s", state.iteration,
                                    state.bound, state.seconds));
    return true;
  };
  const hr::sddp::TrainingResult trained = planner.train(arguments.training);
  const hr::sddp::PolicySimulation run = planner.simulate({arguments.scenarios});
  if (!workers.speaks) return example::solved;
  example::progress("");
  print(system, planner, trained, run);
  if (!arguments.policy.empty()) planner.save(arguments.policy);
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  Arguments arguments;
  arguments.training.max_iterations = 100;
  example::Program program{"hydrothermal", "Plans a hydrothermal system under uncertain inflow."};
  program.option("DIR", arguments.folder, "A system's folder. By default, a small synthetic one");
  program.option("--stages", arguments.stages, "Months, from January. By default 12");
  program.choice("--inflow", arguments.inflow, {"history", "par"},
                 "Draw recorded years, or from a fitted PAR(p) model");
  program.option("--non-negativity", arguments.method,
                 "none, penalty, penalty_without_floor, truncation, truncation_with_penalty (the "
                 "default) or noise_adjustment");
  program.option("--openings", arguments.openings,
                 "For each stage of a PAR(p) model. By default 20");
  program.option("--threads", arguments.threads, "By default all, or one for each rank");
  program.option("--iterations", arguments.training.max_iterations,
                 "The most to run. By default 100");
  program.option("--seconds", arguments.training.seconds, "The longest to train");
  program.option("--scenarios", arguments.scenarios, "For the policy's cost. By default 2000");
  program.option("--policy", arguments.policy,
                 "A file to resume from, if it is there, and to save to");
  program.offer_solvers();
  program.offer_reading();
  return program.run(argc, argv, [&] { return plan(arguments, program); });
}
