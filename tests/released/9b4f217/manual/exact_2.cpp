#include <headrace/headrace.hpp>
#include <headrace/solvers/cbc.hpp>
namespace hr = headrace;

int main() {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  auto flow = model.variable("flow");
  auto power = model.variable("power");
  const std::vector top{74.0, 70.0};  // an end may change with the step
  const hr::Pieces unit{model, {.name = "unit",
                                .linked = {{flow, {{20, 40}, {60, 90}}}, {power, {{14, 33}, {52, top}}}},
                                .zero_point = true}};
  model.require(flow[0] + flow[1] <= 55);
  model.maximize(40 * power[0] + 10 * power[1]);

  const hr::Solution solution = model.solve(hr::Cbc{});
  for (int t : model.steps()) fmt::print("flow {:.0f}, on {:g}\n", std::abs(solution.value(flow[t])), solution.value(unit.on[t]));
}
