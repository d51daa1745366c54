#include <headrace/headrace.hpp>
#include <headrace/policy.hpp>
#include <headrace/solvers/clp.hpp>
namespace hr = headrace;

int main() {
  hr::Model model{hr::Timeline{4, std::chrono::hours{24}}};
  auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 40, .unit = "hm3"});
  auto river = model.variable("river", {.lower = 0, .unit = "hm3"});
  auto farms = model.variable("farms", {.lower = 0, .unit = "hm3"});
  for (int t : model.steps()) model.require(storage[t] == storage[t - 1] + 3.0 - river[t] - farms[t], "balance");

  hr::Policy policy;
  hr::Priority& fish = policy.priority("fish");
  policy.priority("reserve").add(storage[3] >= 20);
  hr::Priority& irrigation = policy.priority("irrigation");
  for (int t : model.steps()) {
    fish.add(river[t] >= 5);
    irrigation.add(farms[t] >= 4);
  }
  policy.maximize("water left", storage[3]);

  const hr::PolicyResult result = policy.solve(model, hr::Clp{});
  fmt::print("{}farms get {:g} a day\n", result.text(), result.solution.value(farms[0]));
}
