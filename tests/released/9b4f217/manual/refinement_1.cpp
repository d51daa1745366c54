#include <headrace/headrace.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;

int main() {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  auto storage = model.variable("storage", {.lower = 0, .initial = 140, .state = true});
  auto flow = model.variable("flow", {.lower = 0, .upper = 120});
  auto head = model.slot("head", hr::Curve<hr::Linear>{{0, 200}, {100, 0}}, flow);
  const hr::Surface<hr::Linear> product{{0, {0, 120}, {0, 0}}, {100, {0, 120}, {0, 120}}};
  auto power = model.slot("power", product, flow, head);
  for (int t : model.steps()) {
    model.require(storage[t] == storage[t - 1] - flow[t]);
    model.require(power[t] <= 49, "capacity");
  }
  model.maximize(100 * power[0] + 200 * power[1]);

  const hr::Solution once = model.solve(hr::Clp{});
  const hr::Solution refined = model.solve(hr::Clp{}, hr::Refine{.tolerance = 1e-6});
  fmt::print("once: claimed {:.0f}, earned {:.0f}\n", once.objective(), once.true_objective());
  fmt::print("refined: claimed {:.0f}, earned {:.0f}\n", refined.objective(), refined.true_objective());

  const hr::Simulation run = model.simulate(hr::Schedule{}.set(flow, {50, 100}));
  fmt::print("by hand: earned {:.0f}\n", run.objective());
  for (const hr::BrokenLimit& limit : run.broken_limits()) fmt::print("  {}\n", limit.text);
}
