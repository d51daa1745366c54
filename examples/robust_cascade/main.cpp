// Schedules a cascade for all inflows at once, and compares that with a safety factor.
//
// It prints Table 4 of McIntire, Vasylkivska, Hoyle and Gibson (2014) for the case at hand.
#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#ifdef HEADRACE_HAS_IPOPT
#include <headrace/solvers/ipopt.hpp>
#endif

#include "../common/program.hpp"
#include "case.hpp"

namespace robust = hr::robust;

namespace {

struct Arguments {
  std::string folder = HEADRACE_EXAMPLE_DIR "/case";
  std::string out;
  std::string optimizer = "lp";
  bool logarithmic = false;
  int samples = 1'000'000;
};

/// The robust schedule, or with a `baseline` that of the safety factor.
template <std::same_as<robust::SafetyFactor>... Baseline>
robust::Result solve(const robust::Problem& problem, [[maybe_unused]] const Arguments& arguments,
                     const example::Program& program, Baseline... baseline) {
#ifdef HEADRACE_HAS_IPOPT
  if (arguments.optimizer == "ipopt") return problem.solve(hr::Ipopt{}, baseline...);
#endif
  return problem.solve(robust::SuccessiveLp{program.session()}, baseline...);
}

std::string schedule_csv(const robust::PoolRouting& river, const robust::Result& result) {
  hr::io::CsvWriter csv;
  csv.add_row("hour", "dam", "turbine [kcfs]", "spill [kcfs]");
  for (int t = 0; t < std::ssize(river.price); ++t) {
    for (int k = 0; k < std::ssize(river.dams); ++k) {
      csv.add_row(t + 1, river.dams[k].name, result.controls[river.turbine(t, k)],
                  result.controls[river.turbine(t, k) + 1]);
    }
  }
  return csv.text();
}

void print_table(const robust::Reliability& safety, const robust::Reliability& chance) {
  const auto cell = [](const robust::Reliability& of, std::size_t row) {
    return row < of.single.size() && of.single[row].chance.estimate >= 1e-4
               ? fmt::format("{:.4f}", of.single[row].chance.estimate)
               : "";
  };
  fmt::print(
      "\nChances of failure: the single ones of 0.0001 or more, at most 15 of them, and the joint "
      "one\n{:<12}{:>15}{:>10}\n",
      "", "Safety factor", "Robust");
  for (std::size_t row = 0; row < 15 && !(cell(safety, row) + cell(chance, row)).empty(); ++row) {
    fmt::print("{:<12}{:>15}{:>10}\n", row == 0 ? "Individual" : "", cell(safety, row),
               cell(chance, row));
  }
  fmt::print("{:<12}{:>15.4f}{:>10.4f}\n", "Joint", safety.joint.estimate, chance.joint.estimate);
}

void print_keys(const std::string& name, const robust::Result& result,
                const robust::Reliability& truth) {
  if (result.status != hr::Status::optimal)
    fmt::print(stderr, "warning: the {} solve ended at its {}.\n", name, to_string(result.status));
  fmt::print("{}_revenue: {:.12g}\n", name, result.mean);
  fmt::print("{}_single_failure: {:.6f}\n", name,
             truth.single.empty() ? 0 : truth.single[0].chance.estimate);
  fmt::print("{0}_joint_failure: {1:.6f}\n{0}_joint_margin: {2:.6f}\n", name, truth.joint.estimate,
             truth.joint.interval.width() / 2);
}

int compare(const Arguments& arguments, const example::Program& program) {
  const hr::io::Folder folder{arguments.folder, program.reading()};
  const robust::PoolRouting river = robust_cascade::read_river(folder);
  const robust::Problem problem = robust_cascade::make_problem(
      river, robust_cascade::read_traces(folder), arguments.logarithmic);
  example::progress("Solving with chance constraints");
  const robust::Result chance = solve(problem, arguments, program);
  example::progress("Solving with a safety factor");
  const robust::Result safety = solve(problem, arguments, program, robust::SafetyFactor{0.05});
  example::progress("Sampling");
  const robust::Reliability chance_truth = problem.check(chance.controls, {arguments.samples});
  const robust::Reliability safety_truth = problem.check(safety.controls, {arguments.samples});
  example::progress("");

  if (!arguments.out.empty()) {
    hr::io::write_file(std::filesystem::path{arguments.out} / "robust.csv",
                       schedule_csv(river, chance));
    hr::io::write_file(std::filesystem::path{arguments.out} / "safety.csv",
                       schedule_csv(river, safety));
  }
  print_keys("robust", chance, chance_truth);
  print_keys("safety", safety, safety_truth);
  print_table(safety_truth, chance_truth);
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  Arguments arguments;
  example::Program program{
      "robust_cascade", "Compares a robust schedule for a cascade with one from a safety factor."};
  program.option("DIR", arguments.folder,
                 "A case folder. By default, four Columbia dams with synthetic inflows");
  program.option("--out", arguments.out, "A folder for robust.csv and safety.csv");
  std::vector<std::string> optimizers{"lp"};
#ifdef HEADRACE_HAS_IPOPT
  optimizers.emplace_back("ipopt");
#endif
  program.choice("--optimizer", arguments.optimizer, optimizers,
                 "Successive LPs, or Ipopt if this build has it");
  program.flag("--log-normal", arguments.logarithmic, "Expand the logarithm of the inflow");
  program.option("--samples", arguments.samples,
                 "For the chances of failure. By default a million");
  program.offer_solvers();
  program.offer_reading();
  return program.run(argc, argv, [&] { return compare(arguments, program); });
}
