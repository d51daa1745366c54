// Power under planes that are fitted to a plant's own tables.
#include <headrace/hydro/detail/concave_hull.hpp>

#include "hydro/flat_lake.hpp"
#include "support/random.hpp"

namespace {

/// Head is 100 to 150 m over a tailwater that rises by 1 m for each 100 m3/s.
struct SteepLake {
  hr::Model model;
  hydro::River river{model};
  hydro::Reservoir lake{river,
                        {.name = "lake",
                         .pool = hr::Curve<hr::Concave>{{0, 2, 6}, {200, 230, 250}},
                         .initial_storage = 4}};
  hydro::PowerPlant plant;

  explicit SteepLake(int steps, std::optional<hydro::PlaneOptions> planes = hydro::PlaneOptions{})
      : model{hourly(steps)},
        plant{river,
              lake,
              {.power = hydro::PowerFormula{0.9},
               .tailwater = {{.method = hydro::BaseValuePlusLookup{hr::Curve<hr::Linear>{
                                  {0, 1000}, {100, 110}}}}},
               .capacity = 240,
               .max_flow = 200,
               .planes = planes}} {}

  static double power(double flow, double storage, double spill) {
    const double pool = storage < 2 ? 200 + 15 * storage : 220 + 5 * storage;
    return weight * 0.9 * flow * (pool - 100 - (flow + spill) / 100);
  }

  [[nodiscard]] double by_planes(double flow, double storage, double spill) const {
    double least = hr::infinity;
    for (const hydro::Plane& p : plant.planes->planes)
      least =
          std::min(least, p.constant + p.turbine * flow + p.storage * storage + p.spill * spill);
    return least;
  }
};

}  // namespace

TEST_CASE(
    "each plane of a concave hull lies above all points, and the least has the highest mean") {
  Dice dice{17};
  for (int round = 0; round < 20; ++round) {
    std::vector<hydro::detail::Sample> samples;
    for (int k = 0; k < 64; ++k) {
      const std::array digits{k % 4, k / 4 % 4, k / 16};
      const hydro::detail::Place at{digits[0] / 3.0, digits[1] / 3.0, digits[2] / 3.0};
      samples.push_back({at, round % 2 == 0 ? dice.real(0, 1) : dice.whole(0, 2) / 2.0});
    }
    const std::vector<hydro::detail::Facet> facets = hydro::detail::concave_hull(samples);
    const hydro::detail::Place at{dice.real(0, 1), dice.real(0, 1), dice.real(0, 1)};
    hr::lp::Problem mix{.sense = hr::lp::Sense::maximize};  // of the points, with its mean there
    for (const auto& sample : samples) mix.add_column({0, 1}, sample.value);
    for (int axis = 0; axis < 4; ++axis) {
      for (int k = 0; k < 64; ++k) mix.add_entry(k, axis < 3 ? samples[k].at[axis] : 1);
      mix.close_row(axis < 3 ? hr::Interval{at[axis], at[axis]} : hr::Interval{1, 1});
    }
    double least = hr::infinity;
    for (const auto& facet : facets) least = std::min(least, facet(at));
    CHECK(least == near(hr::lp::solve(hr::Clp{}, mix).objective, 1e-5));
  }
}

TEST_CASE("fitted planes are off by what they report, and give no power at no flow") {
  const SteepLake steep{1};
  const hydro::FittedPlanes& fit = *steep.plant.planes;
  Dice dice{5};
  double worst = 0;
  double squares = 0;
  double bias = 0;
  for (int k = 0; k < 4000; ++k) {
    const double flow = dice.real(0, 200), storage = dice.real(0, 6), spill = dice.real(0, 200);
    const double error = std::min(240.0, steep.by_planes(flow, storage, spill)) -
                         std::min(240.0, SteepLake::power(flow, storage, spill));
    worst = std::max(worst, std::abs(error));
    squares += error * error / 4000;
    bias += error / 4000;
    CHECK(steep.by_planes(0, storage, spill) == near(0));
  }
  CHECK(worst == near(fit.max_error, 0.1));
  CHECK(std::sqrt(squares) == near(fit.rms_error, 0.2));
  CHECK(std::abs(bias) < 0.5 * fit.rms_error);
  CHECK(fit.factor < 1);
  CHECK(SteepLake{1, {{.storage = {3.5, 4.5}}}}.plant.planes->max_error < 0.25 * fit.max_error);
  CHECK(SteepLake{1, {{.max_planes = 2}}}.plant.planes->planes.size() == 2);
}

TEST_CASE("one LP takes power under its planes, and all else has the true power") {
  SteepLake steep{1};
  const hr::Scalar bought = steep.model.scalar("bought", {.lower = 0});
  steep.model.require(steep.plant.power[0] + bought == 300);  // where a table would be a line
  steep.model.minimize(bought);
  const hr::Solution once = steep.model.solve(hr::Clp{});
  const double flow = once.value(steep.plant.turbine[0]);
  const double storage = 4 - flow * 0.0018;
  const double truth = weight * 0.9 * flow * (120 + 5 * storage - flow / 100);
  CHECK(once.value(steep.plant.power[0]) ==
        near(std::min(240.0, steep.by_planes(flow, storage, 0))));
  CHECK(once.true_value(steep.plant.power[0]) == near(truth));
  CHECK(std::abs(once.error(steep.plant.power).error) ==
        near(std::abs(300 - once.objective() - truth)));
  const hr::Simulation run = steep.model.simulate(hr::Schedule{}
                                                      .set(steep.plant.turbine, {flow})
                                                      .set(steep.lake.regulated_spill, {0})
                                                      .set(bought, 0));
  CHECK(run.value(steep.plant.power[0]) == near(truth));

  const auto refined = [](SteepLake& own) {
    const std::vector price{30.0, -5.0, 50.0, 20.0};
    own.model.maximize(
        hr::sum(own.model.steps(), [&](int t) { return price[t] * own.plant.energy[t]; }) +
        9000 * own.lake.storage[3]);
    const hr::Solution solution = own.model.solve(
        hr::Clp{}, hr::Refine{.bound = hr::Bound{.gap = 1e-3, .seconds = hr::infinity}});
    CHECK(solution.status() == hr::Status::optimal);
    return solution.true_objective();
  };
  SteepLake careful{1};
  careful.model.maximize(careful.plant.energy[0]);
  const hr::Solution safe = careful.model.solve(hr::Clp{}, hr::Conservative{});
  CHECK(safe.objective() <= safe.true_objective() + 1e-6);

  SteepLake with{4};
  SteepLake without{4, std::nullopt};
  CHECK(refined(with) == near(refined(without), 1e-4));
}

TEST_CASE("planes that cannot be fitted are named") {
  FlatLake flat{1};
  CHECK_ERROR(flat.plant({.power = hydro::PowerCoefficient{1}, .planes = hydro::PlaneOptions{}}),
              "lake.planes", "PowerTable");
  CHECK_ERROR((SteepLake{1, {{.max_planes = 0}}}), "max_planes");
  CHECK_ERROR((SteepLake{1, {{.storage = {7, 8}}}}), "storage");
  CHECK_ERROR((SteepLake{1, {{.max_spill = -1}}}), "max_spill");
}
