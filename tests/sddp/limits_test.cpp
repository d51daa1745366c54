// Hard limits in later stages, and openings that are seldom drawn.
#include "sddp/systems.hpp"

namespace {

/// It sells at a price that falls from stage to stage, and must end with `final` in store.
auto must_keep(int stages, double final) {
  return [=](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 100});
    const auto sold = model.variable("sold", {.lower = 0});
    stage.state(storage);
    model.require(storage[0] == storage[-1] + stage.random(0)[0] - sold[0], "balance");
    if (stage.index() == stages - 1) model.require(storage[0] >= final, "final volume");
    model.maximize((stages - stage.index()) * sold[0]);
  };
}

}  // namespace

TEST_CASE_TEMPLATE("a hard final volume is kept", Solver, ALL_SOLVERS) {
  sddp::Planner planner{certain({{0}, {0}, {0}}), must_keep(3, 40), Solver{}};
  const sddp::TrainingResult trained = planner.train();
  CHECK(trained.bound == near(180));
  CHECK(trained.warnings.empty());
  CHECK(planner.future_value(0, {39}) == -hr::infinity);
  CHECK(planner.future_value(0, {41}) == near(2));
}

TEST_CASE("a limit that no policy can keep is traced to its stage") {
  sddp::Planner planner{certain({{0}, {-30}, {0}}), must_keep(3, 80), hr::Clp{}};
  CHECK_THROWS_AS(planner.train(), hr::InfeasibleError);
  CHECK_ERROR(planner.train(), "stage 0", "stage 2, opening 0: infeasible", "final volume");
}

TEST_CASE("a scenario outside the tree goes on from an unsafe state, and says so") {
  sddp::Planner planner{certain({{0}, {0}, {0}}), must_keep(3, 40), hr::Clp{}};
  planner.train();
  const auto run = planner.simulate({.given = {{{{0}, {-10}, {15}}}}});
  CHECK(run.mean == near(180 + 5, 1e-6));
  REQUIRE(run.broken_limits.size() == 1);
  CHECK(run.broken_limits[0].stage == 1);
  CHECK(run.broken_limits[0].limit.name == "later stages");
  CHECK_ERROR(planner.simulate({.given = {{{{0}, {-10}, {0}}}}}), "scenario 0, stage 2",
              "final volume");
}

TEST_CASE("training does not stall while a rare and costly opening is unexplored") {
  // Fuel costs 10 when the rare load comes, and 1000 in the last stage: keep 50 for that.
  const auto build = [](int last) {
    return [last](sddp::Stage& stage) {
      hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
      const auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 100});
      const auto hydro = model.variable("hydro", {.lower = 0});
      const auto fuel = model.variable("fuel", {.lower = 0});
      stage.state(storage);
      model.require(storage[0] == storage[-1] - hydro[0]);
      model.require(hydro[0] + fuel[0] == stage.random(0)[0]);
      model.minimize((stage.index() == last ? 1000 : 10) * fuel[0]);
    };
  };
  for (const int calm_stages : {1, 7}) {  // the second has too many paths to take each
    Tree tree{std::vector<hr::inflow::StageOpenings>(calm_stages, {{{0}, {0}, {0}}})};
    tree.stages.insert(tree.stages.end(), {{{{0}, {100}}, {1 - 1e-6, 1e-6}}, {{{50}}}});
    sddp::Planner planner{tree, build(calm_stages + 1), hr::Clp{}, {.passes = 2}};
    const sddp::TrainingResult trained = planner.train({.stall_iterations = 3});
    CHECK(trained.stop == sddp::Stop::stalled);
    CHECK(trained.bound * 1e6 == near(500));
  }
}

TEST_CASE("a long drought is guarded against, though no pass would draw it") {
  constexpr int later = 24;  // stages that need 1 each, and get 0 or 30
  Tree tree{std::vector<hr::inflow::StageOpenings>(later + 1, {{{30}, {0}}, {0.9, 0.1}})};
  tree.stages[0] = {{{0}}};
  for (const bool hard : {true, false}) {
    const auto build = [hard](sddp::Stage& stage) {
      hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
      const auto storage = model.variable("storage", {.lower = 0, .upper = 100, .initial = 100});
      const auto release = model.scalar("release", {.lower = 0});
      const auto lacking = model.scalar("lacking", {.lower = 0, .upper = hard ? 0.0 : 1.0});
      stage.state(storage);
      model.require(storage[0] == storage[-1] + stage.random(0)[0] - release);
      if (stage.index() == 0) return model.maximize(release);
      model.require(release + lacking >= 1);
      model.maximize(-100 * lacking);
    };
    sddp::Planner planner{tree, build, hr::Clp{}, {.risk = {hard ? 0.0 : 1.0, 0.1}, .passes = 1}};
    CHECK(planner.train({.stall_iterations = 2}).bound == near(100 - later));
  }
}
