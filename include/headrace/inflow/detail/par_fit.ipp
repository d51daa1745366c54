/// The definitions of `inflow/par_fit.hpp`.
#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/inflow/detail/site_fit.hpp>
#include <headrace/inflow/par_fit.hpp>

namespace headrace::inflow {

HEADRACE_INLINE Par fit_par(const History& history, const FitOptions& options) {
  constexpr int highest_order = 100;
  history.check();
  if (options.max_order < 0 || options.max_order > highest_order)
    headrace::detail::fail("PAR: max_order is {}. Give one from 0 to {}.", options.max_order,
                           highest_order);
  const auto n = static_cast<Eigen::Index>(history.values.size());
  std::vector<std::vector<double>> noise(n);
  std::vector<Site> sites;
  Eigen::MatrixXd correlation = Eigen::MatrixXd::Identity(n, n);
  for (Eigen::Index i = 0; i < n; ++i) {
    sites.push_back(detail::SiteFit{history, static_cast<std::size_t>(i)}.fit(
        options.max_order, options.choose_order, noise[i]));
    for (Eigen::Index j = 0; j < i; ++j) {
      double both = 0;
      double first = 0;
      double second = 0;
      for (std::size_t t = 0; t < noise[i].size(); ++t) {
        if (std::isnan(noise[i][t] * noise[j][t])) continue;
        both += noise[i][t] * noise[j][t];
        first += noise[i][t] * noise[i][t];
        second += noise[j][t] * noise[j][t];
      }
      correlation(i, j) = correlation(j, i) =
          first * second > 0 ? both / std::sqrt(first * second) : 0;
    }
  }
  return Par{std::move(sites), correlation};
}

}  // namespace headrace::inflow
