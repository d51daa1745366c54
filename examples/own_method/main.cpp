// Checks a method of our own, and then plans with it. All data is synthetic.
#include <chrono>
#include <cmath>
#include <concepts>
#include <vector>

#include <headrace/testing.hpp>

#include "../common/program.hpp"
#include "several_tangents.hpp"

namespace {

using List = hr::Methods<SeveralTangents, hr::methods::Line>;

// The types alone settle which method serves which pressure.
static_assert(std::same_as<hr::MethodFor<hr::Concave, hr::Pressure::up, List>, SeveralTangents>);
static_assert(
    std::same_as<hr::MethodFor<hr::Concave, hr::Pressure::down, List>, hr::methods::Line>);

int schedule(hr::lp::Session session, SeveralTangents method) {
  const hr::testing::ConformanceReport report =
      hr::testing::check_method(method, session, {.lies = hr::testing::Lies::outside});
  fmt::print("conforms: {}\n", report.passed() ? "yes" : "no\n" + report.to_string());

  const std::vector<double> price{30, 55, 40, 65};
  hr::Model model{hr::Timeline{4, std::chrono::hours{1}}};
  const hr::Variable flow = model.variable("flow", {.lower = 0, .upper = 30});
  const hr::SmoothCurve<hr::Concave> turbine{[](double q) { return 40 * (1 - std::exp(-q / 20)); }};
  const auto power = model.slot("power", turbine, flow, List{method, {}}, {.unit = "MW"});
  model.require(hr::sum(model.steps(), [&](int t) { return flow[t]; }) <= 60, "water");
  model.maximize(hr::sum(model.steps(), [&](int t) { return price[t] * power[t]; }));

  const hr::Solution once = model.solve(session);
  const hr::Solution refined = model.solve(session, hr::Refine{});
  fmt::print("method: {}\n", model.linearize().uses().front().method_name);
  fmt::print("claimed_revenue: {:.2f}\ntrue_revenue: {:.2f}\n", once.objective(),
             once.true_objective());
  fmt::print("refined_revenue: {:.2f}\n", refined.true_objective());
  return example::solved;
}

}  // namespace

int main(int argc, char** argv) {
  example::Program program{"own_method", "Linearizes a turbine's power by a method of our own."};
  SeveralTangents method;
  program.option("--tangents", method.count, "How many tangents stand for the curve");
  program.offer_solvers();
  return program.run(argc, argv, [&] { return schedule(program.session(), method); });
}
