#include <headrace/hydro.hpp>
#include <headrace/policy.hpp>

#include "support/models.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

namespace {

/// Three users want 10 each. There is 18, and the first can take only 2.
struct Sharing {
  hr::Model model = hourly(3);
  hr::Variable q = model.variable("q", {.lower = 0, .unit = "m3/s"});
  hr::Policy policy;

  explicit Sharing(const hr::PriorityOptions& options) {
    model.require(q[0] <= 2, "pipe");
    model.require(q[0] + q[1] + q[2] <= 18, "supply");
    hr::Priority& demand = policy.priority("demand", options);
    for (const int t : model.steps()) demand.add(q[t] >= 10);
  }
};

void check_values(const hr::PolicyResult& result, hr::AnySeries series,
                  const std::vector<double>& expected) {
  REQUIRE_MESSAGE(result.complete(), result.message);
  for (std::size_t t = 0; t < expected.size(); ++t)
    CHECK(result.solution.value(series[t]) == near(expected[t], 1e-6));
}

}  // namespace

TEST_CASE_TEMPLATE("each weighing shares a shortage in its own way", Solver, ALL_SOLVERS) {
  Sharing single{{.weighing = hr::Weighing::single_maximin}};
  single.policy.minimize("use", single.q[0] + single.q[1] + single.q[2]);
  const auto lowest = single.policy.solve(single.model, Solver{});
  CHECK(lowest.priorities[0].lowest_satisfaction == near(0.2));
  check_values(lowest, single.q, {2, 2, 2});

  Sharing repeated{{}};
  repeated.policy.minimize("use", repeated.q[1]);
  check_values(repeated.policy.solve(repeated.model, Solver{}), repeated.q, {2, 8, 8});

  // The sum is frozen, and not the way in which it was shared.
  Sharing summed{{.weighing = hr::Weighing::summation}};
  summed.policy.minimize("use", summed.q[1]);
  const auto sum = summed.policy.solve(summed.model, Solver{});
  CHECK(3 * sum.priorities[0].satisfaction == near(1.8));
  check_values(sum, summed.q, {2, 6, 10});

  Sharing rewarded{{.reward = hr::Curve<hr::Concave>{{0, 0.2, 0.4, 0.6, 0.8, 1},
                                                     {0, 0.36, 0.64, 0.84, 0.96, 1}}}};
  rewarded.policy.minimize("use", rewarded.q[1]);
  check_values(rewarded.policy.solve(rewarded.model, Solver{}), rewarded.q, {2, 8, 8});
}

TEST_CASE_TEMPLATE("a goal is measured from the limit that is frozen on its left side", Solver,
                   ALL_SOLVERS) {
  hr::Model model = hourly(1);
  const auto s = model.variable("S", {.lower = 8400, .upper = 10000});
  hr::Policy policy;
  policy.priority("first").add(s[0] <= 9000);
  policy.priority("second").add(2 * s[0] - 1 <= 15999);
  policy.priority("looser").add(s[0] <= 9500);
  const auto result = policy.solve(model, Solver{});
  CHECK(result.priorities[0].satisfaction == 1);
  CHECK(result.priorities[1].satisfaction == near(0.6));
  CHECK(result.priorities[2].satisfaction == 1);
  check_values(result, s, {8400});
  CHECK(result.priorities[1].held_back_by.at(0).what == "S[0] >= 8400");
}

TEST_CASE_TEMPLATE("an objective is frozen at its value and not at a vertex", Solver, ALL_SOLVERS) {
  for (const double relaxation : {0.0, 0.25}) {
    hr::Model model = hourly(2);
    const auto x = model.variable("x", {.lower = 0});
    const auto most = model.scalar("most");
    model.require(x[0] + x[1] >= 1);
    for (const int t : model.steps()) model.require(most >= x[t]);
    hr::Policy policy;
    policy.minimize("sum", x[0] + x[1], relaxation);
    policy.minimize("most", most);
    CHECK(policy.solve(model, Solver{}).priorities[1].objective.value_or(0) == near(0.5));

    hr::Policy greedy;
    greedy.minimize("sum", x[0] + x[1], relaxation);
    greedy.maximize("first", x[0]);
    CHECK(greedy.solve(model, Solver{}).solution.objective() == near(1 + relaxation));
  }
}

TEST_CASE("a relaxation hands satisfaction to lower priorities, and the report shows it") {
  Sharing sharing{{.relaxation = 0.1}};
  sharing.policy.minimize("use", sharing.q[0] + sharing.q[1] + sharing.q[2]);
  const auto result = sharing.policy.solve(sharing.model, hr::Clp{});
  check_values(result, sharing.q, {1, 7, 7});
  CHECK(result.priorities[0].satisfaction == near(0.5));
}

TEST_CASE("the report names the steps that fell short, and what held them back") {
  SmallDam dam;
  hr::Policy policy;
  hr::Priority& fish = policy.priority("fish");
  for (const int t : dam.model.steps()) fish.add(dam.release[t] >= 15);
  policy.priority("refill").add(dam.storage[2] == 60);
  const auto result = policy.solve(dam.model, hr::Clp{});
  CHECK(result.priorities[1].shortfalls.at(0).amount == near(30));
  check_mentions(
      result.text(),
      "1. fish: met\n2. refill: 75% satisfied, the worst goal 50%\n  refill, step 2: short by 30\n",
      "held back by balance, steps 0-2", "held back by fish, steps 0-2");
}

TEST_CASE_TEMPLATE("goals on tables hold on the true tables", Solver, ALL_SOLVERS) {
  SmallDam dam;
  hr::Policy policy;
  policy.priority("flood").add(dam.pool[2] <= 215);  // storage 36, where the chord would say 42.9
  policy.maximize("storage", dam.storage[2]);
  CHECK(policy.solve(dam.model, Solver{}).solution.objective() == near(36));

  // Two steps of 14 MW take 12.5 each. The chord would allow 15, which is 4 MW too much.
  hr::Policy capped;
  capped.priority("line").add(dam.power[0] + dam.power[1] <= 28);
  capped.priority("even").add(dam.release[0] == dam.release[1]);
  capped.maximize("release", dam.release[0]);
  const auto once = capped.solve(dam.model, Solver{});
  check_values(once, dam.release, {12.5, 12.5});
  CHECK(once.priorities[0].shortfalls.empty());
  const auto refined = capped.solve(dam.model, Solver{}, {.refine = hr::Refine{}});
  check_values(refined, dam.release, {12.5, 12.5});
  CHECK(refined.priorities[0].shortfalls.empty());
}

TEST_CASE("goals on power at a varying head hold their level, refined or not") {
  namespace hydro = hr::hydro;
  for (const bool refine : {false, true}) {
    hr::Model model{hr::Timeline{3, std::chrono::hours{24}}};
    hydro::River river{model};
    const hydro::Reservoir lake{river,
                                {.name = "lake",
                                 .pool = hr::Curve<hr::Concave>{{0, 4, 12}, {200, 212, 226}},
                                 .initial_pool = 224,
                                 .inflow = 5}};
    const hydro::PowerPlant plant{
        river,
        lake,
        {.power = hydro::PowerFormula{0.9}, .tailwater = {{.input = 170}}, .max_flow = 90}};
    hr::PolicyOptions options;
    if (refine) options.refine = hr::Refine{};
    hr::Policy policy;
    hr::Priority& firm = policy.priority("firm power");
    for (const int t : model.steps()) firm.add(plant.power[t] >= 25);
    const auto alone = policy.solve(model, hr::Clp{}, options);
    policy.priority("boating").add(lake.pool[0] >= 225);
    policy.maximize("storage", lake.storage[2]);
    const auto all = policy.solve(model, hr::Clp{}, options);
    REQUIRE_MESSAGE(all.complete(), all.message);
    CHECK(alone.priorities[0].lowest_satisfaction < 0.9);
    CHECK(all.priorities[0].lowest_satisfaction ==
          near(alone.priorities[0].lowest_satisfaction, 2e-3));
  }
}

TEST_CASE("a far bound does not make a missed goal look met") {
  hr::Model model = hourly(1);
  const auto flow = model.variable("flow", {.lower = 150, .upper = 1e9});
  hr::Policy policy;
  policy.priority("channel").add(flow[0] <= 100);
  CHECK(policy.solve(model, hr::Clp{}).priorities[0].shortfalls.at(0).amount >= 50);
  CHECK_ERROR(policy.priority("channel"), "channel", "reference");
}

TEST_CASE("a lower priority never harms a higher one") {
  Dice dice{51};
  for (int round = 0; round < 60; ++round) {
    CAPTURE(round);
    SmallDam dam;
    const bool refine = round % 3 == 0;
    const std::vector<hr::AnySeries> series =
        refine ? std::vector<hr::AnySeries>{dam.power, dam.storage}
               : std::vector<hr::AnySeries>{dam.release, dam.storage};
    hr::Policy policy;
    std::vector<hr::Weighing> weighings;
    std::vector<hr::PriorityReport> alone;
    for (int p = 0; p < 4; ++p) {
      weighings.push_back(static_cast<hr::Weighing>(dice.whole(0, 2)));
      hr::Priority& priority =
          policy.priority(fmt::format("p{}", p), {.weighing = weighings.back()});
      for (int k = dice.whole(1, 4); k > 0; --k) {
        const int which = dice.whole(0, 1);
        const auto term = series[which][dice.whole(0, 2)];
        const double level = dice.real(0, which == 0 ? 28 : 90);
        dice.coin() ? priority.add(term >= level) : priority.add(term <= level);
      }
      hr::PolicyOptions options{.explain = false};
      if (refine) options.refine = hr::Refine{.tolerance = 1e-6};
      const auto result = policy.solve(dam.model, hr::Clp{}, options);
      REQUIRE_MESSAGE(result.complete(), result.message);
      alone.push_back(result.priorities.back());
      for (int above = 0; above < p; ++above) {
        const hr::PriorityReport& now = result.priorities[above];
        if (weighings[above] != hr::Weighing::single_maximin)
          CHECK(now.satisfaction >= alone[above].satisfaction - 1e-5);
        if (weighings[above] != hr::Weighing::summation)
          CHECK(now.lowest_satisfaction >= alone[above].lowest_satisfaction - 1e-5);
      }
    }
  }
}

TEST_CASE("later solves of a policy start from the last basis") {
  struct Warm {
    int* cold;
    hr::lp::Result operator()(const hr::lp::ProblemView& view,
                              const hr::lp::Basis& basis = {}) const {
      *cold += basis.empty() ? 1 : 0;
      return hr::Clp{}(view, basis);
    }
  };
  SmallDam dam;
  hr::Policy policy;
  policy.priority("fish").add(dam.release[0] >= 25).add(dam.release[1] >= 25);
  policy.priority("refill").add(dam.storage[2] >= 60);
  policy.maximize("power", dam.power[0] + dam.power[1] + dam.power[2]);
  int cold = 0;
  CHECK(policy.solve(dam.model, Warm{&cold}, {.explain = false}).lp_solves >= 3);
  CHECK(cold == 1);
}

TEST_CASE("when a later priority fails or is cancelled, the last good solution is returned") {
  Sharing sharing{{}};
  const auto free = sharing.model.variable("free");
  sharing.policy.maximize("endless", free[0]);
  const auto failed = sharing.policy.solve(sharing.model, hr::Clp{});
  const auto cancelled = sharing.policy.solve(
      sharing.model, hr::Clp{}, {.progress = [](const std::string&) { return false; }});
  CHECK(failed.status == hr::Status::unbounded);
  CHECK(cancelled.status == hr::Status::cancelled);
  for (const auto& result : {failed, cancelled}) {
    CHECK(result.solution.value(sharing.q[1]) == near(8));
    CHECK(result.priorities[0].solved);
    CHECK_FALSE(result.priorities[1].solved);
    check_mentions(result.text(), "'endless' was not solved", "priorities above it");
  }
  sharing.model.require(sharing.q[0] >= 3);
  const auto none = sharing.policy.solve(sharing.model, hr::Clp{});
  CHECK(none.status == hr::Status::infeasible);
  CHECK_FALSE(none.solution.has_values());
}

TEST_CASE("bad goals are named") {
  Sharing sharing{{}};
  const auto reward = [&](std::vector<double> x, std::vector<double> y) {
    return sharing.policy.priority("fair",
                                   {.reward = hr::Curve<hr::Concave>{std::move(x), std::move(y)}});
  };
  CHECK_ERROR(reward({0, 0.5, 1}, {0, 0.2, 1}), "fair.reward", "concave");
  CHECK_ERROR(reward({0, 100}, {0, 1}), "fair", "0 to 1");
  CHECK_ERROR(reward({0, 1}, {1, 0}), "fair", "rise");
  CHECK_ERROR(sharing.policy.priority("loose", {.relaxation = -1}), "loose", "relaxation");
  CHECK_ERROR(hr::Policy{}.solve(sharing.model, hr::Clp{}), "no priorities");
  hr::Policy bounded = sharing.policy;
  hr::Priority& cap = sharing.policy.priority("cap");
  CHECK_ERROR(sharing.policy.solve(sharing.model, hr::Clp{}), "cap", "no goals");
  cap.add(sharing.q[1] <= 5, {.label = "canal"});
  // With no bound, a shortfall of 3 is measured against the target of 5.
  CHECK(sharing.policy.solve(sharing.model, hr::Clp{}).priorities[1].satisfaction == near(0.4));
  bounded.priority("cap").add(sharing.q[1] <= 5, {.max_shortfall = 6});
  CHECK(bounded.solve(sharing.model, hr::Clp{}).priorities[1].satisfaction == near(0.5));
}

TEST_CASE("goals and objectives take products and squares") {
  hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
  const auto a = model.scalar("a", {.lower = 1, .upper = 10});
  const auto b = model.scalar("b", {.lower = 1, .upper = 10});
  model.require(a + b <= 10);
  hr::Policy policy;
  policy.priority("area").add(a * b >= 21);
  policy.priority("far").add(hr::square(a) >= 64);
  policy.minimize("rest", hr::abs(b - 1));
  const hr::PolicyResult result =
      policy.solve(model, hr::Clp{}, {.refine = hr::Refine{.tolerance = 1e-6}});
  REQUIRE(result.complete());
  CHECK(result.solution.value(a) == near(7, 1e-4));
  CHECK(result.solution.value(b) == near(3, 1e-4));
  CHECK(result.priorities[1].shortfalls.at(0).amount == near(15, 1e-3));

  // In one LP, an objective is frozen at what that LP believed.
  hr::Policy plain;
  plain.maximize("area", a * b);
  plain.maximize("then", a);
  CHECK(plain.solve(model, hr::Clp{}).solution.has_values());
}
