#include <headrace/headrace.hpp>
#include <headrace/solvers/cbc.hpp>
namespace hr = headrace;

int main() {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  auto release = model.variable("release", {.lower = 0, .upper = 30});
  auto power = model.slot("power", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}}, release);
  model.require(release[0] + release[1] == 40);
  model.maximize(50 * power[0] - 5 * power[1]);

  fmt::print("{}", model.linearize(hr::Exact{}).explain());
  const hr::Solution solution = model.solve(hr::Cbc{.limits = {.seconds = 10}}, hr::Exact{});
  fmt::print("earns {:g}, and nothing earns more than {:g}\n", solution.true_objective(), solution.bound());
}
