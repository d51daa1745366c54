#include <headrace/headrace.hpp>
namespace hr = headrace;

static_assert(hr::strategy_for<hr::Concave, hr::Pressure::up> == hr::Strategy::piecewise);
static_assert(hr::strategy_for<hr::Concave, hr::Pressure::down> == hr::Strategy::line_or_tangent);

int main() {
  hr::Model model{hr::Timeline{3, std::chrono::hours{1}}};
  auto release = model.variable("release", {.lower = 0, .upper = 30});
  auto power = model.slot("power", hr::Curve<hr::Concave>{{0, 10, 30}, {0, 12, 28}}, release,
                          {.points = {.tangent = 20}, .unit = "MW"});
  model.require(power[0] <= 20);
  model.require(power[1].tangent() + release[2] <= 40);
  model.maximize(50 * power[1] - 5 * power[2]);
  fmt::print("{}", model.explain());
}
