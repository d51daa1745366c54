#include <array>

#include "support/models.hpp"
#include "support/solvers.hpp"

TEST_CASE("a sum within a sum may capture the outer function's parameter and locals") {
  hr::Model model = hourly(3);
  const std::vector weights{10.0, 20.0};
  const std::vector price{1.0, 2.0, 3.0};
  const auto x = model.variable("x", {.lower = 0, .upper = 1});
  const auto check = [&](const auto& objective) {
    model.maximize(objective);
    CHECK(model.solve(hr::Clp{}).objective() == near(6 * (10 + 20)));
  };
  check(hr::sum(weights, [&](double w) {
    return hr::sum(model.steps(), [&](int t) { return w * price[t] * x[t]; });
  }));
  check(hr::sum(weights, [&](double w) {
    return hr::sum(model.steps(), [&](int t) { return price[t] * x[t] * w; });
  }));
  check(hr::sum(model.steps(), [&](int t) {
    const auto earned = price[t] * x[t];
    return hr::sum(weights, [&](double w) { return w * earned; });
  }));
  check(hr::sum(model.steps(), [&](int t) {
    return hr::sum(weights, [&](double w) { return w * price.at(t) * x[t]; });
  }));
}

TEST_CASE("a sum that a formula returns may capture its step") {
  hr::Model model = hourly(3);
  const std::vector plants{model.input("a", {1, 2, 3}), model.input("b", {10, 20, 30})};
  const auto total = model.expression(
      "total", [&](int t) { return hr::sum(plants, [&](hr::Input plant) { return plant[t]; }); });
  CHECK(model.solve(hr::Clp{}).values(total) == std::vector<double>{11, 22, 33});
}

TEST_CASE("an outermost sum stays lazy, also after a formula has thrown") {
  hr::Model model = hourly(2);
  const auto x = model.input("x", {1, 2});
  CHECK_ERROR(
      model.expression(
          "late", [&](int t) { return hr::sum(model.steps(), [&](int k) { return x[t + k]; }); }),
      "step 2");
  double price = 1;
  const auto earned = hr::sum(model.steps(), [&](int t) { return price * x[t]; });
  price = 5;
  CHECK(model.solve(hr::Clp{}).value(earned) == 15);
  constexpr auto constant = hr::sum(std::array{1, 2}, [](int k) { return k; });
  CHECK(model.solve(hr::Clp{}).value(constant) == 3);
}

TEST_CASE("inner sums that are kept outlive their formula, however many they are") {
  hr::Model model = hourly(100);
  const auto one = model.input("one", std::vector(100, 1.0));
  const auto up_to = [&](const int& t) {
    return hr::sum(hr::Steps{0, 3}, [&](int k) { return t * one[k]; });
  };
  std::vector<decltype(up_to(0))> kept;
  model.expression("sums", [&](int t) { return kept.emplace_back(up_to(t)); });
  const hr::Solution solution = model.solve(hr::Clp{});
  for (const int t : model.steps()) CHECK(solution.value(kept[t]) == 3 * t);
}
