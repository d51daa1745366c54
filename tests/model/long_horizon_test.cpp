#include "support/models.hpp"
#include "support/solvers.hpp"

namespace {

double price_of_hour(int t) {
  return 30 + 8 * std::sin(t * 0.26) + 4 * std::sin(t * 0.011) + std::sin(t * 1.7);
}

/// A lake whose power is flow x (100 - flow / 2), from hour `first` on.
struct LongLake {
  hr::Model model;
  hr::Variable storage =
      model.variable("storage", {.lower = 0, .upper = 2e5, .initial = 1e5, .state = true});
  hr::Variable flow = model.variable("flow", {.lower = 0, .upper = 150});

  explicit LongLake(int steps, int first = 0) : model{hourly(steps)} {
    const auto power = model.slot(
        "power", hr::Surface<hr::Linear>{{0, {0, 150}, {0, 0}}, {100, {0, 150}, {0, 15000}}}, flow,
        [&](int t) { return 100.0 - 0.5 * flow[t]; });
    for (const int t : model.steps()) {
      model.require(storage[t] == storage[t - 1] + 50 - flow[t]);
      model.require(power[t] <= 6000);
      model.require(flow[t] + 1e-4 * storage[t] >= 1);
      if (t > 0) model.require(hr::between(-100, flow[t] - flow[t - 1], 100));
    }
    model.require(storage[steps - 1] >= 1e5);
    model.maximize(
        hr::sum(model.steps(), [&](int t) { return price_of_hour(first + t) * power[t]; }));
  }

  /// Only the water binds, so price x (100 - flow) is the same in every hour: the water's value.
  static double optimum(int steps, double water, int first = 0) {
    double inverses = 0;
    for (int t = 0; t < steps; ++t) inverses += 1 / price_of_hour(first + t);
    const double value = (100.0 * steps - water) / inverses;
    double revenue = 0;
    for (int t = 0; t < steps; ++t) {
      const double flow = 100 - value / price_of_hour(first + t);
      revenue += price_of_hour(first + t) * flow * (100 - flow / 2);
    }
    return revenue;
  }
};

/// Clp, noting the rows of each solve that came with no basis, and how many found no optimum.
struct ColdStarts {
  static constexpr bool gives_duals = true;
  std::vector<int>* rows;
  int* failures = nullptr;
  hr::lp::Result operator()(const hr::lp::ProblemView& view,
                            const hr::lp::Basis& basis = {}) const {
    if (basis.empty()) rows->push_back(view.rows());
    hr::lp::Result result = hr::Clp{}(view, basis);
    if (failures != nullptr && result.status != hr::Status::optimal) ++*failures;
    return result;
  }
};

}  // namespace

TEST_CASE("a long plan is refined to its closed form, and never starts whole from nothing") {
  constexpr int steps = 2100;
  for (const double budget : {50.0 * steps, 45.0 * steps}) {
    LongLake lake{steps};
    if (budget < 50.0 * steps)
      lake.model.require(hr::sum(lake.model.steps(), [&](int t) { return lake.flow[t]; }) <=
                         budget);
    std::vector<int> cold;
    const hr::Solution solution = lake.model.solve(ColdStarts{&cold}, hr::Refine{});
    REQUIRE(solution.status() == hr::Status::optimal);
    CHECK(solution.true_objective() ==
          doctest::Approx(LongLake::optimum(steps, budget)).epsilon(1e-4));
    CHECK(lake.model.simulate(solution).broken_limits().empty());
    CHECK(*std::max_element(cold.begin(), cold.end()) < 2 * steps);
  }
}

TEST_CASE("the next day's plan starts from the basis of the last, and has its own optimum") {
  constexpr int steps = 168;
  const LongLake today{steps};
  const hr::Solution plan = today.model.solve(hr::Clp{}, hr::Refine{});
  for (const int length : {steps, steps - 24, steps + 24}) {
    LongLake tomorrow{length, 24};
    static_cast<void>(tomorrow.model.continue_from(plan, 23));
    std::vector<int> cold;
    const hr::Solution next = tomorrow.model.solve(ColdStarts{&cold}, hr::Refine{});
    REQUIRE(next.status() == hr::Status::optimal);
    const double water = 50.0 * length + plan.value(today.storage[23]) - 1e5;
    CHECK(next.true_objective() ==
          doctest::Approx(LongLake::optimum(length, water, 24)).epsilon(1e-4));
    CHECK(cold.empty());
  }
}

TEST_CASE("a running total does not leave the parts of each LP without an optimum") {
  // The total climbs far past every bound but its last, and the pieces move from LP to LP.
  constexpr int steps = 1800;
  hr::Model model{hourly(steps)};
  const auto flow = model.variable("flow", {.lower = 0, .upper = 100});
  const auto used = model.variable("used", {.lower = 0, .initial = 0, .state = true});
  const auto benefit = model.slot(
      "benefit", hr::SmoothCurve<hr::Concave>{[](double x) { return std::log(1 + x); }}, flow);
  for (const int t : model.steps()) model.require(used[t] == used[t - 1] + flow[t]);
  model.require(used[steps - 1] <= 33 * steps);
  model.maximize(hr::sum(model.steps(), [&](int t) { return 40 * benefit[t]; }));
  std::vector<int> cold;
  int failures = 0;
  const hr::Solution solution = model.solve(ColdStarts{&cold, &failures}, hr::Refine{});
  REQUIRE(solution.status() == hr::Status::optimal);
  CHECK(solution.true_objective() == doctest::Approx(40 * steps * std::log(34)).epsilon(1e-4));
  CHECK(failures <= 2);
}

TEST_CASE("a refinement that ends unbounded has no values") {
  for (const int steps : {10, 200}) {
    LongLake lake{steps};
    const auto total = lake.model.variable("total");
    const auto lift = lake.model.slot(
        "lift", hr::Curve<hr::Nonconvex>{{0, 50, 100, 150}, {0, 1, 5, 6}}, lake.flow);
    for (const int t : lake.model.steps(1))
      lake.model.require(total[t] <= total[t - 1] + lake.flow[t]);
    lake.model.maximize(total[steps - 1] + lift[3]);
    const hr::Solution solution = lake.model.solve(hr::Clp{}, hr::Refine{});
    CHECK(solution.status() == hr::Status::unbounded);
    CHECK_FALSE(solution.has_values());
    check_mentions(solution.message(), "diagnose");
  }
}

TEST_CASE("a solver's limit on the first LP is named as the cause") {
  const hr::Solution solution =
      LongLake{200}.model.solve(hr::Clp{.limits = {.iterations = 1}}, hr::Refine{});
  CHECK(solution.status() == hr::Status::iteration_limit);
  check_mentions(solution.message(), "Raise that limit");
}
