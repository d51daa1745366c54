#include <headrace/headrace.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;

int main() {
  const std::vector price{30.0, 50.0, 40.0};

  hr::Model model{hr::Timeline{3, std::chrono::hours{1}}};
  auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 60});
  auto release = model.variable("release", {.lower = 0, .upper = 30});
  auto pool = model.slot("pool", hr::Curve<hr::Concave>{{0, 20, 100}, {200, 210, 235}}, storage);
  auto power = model.slot("power", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}}, release);

  for (int t : model.steps()) {
    model.require(storage[t] == storage[t - 1] + 5.0 - release[t]);
    model.require(pool[t] >= 210.0);  // one term: becomes the bound storage >= 20
  }
  model.maximize(hr::sum(model.steps(), [&](int t) { return price[t] * power[t]; }));  // piecewise

  const auto solution = model.solve(hr::Clp{});
  fmt::print("{:g} {:g} {:g} {:g}\n", solution.objective(), solution.value(release[1]),
             solution.value(power[1]), solution.true_value(pool[2]));
}
