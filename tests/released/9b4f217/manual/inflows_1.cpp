#include <headrace/headrace.hpp>
#include <headrace/inflow.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;
namespace inflow = hr::inflow;

int main() {
  // A wet and a dry season, each as {mean, psi, sigma}. A long record of it is fitted again.
  const inflow::Par truth{{{"creek", {{40, {0.5}, 12}, {6, {0.2}, 8}}}}};
  const inflow::History record{{"creek"}, {truth.scenario({.stages = 4000})[0].raw}, 2};
  const inflow::Par par = inflow::fit_par(record, {.max_order = 2});
  const inflow::Season& dry = par.sites()[0].seasons[1];
  fmt::print("dry season: mean {:.0f}, psi {:.1f}, sigma {:.0f}\n", dry.mean, dry.psi[0], dry.sigma);

  hr::Model model{hr::Timeline{20, std::chrono::hours{4380}}};
  const inflow::Intake creek{model, "creek", par.scenario({.stages = 20, .seed = 1})[0], {inflow::Truncation{}}};
  model.minimize(creek.cost);
  const inflow::InflowReport report = creek.report(model.solve(hr::Clp{}));
  fmt::print("clamped in {:.0f}% of the stages, for a bias of {:.2f}\n", 100 * report.clamped, report.bias);
}
