#include <headrace/headrace.hpp>
#include <headrace/solvers/clp.hpp>
#include <headrace/testing.hpp>
namespace hr = headrace;
using hr::testing::accuracy;

int main() {
  const auto root = [](double flow) { return 10 * std::sqrt(flow); };
  const auto table = hr::tabulate<hr::Concave>(root, {1, 100}, 1e-4);
  const auto coarse = hr::fewest_points(table, 0.5, {hr::Placement::under});
  fmt::print("{} points, RMS error {:.2f}\n", coarse.x().size(), accuracy(table, coarse).rms);

  // In doctest, Catch2 or GoogleTest, each of these goes straight into CHECK or EXPECT_TRUE.
  const hr::testing::Verdict verdicts[] = {
      accuracy(table, coarse).always_under(),
      accuracy(table, hr::secant(table, {1, 100})).within(5),
      hr::testing::has_shape<hr::Concave>(coarse),
      hr::testing::convergence([&](int n) {
        return accuracy(table, hr::least_error(table, n + 1)).max_error();
      }, {2, 4, 8}).at_least(1.8)};
  for (const auto& verdict : verdicts) fmt::print("{}  {}\n", verdict ? "pass" : "FAIL", verdict.text);

  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  auto flow = model.variable("flow", {.lower = 1, .upper = 100});
  auto power = model.slot("power", table, flow, {.points = {.piecewise = coarse.x()}, .unit = "MW"});
  model.require(flow[0] + flow[1] <= 70);
  model.maximize(30 * power[0] + 50 * power[1]);
  fmt::print("{}\n", accuracy(model.solve(hr::Clp{}), power).within(0.5).text);
}
