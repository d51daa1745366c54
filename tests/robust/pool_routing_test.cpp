// Several tributaries, limits by step, a least storage, and an alpha for each limit.
#include <headrace/inflow/karhunen_loeve.hpp>
#include <headrace/robust.hpp>
#ifdef HEADRACE_HAS_IPOPT
#include <headrace/solvers/ipopt.hpp>
#endif

#include "support/check.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

namespace robust = hr::robust;

namespace {

// Quantiles of the standard normal, from tables.
constexpr double z_01 = 2.326347874;
constexpr double z_05 = 1.644853627;
constexpr double z_10 = 1.281551566;
constexpr double z_20 = 0.841621234;

/// Any tree of dams in any order, with each limit either constant or by step.
robust::PoolRouting random_river(Dice& dice) {
  const auto list = [&](std::size_t size, double low, double high) {
    std::vector<double> values(size);
    for (double& value : values) value = dice.real(low, high);
    return values;
  };
  robust::PoolRouting river{.price = list(dice.whole(1, 4), -10, 60),
                            .step = dice.real(0.1, 2),
                            .factor = dice.real(0.1, 2)};
  const auto by_step = [&](double low, double high) {
    return list(dice.coin() ? river.price.size() : 0, low, high);
  };
  const int count = dice.whole(1, 4);
  const bool upwards = dice.coin();
  for (int k = 0; k < count; ++k) {
    const int below = upwards ? dice.whole(-1, k - 1) : dice.whole(k + 1, count);
    river.dams.push_back({.name = fmt::format("d{}", k),
                          .downstream = below == count ? -1 : below,
                          .c1 = dice.real(0, 1),
                          .c2 = dice.real(10, 90),
                          .max_storage = dice.real(60, 90),
                          .initial_storage = dice.real(30, 60),
                          .max_turbine = dice.real(10, 20),
                          .min_outflow = dice.real(0, 5),
                          .max_turbine_change = dice.real(1, 9),
                          .min_storage = dice.real(0, 30),
                          .by_step = {by_step(0, 30), by_step(60, 90), by_step(0, 20),
                                      by_step(0, 5), by_step(1, 9)}});
  }
  for (int i = dice.whole(1, 3); i > 0; --i)
    river.tributaries.push_back({fmt::format("t{}", i), list(count, -0.5, 1.5)});
  return river;
}

/// Equation 56 of the paper, entry by entry.
double storage_by_matrices(const robust::PoolRouting& river, const std::vector<double>& x,
                           const std::vector<double>& inflow, int t, int j) {
  const int count = static_cast<int>(river.dams.size());
  double storage = river.dams[j].initial_storage;
  for (int u = 0; u <= t; ++u) {
    double net = 0;
    for (std::size_t i = 0; i < river.tributaries.size(); ++i)
      net += inflow[i * river.price.size() + u] * river.tributaries[i].shares[j];
    for (int k = 0; k < count; ++k) {
      net += (x[river.turbine(u, k)] + x[river.turbine(u, k) + 1]) *
             ((river.dams[k].downstream == j ? 1 : 0) - (k == j ? 1 : 0));
    }
    storage += (u == t ? 0.5 : 1) * river.step * net;
  }
  return storage;
}

/// One pool, which is filled as far as it may be in step 0, and drawn down as far as it may be for
/// the high price of step 1. All water is measured in `unit`.
robust::PoolRouting peaking_pool(double unit = 1) {
  return {.dams = {{.name = "lake",
                    .c1 = 0.01 / unit,
                    .c2 = 50,
                    .initial_storage = 50 * unit,
                    .max_turbine = 500 * unit,
                    .min_storage = 30 * unit,
                    .by_step = {.max_storage = {70 * unit, 200 * unit, 200 * unit, 200 * unit}}}},
          .price = {1, 100, 1, 1},
          .tributaries = {{"river", {1}}, {"creek", {1e6}}}};
}

/// Two independent inflows, each the same at all steps. The pool receives 100 in all, with a
/// deviation of 5 = hypot(3, 4), though the creek is measured in a unit a million times as large.
hr::inflow::KarhunenLoeve two_inflows(double unit = 1) {
  const auto traces = [&](double mean, double deviation, std::array<double, 4> signs) {
    std::vector<std::vector<double>> all;
    all.reserve(signs.size());
    for (const double sign : signs)
      all.emplace_back(4, unit * (mean + sign * deviation * std::sqrt(0.75)));
    return all;
  };
  return hr::inflow::KarhunenLoeve::joint(
      {{"river", traces(60, 3, {1, 1, -1, -1})}, {"creek", traces(40e-6, 4e-6, {1, -1, 1, -1})}});
}

std::vector<double> mean_storage(const robust::PoolRouting& river, const robust::Result& result,
                                 double unit = 1) {
  REQUIRE(result.status == hr::Status::optimal);
  return river.simulate(result.controls, two_inflows(unit)(std::vector{0.0, 0.0})).storage;
}

/// Within four standard errors.
void check_failure(const robust::Reliability& truth, const std::string& name, double alpha,
                   int samples) {
  CAPTURE(name);
  double estimate = 0;
  for (const robust::Failure& each : truth.single)
    estimate += each.name == name ? each.chance.estimate : 0;
  CHECK(std::abs(estimate - alpha) < 4 * std::sqrt(alpha * (1 - alpha) / samples));
}

}  // namespace

TEST_CASE("several tributaries are routed as the paper's matrices say, with exact derivatives") {
  Dice dice{1};
  for (int round = 0; round < 30; ++round) {
    CAPTURE(round);
    const robust::PoolRouting river = random_river(dice);
    std::vector<double> x(2 * river.dams.size() * river.price.size());
    std::vector<double> inflow(river.tributaries.size() * river.price.size());
    for (double& value : x) value = dice.real(0, 20);
    for (double& value : inflow) value = dice.real(0, 20);
    const robust::PoolRouting::State state = river.simulate(x, inflow);
    const robust::Layout layout = river.layout();
    double revenue = 0;
    int index = 0;
    for (int t = 0; t < std::ssize(river.price); ++t) {
      const auto at = [&](const std::vector<double>& list, double constant) {
        return list.empty() ? constant : list[t];
      };
      for (int j = 0; j < std::ssize(river.dams); ++j, index += 3) {
        const robust::PoolDam& dam = river.dams[j];
        const double storage = storage_by_matrices(river, x, inflow, t, j);
        revenue += river.price[t] * (dam.c1 * storage + dam.c2) * x[river.turbine(t, j)];
        CHECK(river.constraint(state, index) == near(storage));
        CHECK(layout.requirements[index].bounds ==
              hr::Interval{at(dam.by_step.min_storage, dam.min_storage),
                           at(dam.by_step.max_storage, dam.max_storage)});
        CHECK(layout.requirements[index + 1].bounds.lower ==
              at(dam.by_step.min_outflow, dam.min_outflow));
        CHECK(layout.requirements[index + 2].bounds.lower ==
              -at(dam.by_step.max_turbine_change, dam.max_turbine_change));
        CHECK(layout.controls[river.turbine(t, j)].upper ==
              at(dam.by_step.max_turbine, dam.max_turbine));
      }
    }
    CHECK(river.objective(state) == near(river.factor * revenue));
    const auto derivatives = robust::check_derivatives(river, x, inflow);
    CHECK_MESSAGE(derivatives.error < 1e-6, derivatives.place);
  }
}

TEST_CASE("one listed tributary and constant lists give the schedule of the short form") {
  const robust::PoolRouting plain{
      {{"a", 1, 1, 0.06, 70, 20, 10, 230, 50, 60}, {"b", -1, 0.5, 0.2, 75, 9, 4, 370, 50, 60}},
      {30, 55, 41},
      1.0 / 24,
      0.075,
      0.1};
  robust::PoolRouting listed = plain;
  listed.alpha = 0.3;
  listed.tributaries = {{"river", {1, 0.5}}};
  for (robust::PoolDam& dam : listed.dams) {
    dam.tributary = 0;
    dam.min_storage_alpha = 0.1;
    dam.by_step = {.max_storage = std::vector(3, std::exchange(dam.max_storage, 0)),
                   .max_turbine = std::vector(3, std::exchange(dam.max_turbine, 0)),
                   .max_storage_alpha = {0.1, 0.1, 0.1}};
  }
  const hr::inflow::KarhunenLoeve inflow{{{100, 110, 120}, {80, 95, 90}, {125, 120, 135}}};
  CHECK(robust::Problem{listed, inflow}.solve(hr::Clp{}).controls ==
        robust::Problem{plain, inflow}.solve(hr::Clp{}).controls);
}

TEST_CASE_TEMPLATE("each limit on storage is kept at its own alpha, in any unit", Solver,
                   ALL_SOLVERS) {
  for (const double unit : {1.0, 1e-3, 1e6}) {
    CAPTURE(unit);
    robust::PoolRouting river = peaking_pool(unit);
    river.dams[0].min_storage_alpha = 0.2;
    river.dams[0].max_storage_alpha = 0.01;
    const robust::Problem problem{river, two_inflows(unit)};
    // The deviation of the mean storage in step t is 5 (t + 1/2).
    const std::vector<double> storage = mean_storage(river, problem.solve(Solver{}), unit);
    CHECK(storage[0] / unit == near(70 - z_01 * 2.5, 1e-5));
    CHECK(storage[1] / unit == near(30 + z_20 * 7.5, 1e-5));
  }
}

TEST_CASE("a step's alpha goes before its dam's, and that before the river's") {
  robust::PoolRouting river = peaking_pool();
  river.dams[0].min_storage_alpha = 0.2;
  const auto check_at = [&](double upper_z, double upper_alpha, double lower_z,
                            double lower_alpha) {
    const robust::Problem problem{river, two_inflows(), {.grid = robust::SparseGrid{2}}};
    const robust::Result result = problem.solve(hr::Clp{});
    CHECK(mean_storage(river, result)[0] == near(70 - upper_z * 2.5, 1e-5));
    CHECK(mean_storage(river, result)[1] == near(30 + lower_z * 7.5, 1e-5));
#ifdef HEADRACE_HAS_IPOPT
    CHECK(problem.solve(hr::Ipopt{}).mean == near(result.mean, 1e-5));
#endif
    const robust::Reliability truth = problem.check(result.controls, {20000});
    check_failure(truth, "lake.storage[0] max", upper_alpha, 20000);
    check_failure(truth, "lake.storage[1] min", lower_alpha, 20000);
  };
  check_at(z_05, 0.05, z_20, 0.2);
  river.dams[0].by_step.min_storage_alpha = {0.3, 0.1, 0.3, 0.3};
  river.dams[0].by_step.max_storage_alpha = {0.01, 0.3, 0.3, 0.3};
  check_at(z_01, 0.01, z_10, 0.1);
}

TEST_CASE("a pool on a creek is as safe as one on a river a million times its size") {
  for (const double creek : {1.0, 1e-3}) {
    CAPTURE(creek);
    const double large = 1e6 * creek;
    robust::PoolRouting river = peaking_pool(large);
    river.dams.push_back(peaking_pool(creek).dams[0]);
    river.dams[1].name = "pond";
    river.dams[1].downstream = 0;
    river.dams[1].c2 *= 1e6;  // so that it earns as much
    river.dams[0].max_storage_alpha = 0.01;
    river.dams[1].min_storage_alpha = 0.2;
    river.tributaries = {{"river", {large, 0}}, {"creek", {0, 1e6 * creek}}};
    const robust::Problem problem{river, two_inflows()};
    const robust::Result result = problem.solve(hr::Clp{});
    const std::vector<double> storage = mean_storage(river, result);
    CHECK(storage[0] / large == near(70 - z_01 * 1.5, 1e-5));
    CHECK(storage[5] / creek == near(30 + z_20 * 10, 1e-5));  // the creek is slow to refill it
    const robust::Reliability truth = problem.check(result.controls, {10000});
    check_failure(truth, "lake.storage[0] max", 0.01, 10000);
    check_failure(truth, "pond.storage[2] min", 0.2, 10000);
  }
}

TEST_CASE("on random rivers, the exact chance of each limit is within its alpha") {
  Dice dice{2};
  int active = 0;
  for (int round = 0; round < 12; ++round) {
    CAPTURE(round);
    robust::PoolRouting river = random_river(dice);
    std::vector<hr::inflow::KlSeries> series;
    for (robust::Tributary& each : river.tributaries) {
      const double unit = std::pow(10, dice.whole(-6, 6));
      for (double& share : each.shares) share = (share + 1) / unit;
      series.push_back({each.name, std::vector(4, river.price)});
      for (std::vector<double>& trace : series.back().traces) {
        for (double& flow : trace) flow = unit * dice.real(10, 11);
      }
    }
    for (robust::PoolDam& dam : river.dams) {
      dam.min_storage = dam.initial_storage - 5;
      dam.by_step.min_storage.clear();
      dam.min_storage_alpha = dice.real(0.001, 0.3);
      for (int t = 0; t < std::ssize(river.price); ++t)
        dam.by_step.max_storage_alpha.push_back(dice.real(0.001, 0.3));
    }
    const auto inflow = hr::inflow::KarhunenLoeve::joint(series, {.variance_share = 1});
    const robust::Result result =
        robust::Problem{river, inflow, {.grid = robust::SparseGrid{2}}}.solve(hr::Clp{});
    CHECK(result.status == hr::Status::optimal);
    // Storage is linear in the inflows, so it is normal, with the moments that the traces give it.
    for (int t = 0; t < std::ssize(river.price); ++t) {
      for (int j = 0; j < std::ssize(river.dams); ++j) {
        std::array<double, 4> storage{};
        for (std::size_t k = 0; k < storage.size(); ++k) {
          std::vector<double> year;
          for (const hr::inflow::KlSeries& each : series)
            year.insert(year.end(), each.traces[k].begin(), each.traces[k].end());
          storage[k] = storage_by_matrices(river, result.controls, year, t, j);
        }
        const double mean = (storage[0] + storage[1] + storage[2] + storage[3]) / 4;
        double variance = 0;
        for (const double each : storage) variance += (each - mean) * (each - mean) / 3;
        const robust::PoolDam& dam = river.dams[j];
        const double most =
            dam.by_step.max_storage.empty() ? dam.max_storage : dam.by_step.max_storage[t];
        for (const auto& [room, alpha] :
             {std::pair{mean - dam.min_storage, *dam.min_storage_alpha},
              std::pair{most - mean, dam.by_step.max_storage_alpha[t]}}) {
          const double chance = std::erfc(room / std::sqrt(2 * variance)) / 2;
          CHECK(chance < 1.001 * alpha);
          active += chance > 0.999 * alpha ? 1 : 0;
        }
      }
    }
  }
  CHECK(active >= 12);
}

TEST_CASE("a narrow range of storage far above zero is kept as the same range from zero is") {
  for (const double datum : {-1e3, 1e3, 1e5}) {
    CAPTURE(datum);
    robust::PoolRouting river = peaking_pool();
    robust::PoolDam& lake = river.dams[0];
    lake.min_storage += datum;
    lake.initial_storage += datum;
    for (double& most : lake.by_step.max_storage) most += datum;
    lake.c2 -= lake.c1 * datum;
    const robust::Problem problem{river, two_inflows()};
    const robust::Result result = problem.solve(hr::Clp{});
    CHECK(mean_storage(river, result)[0] - datum == near(70 - z_05 * 2.5, 1e-5));
    CHECK(mean_storage(river, result)[1] - datum == near(30 + z_05 * 7.5, 1e-5));
    check_failure(problem.check(result.controls, {10000}), "lake.storage[0] max", 0.05, 10000);
  }
}

TEST_CASE("a huge limit in some steps does not loosen the other limit of those steps") {
  for (const double none : {1e6, 1e9, 1e20, hr::infinity}) {
    CAPTURE(none);
    robust::PoolRouting river = peaking_pool();
    river.dams[0].by_step.max_storage = {70, none, none, none};
    const robust::Problem problem{river, two_inflows()};
    const robust::Result result = problem.solve(hr::Clp{});
    CHECK(mean_storage(river, result)[1] == near(30 + z_05 * 7.5, 1e-5));
    check_failure(problem.check(result.controls, {4000}), "lake.storage[1] min", 0.05, 4000);
  }
}

TEST_CASE("neither the datum nor a huge bound changes a schedule or how often it fails") {
  const auto river_at = [](double datum, double room, bool by_step) {
    robust::PoolRouting river = peaking_pool();
    robust::PoolDam& lake = river.dams[0];
    lake.min_storage += datum;
    lake.initial_storage += datum;
    lake.max_storage = datum + room;
    lake.by_step.max_storage.assign(by_step ? 4 : 0, datum + room);
    lake.c2 -= lake.c1 * datum;
    return river;
  };
  for (const double room : {100.0, 1e9, hr::infinity}) {
    const robust::Problem plain{river_at(0, room == 100 ? room : hr::infinity, false),
                                two_inflows()};
    const robust::Result expected = plain.solve(hr::Clp{});
    const double failures = plain.check(expected.controls, {4000}).joint.estimate;
    REQUIRE(failures > 0.04);
    for (const double datum : {0.0, 1e7, -1e7, 1e9}) {
      for (const bool by_step : {false, true}) {
        CAPTURE(room);
        CAPTURE(datum);
        CAPTURE(by_step);
        const robust::Problem problem{river_at(datum, room, by_step), two_inflows()};
        CHECK(problem.check(expected.controls, {4000}).joint.estimate == failures);
        const robust::Result result = problem.solve(hr::Clp{});
        CHECK(result.status == hr::Status::optimal);
        CHECK(result.mean == near(expected.mean, 1e-6));
#ifdef HEADRACE_HAS_IPOPT
        CHECK(problem.solve(hr::Ipopt{}).mean == near(expected.mean, 1e-5));
#endif
      }
    }
  }
  const auto baseline = [&](double room) {
    return robust::Problem{river_at(0, room, false), two_inflows()}
        .solve(hr::Clp{}, robust::SafetyFactor{})
        .mean;
  };
  CHECK(baseline(1e9) == near(baseline(hr::infinity), 1e-6));
}

TEST_CASE("a turbine limit far out of reach does not hide failures either") {
  robust::PoolRouting river = peaking_pool();
  const robust::Result result = robust::Problem{river, two_inflows()}.solve(hr::Clp{});
  river.dams[0].by_step.max_storage = {70, 1e9, 1e9, 1e9};
  for (const double none : {1e6, 1e8, 1e9, hr::infinity}) {
    CAPTURE(none);
    river.dams[0].max_turbine = none;
    check_failure(robust::Problem{river, two_inflows()}.check(result.controls, {4000}),
                  "lake.storage[1] min", 0.05, 4000);
  }
}

TEST_CASE("a requirement's bad alpha for one side, or bad scale, is named") {
  struct Spoilt : robust::PoolRouting {
    robust::Requirement first;
    [[nodiscard]] robust::Layout layout() const {
      robust::Layout made = PoolRouting::layout();
      made.requirements[0] = first;
      return made;
    }
  };
  const auto with = [](const robust::Requirement& first) {
    return robust::Problem{Spoilt{peaking_pool(), first}, two_inflows()};
  };
  CHECK_ERROR(with({.name = "pool", .lower_alpha = 0}), "pool", "lower_alpha is 0");
  CHECK_ERROR(with({.name = "pool", .upper_alpha = 1}), "pool", "upper_alpha is 1");
  CHECK_ERROR(with({.name = "pool", .scale = -1}), "pool", "scale is -1");
}

TEST_CASE("a safety factor is a share of each step's own range of storage") {
  const robust::PoolRouting river = peaking_pool();
  const std::vector<double> storage = mean_storage(
      river, robust::Problem{river, two_inflows()}.solve(hr::Clp{}, robust::SafetyFactor{0.1}));
  CHECK(storage[0] == near(70 - 0.1 * (70 - 30), 1e-5));
  CHECK(storage[1] == near(30 + 0.1 * (200 - 30), 1e-5));
}

TEST_CASE("an outage, a ramp and a flow for fish each act in their own step") {
  robust::PoolRouting river = peaking_pool();
  river.dams[0].min_storage = -hr::infinity;
  river.dams[0].by_step = {.max_storage = std::vector(4, hr::infinity),
                           .max_turbine = {0, 500, 500, 500},
                           .min_outflow = {25, 0, 0, 0},
                           .max_turbine_change = {0, 120, 10, hr::infinity}};
  const std::vector<double> x = robust::Problem{river, two_inflows()}.solve(hr::Clp{}).controls;
  CHECK(x[river.turbine(0, 0)] == near(0));
  CHECK(x[river.turbine(0, 0) + 1] == near(25));
  CHECK(x[river.turbine(1, 0)] == near(120));
  CHECK(std::abs(x[river.turbine(2, 0)] - 120) < 10 + 1e-6);
}

TEST_CASE("a side of a requirement that has no alpha holds on average") {
  struct LowerOnAverage : robust::PoolRouting {
    [[nodiscard]] robust::Layout layout() const {
      robust::Layout made = PoolRouting::layout();
      for (robust::Requirement& each : made.requirements)
        each.upper_alpha = std::exchange(each.alpha, std::nullopt);
      return made;
    }
  };
  const robust::Problem problem{LowerOnAverage{peaking_pool()}, two_inflows()};
  const std::vector<double> storage = mean_storage(peaking_pool(), problem.solve(hr::Clp{}));
  CHECK(storage[0] == near(70 - z_05 * 2.5, 1e-5));
  CHECK(storage[2] == near(30, 1e-5));
}

TEST_CASE("bad tributaries and bad limits are named") {
  using River = robust::PoolRouting;
  const auto solve = [](const auto& change) {
    River river = peaking_pool();
    change(river, river.dams[0]);
    return robust::Problem{river, two_inflows()}.solve(hr::Clp{});
  };
#define CHECK_SPOILT(change, ...)                                                                  \
  CHECK_ERROR(                                                                                     \
      solve([]([[maybe_unused]] River& river, [[maybe_unused]] robust::PoolDam& dam) { change; }), \
      __VA_ARGS__)
  CHECK_SPOILT(std::swap(river.tributaries[0], river.tributaries[1]),
               "takes the series (creek, river)", "gives (river, creek)");
  CHECK_SPOILT(river.tributaries.pop_back(), "takes the series (river)");
  CHECK_SPOILT(river.tributaries.clear(), "8 inflows for 4 prices", "tributaries");
  CHECK_SPOILT(river.tributaries[1].name = "", "tributary 2", "no name");
  CHECK_SPOILT(river.tributaries[1].name = "river", "river", "two tributaries");
  CHECK_SPOILT(river.tributaries[1].shares.clear(), "creek", "0 share(s), for 1 dam(s)");
  CHECK_SPOILT(river.tributaries[1].shares[0] = NAN, "creek", "lake", "finite");
  CHECK_SPOILT(dam.tributary = 1, "lake", "Leave it at 0");
  CHECK_SPOILT(dam.by_step.min_outflow.resize(3), "lake", "by_step.min_outflow",
               "3 value(s), for 4");
  CHECK_SPOILT(dam.by_step.max_storage[2] = NAN, "lake", "by_step.max_storage", "step 2");
  CHECK_SPOILT(dam.by_step.max_storage[2] = 20, "lake", "step 2", "min_storage is 30", "only 20");
  CHECK_SPOILT(dam.by_step.max_turbine.assign(4, -1), "lake", "by_step.max_turbine",
               "zero or more");
  CHECK_SPOILT(dam.by_step.min_storage_alpha.resize(4), "lake", "by_step.min_storage_alpha is 0");
  CHECK_SPOILT(dam.max_storage_alpha = 5, "lake", "max_storage_alpha is 5", "between 0 and 1");
  CHECK_SPOILT(dam.initial_storage = 10, "lake", "initial_storage is 10", "min_storage");
  CHECK_SPOILT(dam.by_step.max_storage[3] = 40, "no controls were found");
#undef CHECK_SPOILT

  River river = peaking_pool();
  const std::vector<double> eight(8);
  CHECK_ERROR(river.simulate(eight, std::vector<double>(4)), "4 inflows for 2 tributaries");
  CHECK_ERROR(river.simulate(std::vector<double>(7), eight), "7 control(s)");
  river.tributaries[0].shares.clear();
  CHECK_ERROR(river.simulate(eight, eight), "river", "0 share(s)");
}
