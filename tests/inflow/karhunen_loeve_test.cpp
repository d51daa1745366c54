// Several series in one expansion, and the projection of a trace.
#include <headrace/inflow/karhunen_loeve.hpp>

#include "support/check.hpp"
#include "support/random.hpp"

namespace {

using hr::inflow::KarhunenLoeve;
using hr::inflow::KlSeries;
using TraceSet = std::vector<std::vector<double>>;

/// Between 1 and 3 times `size`. The k-th trace of every series has the k-th of `weather` in it.
TraceSet random_traces(Dice& dice, const std::vector<double>& weather, int steps, double size) {
  TraceSet traces;
  for (const double wet : weather) {
    for (double& value : traces.emplace_back(steps)) value = size * (1 + wet + dice.real(0, 1));
  }
  return traces;
}

/// One to three series of any sizes, with more or fewer traces than values.
std::vector<KlSeries> random_series(Dice& dice) {
  std::vector<double> weather(dice.whole(2, 12));
  for (double& wet : weather) wet = dice.real(0, 1);
  const int steps = dice.whole(1, 5);
  std::vector<KlSeries> series(dice.whole(1, 3));
  for (std::size_t i = 0; i < series.size(); ++i) {
    series[i] = {fmt::format("s{}", i),
                 random_traces(dice, weather, steps, std::pow(10, dice.whole(-9, 9))), dice.coin()};
  }
  return series;
}

/// Equation 4 of the paper.
double sample_covariance(const KlSeries& a, std::size_t s, const KlSeries& b, std::size_t t) {
  const auto value = [](const KlSeries& of, std::size_t k, std::size_t at) {
    return of.logarithmic.value_or(false) ? std::log(of.traces[k][at]) : of.traces[k][at];
  };
  double sum = 0;
  for (std::size_t k = 0; k < a.traces.size(); ++k) {
    for (std::size_t l = 0; l < k; ++l)
      sum += (value(a, k, s) - value(a, l, s)) * (value(b, k, t) - value(b, l, t));
  }
  return sum / static_cast<double>(a.traces.size() * (a.traces.size() - 1));
}

/// What the terms give, from moving one normal at a time.
double kept_covariance(const KarhunenLoeve& kl, const std::vector<KlSeries>& series, std::size_t i,
                       std::size_t s, std::size_t j, std::size_t t) {
  const std::vector<double> zero(kl.dimensions());
  const TraceSet centre = kl.split(kl(zero));
  double sum = 0;
  for (int k = 0; k < kl.dimensions(); ++k) {
    std::vector<double> xi = zero;
    xi[k] = 1;
    const TraceSet moved = kl.split(kl(xi));
    const auto rise = [&](std::size_t of, std::size_t at) {
      return series[of].logarithmic.value_or(false) ? std::log(moved[of][at] / centre[of][at])
                                                    : moved[of][at] - centre[of][at];
    };
    sum += rise(i, s) * rise(j, t);
  }
  return sum;
}

TraceSet year_of(const std::vector<KlSeries>& series, std::size_t k) {
  TraceSet year;
  year.reserve(series.size());
  for (const KlSeries& each : series) year.push_back(each.traces[k]);
  return year;
}

}  // namespace

TEST_CASE("two series with a correlation of r have the eigenvalues 1 + r and 1 - r, at any sizes") {
  // (-1, 0, 1) and (-1, 1, 0) have variances of 1, and a covariance of a half.
  for (const double size : {1.0, 1e-12, 1e200, 1e-200}) {
    const auto kl = KarhunenLoeve::joint(
        {{"river", {{4}, {5}, {6}}}, {"creek", {{size}, {3 * size}, {2 * size}}}}, {.step = 2});
    REQUIRE(kl.dimensions() == 2);
    CHECK(kl.eigenvalues()[0] == near(2 * 1.5));
    CHECK(kl.eigenvalues()[1] == near(2 * 0.5));
    CHECK(kl(std::vector{1.0, 0.0})[0] == near(5 + std::sqrt(0.75)));
    CHECK(kl(std::vector{1.0, 0.0})[1] / size == near(2 + std::sqrt(0.75)));
    CHECK(kl.series_names() == std::vector<std::string>{"river", "creek"});
  }
}

TEST_CASE("a creek keeps its variance beside a river, unless a common scale ranks it last") {
  std::vector<KlSeries> series{{"river", {{9e5}, {9e5}, {7e5}, {7e5}}},
                               {"creek", {{3}, {1}, {3}, {1}}}};
  CHECK(KarhunenLoeve::joint(series).variance_shares()[1] == near(1));
  series[0].scale = series[1].scale = 1;
  const auto one = KarhunenLoeve::joint(series, {.terms = 1});
  CHECK(one.eigenvalues()[0] == near(4e10 / 3));
  CHECK(one.variance_share() == near(1));
  CHECK(one.variance_shares()[0] == near(1));
  CHECK(one.variance_shares()[1] == near(0));
  CHECK(KarhunenLoeve::joint(series).dimensions() == 2);
  CHECK(KarhunenLoeve::joint(series, {.eigenvalue_ratio = 0.01}).dimensions() == 1);
  CHECK(KarhunenLoeve::joint(series, {.terms = 1, .variance_share = 0.9}).dimensions() == 1);
}

TEST_CASE("a series that varies only by rounding takes no term, and a slight variation is kept") {
  const KlSeries river{"river", {{1}, {2}, {3}}};
  for (const bool logarithmic : {false, true}) {
    const KlSeries canal{"canal", {{0.1 * 3 / 0.3}, {1}, {1}}, logarithmic};
    const auto kl = KarhunenLoeve::joint({canal, river});
    REQUIRE(kl.dimensions() == 1);
    CHECK(kl(std::vector{3.0})[0] == near(1, 1e-14));
    CHECK(kl.variance_shares()[0] == 1);
    CHECK(kl.project(TraceSet{{7}, {4}})[0] == near(2));
    CHECK(KarhunenLoeve::joint({canal}).project(TraceSet{{7}}).empty());
  }
  CHECK(KarhunenLoeve::joint({{"dry", {{0}, {0}, {0}}}, river}).dimensions() == 1);
  CHECK(KarhunenLoeve::joint({{"lake", {{1e9}, {1e9 + 0.01}, {1e9}}}, river}).dimensions() == 2);
  CHECK(KarhunenLoeve{{{0.1, 2}, {0.1, 2}, {0.1, 2}}}.variance_shares() == std::vector{1.0});
}

TEST_CASE("all the terms of a joint expansion give every covariance, within and between series") {
  Dice dice{1};
  for (int round = 0; round < 40; ++round) {
    CAPTURE(round);
    const std::vector<KlSeries> series = random_series(dice);
    const auto kl = KarhunenLoeve::joint(series, {.variance_share = 1});
    const std::size_t steps = series[0].traces[0].size();
    for (std::size_t a = 0; a < series.size() * steps; ++a) {
      for (std::size_t b = 0; b <= a; ++b) {
        const auto [i, s, j, t] = std::array{a / steps, a % steps, b / steps, b % steps};
        const double size = std::sqrt(sample_covariance(series[i], s, series[i], s) *
                                      sample_covariance(series[j], t, series[j], t));
        CHECK(kept_covariance(kl, series, i, s, j, t) / size ==
              near(sample_covariance(series[i], s, series[j], t) / size));
      }
    }
  }
}

TEST_CASE("a share of the variance holds for each series, with the fewest terms that do") {
  Dice dice{2};
  for (int round = 0; round < 40; ++round) {
    CAPTURE(round);
    const std::vector<KlSeries> series = random_series(dice);
    const auto least_share = [&](const KarhunenLoeve& kl) {
      double least = 1;
      for (std::size_t i = 0; i < series.size(); ++i) {
        double kept = 0;
        double all = 0;
        for (std::size_t t = 0; t < series[i].traces[0].size(); ++t) {
          kept += kept_covariance(kl, series, i, t, i, t);
          all += sample_covariance(series[i], t, series[i], t);
        }
        CHECK(kl.variance_shares()[i] == near(kept / all));
        least = (std::min)(least, kept / all);
      }
      return least;
    };
    const double share = dice.real(0.5, 0.99);
    const auto kl = KarhunenLoeve::joint(series, {.variance_share = share});
    CHECK(least_share(kl) >= share);
    if (kl.dimensions() > 1)
      CHECK(least_share(KarhunenLoeve::joint(series, {.terms = kl.dimensions() - 1})) < share);
    CHECK(least_share(KarhunenLoeve::joint(series)) >= 0.99);
  }
}

TEST_CASE("a joint expansion of one series is the plain one") {
  Dice dice{3};
  for (int round = 0; round < 20; ++round) {
    const TraceSet traces = random_series(dice)[0].traces;
    const hr::inflow::KlOptions options{.logarithmic = dice.coin()};
    const KarhunenLoeve plain{traces, options};
    const auto joint = KarhunenLoeve::joint({{"river", traces}}, options);
    REQUIRE(joint.dimensions() == plain.dimensions());
    CHECK(joint.variance_shares()[0] == near(plain.variance_share()));
    CHECK(plain.variance_shares()[0] == near(plain.variance_share()));
    const std::vector<double> xi(plain.dimensions(), 0.3);
    CHECK(joint(xi)[0] / plain(xi)[0] == near(1));
  }
}

TEST_CASE("a projection is the paper's equation 7, whatever the step") {
  // The mean is (2, 3, 3), and the one term is (-1, 2, 0) sqrt 2.
  for (const double step : {1.0, 0.25}) {
    const KarhunenLoeve kl{{{1, 5, 3}, {3, 1, 3}}, {.step = step}};
    CHECK(kl.project(std::vector{1.0, 5.0, 3.0})[0] == near(std::sqrt(0.5)));
    CHECK(kl.project(std::vector{5.0, 9.0, 100.0})[0] == near(9 * std::sqrt(2) / 10));
  }
}

TEST_CASE("the traces project to uncorrelated normals of variance 1, which give them back") {
  Dice dice{4};
  for (int round = 0; round < 40; ++round) {
    CAPTURE(round);
    const std::vector<KlSeries> series = random_series(dice);
    const auto kl = KarhunenLoeve::joint(series, {.variance_share = 1});
    KlSeries normals;
    for (std::size_t k = 0; k < series[0].traces.size(); ++k) {
      const TraceSet year = year_of(series, k);
      const TraceSet back = kl.split(kl(normals.traces.emplace_back(kl.project(year))));
      for (std::size_t i = 0; i < year.size(); ++i) {
        for (std::size_t t = 0; t < year[i].size(); ++t) CHECK(back[i][t] / year[i][t] == near(1));
      }
    }
    for (int a = 0; a < kl.dimensions(); ++a) {
      for (int b = 0; b <= a; ++b)
        CHECK(sample_covariance(normals, a, normals, b) == near(a == b ? 1 : 0));
    }
    // Fewer terms give the same first normal.
    CHECK(KarhunenLoeve::joint(series, {.terms = 1}).project(year_of(series, 0))[0] ==
          near(normals.traces[0][0]));
  }
}

TEST_CASE("a projection finds a slight term beside a large one") {
  Dice dice{5};
  TraceSet traces = random_traces(dice, {0, 0, 0, 0}, 9, 1e-5);
  for (std::size_t k = 0; k < traces.size(); ++k) {
    for (double& value : traces[k]) value += static_cast<double>(k);
  }
  const KarhunenLoeve kl{traces, {.terms = 3}};
  const std::vector xi{2.0, -1.0, 0.5};
  const std::vector<double> found = kl.project(kl(xi));
  for (std::size_t k = 0; k < xi.size(); ++k) CHECK(found[k] == near(xi[k], 1e-4));
}

TEST_CASE("bad series and bad traces to project are named") {
  const KlSeries river{"river", {{1, 2}, {3, 5}}};
  const auto with = [&](const KlSeries& other) { return KarhunenLoeve::joint({river, other}); };
  CHECK_ERROR(KarhunenLoeve::joint({}), "no series");
  CHECK_ERROR(KarhunenLoeve::joint({river}, {.variance_share = 2}), "out of range");
  CHECK_ERROR(with({"", river.traces}), "series 2", "no name");
  CHECK_ERROR(with(river), "river", "two series");
  CHECK_ERROR(with({"creek"}), "creek", "at least two");
  CHECK_ERROR(with({"creek", {{1, 2}, {3, 4}, {5, 6}}}), "creek", "3 traces", "river has 2");
  CHECK_ERROR(with({"creek", {{1}, {3}}}), "creek", "1 steps", "river has 2");
  CHECK_ERROR(with({"creek", {{1, 2}, {3, NAN}}}), "creek", "trace 2", "step 1");
  CHECK_ERROR(with({"creek", {{1, 2}, {0, 4}}, true}), "creek", "logarithm");
  CHECK_ERROR(with({"creek", river.traces, false, 0}), "creek", "scale is 0");
  CHECK_ERROR(with({"creek", river.traces, false, 1e-200}), "creek", "scale of 1e-200");
  CHECK_ERROR(with({"creek", {{1.7e308, 0}, {-1.7e308, 0}}}), "creek", "Change its unit");

  const KarhunenLoeve kl = with({"creek", river.traces, true});
  CHECK_ERROR(kl.split(std::vector{1.0}), "1 value(s)", "2 series of 2");
  CHECK_ERROR(kl.project(std::vector{1.0, 2.0}), "2 value(s)", "2 series of 2");
  CHECK_ERROR(kl.project(TraceSet{{1, 2}}), "1 trace(s)", "2 series");
  CHECK_ERROR(kl.project({{1, 2, 3}, {4}}), "river", "3 steps");
  CHECK_ERROR(kl.project({{1, NAN}, {3, 4}}), "river", "step 1", "finite");
  CHECK_ERROR(kl.project({{-1, 2}, {3, 0}}), "creek", "step 1", "logarithm");
}
