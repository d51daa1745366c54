/// The definitions of `robust/utility.hpp`.
#pragma once

#include <algorithm>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>

#include <headrace/core/detail/inline.hpp>
#include <headrace/robust/utility.hpp>

namespace headrace::robust {

HEADRACE_INLINE Utility Utility::exponential(double c) {
  if (!std::isfinite(c)) headrace::detail::fail("utility: c is {}. Give a finite number.", c);
  return Utility{Rule{[c](Numbers f, Numbers w) {
    // Measured from the outcome that counts most, no power is above 1.
    const double top =
        c > 0 ? *std::max_element(f.begin(), f.end()) : *std::min_element(f.begin(), f.end());
    double sum = 0;
    double plain = 0;
    for (std::size_t j = 0; j < f.size(); ++j) {
      sum += w[j] * std::expm1(c * (f[j] - top));
      plain += w[j] * std::exp(c * (f[j] - top));
    }
    const double shift = plain < 0.5 ? std::log(plain) : std::log1p(sum);
    CertaintyEquivalent z{.value = c == 0 ? mean(f, w) : top + shift / c, .factor = -c};
    for (std::size_t j = 0; j < f.size(); ++j)
      z.bends.push_back(c * z.slopes.emplace_back(w[j] * std::exp(c * (f[j] - top) - shift)));
    z.shared = z.slopes;
    return z;
  }}};
}

HEADRACE_INLINE Utility Utility::mean_variance(double r) {
  if (!std::isfinite(r)) headrace::detail::fail("utility: r is {}. Give a finite number.", r);
  return Utility{Rule{[r](Numbers f, Numbers w) {
    const double centre = mean(f, w);
    CertaintyEquivalent z{.value = centre, .shared = {w.begin(), w.end()}, .factor = 2 * r};
    for (std::size_t j = 0; j < f.size(); ++j) {
      z.value -= r * w[j] * (f[j] - centre) * (f[j] - centre);
      z.slopes.push_back(w[j] * (1 - 2 * r * (f[j] - centre)));
      z.bends.push_back(-2 * r * w[j]);
    }
    return z;
  }}};
}

HEADRACE_INLINE Utility Utility::from(const UtilityFunctions& u) {
  if (!u.value || !u.slope || !u.bend || !u.inverse)
    headrace::detail::fail("utility: a function is missing. Give value, slope, bend and inverse.");
  return Utility{Rule{[u](Numbers f, Numbers w) {
    double expected = 0;
    for (std::size_t j = 0; j < f.size(); ++j) expected += w[j] * u.value(f[j]);
    CertaintyEquivalent z{u.inverse(expected)};
    const double slope = u.slope(z.value);
    for (std::size_t j = 0; j < f.size(); ++j) {
      z.slopes.push_back(w[j] * u.slope(f[j]) / slope);
      z.bends.push_back(w[j] * u.bend(f[j]) / slope);
    }
    z.shared = z.slopes;
    z.factor = -u.bend(z.value) / slope;
    return z;
  }}};
}

HEADRACE_INLINE CertaintyEquivalent Utility::operator()(std::span<const double> outcomes,
                                                        std::span<const double> weights) const {
  if (outcomes.empty() || outcomes.size() != weights.size())
    headrace::detail::fail("utility: {} outcome(s) with {} weight(s). Give one for each.",
                           outcomes.size(), weights.size());
  CertaintyEquivalent z = rule_(outcomes, weights);
  if (!std::isfinite(std::accumulate(z.slopes.begin(), z.slopes.end(), z.value))) {
    headrace::detail::fail(
        "utility: the certainty equivalent is not finite. Check that the utility is defined at "
        "every outcome, or use a tensor grid, whose weights are all positive.");
  }
  return z;
}

HEADRACE_INLINE double Utility::mean(Numbers f, Numbers w) {
  return std::inner_product(f.begin(), f.end(), w.begin(), 0.0);
}

HEADRACE_INLINE double calibrate(Interval first, Interval second) {
  constexpr double least_c = 1e-14;  // over the outcomes, this is neutral to risk
  constexpr double most_c = 1e290;
  constexpr double growth = 4;  // of the bracket, at each try
  if (!(first.width() > 0 && second.width() > 0 && std::isfinite(first.width() + second.width())) ||
      first.contains(second) || second.contains(first)) {
    headrace::detail::fail(
        "utility: no attitude values {} to {} as much as {} to {}. Give two rises, of which "
        "neither holds the other.",
        first.lower, first.upper, second.lower, second.upper);
  }
  if (first.width() == second.width()) return 0;
  // The logarithm of a rise in e^(c f) / c, without the 1 / c that both have.
  const auto worth = [](double c, Interval rise) {
    return c * (c > 0 ? rise.upper : rise.lower) +
           std::log(-std::expm1(-std::abs(c) * rise.width()));
  };
  const auto gap = [&](double c) { return worth(c, first) - worth(c, second); };
  const double sign = (first.width() < second.width()) == (first.lower < second.lower) ? -1 : 1;
  const double least = sign * least_c / hull(first, second).width();
  double beyond = least;
  while ((gap(beyond) > 0) == (first.width() > second.width()) && std::abs(beyond) < most_c)
    beyond *= growth;
  if (beyond == least) return 0;
  const auto [low, high] = boost::math::tools::bisect(gap, (std::min)(beyond, beyond / growth),
                                                      (std::max)(beyond, beyond / growth),
                                                      boost::math::tools::eps_tolerance<double>{});
  return (low + high) / 2;
}

}  // namespace headrace::robust
