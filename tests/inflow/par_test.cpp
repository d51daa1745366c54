#include <numbers>
#include <set>

#include <headrace/inflow.hpp>

#include "support/models.hpp"
#include "support/solvers.hpp"

namespace {

namespace inflow = hr::inflow;

Eigen::MatrixXd correlated(double by) { return (Eigen::MatrixXd(2, 2) << 1, by, by, 1).finished(); }

inflow::Par two_rivers() {
  return inflow::Par{{{"a", {{100, {0.6}, 10}, {300, {1.2, -0.5}, 30}, {50, {}, 8}}},
                      {"b", {{20, {0.3}, 5}, {30, {0.4}, 4}, {10, {0.2, 0, 0.3}, 2}}}},
                     correlated(0.7)};
}

inflow::History history_of(const inflow::Par& par, int years) {
  const auto paths = par.scenario({.stages = 3 * years, .first_season = 1, .seed = 61});
  return {{"a", "b"}, {paths[0].raw, paths[1].raw}, 3, 1};
}

}  // namespace

TEST_CASE("fitting recovers the parameters of a long generated series with gaps") {
  const inflow::Par truth = two_rivers();
  inflow::History history = history_of(truth, 8000);
  for (std::size_t t = 0; t < history.values[0].size(); t += 101) history.values[t % 2][t] = NAN;
  const inflow::Par fitted = inflow::fit_par(history);
  for (std::size_t site = 0; site < 2; ++site) {
    for (std::size_t m = 0; m < 3; ++m) {
      CAPTURE(site);
      CAPTURE(m);
      inflow::Season wanted = truth.sites()[site].seasons[m];
      const inflow::Season& found = fitted.sites()[site].seasons[m];
      CHECK(found.mean == near(wanted.mean, 0.01));
      CHECK(found.sigma == near(wanted.sigma, 0.03));
      REQUIRE(found.psi.size() >=
              wanted.psi.size());  // one test in twenty finds a lag that is not there
      wanted.psi.resize(found.psi.size());
      for (std::size_t l = 0; l < found.psi.size(); ++l)
        CHECK(std::abs(found.psi[l] - wanted.psi[l]) < 0.12);
    }
  }
  CHECK(fitted.correlation()(0, 1) == near(0.7, 0.01));
  const inflow::Par low = inflow::fit_par(history, {.max_order = 3});
  CHECK(low.sites()[0].seasons[0].psi.size() == 1);
  CHECK(low.sites()[0].seasons[1].psi.size() == 2);
}

TEST_CASE("a history that is short, constant or twinned is handled or named") {
  CHECK_ERROR(inflow::fit_par(history_of(two_rivers(), 2)), "a", "season 0", "3 years");
  inflow::History history = history_of(two_rivers(), 40);
  for (std::size_t t = 0; t < history.values[0].size(); t += 3) history.values[0][t] = 0.1;
  history.values[1] = history.values[0];
  const inflow::Par fitted = inflow::fit_par(history);
  CHECK(fitted.sites()[0].seasons[1].sigma == 0);
  CHECK(fitted.sites()[0].seasons[1].psi.empty());
  const auto paths = fitted.scenario({.stages = 6});
  CHECK(paths[0].raw[4] == near(0.1));
  CHECK(paths[0].raw[5] == near(paths[1].raw[5]));
  history.values[1].pop_back();
  CHECK_ERROR(inflow::fit_par(history), "b", "119 values");
}

TEST_CASE("an indefinite correlation is repaired, and one that is none is refused") {
  const inflow::Site site{"s", {{0, {}, 1}}};
  const Eigen::MatrixXd given =
      (Eigen::MatrixXd(3, 3) << 1, 0.9, 0.9, 0.9, 1, -0.9, 0.9, -0.9, 1).finished();
  const inflow::Par par{{site, site, site}, given};
  CHECK(par.correlation_was_repaired());
  // The eigenvalues are 1.9, 1.9 and -0.8. Without the last, three directions lie evenly in a
  // plane.
  CHECK(par.correlation()(0, 1) == near(0.5));
  CHECK(par.correlation()(2, 2) == near(1));
  CHECK_FALSE(inflow::Par({site, site}, correlated(1)).correlation_was_repaired());
  CHECK_ERROR(inflow::Par({site, site}, correlated(1.5)), "correlation");
  CHECK_ERROR(inflow::Par({{"s", {{0, {}, -1}}}}), "s", "sigma");
}

TEST_CASE("the generator is SplitMix64, and a seed gives one result") {
  const inflow::Par par = two_rivers();
  CHECK(par.scenario({.seed = 5}, 3)[1].raw == par.scenario({.seed = 5}, 3)[1].raw);
  CHECK(par.scenario({.seed = 5}, 3)[1].raw != par.scenario({.seed = 5}, 4)[1].raw);
  // From the same steps in Python, with statistics.NormalDist.
  CHECK(inflow::Par{{{"s", {{0, {}, 1}}}}}.scenario({.stages = 2, .seed = 5})[0].raw[1] ==
        near(0.4236730373797851, 1e-12));
}

TEST_CASE("a Latin hypercube has one opening in each stratum, and Monte Carlo does not") {
  const inflow::Par par{{{"s", {{10, {0.5}, 2}}}}};
  const auto strata = [&](inflow::Sampling sampling) {
    std::set<int> hit;
    const auto tree = par.opening_tree({.stages = 2}, 40, sampling);
    for (const auto& opening : tree.stages[1].openings)
      hit.insert(static_cast<int>(20 * std::erfc((5 - opening[0]) / 2 / std::numbers::sqrt2)));
    return hit.size();
  };
  CHECK(strata(inflow::Sampling::latin_hypercube) == 40);
  CHECK(strata(inflow::Sampling::monte_carlo) < 35);
  CHECK(par.opening_tree({}, 1).past == std::vector<std::vector<double>>{{10}});
}

TEST_CASE("historical openings are the complete years") {
  const inflow::History history{{"a"}, {{9, 1, 2, NAN, 4, 5, 6, 7}}, 2, 1};
  const auto tree = inflow::historical_openings(history, 3, 1);
  CHECK(tree.stages[0].openings == std::vector<std::vector<double>>{{2}, {6}});
  CHECK(tree.stages[1].openings == std::vector<std::vector<double>>{{1}, {5}});
}

TEST_CASE("in a plain model each method receives, carries and charges what it says") {
  // Two stages of two blocks. Raising the first inflow by 8 raises the second by 4.
  const auto run = [](const inflow::NonNegativity& method) {
    using namespace std::chrono_literals;
    hr::Model model{hr::Timeline{2h, 8h, 5h, 15h}};
    const inflow::Intake intake{model, "mead", {{-8, -6}, {{}, {0.5}}}, {method, 3}};
    model.minimize(intake.cost);
    const auto solution = model.solve(hr::Clp{});
    const auto report = intake.report(solution);
    CHECK(solution.value(intake.received[0] - intake.received[1]) == 0);
    return std::vector{solution.value(intake.received[1]),
                       solution.value(intake.received[2]),
                       solution.objective(),
                       report.bias,
                       report.clamped,
                       report.slack,
                       report.imaginary};
  };
  using List = std::vector<double>;
  CHECK(run(inflow::None{}) == List{-8, -6, 0, 0, 0, 0, 0});
  CHECK(run(inflow::Penalty{}) == List{0, 0, 3 * (80 + 120), 7, 0, 1, 0});
  CHECK(run(inflow::PenaltyWithoutFloor{}) == List{-8, -6, 0, 0, 0, 0, 0});
  CHECK(run(inflow::Truncation{}) == List{0, 0, 0, 7, 1, 0, 0});
  CHECK(run(inflow::method_named("truncation_with_penalty")) == List{0, 0, 0, 7, 1, 0, 0});
  CHECK(run(inflow::NoiseAdjustment{}) == List{0, 0, 3 * (80 + 40), 7, 0, 1, 0});
  CHECK_ERROR(inflow::method_named("clip"), "'clip'", "truncation_with_penalty");
}

TEST_CASE("slack that is cheaper than the power it yields is warned of, bought and reported") {
  hr::Model model = hourly(1);
  const inflow::Intake intake{
      model,
      "mead",
      {{-2}},
      {.method = inflow::Penalty{}, .price = 90, .productivity = 2, .highest_price = 50}};
  check_mentions(intake.warning.value_or(""), "mead", "45", "above 100");
  const auto thermal = model.scalar("thermal", {.lower = 0});
  model.require(2 * intake.received[0] + thermal == 20);
  model.minimize(50 * thermal + intake.cost);
  CHECK(intake.report(model.solve(hr::Clp{})).imaginary == near(10));
  CHECK_FALSE(
      inflow::Treatment{.price = 101, .productivity = 2, .highest_price = 50}.warning("mead"));
  CHECK_ERROR((inflow::Intake{model, "mead", {{1, 2}}}), "mead", "2 inflows for 1 steps");
}

TEST_CASE("the bias of truncation is that of its closed form") {
  const auto tree = inflow::Par{{{"s", {{5, {}, 10}}}}}.opening_tree({.stages = 1}, 4000);
  inflow::InflowReport report;
  for (const auto& opening : tree.stages[0].openings)
    report.add(1.0 / 4000, inflow::Truncation{}, opening[0], opening[0], 0);
  const double below = std::erfc(0.5 / std::numbers::sqrt2) / 2;
  CHECK(report.bias ==
        near(10 * std::exp(-0.125) / std::sqrt(2 * std::numbers::pi) - 5 * below, 1e-3));
  CHECK(report.clamped == near(below, 1e-3));
}

TEST_CASE("a fit to a short record never runs away") {
  const hr::inflow::Par truth{{{"site", std::vector(12, hr::inflow::Season{50, {0.7}, 10})}}};
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const auto fitted =
        hr::inflow::fit_par({{"site"}, {truth.scenario({.stages = 96, .seed = seed})[0].raw}});
    const std::vector<double> path = fitted.scenario({.stages = 240})[0].raw;
    // The true deviation is 10 / sqrt(1 - 0.49) = 14.
    CHECK(*std::max_element(path.begin(), path.end()) < 50 + 10 * 14);
  }
}
