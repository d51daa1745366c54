// A policy's cuts as the end of another model, and what a saved policy keeps of them.
#include <headrace/hydro.hpp>
#include <headrace/sddp/detail/policy_file.hpp>

#include "sddp/systems.hpp"

namespace {

/// Two lakes with 12 hours between them. Steps sell at `prices`, and the lower lake at twice those.
hr::DynamicSum two_lakes(hr::Model& model, const std::vector<double>& prices,
                         double upper_limit = 3) {
  const auto upper =
      model.variable("upper lake", {.lower = 0, .upper = 100, .initial = 100, .unit = "hm3"});
  const auto lower = model.variable("lower", {.lower = 0, .upper = 30, .initial = 0});
  const auto release = model.variable("release", {.lower = 0, .upper = upper_limit});
  const auto sold = model.variable("sold", {.lower = 0, .upper = 2});
  hr::hydro::River river{model};
  const hr::hydro::Reach reach{river,
                               {.name = "reach",
                                .routing = hr::hydro::Lag{std::chrono::hours{12}},
                                .inflow = release,
                                .earlier_inflow = {0}}};
  hr::DynamicSum profit;
  for (const int t : model.steps()) {
    const double hours = model.timeline().hours(t);
    model.require(upper[t] == upper[t - 1] - hours * release[t]);
    model.require(lower[t] <= lower[t - 1] + hours * (reach.outflow[t] - sold[t]));
    profit += prices[t] * hours * (release[t] + 2 * sold[t]);
  }
  model.maximize(profit);
  return profit;
}

const std::vector half_days{4.0, 5.0, 1.0, 3.0, 2.0, 6.0};

/// Days from `first` on, each with two steps.
auto lake_days(int first, double upper_limit = 3) {
  return [=](sddp::Stage& stage) {
    const std::size_t at = 2 * static_cast<std::size_t>(first + stage.index());
    two_lakes(stage.start(hr::Timeline{2, std::chrono::hours{12}}),
              {half_days[at], half_days[at + 1]}, upper_limit);
  };
}

double all_days_at_once() {
  hr::Model model{hr::Timeline{6, std::chrono::hours{12}}};
  two_lakes(model, half_days);
  return model.solve(hr::Clp{}).objective();
}

}  // namespace

TEST_CASE("a model of hours that ends on saved cuts earns what the whole horizon does") {
  {
    sddp::Planner planner{certain({{0}, {0}, {0}}), lake_days(0), hr::Clp{}};
    CHECK(planner.train().bound == near(all_days_at_once()));
    planner.save("lakes.policy");
  }
  const sddp::FutureValue future = sddp::FutureValue::load("lakes.policy", 0);
  CHECK(future.state_names() ==
        std::vector<std::string>{"lower[-1]", "reach.inflow[-1]", "upper lake[-1]"});
  std::vector<double> prices(12, half_days[0]);
  prices.resize(24, half_days[1]);
  hr::Model hours{hr::Timeline{24, std::chrono::hours{1}}};
  const hr::DynamicSum profit = two_lakes(hours, prices);
  hr::Model costs = hours;
  const hr::DynamicSum end_value = future.add_to(hours);
  const hr::Solution solution = hours.solve(hr::Clp{});
  CHECK(solution.objective() == near(all_days_at_once()));
  CHECK(solution.value(profit + end_value) == near(solution.objective()));

  costs.minimize(-profit);
  future.add_to(costs);
  CHECK(costs.solve(hr::Clp{}).objective() == near(-all_days_at_once()));

  sddp::Planner study{certain({{0}}),
                      [&](sddp::Stage& stage) {
                        stage.end_with(future);
                        lake_days(0)(stage);
                      },
                      hr::Clp{}};
  CHECK(study.train().bound == near(all_days_at_once()));
}

TEST_CASE("a state that the other model lacks is named, and leaves that model as it was") {
  sddp::Planner planner{certain({{0}, {0}, {0}}), lake_days(0), hr::Clp{}};
  planner.train();
  const sddp::FutureValue future = planner.future(1);
  hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
  const auto upper = model.variable("upper lake", {.lower = 0, .upper = 5, .unit = "m3"});
  CHECK_ERROR(future.add_to(model), "no objective");
  model.maximize(-upper[0]);
  const std::string before = model.linearize().to_lp();
  CHECK_ERROR(future.add_to(model), "'lower[-1]'", "given");
  CHECK_ERROR(future.add_to(model, {{"lowr", 1}}), "'lowr'");
  sddp::GivenStates given{{"lower[-1]", 0}, {"reach.inflow[-1]", 0}};
  CHECK_ERROR(future.add_to(model, given), "hm3", "m3");
  CHECK(model.linearize().to_lp() == before);
  given["upper lake[-1]"] = upper[0];
  future.add_to(model, given);
  CHECK(model.solve(hr::Clp{}).value(upper[0]) == near(5));
  CHECK_ERROR(planner.future(3), "no stage 3");
}

TEST_CASE("a saved policy keeps its Markov states, its cycle and its feasibility cuts") {
  const auto plan = [] {
    return sddp::Planner{Tree{{{{{0}, {4}}}, {{{3}}}}},
                         [](sddp::Stage& stage) {
                           hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
                           const auto volume =
                               model.variable("100% full", {.lower = 0, .upper = 10, .initial = 5});
                           const auto sold = model.scalar("sold", {.lower = 1});
                           stage.state(volume);
                           model.require(volume[0] == volume[-1] + stage.random(0)[0] - sold);
                           model.maximize((stage.index() + 1 + stage.markov_state()) * sold);
                         },
                         hr::Clp{},
                         {.passes = 2,
                          .discounts = {1, 0.5},
                          .markov = {{{{1}}, {{0.5, 0.5}}, {{1}, {1}}}},
                          .cycle = 0}};
  };
  sddp::Planner first = plan();
  first.train({.stall_iterations = 5});
  first.save("cycle.policy");
  sddp::Planner second = plan();
  second.load("cycle.policy");
  CHECK(second.bounds() == first.bounds());
  CHECK(second.train({.max_iterations = 1}).certified);
  const auto future = sddp::FutureValue::load("cycle.policy", 1, 1);
  CHECK(future.state_names()[0] == "100% full");
  CHECK(future({4}) == first.future_value(1, {4}, 1));
  CHECK(future({0.5}) == -hr::infinity);

  // A file that version 2 wrote must go on opening.
  second.load(HEADRACE_SOURCE_DIR "/tests/sddp/version_2.policy");
  CHECK(second.future_value(1, {4}, 1) == near(future({4}), 1e-5));
}

TEST_CASE("a change to a later stage that no probe touches still leaves the bound uncertified") {
  const auto with_limit = [](int changed, double limit) {
    return sddp::Planner{
        three_inflows(),
        [=](sddp::Stage& stage) {
          hr::Model& model = stage.start(hr::Timeline{1, std::chrono::hours{1}});
          const auto volume = model.variable(
              "volume", {.lower = 0, .upper = 200, .initial = changed == 0 ? limit / 10 : 200});
          const auto fuel =
              model.scalar("fuel", {.lower = 0, .upper = stage.index() == changed ? limit : 1000});
          stage.state(volume);
          model.require(volume[0] <= volume[-1] + stage.random(0)[0] + fuel - 150);
          model.minimize(fuel);
        },
        hr::Clp{}};
  };
  sddp::Planner first = with_limit(-1, 0);
  first.train();
  first.save("limit.policy");
  const auto resumes = [&](int changed) {
    sddp::Planner planner = with_limit(changed, 999);
    planner.load("limit.policy");
    planner.save("again.policy");
    planner.load("again.policy");
    return planner.train().certified;
  };
  CHECK(resumes(-1));
  CHECK(resumes(0));
  CHECK_FALSE(resumes(2));
}

TEST_CASE("a policy of version 1 whose model now has more states loads, and is not certified") {
  const std::string text =
      "headrace-policy 1\nstates 1 the_lake\nsettings 4 -1 1 0 1\nbounds 1 -30\nprobes 1 -15\n"
      "cuts 1\n-15 185 0\n";
  hr::io::write_file("old.policy", text + sddp::detail::checksum_line(text) + "\n");
  const auto write = [](hr::Model& model) {
    const auto volume = model.variable("the lake", {.lower = 0, .upper = 200, .initial = 200});
    const auto release = model.variable("release", {.lower = 0, .upper = 40, .initial = 10});
    model.require(volume[0] == volume[-1] - release[0]);
    model.require(release[0] <= release[-1] + 5);
    model.maximize(release[0]);
    return volume;
  };
  sddp::Planner planner{certain({{0}, {0}}),
                        [&](sddp::Stage& stage) {
                          stage.state(write(stage.start(hr::Timeline{1, std::chrono::hours{1}})));
                        },
                        hr::Clp{}};
  planner.load("old.policy");
  CHECK(planner.bound() == 30);
  CHECK(planner.future_value(0, {100}) == 15);
  CHECK_FALSE(planner.train().certified);

  hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
  write(model);
  sddp::FutureValue::load("old.policy", 0).add_to(model);
  CHECK(model.solve(hr::Clp{}).objective() == near(30));
}
