#include <headrace/headrace.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;
using namespace std::chrono_literals;

int main() {
  const std::vector price{30.0, -5.0, 60.0, 45.0};
  hr::Model model{hr::Timeline{6h, 6h, 6h, 24h}};

  // Volumes are in hm3, flows in m3/s and power in MW.
  auto inflow = model.input("inflow", {40, 40, 55, 30});
  auto storage = model.variable("storage", {.lower = 0, .upper = 20, .initial = 8});
  auto release = model.variable("release", {.lower = 0, .upper = 90});
  auto pool = model.slot("pool", hr::Curve<hr::Concave>{{0, 5, 20}, {100, 110, 125}}, storage);
  auto power = model.slot("power", hr::Curve<hr::Concave>{{0, 50, 90}, {0, 45, 73}}, release,
                          {.unit = "MW"});

  for (int t : model.steps()) {
    const double volume = model.timeline().seconds(t) / 1e6;
    model.require(storage[t] == storage[t - 1] + volume * (inflow[t] - release[t]), "balance");
  }
  model.require(release[1] >= 20, "fish");
  auto refill = model.require(pool[3] >= 113);
  model.maximize(hr::sum(model.steps(), [&](int t) {
    return price[t] * model.timeline().hours(t) * power[t];
  }));

  fmt::print("{}\n", model.explain());

  const hr::Solution solution = model.solve(hr::Clp{});
  if (solution.status() != hr::Status::optimal) return 1;
  for (int t : model.steps()) {
    fmt::print("step {}: release {:4.1f}, power {:4.1f} (truly {:4.1f})\n", t,
               solution.value(release[t]), solution.value(power[t]), solution.true_value(power[t]));
  }
  fmt::print("claimed {:.0f}, earned {:.0f}\n", solution.objective(), solution.true_objective());
  fmt::print("one more metre at the end costs {:.0f}\n", -solution.dual(refill));
}
