// Sums within sums and formulas, with everything captured by reference.
#include "family.hpp"

namespace differential {

void sums(Draw& draw) {
  hr::Model model{draw.timeline(draw.whole(1, 4))};
  const double unit = draw.unit();
  std::vector<double> weights(draw.whole(1, 3));
  for (double& weight : weights) weight = draw.real(1, 9) * unit;
  std::vector<hr::Variable> plants;
  std::vector<double> caps;
  for (int k = draw.whole(1, 3); k > 0; --k)
    plants.push_back(model.variable(fmt::format("q{}", k),
                                    {.lower = 0, .upper = caps.emplace_back(draw.real(1, 9))}));
  const auto hours = [&](int t) { return model.timeline().hours(t); };

  double right = 0;
  for (const int t : model.steps()) {
    for (const double weight : weights) {
      for (const double cap : caps) right += hours(t) * weight * cap;
    }
  }
  const auto at_step = [&](int t) {
    const double length = hours(t);
    return hr::sum(weights, [&](double weight) {
      const double factor = length * weight;
      return hr::sum(plants, [&](hr::Variable q) { return factor * q[t]; });
    });
  };
  const int form = draw.whole(0, 3);
  if (form == 0) {
    model.maximize(hr::sum(model.steps(), at_step));
  } else if (form == 1) {
    const auto named = model.expression("earned", at_step);
    model.maximize(hr::sum(model.steps(), [&](int t) { return named[t]; }));
  } else if (form == 2) {
    const hr::Link link = model.link("earned");
    model.connect(link, [&](int t) { return 3 * at_step(t) - at_step(t) - at_step(t); });
    model.maximize(hr::sum(model.steps(), [&](int t) { return link[t]; }));
  } else {
    const hr::Scalar most = model.scalar("most");
    model.require(most <= hr::sum(plants, [&](hr::Variable q) {
                    return hr::sum(model.steps(), [&](int t) {
                      const std::vector<double> local(weights.rbegin(), weights.rend());
                      return hr::sum(local,
                                     [&](double weight) { return hours(t) * weight * q[t]; });
                    });
                  }));
    model.maximize(most);
  }
  const hr::Solution solution = model.solve(hr::Clp{});
  expect_near("the objective", solution.objective(), right, 1e-9 * right);
  expect_near("the sum", solution.value(hr::sum(model.steps(), at_step)), right, 1e-9 * right);
}

}  // namespace differential
