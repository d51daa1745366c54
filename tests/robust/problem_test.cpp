#include <headrace/hydro.hpp>
#include <headrace/inflow.hpp>
#include <headrace/robust.hpp>
#ifdef HEADRACE_HAS_IPOPT
#include <headrace/solvers/ipopt.hpp>
#endif

#include "support/models.hpp"
#include "support/solvers.hpp"

namespace robust = hr::robust;

namespace {

constexpr double beta_5 = 1.6448536269514722;

struct Normal {
  [[nodiscard]] int dimensions() const { return 1; }
  std::vector<double> operator()(std::span<const double> xi) const { return {xi[0]}; }
};

/// A black box with no derivatives: sell x, where the water is e^p and must last with a given
/// chance.
struct Seller {
  double alpha = 0.05;
  double least = 0;
  double trap = hr::infinity;

  [[nodiscard]] robust::Layout layout() const {
    return {{{least, 10}}, {{"water", {.lower = 0}, alpha}}};
  }
  [[nodiscard]] std::array<double, 2> simulate(std::span<const double> x,
                                               std::span<const double> p) const {
    if (p[0] > trap && trap > 0) throw std::runtime_error{"the river burst"};
    return {x[0], p[0] > trap ? NAN : std::exp(p[0]) - x[0]};
  }
  [[nodiscard]] double objective(const std::array<double, 2>& state) const { return state[0]; }
  [[nodiscard]] double constraint(const std::array<double, 2>& state, int /*index*/) const {
    return state[1];
  }
};

robust::PoolRouting small_river(double room = 20) {
  return {{{"a", 2, 1, 0.06, 70, room, 10, 230, 50, 60},
           {"b", 2, 0.5, 0.04, 90, 30, 12, 120, 20, 60},
           {"c", -1, 0, 0.2, 75, 9, 4, 370, 50, 60}},
          {30, 55, 41, 25},
          1.0 / 24,
          0.075};
}

hr::inflow::KarhunenLoeve small_inflows(bool logarithmic = false) {
  return hr::inflow::KarhunenLoeve{
      {{100, 110, 120, 115}, {80, 95, 90, 70}, {125, 120, 135, 160}, {95, 90, 110, 120}},
      {.terms = 2, .logarithmic = logarithmic}};
}

/// Its gradient is off by a hundredth.
struct Careless : robust::PoolRouting {
  [[nodiscard]] std::vector<double> objective_gradient(const State& state) const {
    std::vector<double> slopes = PoolRouting::objective_gradient(state);
    slopes[6] *= 1.01;
    return slopes;
  }
};

}  // namespace

TEST_CASE_TEMPLATE("a chance constraint on a black box lands on its quantile", Solver,
                   ALL_SOLVERS) {
  const robust::Problem problem{Seller{}, Normal{}};
  const auto result = problem.solve(Solver{});
  CHECK(result.controls[0] == near(std::exp(-beta_5), 1e-6));
  const auto truth = problem.check(result.controls, {20000});
  CHECK(truth.single.at(0).name == "water min");
  CHECK(truth.joint.interval.contains(0.05));
  CHECK(truth.joint.interval.width() == near(2 * 1.96 * std::sqrt(0.05 * 0.95 / 20000), 2e-4));
  CHECK(robust::Problem{Seller{0.95}, Normal{}}.solve(Solver{}).controls[0] ==
        near(std::exp(beta_5), 1e-6));
}

TEST_CASE("pool routing's derivatives match finite differences, and a wrong one is found") {
  std::vector<double> x(24);
  for (std::size_t j = 0; j < x.size(); ++j) x[j] = 40 + 30 * std::sin(static_cast<double>(j));
  const auto exact = robust::check_derivatives(small_river(), x, {100, 110, 90, 95});
  CHECK_MESSAGE(exact.error < 1e-8, exact.place);
  const auto wrong = robust::check_derivatives(Careless{small_river()}, x, {100, 110, 90, 95});
  CHECK(wrong.error > 1e-3);
  check_mentions(wrong.place, "the objective", "6");
}

TEST_CASE(
    "the certainty equivalent's gradient and Hessian match finite differences, for each utility") {
  const robust::UtilityFunctions logarithm{
      [](double f) { return std::log(f); }, [](double f) { return 1 / f; },
      [](double f) { return -1 / (f * f); }, [](double u) { return std::exp(u); }};
  for (const auto& utility :
       {robust::Utility::exponential(-2e-3), robust::Utility::mean_variance(1e-3),
        robust::Utility::from(logarithm)}) {
    const robust::Problem problem{small_river(), small_inflows(), {.utility = utility}};
    const hr::lp::Nonlinear nonlinear = problem.nonlinear();
    const std::vector<double> x = nonlinear.start;
    const auto slopes = nonlinear.slopes(x).objective;
    const auto hessian = nonlinear.hessian(x, 1, std::vector<double>(nonlinear.row_bounds.size()));
    for (const std::size_t i : {0, 7, 14, 22}) {
      std::vector<double> above = x;
      std::vector<double> below = x;
      above[i] += 0.01;
      below[i] -= 0.01;
      CHECK((nonlinear.values(above).objective - nonlinear.values(below).objective) / 0.02 ==
            near(slopes[i], 1e-6));
      const auto high = nonlinear.slopes(above).objective;
      const auto low = nonlinear.slopes(below).objective;
      for (std::size_t j = 0; j <= i; ++j)
        CHECK(1e3 * (high[j] - low[j]) / 0.02 == near(1e3 * hessian[i * (i + 1) / 2 + j], 1e-5));
    }
  }
}

TEST_CASE("with log-normal inflows, active constraints fail within 10% of alpha") {
  for (const robust::Options& options :
       {robust::Options{}, robust::Options{.grid = robust::SparseGrid{2}}}) {
    const robust::Problem problem{small_river(13), small_inflows(true), options};
    const auto result = problem.solve(hr::Clp{});
    const auto truth = problem.check(result.controls, {40000});
    const hr::lp::Nonlinear nonlinear = problem.nonlinear();
    const auto rows = nonlinear.values(result.controls).rows;
    int active = 0;
    for (std::size_t r = 0; r + 1 < rows.size(); ++r) {
      const hr::Interval bounds = nonlinear.row_bounds[r];
      // Each dam has four rows a step, its storage first. No uncertain water reaches the third.
      active += r % 12 < 8 && r % 4 < 2 &&
                        std::abs(rows[r] - (r % 4 == 0 ? bounds.lower : bounds.upper)) < 1e-6
                    ? 1
                    : 0;
    }
    REQUIRE(active >= 1);
    for (int k = 0; k < active; ++k)
      CHECK(std::abs(truth.single.at(k).chance.estimate - 0.05) < 0.005);
    CHECK(std::abs(truth.mean_objective - result.mean) < 2 * truth.margin);
  }
}

TEST_CASE("the executor does not change a robust schedule") {
  const auto with = [](int threads) {
    return robust::Problem{small_river(), small_inflows(true), {.executor = hr::Threads{threads}}}
        .solve(hr::Clp{})
        .controls;
  };
  CHECK(with(1) == with(3));
}

TEST_CASE("a cascade of hydro objects is made robust as it stands") {
  namespace hydro = hr::hydro;
  hr::Model model{hr::Timeline{4, std::chrono::hours{6}}};
  hydro::River river{model};
  const hydro::Reservoir lake{river,
                              {.name = "lake",
                               .pool = hr::Curve<hr::Concave>{{0, 4, 12}, {200, 212, 224}},
                               .initial_storage = 6,
                               .min_pool = 206,
                               .inflow = 100,
                               .area = hr::Curve<hr::Linear>{{0, 12}, {0.2, 2}},
                               .evaporation = 0.2,
                               .spill = {.max_flow = 0}}};
  const hydro::PowerPlant plant{
      river,
      lake,
      {.power = hydro::PowerFormula{0.9},
       .tailwater = {{.method =
                          hydro::BaseValuePlusLookup{hr::Curve<hr::Linear>{{0, 400}, {150, 156}}}}},
       .max_flow = 300}};
  model.require(lake.storage[3] >= 6, "refill");
  const std::vector<double> price{30, 70, 35, 25};
  model.maximize(hr::sum(model.steps(), [&](int t) { return price[t] * plant.energy[t]; }));
  const auto controlled = [&](std::vector<hr::AnySeries> controls) {
    return robust::ModelSystem{model,
                               {std::move(controls), [](hr::Model&, std::span<const double>) {}}};
  };
  CHECK_ERROR(controlled({plant.turbine, plant.turbine}), "lake.turbine", "twice");
  CHECK_ERROR(controlled({plant.turbine, lake.pool}), "lake.pool", "not a decision");
  CHECK_ERROR((robust::Problem{controlled({plant.turbine}),
                               hr::inflow::KarhunenLoeve{{{1, 2}, {3, 5}}},
                               {.grid = robust::TensorGrid{1}}}),
              "one node");
  const robust::ModelSystem system{model,
                                   {.controls = {plant.turbine},
                                    .apply =
                                        [&](hr::Model& copy, std::span<const double> p) {
                                          copy.set_input(lake.local_inflow, {p.begin(), p.end()});
                                        },
                                    .in_expectation = {"refill"}}};
  const auto derivatives = robust::check_derivatives(system, {90, 170, 60, 40}, {100, 110, 90, 95});
  CHECK_MESSAGE(derivatives.error < 1e-6, derivatives.place);

  const robust::Problem problem{system, small_inflows()};
  const auto result = problem.solve(hr::Clp{});
  CHECK(result.status == hr::Status::optimal);
  const auto truth = problem.check(result.controls, {1500});
  check_mentions(truth.single.at(0).name, "lake.storage");
  CHECK(std::abs(truth.single.at(0).chance.estimate - 0.05) < 0.015);

  // With no margin, the baseline is the model itself at the mean inflow.
  model.set_input(lake.local_inflow, small_inflows()(std::vector{0.0, 0.0}));
  const auto plain = problem.solve(hr::Clp{}, robust::SafetyFactor{0});
  CHECK(model.simulate(system.schedule(plain.controls)).objective() ==
        near(model.solve(hr::Clp{}, hr::Refine{.tolerance = 1e-7}).true_objective(), 1e-5));
}

TEST_CASE("bad robust problems are named") {
  const auto solve = [](const Seller& seller) {
    return robust::Problem{seller, Normal{}}.solve(hr::Clp{});
  };
  CHECK_ERROR(solve({.alpha = 0}), "water", "alpha");
  CHECK_ERROR(solve({.alpha = 1}), "water", "alpha");
  CHECK_ERROR(solve({.trap = 1}), "simulation failed", "the river burst");
  CHECK_ERROR(solve({.trap = -1}), "water", "NaN");
  CHECK_ERROR(solve({.least = 1}), "water", "0.807 too low");
  CHECK_THROWS_AS(solve({.least = 1}), hr::InfeasibleError);
  CHECK_ERROR(robust::Problem(Seller{}, Normal{}).check({1, 2}), "2 value(s)");
}

#ifdef HEADRACE_HAS_IPOPT
TEST_CASE("Ipopt agrees with successive LPs, and passes errors on") {
  const robust::Problem problem{
      small_river(), small_inflows(true), {.utility = robust::Utility::exponential(-1e-3)}};
  CHECK(problem.solve(hr::Ipopt{}).certainty_equivalent ==
        near(problem.solve(hr::Clp{}).certainty_equivalent, 1e-5));
  const auto solve = [](const Seller& seller) {
    return robust::Problem{seller, Normal{}}.solve(hr::Ipopt{});
  };
  CHECK(solve({}).controls[0] == near(std::exp(-beta_5), 1e-5));
  CHECK_ERROR(solve({.least = 1}), "water", "missed the most");
}

TEST_CASE("Ipopt takes its own options, and logs each iteration") {
  const robust::Problem problem{Seller{}, Normal{}};
  std::string log;
  hr::Ipopt solver{
      .options = {{"mu_strategy", "monotone"}, {"mu_init", 0.5}, {"acceptable_iter", 0}},
      .log = [&](std::string_view line) { log += line; }};
  CHECK(problem.solve(solver).controls[0] == near(std::exp(-beta_5), 1e-5));
  check_mentions(log, "iter 0 ", "iter 1 ", "mu 5.0e-01");
  solver.options = {{"mu_strategy", "fast"}};
  CHECK_ERROR(problem.solve(solver), "Ipopt", "mu_strategy", "monotone adaptive");
}
#endif

TEST_CASE("a model with operators and a smooth function has the right gradients") {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  const auto inflow = model.input("inflow", {1, 1});
  const auto flow = model.variable("flow", {.lower = 0, .upper = 5});
  const auto storage = model.variable("storage", {.lower = 0, .initial = 9, .state = true});
  const auto head = model.slot("head",
                               hr::SmoothCurve<hr::Concave>{[](double s) { return std::sqrt(s); },
                                                            {.domain = {0, hr::infinity}}},
                               storage);
  for (const int t : model.steps()) {
    model.require(storage[t] == storage[t - 1] + inflow[t] - flow[t]);
    model.require(hr::minimum(flow[t] * head[t], 50) <= 12, "capacity");
  }
  model.maximize(hr::sum(model.steps(), [&](int t) {
    return flow[t] * head[t] - inflow[t] * hr::square(flow[t]) / 10;
  }));
  const auto apply = [&](hr::Model& copy, std::span<const double> p) {
    copy.set_input(inflow, {p.begin(), p.end()});
  };
  const robust::ModelSystem system{model, {{flow}, apply}};
  const auto derivatives = robust::check_derivatives(system, {2, 3}, {2, 1.5});
  CHECK_MESSAGE(derivatives.error < 1e-6, derivatives.place);
  CHECK(system.objective(system.simulate(std::vector{2.0, 3.0}, std::vector{2.0, 1.5})) ==
        near(6 - 0.8 + 3 * std::sqrt(7.5) - 1.35));
}

TEST_CASE("a black box lands on its quantile and is checked alike at any datum") {
  struct Raised : Seller {
    hr::Interval bounds;
    [[nodiscard]] robust::Layout layout() const { return {{{0, 10}}, {{"water", bounds, alpha}}}; }
    [[nodiscard]] double constraint(const std::array<double, 2>& state, int /*index*/) const {
      return bounds.lower + state[1];
    }
  };
  for (const hr::Interval bounds : {hr::Interval{0, 1e9}, hr::Interval{.lower = 1e7},
                                    hr::Interval{1e7, 1e7 + 40}, hr::Interval{-1e7, 1e9}}) {
    CAPTURE(bounds.lower);
    CAPTURE(bounds.upper);
    const robust::Problem problem{Raised{{}, bounds}, Normal{}};
    // The water e^p is below 1 half the time.
    CHECK(std::abs(problem.check({1}, {4000}).joint.estimate - 0.5) < 0.03);
    const robust::Result result = problem.solve(hr::Clp{});
    CHECK(result.status == hr::Status::optimal);
    CHECK(result.controls[0] == near(std::exp(-beta_5), 1e-5));
  }
}
