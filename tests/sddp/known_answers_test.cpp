#include <headrace/hydro.hpp>

#include "sddp/systems.hpp"
#include "support/random.hpp"

namespace {

template <class Solver = hr::Clp>
double optimum(const Tree& tree, const std::function<void(sddp::Stage&)>& build,
               sddp::Options options = {}) {
  options.passes = 2;
  sddp::Planner planner{tree, build, Solver{}, options};
  const auto trained = planner.train();
  CHECK(trained.stop == sddp::Stop::stalled);
  CHECK(trained.certified);
  if (options.risk.lambda == 0) CHECK(planner.simulate().mean == near(trained.bound));
  return trained.bound;
}

void valley_at(sddp::Stage& stage, double price) {
  hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
  hr::DynamicSum profit;
  hr::DynamicSum above;
  for (const int i : {0, 1}) {
    const auto storage =
        model.variable(fmt::format("storage{}", i), {.lower = 0, .upper = 200, .initial = 200});
    const auto flow = model.variable("flow", {.lower = 0});
    const auto spill = model.scalar("spill", {.lower = 0});
    const auto taken = model.scalar("inflow", {.lower = 0});
    const auto power =
        model.slot("power", hr::Curve<hr::Concave>{{0, 50, 60, 70}, {0, 55, 65, 70}}, flow);
    stage.state(storage);
    model.require(taken <= stage.random(i)[0]);
    model.require(storage[0] == storage[-1] + taken + above - flow[0] - spill);
    above = flow[0] + spill;
    profit += price * power[0] - 1000 * spill;
  }
  model.maximize(profit);
}

void valley(sddp::Stage& stage) { valley_at(stage, stage.index() + 1); }

}  // namespace

TEST_CASE_TEMPLATE("Cobre's cases cost what Cobre says", Solver, ALL_SOLVERS) {
  CHECK(optimum<Solver>(certain({{40}, {10}}), Cobre{80, {{100, 200, 50}}}) ==
        near(2626111.111, 1e-9));
  CHECK(optimum<Solver>(certain({{25, 10}, {15, 5}, {5, 2}}),
                        Cobre{75, {{80, 150, 30}, {50, 100, 40}}}) == near(1390333.333, 1e-9));
  const hr::inflow::StageOpenings lagged{.openings = {{50}}, .psi = {{0.5}}};
  CHECK(optimum<Solver>({{lagged, lagged, lagged}, {{200}}}, Cobre{200, {{0, 0, 200}}, {}, 200}) ==
        near(7756250, 1e-9));
}

TEST_CASE("each method prices a negative inflow as it should") {
  const auto with = [](const hr::inflow::NonNegativity& method) {
    return optimum(certain({{40}, {-5}}), Cobre{80, {{100, 200, 50}}, method});
  };
  CHECK(with(hr::inflow::PenaltyWithoutFloor{}) == near(3173611.111, 1e-9));
  CHECK(with(hr::inflow::Truncation{}) == near(2991111.111, 1e-9));
  CHECK(with(hr::inflow::Penalty{}) == near(6641111.111, 1e-9));
  CHECK(with(hr::inflow::NoiseAdjustment{}) == near(6641111.111, 1e-9));

  const auto empty = [](const hr::inflow::NonNegativity& method) {
    return optimum(certain({{0}, {-5}}), Cobre{80, {{0, 200, 50}}, method});
  };
  CHECK(empty(hr::inflow::Penalty{}) == near(9490000));
  CHECK(empty(hr::inflow::Truncation{}) == near(5840000));
  CHECK(empty(hr::inflow::TruncationWithPenalty{}) == near(5840000));
  CHECK_THROWS_AS(empty(hr::inflow::None{}), hr::InfeasibleError);
  CHECK_ERROR(empty(hr::inflow::None{}), "stage 1, opening 0: infeasible", "balance",
              "storage0[0] >= 0");
}

TEST_CASE("clamping an inflow with a lag overshoots, and the bound is not certified") {
  const Tree tree{{{{{0}, {80}}}, {.openings = {{-20}}, .psi = {{0.5}}}}};
  const auto planner_with = [&](const hr::inflow::NonNegativity& method) {
    return sddp::Planner{tree,
                         [&](sddp::Stage& stage) {
                           hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
                           const auto thermal = model.scalar("thermal", {.lower = 0});
                           model.require(thermal + stage.inflow(0, {method, 2})[0] >= 100);
                           model.minimize(thermal);
                         },
                         hr::Clp{}};
  };
  auto clamping = planner_with(hr::inflow::Truncation{});
  const auto trained = clamping.train();
  CHECK_FALSE(trained.certified);
  check_mentions(trained.warnings.at(0), "not certified");
  CHECK(trained.bound >= 150 - 1e-9);
  const auto run = clamping.simulate();
  CHECK(run.mean == near(150));
  CHECK(run.inflows[0].clamped == near(0.25));
  CHECK(run.inflows[0].bias == near(5));
  const auto convex = planner_with(hr::inflow::Penalty{}).train();
  CHECK(convex.certified);
  CHECK(convex.bound == near(170));
}

TEST_CASE_TEMPLATE("the examples of SDDP.jl reach their optima", Solver, ALL_SOLVERS) {
  CHECK(optimum<Solver>(three_inflows(), hydro_thermal) == near(8333.3333, 1e-8));
  const hr::inflow::StageOpenings rain{{{0, 0}, {20, 0}, {50, 20}}};
  CHECK(optimum<Solver>({{{{{0, 0}}}, rain, rain}}, valley) == near(838.3333));
  CHECK(optimum<Solver>(certain({{0, 0}, {0, 0}, {0, 0}}), valley) == near(835));
}

TEST_CASE_TEMPLATE("Markov prices earn what SDDP.jl says", Solver, ALL_SOLVERS) {
  const auto build = [](sddp::Stage& stage) {
    const std::vector<std::vector<double>> prices{{1}, {2, 1}, {3, 4}};
    valley_at(stage, prices[stage.index()][stage.markov_state()]);
  };
  const sddp::MarkovChain chain{{{{1}}, {{0.6, 0.4}}, {{0.6, 0.4}, {0.3, 0.7}}}};
  const hr::inflow::StageOpenings rain{{{0, 0}, {20, 0}, {50, 20}}};
  const Tree rainy{{{{{0, 0}}}, rain, rain}};
  CHECK(optimum<Solver>(certain({{0, 0}, {0, 0}, {0, 0}}), build, {.markov = chain}) ==
        near(851.8));
  CHECK(optimum<Solver>(rainy, build, {.markov = chain}) == near(855));
  CHECK(optimum<Solver>(rainy, build, {.risk = {0.5, 0.66}, .markov = chain}) ==
        near(828.157, 1e-6));
}

TEST_CASE("a stage that repeats costs what SDDP.jl says") {
  const auto build = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto storage = model.variable("storage", {.lower = 5, .upper = 15, .initial = 10});
    const auto hydro = model.scalar("hydro", {.lower = 0});
    const auto thermal = model.scalar("thermal", {.lower = 0});
    const auto spill = model.scalar("spill", {.lower = 0});
    stage.state(storage);
    model.require(storage[0] == storage[-1] + stage.random(0)[0] - hydro - spill);
    model.require(hydro + thermal == stage.random(1)[0]);
    model.minimize(thermal + 10 * spill);
  };
  sddp::Planner planner{Tree{{{{{0, 7.5}, {5, 5}, {10, 2.5}}}}},
                        build,
                        hr::Clp{},
                        {.discount = 0.9, .passes = 2, .cycle = 0}};
  const sddp::TrainingResult trained =
      planner.train({.stall_tolerance = 1e-6, .stall_iterations = 5});
  CHECK(trained.stop == sddp::Stop::stalled);
  CHECK(trained.warnings.empty());
  CHECK(std::abs(trained.bound - 119.167) < 0.1);
  // One dry stage from 10 uses the 5 that it can, and then the policy goes on as from 5.
  const auto run = planner.simulate({.given = {{{{0, 7.5}}}}});
  CHECK(run.mean == near(2.5 + planner.future_value(0, {5})));
  CHECK(planner.simulate({.scenarios = 3, .stages = 4}).states.at("storage").size() == 4);
}

TEST_CASE_TEMPLATE("a state with no bound is bought only as far as it pays", Solver, ALL_SOLVERS) {
  const auto newsvendor = [](double salvage) {
    return [salvage](sddp::Stage& stage) {
      hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
      const auto stock = model.variable("stock", {.lower = 0, .initial = 0});
      const auto sold = model.scalar("sold", {.lower = 0});
      stage.state(stock);
      if (stage.index() == 0) return model.maximize(-stock[0]);
      model.require(sold <= stage.random(0)[0]);
      model.require(stock[0] == stock[-1] - sold);
      model.maximize(2 * sold + salvage * stock[0]);
    };
  };
  const Tree tree{{{{{0}}}, {{{2}, {3}}}}};
  CHECK(optimum<Solver>(tree, newsvendor(0)) == near(2));
  CHECK(optimum<Solver>(tree, newsvendor(0.5)) == near(2.25));  // the third earns 1.25 on average
  CHECK_ERROR(optimum<Solver>(tree, newsvendor(1.01)), "stage 0", "unbounded");
}

TEST_CASE_TEMPLATE("one unit is sold at the best random price", Solver, ALL_SOLVERS) {
  const auto build = [](bool as_price) {
    return [as_price](sddp::Stage& stage) {
      hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
      const auto stock = model.variable("stock", {.lower = 0, .upper = 1, .initial = 1});
      const auto sold = model.variable("sold", {.lower = 0});
      stage.state(stock);
      model.require(stock[0] == stock[-1] - sold[0]);
      model.maximize((as_price ? stage.price(0) : stage.random(0))[0] * sold[0]);
    };
  };
  const Tree tree{{{{{25}}}, {{{10}, {50}}}, {{{25}}}}};
  CHECK(optimum<Solver>(tree, build(true)) == near(37.5));
  CHECK_ERROR(optimum<Solver>(tree, build(false)), "price()");
  sddp::Planner planner{tree, build(true), Solver{}};
  planner.train();
  CHECK(planner.simulate({.given = {{{{25}, {26}, {99}}}, {{{25}, {24}, {7}}}}}).objectives ==
        std::vector{26.0, 7.0});
}

TEST_CASE("risk shifts weight to the costliest outcomes, and later stages are discounted") {
  const auto pay = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto paid = model.scalar("paid");
    model.require(paid >= stage.random(0)[0]);
    model.minimize(paid);
  };
  const hr::inflow::StageOpenings coin{{{0}, {100}}};
  CHECK(optimum({{coin}}, pay, {.risk = {0.5, 0.25}}) == near(75));
  CHECK(optimum({{coin, coin, coin}}, pay, {.discount = 0.5, .risk = {0.5, 0.25}}) ==
        near(75 * 1.75));
  CHECK(optimum({{coin, {{{0}, {100}}, {0.9, 0.1}}}}, pay) == near(60));
}

TEST_CASE("on random trees with lags, the bound is the optimum of the whole tree as one LP") {
  Dice dice{62};
  for (int round = 0; round < 12; ++round) {
    CAPTURE(round);
    const hr::inflow::NonNegativity method = round % 2 == 0
                                                 ? hr::inflow::NonNegativity{hr::inflow::Penalty{}}
                                                 : hr::inflow::NoiseAdjustment{};
    Tree tree{.past = {{dice.real(0, 20), dice.real(0, 20)}}};
    for (int t = 0; t < 4; ++t)
      tree.stages.push_back({.openings = {{dice.real(-25, 5)}, {dice.real(0, 30)}},
                             .psi = {{dice.real(0, 0.7), dice.real(-0.2, 0.2)}}});
    const auto add_dam = [](hr::Model& model, const hr::DynamicSum& water,
                            const hr::DynamicSum& left, int t) {
      const auto hydro = model.scalar("hydro", {.lower = 0, .upper = 20});
      model.require(left <= water - hydro);
      return hr::DynamicSum{(3 + t % 3) * (20 - hydro)};
    };

    hr::Model whole = hourly(1);
    hr::DynamicSum cost;
    const std::function<void(int, double, hr::DynamicSum, hr::DynamicSum, hr::DynamicSum)> branch =
        [&](int t, double weight, const hr::DynamicSum& stored, const hr::DynamicSum& last,
            const hr::DynamicSum& before) {
          for (int k = 0; t < 4 && k < 2; ++k) {
            const auto& psi = tree.stages[t].psi[0];
            const hr::DynamicSum raw =
                tree.stages[t].openings[k][0] + psi[0] * last + psi[1] * before;
            const auto slack = whole.scalar("slack", {.lower = 0});
            const auto left = whole.scalar("left", {.lower = 0, .upper = 25});
            whole.require(raw + slack >= 0);
            cost += weight / 2 * (add_dam(whole, stored + raw + slack, left, t) + 7 * slack);
            branch(t + 1, 0.9 * weight / 2, left,
                   method.slack_carries ? hr::DynamicSum{raw + slack} : raw, last);
          }
        };
    branch(0, 1, 10, tree.past[0][1], tree.past[0][0]);
    whole.minimize(cost);

    CHECK(optimum(tree,
                  [&](sddp::Stage& stage) {
                    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
                    const auto storage =
                        model.variable("storage", {.lower = 0, .upper = 25, .initial = 10});
                    stage.state(storage);
                    model.minimize(add_dam(model, storage[-1] + stage.inflow(0, {method, 7})[0],
                                           storage[0], stage.index()));
                  },
                  {.discount = 0.9, .select_cuts = round % 3 != 0}) ==
          near(whole.solve(hr::Clp{}).objective(), 1e-6));
  }
}

TEST_CASE("stages of hydro objects with load blocks match one model of all their steps") {
  namespace hydro = hr::hydro;
  const std::vector<double> price{20, 45, 30, 80, 25, 60};
  const auto write = [&](hr::Model& model, const hydro::Given& inflow, int first) {
    hydro::River river{model};
    const hydro::Reservoir lake{river,
                                {.name = "lake",
                                 .pool = hr::Curve<hr::Concave>{{0, 4, 12}, {200, 212, 224}},
                                 .initial_storage = 6,
                                 .inflow = inflow,
                                 .area = hr::Curve<hr::Linear>{{0, 12}, {0.2, 2}},
                                 .evaporation = 0.2}};
    const hr::Surface<hr::Concave> table{{40, {0, 60, 150}, {0, 21, 45}},
                                         {90, {0, 80, 150}, {0, 63, 100}}};
    const hydro::PowerPlant plant{
        river, lake, {.power = hydro::PowerTable{table}, .tailwater = {{.input = 150}}}};
    model.maximize(
        hr::sum(model.steps(), [&](int t) { return price[first + t] * plant.energy[t]; }));
    return lake;
  };
  hr::Model whole{hr::Timeline{6, std::chrono::hours{12}}};
  const auto all = write(whole, {30, 30, 10, 10, 20, 20}, 0);
  const auto solution = whole.solve(hr::Clp{});

  sddp::Planner planner{certain({{30}, {10}, {20}}),
                        [&](sddp::Stage& stage) {
                          hr::Model& model = stage.start(hr::Timeline{2, std::chrono::hours{12}});
                          const auto lake = write(model, stage.inflow(0), 2 * stage.index());
                          stage.state(lake.storage);
                          stage.record("pool before", lake.pool[-1]);
                        },
                        hr::Clp{}};
  const auto trained = planner.train();
  CHECK(trained.bound == near(solution.objective()));
  check_mentions(trained.warnings.at(0), "linearized");
  CHECK(planner.simulate().mean_of("pool before", 1) == near(solution.true_value(all.pool[1])));
}

TEST_CASE("a stage takes operators and smooth functions") {
  // Water of 12 meets two loads of 10. The cost of what is missing is its square, so each misses 4.
  const auto build = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto storage = model.variable("storage", {.lower = 0, .upper = 20, .initial = 12});
    const auto flow = model.variable("flow", {.lower = 0, .upper = 16});
    const auto price = model.input("price", {1});
    stage.state(storage);
    model.require(storage[0] == storage[-1] + stage.inflow(0)[0] - flow[0]);
    const hr::SmoothCurve<hr::Convex> square{[](double missing) { return missing * missing; }};
    const auto cost =
        model.slot("cost", square, [&](int t) { return 10 - flow[t]; }, {.max_error = 1e-4});
    model.minimize(price[0] * cost[0] + hr::abs(storage[-1] - storage[0] - 6) +
                   hr::maximum(hr::square(flow[0] - 6), 1));
  };
  CHECK(optimum(certain({{0}, {0}}), build) == near(2 * (16 + 1), 1e-5));
}
