#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include <headrace/sddp/detail/policy_file.hpp>

#include "sddp/systems.hpp"
#include "support/random.hpp"

namespace {

Tree many_inflows(int stages = 6) {
  Dice dice{63};
  Tree tree{std::vector<hr::inflow::StageOpenings>(stages)};
  for (auto& stage : tree.stages) {
    for (int k = 0; k < 7; ++k) stage.openings.push_back({dice.real(0, 170)});
  }
  return tree;
}

}  // namespace

TEST_CASE("any number of threads gives the same bound and the same simulation") {
  const auto run = [](int threads) {
    sddp::Planner planner{
        many_inflows(), hydro_thermal, hr::Clp{}, {.passes = 4, .executor = hr::Threads{threads}}};
    const double bound = planner.train({.max_iterations = 4}).bound;
    return std::pair{bound, planner.simulate({50}).objectives};
  };
  CHECK(run(1) == run(2));
  CHECK(run(1) == run(5));
}

TEST_CASE("an executor rethrows what the first of its failing tasks threw") {
  CHECK_ERROR(hr::Threads{3}.map(20,
                                 [](int i) {
                                   return i % 7 == 5 ? throw hr::Error{fmt::format("task {}.", i)}
                                                     : std::vector<double>{};
                                 }),
              "task 5.");
}

TEST_CASE("a sampled simulation has the bound within its confidence interval") {
  sddp::Planner planner{many_inflows(), hydro_thermal, hr::Clp{}, {.passes = 4}};
  const double bound = planner.train({.stall_tolerance = 1e-4, .stall_iterations = 5}).bound;
  const auto run = planner.simulate({400});
  CHECK(std::abs(run.mean - bound) < 1.5 * run.margin);
  CHECK(run.margin < 0.1 * bound);
  CHECK(run.records.at("volume").at(5).size() == 400);
  CHECK_ERROR(run.mean_of("pool", 0), "pool", "record()");
}

TEST_CASE("water is worth the fuel that it will save") {
  sddp::Planner planner{three_inflows(), hydro_thermal, hr::Clp{}};
  CHECK_ERROR(planner.water_values(1, {120}), "train()");
  planner.train();
  // With 150 left, a unit less is missed only in the dry third, at 150. With more it is idle.
  CHECK(planner.water_values(1, {149})[0] == near(50));
  CHECK(planner.future_value(1, {149}) == near(50));
  CHECK(planner.water_values(1, {190})[0] == 0);
  CHECK(planner.water_values(2, {10})[0] == 0);
  CHECK_ERROR(planner.water_values(3, {1}), "stage 3");
  CHECK_ERROR(planner.water_values(0, {1, 2}), "2 values");
}

TEST_CASE("each stopping rule stops training") {
  const auto stop = [](const sddp::Training& rules) {
    return sddp::Planner{many_inflows(), hydro_thermal, hr::Clp{}, {.passes = 20}}.train(rules);
  };
  CHECK(stop({.max_iterations = 2}).stop == sddp::Stop::iteration_limit);
  CHECK(stop({.seconds = 0}).stop == sddp::Stop::time_limit);
  CHECK(stop({.gap = 0.3}).stop == sddp::Stop::gap);
  const auto cancelled =
      stop({.progress = [](const sddp::Progress& state) { return state.iteration < 3; }});
  CHECK(cancelled.stop == sddp::Stop::cancelled);
  CHECK(cancelled.iterations == 3);
}

TEST_CASE("training resumes from a saved policy") {
  sddp::Planner first{many_inflows(), hydro_thermal, hr::Clp{}, {.passes = 2}};
  const double bound = first.train({.max_iterations = 3}).bound;
  first.save("resumed.policy");
  sddp::Planner second{many_inflows(), hydro_thermal, hr::Clp{}, {.passes = 2}};
  second.load("resumed.policy");
  CHECK(second.bound() == bound);
  CHECK(second.future_value(2, {80}) == first.future_value(2, {80}));
  const auto more = second.train({.max_iterations = 1});
  CHECK(more.iterations == 4);
  CHECK(more.bound >= bound);
}

TEST_CASE("a policy of format version 1 opens") {
  sddp::Planner planner{three_inflows(), hydro_thermal, hr::Clp{}};
  planner.load(HEADRACE_SOURCE_DIR "/tests/released/9b4f217/version_1.policy");
  CHECK(planner.iterations() == 4);
  CHECK(planner.simulate().mean == near(8333.3333, 1e-8));
}

TEST_CASE("a policy file that is cut off, damaged or foreign is refused, and changes nothing") {
  sddp::Planner planner{many_inflows(3), hydro_thermal, hr::Clp{}, {.passes = 1}};
  const double bound = planner.train({.max_iterations = 2}).bound;
  planner.save("good.policy");
  const std::string good = hr::io::read_file("good.policy");
  const auto parse = [](const std::string& text) {
    return sddp::detail::PolicyReader::read(text, "bad.policy");
  };
  for (std::size_t length = 0; length + 1 < good.size(); ++length) {
    CHECK_ERROR(parse(good.substr(0, length)), "bad.policy");
    CHECK_ERROR(parse(std::string{good}.replace(length, 1, "#")), "bad.policy");
  }
  CHECK_ERROR(parse("headrace-policy 3\n"), "version 3", "newer");
  CHECK_ERROR(planner.load(HEADRACE_SOURCE_DIR "/README.md"), "no headrace policy");
  CHECK_ERROR(planner.load(HEADRACE_SOURCE_DIR "/tests/released/9b4f217/version_1.policy"),
              "another problem", "stage 1");
  CHECK(planner.bound() == bound);
  CHECK_ERROR((sddp::Planner{many_inflows(4), hydro_thermal, hr::Clp{}}.load("good.policy")),
              "3 stages");
  CHECK_ERROR((sddp::Planner{many_inflows(3), hydro_thermal, hr::Clp{}, {.discount = 0.9}}.load(
                  "good.policy")),
              "discount");
}

TEST_CASE("a kill during a save leaves the earlier file whole") {
  sddp::Planner planner{many_inflows(), hydro_thermal, hr::Clp{}, {.executor = hr::Threads{1}}};
  planner.train({.max_iterations = 2});
  std::filesystem::remove_all("killed");
  planner.save("killed/saved.policy");
  const std::string earlier = hr::io::read_file("killed/saved.policy");
  planner.train({.max_iterations = 1});
  const pid_t child = fork();
  if (child == 0) {
    // The system ends the process as it writes past this size.
    const rlimit none{0, 0};
    const rlimit small{200, 200};
    setrlimit(RLIMIT_CORE, &none);
    setrlimit(RLIMIT_FSIZE, &small);
    planner.save("killed/saved.policy");
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  CHECK(WTERMSIG(status) == SIGXFSZ);
  CHECK(hr::io::read_file("killed/saved.policy") == earlier);
}

TEST_CASE("bad multistage problems are named") {
  const auto make = [](const Tree& tree, const std::function<void(sddp::Stage&)>& build,
                       const sddp::Options& options = {}) {
    return sddp::Planner{tree, build, hr::Clp{}, options};
  };
  const auto after = [](auto change) {
    return [change](sddp::Stage& stage) {
      hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
      if (stage.index() == 1) change(stage, model);
    };
  };
  CHECK_ERROR(make({}, hydro_thermal), "no stages");
  CHECK_ERROR(make(certain({{1}, {1, 2}}), hydro_thermal), "stage 1", "2 values");
  CHECK_ERROR(make(certain({{1}, {NAN}}), hydro_thermal), "stage 1", "finite");
  CHECK_ERROR(make({{{{{1}, {2}}, {0.5, 0.6}}}}, hydro_thermal), "probabilities");
  CHECK_ERROR(make({{{.openings = {{1}}, .psi = {{0.5}}}}}, hydro_thermal), "past");
  CHECK_ERROR(make(three_inflows(), hydro_thermal, {.risk = {0.5, 0}}), "alpha");
  CHECK_ERROR(make(three_inflows(), [](sddp::Stage&) {}), "stage 0", "start()");
  CHECK_ERROR(make(three_inflows(), after([](auto& stage, auto&) { stage.inflow(1); })), "stage 1",
              "no site 1");
  CHECK_ERROR(make(three_inflows(), after([](auto&, auto& model) { model.maximize(0); })),
              "stage 1", "maximizes");
  CHECK_ERROR(make(three_inflows(), after([](auto& stage, auto& model) {
                     stage.state(model.variable("extra", {.initial = 0}));
                   })),
              "stage 1", "(extra)");
  CHECK_ERROR(make(three_inflows(),
                   after([](auto& stage, auto& model) { stage.state(model.variable("extra")); })),
              "extra", "initial value");
  CHECK_ERROR(make(three_inflows(),
                   after([](auto&, auto& model) { model.scalar("on", {.integer = true}); })),
              "on is an integer");
}

TEST_CASE("training warns of a table that is a line at step -1") {
  const auto build = [](sddp::Stage& stage) {
    hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
    const auto volume = model.variable("volume", {.lower = 0, .upper = 200, .initial = 50});
    const auto release = model.variable("release", {.lower = 0, .upper = 40, .initial = 10});
    const auto pool =
        model.slot("pool", hr::Curve<hr::Concave>{{0, 50, 200}, {100, 110, 120}}, volume);
    stage.state(volume);
    model.require(volume[0] == volume[-1] - release[0]);
    model.require(release[0] <= release[-1] + 5);
    model.require(pool[-1] - pool[0] <= 2);
    model.maximize(release[0]);
  };
  const auto warnings = sddp::Planner{certain({{0}, {0}}), build, hr::Clp{}}.train().warnings;
  REQUIRE_MESSAGE(warnings.size() == 1, warnings.back());
  check_mentions(warnings[0], "pool", "line");
  CHECK(sddp::Planner{three_inflows(), hydro_thermal, hr::Clp{}}.train().warnings.empty());
}

TEST_CASE("a policy is refused if a later stage has more water than it can use at once") {
  Tree tree = certain({{0}, {200}, {0}, {0}});
  sddp::Planner planner{tree, hydro_thermal, hr::Clp{}};
  planner.train({.max_iterations = 3});
  planner.save("drier.policy");
  tree.stages[1].openings[0][0] = 170;
  CHECK_ERROR((sddp::Planner{tree, hydro_thermal, hr::Clp{}}.load("drier.policy")), "stage 1");
}

TEST_CASE("bad chains, cycles and scenarios are named") {
  const auto make = [](const sddp::Options& options) {
    return sddp::Planner{three_inflows(), hydro_thermal, hr::Clp{}, options};
  };
  CHECK_ERROR(make({.markov = {{{{1}}, {{0.6, 0.3}}, {{1}, {1}}}}}), "transitions[1][0]",
              "add up to 0.9");
  CHECK_ERROR(make({.markov = {{{{1}}, {{1.5, -0.5}}, {{1}, {1}}}}}), "transitions[1][0]",
              "zero or more");
  CHECK_ERROR(make({.markov = {{{{1}}, {{0.5, 0.5}}, {{1}}}}}), "transitions[2] has 1 rows");
  CHECK_ERROR(make({.markov = {{{{1}}}}}), "1 matrices", "3 stages");
  CHECK_ERROR(make({.cycle = 0}), "cycle has no discount");
  CHECK_ERROR(make({.discounts = {0.5, 1, 1}, .cycle = 1}), "cycle has no discount");
  CHECK_ERROR(make({.discount = 0.9, .cycle = 3}), "stage 3");
  CHECK_ERROR(make({.discounts = {0.9}}), "1 discounts");
  CHECK_ERROR(make({.discount = 0.9, .discounts = {1, 1, 1}}), "one of the two");
  CHECK_ERROR((sddp::Planner{{{{.openings = {{1}}, .psi = {{0.5}}}}, {{1}}},
                             [](sddp::Stage& stage) {
                               stage.start(hr::Timeline{1, std::chrono::hours{1}});
                               stage.price(0);
                             },
                             hr::Clp{}}),
              "site 0 has lags", "Markov");

  sddp::Planner planner = make({.markov = {{{{1}}, {{0.5, 0.5, 0}}, {{1}, {1}, {1}}}}});
  planner.train({.max_iterations = 2});
  const auto run = [&](const sddp::Scenario& scenario) {
    return planner.simulate({.given = {scenario}});
  };
  CHECK_ERROR(run({{{1}, {1}}}), "scenario 0", "2 stages");
  CHECK_ERROR(run({{{1}, {1, 2}, {1}}, {0, 0, 0}}), "scenario 0, stage 1", "2 values");
  CHECK_ERROR(run({{{1}, {NAN}, {1}}, {0, 0, 0}}), "stage 1", "finite");
  CHECK_ERROR(run({{{1}, {1}, {1}}}), "stage 1", "markov_states");
  CHECK_ERROR(run({{{1}, {1}, {1}}, {0, 2, 0}}), "stage 1", "reach");
  CHECK_ERROR(planner.simulate({.stages = 2}), "cycle");
  CHECK_ERROR(planner.future_value(1, {100}), "3 Markov state");
  CHECK_ERROR(planner.future(1, 2), "never reaches");
}
