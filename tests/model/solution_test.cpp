#include <atomic>
#include <thread>

#include "support/models.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

TEST_CASE("value is the objective's form, else the least accurate use, else the truth") {
  SmallDam dam;
  for (const int t : dam.model.steps()) dam.model.require(dam.release[t] == 10);
  dam.model.require(dam.power[0] + dam.power[1] <= 100);  // lines
  dam.model.require(dam.power[1] + dam.release[2] >= 0);  // slack pieces
  dam.model.require(dam.power[2] <= 20);                  // inverted
  dam.model.maximize(dam.power[0]);
  const hr::Solution solution = dam.model.solve(hr::Clp{});
  CHECK(solution.value(dam.power[0]) == near(12));
  CHECK(solution.value(dam.power[1]) == near(28.0 / 3));
  CHECK(solution.value(dam.power[2]) == near(12));
  CHECK(solution.value(dam.power[1] - 2 * dam.release[0] + 1) == near(28.0 / 3 - 19));
  CHECK(solution.true_values(dam.power) == std::vector<double>{12, 12, 12});
  CHECK(solution.value(dam.pool[-1]) == near(222.5));

  const hr::SlotError worst = solution.errors().at(1);
  CHECK(worst.slot == "power");
  CHECK(worst.error == near(8.0 / 3));
  CHECK(worst.believed == near(28.0 / 3));
  CHECK(solution.error(dam.pool).error == 0);
}

TEST_CASE_TEMPLATE("pieces that nothing presses on are read in order", Solver, ALL_SOLVERS) {
  SmallDam dam;
  dam.model.require(dam.power[0] + dam.release[1] >= 1);
  dam.model.require(dam.release[0] == 15);
  dam.model.maximize(0.0 * dam.power[0] + dam.release[1]);
  CHECK(dam.model.solve(Solver{}).value(dam.power[0]) == near(16));
}

TEST_CASE("a solution outlives its model, and does not follow its changes") {
  std::optional<SmallDam> dam{std::in_place};
  dam->maximize_revenue();
  const auto pool = dam->pool;
  const hr::Solution before = dam->model.solve(hr::Clp{});
  dam->model.set_initial(dam->storage, 30);
  const auto later = dam->model.variable("later");
  // 25 to release: 10 in each of the two best hours, at 1.2, and 5 more at 50 * 0.8.
  CHECK(dam->model.solve(hr::Clp{}).objective() == near(600 + 480 + 200));
  dam.reset();
  CHECK(before.objective() == near(2400));
  CHECK(before.value(pool[-1]) == near(222.5));
  CHECK_ERROR(before.value(later[0]), "after this solution");
}

TEST_CASE("one model solves on several threads at once") {
  SmallDam dam;
  dam.maximize_revenue();
  std::vector<double> answers(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(answers.size());
    for (double& answer : answers)
      threads.emplace_back([&] { answer = dam.model.solve(hr::Clp{}).objective(); });
  }
  for (const double answer : answers) CHECK(answer == near(2400));
}

TEST_CASE("a lambda is a solver") {
  SmallDam dam;
  dam.maximize_revenue();
  CHECK(dam.model.solve([](const hr::lp::ProblemView& view) { return hr::Clp{}(view); })
            .objective() == near(2400));
}

TEST_CASE_TEMPLATE("duals match finite differences, through tables and bounds, in both senses",
                   Solver, ALL_SOLVERS) {
  int binding = 0;
  for (int trial = 0; trial < 24; ++trial) {
    constexpr int count = 7;
    const auto solve = [&](int moved, double by) {
      Dice dice(trial);
      hr::Model model = hourly(3);
      const auto x = model.variable("x", {.lower = 0});
      const auto y = model.variable("y", {.lower = 0, .upper = 3});
      const auto gain = model.slot("gain", dice.curve<hr::Concave>(6, -0.5, 4), x);
      const auto falling = dice.curve<hr::Nonconvex>(6, -3, -0.3);
      const auto f = model.slot("f", falling, x);
      const auto g = model.slot("g", falling, [&](int t) { return 0.5 * x[t] + y[t]; });
      const auto side = [&](int i, double value) { return value + (i == moved ? by : 0); };
      const std::vector handles{
          model.require(-2.5 * f[0] <= side(0, -2.5 * falling(dice.real(0.5, 2)))),
          model.require(side(1, falling(dice.real(1, 2.4))) <= g[1]),
          model.require(x[1] + x[2] + y[2] <= side(2, dice.real(3, 6))),
          model.require(3 * y[0] == side(3, dice.real(1, 4))),
          model.require(3 * y[0] <= side(4, 8)),
          model.require(hr::between(side(5, -0.3), x[2] - x[0], side(5, 0.4))),
          model.require(f[2] >= side(6, falling(dice.real(1, 2.4))))};
      const auto total =
          hr::sum(model.steps(), [&](int t) { return (1 + t) * gain[t] + (0.7 + 0.1 * t) * y[t]; });
      trial % 2 == 0 ? model.maximize(total) : model.minimize(-total);
      const hr::Solution solution = model.solve(Solver{});
      return std::pair{solution.objective(), solution.dual(handles[moved])};
    };
    for (int i = 0; i < count; ++i) {
      CAPTURE(trial);
      CAPTURE(i);
      const auto [objective, dual] = solve(i, 0);
      CHECK(dual == near((solve(i, 1e-4).first - objective) / 1e-4, 1e-5));
      binding += dual != 0 ? 1 : 0;
    }
  }
  CHECK(binding > 60);
}

TEST_CASE("of two constraints that set the same bound, only one has the dual") {
  hr::Model model = hourly(1);
  const auto x = model.scalar("x");
  const auto loose = model.require(x <= 9);
  const auto first = model.require(2 * x <= 8);
  const auto second = model.require(x <= 4);
  model.maximize(3 * x);
  const hr::Solution solution = model.solve(hr::Clp{});
  CHECK(solution.dual(loose) == 0);
  CHECK(solution.dual(first) == near(1.5));
  CHECK(solution.dual(second) == 0);
}

TEST_CASE("random convex models match a twin written with one cut for each piece") {
  Dice dice{5};
  for (int trial = 0; trial < 60; ++trial) {
    const auto gain = dice.curve<hr::Concave>(dice.whole(2, 7), 0.1, 3);
    const auto loss = dice.curve<hr::Convex>(dice.whole(2, 7));
    const auto outer = dice.curve<hr::Concave>(4, 0.1, 2, hr::Beyond::extend);
    const std::vector price{dice.real(0, 3), dice.real(0, 3), dice.real(0, 3)};
    const double water = dice.real(1, 9);
    const auto optimum = [&](bool twin) {
      hr::Model model = hourly(3);
      const auto x = model.variable(
          "x", {.lower = 0, .upper = std::min(gain.span().upper, loss.span().upper)});
      const auto apply = [&](const auto& curve, hr::AnySeries argument,
                             double sign) -> hr::AnySeries {
        if (!twin) return model.slot("f", curve, argument);
        const auto f = model.variable("f");
        for (std::size_t i = 0; i + 1 < curve.x().size(); ++i) {
          const double slope =
              (curve.y()[i + 1] - curve.y()[i]) / (curve.x()[i + 1] - curve.x()[i]);
          for (const int t : model.steps())
            model.require(sign * (f[t] - curve.y()[i] - slope * (argument[t] - curve.x()[i])) <= 0);
        }
        return f;
      };
      const hr::AnySeries up_side = apply(gain, x, 1);
      const hr::AnySeries down_side = apply(loss, x, -1);
      const auto net =
          model.expression("net", [&](int t) { return up_side[t] - down_side[(t + 1) % 3]; });
      const hr::AnySeries nested = apply(outer, net, 1);
      model.require(x[0] + x[1] + x[2] <= water);
      model.require(net[0] + nested[1] >= gain(0) - loss(0) + outer(gain(0) - loss(0)) - 0.1);
      model.maximize(
          hr::sum(model.steps(), [&](int t) { return price[t] * nested[t] + up_side[t] - x[t]; }));
      const hr::Solution solution = model.solve(hr::Clp{});
      CHECK(solution.true_objective() == near(solution.objective()));
      return solution.objective();
    };
    CAPTURE(trial);
    CHECK(optimum(false) == near(optimum(true)));
  }
}

TEST_CASE("with prices of either sign the objective is the sum of the believed values") {
  Dice dice{6};
  for (int trial = 0; trial < 60; ++trial) {
    hr::Model model = hourly(4);
    const auto x = model.variable("x", {.lower = 0, .upper = 2});
    const auto f = model.slot("f", dice.curve<hr::Concave>(6), x);
    const auto g = model.slot("g", dice.curve<hr::Convex>(6, -3, 3, hr::Beyond::extend),
                              [&](int t) { return x[t] + f[t]; });
    hr::DynamicSum objective;
    for (const int t : model.steps())
      objective += dice.real(-2, 2) * (t < 2 ? hr::DynamicSum{f[t]} : hr::DynamicSum{g[t]}) +
                   dice.real(-3, 3) * x[t];
    model.require(x[0] + x[1] + x[2] + x[3] == dice.real(1, 7));
    model.maximize(objective);
    const hr::Solution solution = model.solve(hr::Clp{});
    CAPTURE(trial);
    CHECK(solution.objective() == near(solution.value(objective)));
    for (const hr::Use& use : model.linearize().uses()) {
      if (use.slot != "f" || use.step >= 2) continue;
      CHECK(std::abs(solution.value(f[use.step]) - solution.true_value(f[use.step])) <=
            use.max_error + 1e-9);
    }
  }
}

TEST_CASE_TEMPLATE("separate models solve on separate threads", Solver, ALL_SOLVERS) {
  std::vector<double> found(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(found.size());
    for (double& objective : found) {
      threads.emplace_back([&objective] {
        for (int round = 0; round < 20; ++round) {
          SmallDam dam;
          dam.maximize_revenue();
          objective += dam.model.solve(Solver{}).objective() / 20;
        }
      });
    }
  }
  for (const double objective : found) CHECK(objective == near(2400));
}

TEST_CASE("a model may change while its copy is read and dropped on another thread") {
  for (int round = 0; round < 20; ++round) {
    SmallDam dam;
    std::atomic<bool> dropped{false};
    double seen = 0;
    std::thread reader{[&, copy = std::optional{dam.model}]() mutable {
      seen = copy->initial(dam.storage).value_or(0);
      copy.reset();
      dropped.store(true, std::memory_order_relaxed);  // which orders nothing, so the model has to
    }};
    while (round % 2 == 0 && !dropped.load(std::memory_order_relaxed)) std::this_thread::yield();
    dam.model.set_initial(dam.storage, 10);
    reader.join();
    CHECK(seen == 60);
  }
}

TEST_CASE("a model's timeline stays in place while the model is copied, changed and moved") {
  hr::Model model = hourly(3);
  const hr::Timeline& timeline = model.timeline();
  {
    const hr::Model copy = model;
    static_cast<void>(model.variable("x"));
    model = copy;
    static_cast<void>(model.variable("y"));
  }
  CHECK(timeline.hours(2) == 1);
  const hr::Model moved = std::move(model);
  CHECK(&moved.timeline() == &timeline);
  model = hourly(5);
  CHECK(model.timeline().size() == 5);
}

TEST_CASE("refinement gives a finite bound unasked only if nothing is approximated") {
  SmallDam dam;
  dam.maximize_revenue();
  CHECK(dam.model.solve(hr::Clp{}, hr::Refine{}).bound() == near(2400));
  dam.model.require(dam.power[0] + dam.power[1] <= 28);
  CHECK(dam.model.solve(hr::Clp{}, hr::Refine{}).bound() == hr::infinity);
}
