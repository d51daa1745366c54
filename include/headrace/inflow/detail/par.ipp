/// The definitions of `inflow/par.hpp`.
#pragma once

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/normal.hpp>
#include <headrace/inflow/par.hpp>

namespace headrace::inflow {

HEADRACE_INLINE Par::Par(std::vector<Site> sites, const Eigen::MatrixXd& correlation)
    : sites_{std::move(sites)} {
  if (sites_.empty()) headrace::detail::fail("A PAR model has no sites. Give one or more.");
  for (const Site& site : sites_) check(site);
  const auto n = static_cast<Eigen::Index>(sites_.size());
  set_correlation(correlation.size() == 0 ? Eigen::MatrixXd{Eigen::MatrixXd::Identity(n, n)}
                                          : correlation);
}

HEADRACE_INLINE std::vector<Path> Par::scenario(const Horizon& horizon, std::uint64_t index) const {
  std::vector<std::vector<double>> all = past_of(horizon);
  std::vector<Path> paths(sites_.size());
  Random random{horizon.seed, 2 * index};
  for (int t = 0; t < horizon.stages; ++t) {
    const std::vector<double> opening =
        openings(horizon.first_season + t, 1, Sampling::monte_carlo, random)[0];
    for (std::size_t i = 0; i < sites_.size(); ++i) {
      const std::vector<double>& psi = season(i, horizon.first_season + t).psi;
      double value = opening[i];
      for (std::size_t l = 0; l < psi.size(); ++l) value += psi[l] * all[i][all[i].size() - 1 - l];
      all[i].push_back(value);
      paths[i].raw.push_back(value);
      paths[i].psi.push_back(psi);
    }
  }
  return paths;
}

HEADRACE_INLINE OpeningTree Par::opening_tree(const Horizon& horizon, int count,
                                              Sampling sampling) const {
  if (count < 1) headrace::detail::fail("PAR: {} openings. Give 1 or more.", count);
  OpeningTree tree{.past = past_of(horizon)};
  for (int t = 0; t < horizon.stages; ++t) {
    Random random{horizon.seed, 2 * static_cast<std::uint64_t>(t) + 1};
    StageOpenings& stage = tree.stages.emplace_back(
        StageOpenings{openings(horizon.first_season + t, count, sampling, random)});
    for (std::size_t i = 0; i < sites_.size(); ++i)
      stage.psi.push_back(season(i, horizon.first_season + t).psi);
  }
  return tree;
}

HEADRACE_INLINE const Season& Par::season(std::size_t site, int index) const {
  const int count = static_cast<int>(sites_[site].seasons.size());
  return sites_[site].seasons[(index % count + count) % count];
}

HEADRACE_INLINE void Par::check(const Site& site) const {
  if (site.seasons.empty() || site.seasons.size() != sites_[0].seasons.size()) {
    headrace::detail::fail(
        "{}: it has {} season(s). Give one or more, and as many as the other sites have.",
        site.name, site.seasons.size());
  }
  for (std::size_t m = 0; m < site.seasons.size(); ++m) {
    const Season& each = site.seasons[m];
    double sum = each.mean + each.sigma;
    for (const double psi : each.psi) sum += psi;
    if (!std::isfinite(sum) || each.sigma < 0)
      headrace::detail::fail(
          "{}: season {} has a number that is not finite, or a negative sigma. Correct it.",
          site.name, m);
  }
}

HEADRACE_INLINE void Par::set_correlation(const Eigen::MatrixXd& given) {
  constexpr double tolerance = 1e-9;  // on an entry, and on an eigenvalue below zero
  constexpr double least_eigenvalue = 1e-12;
  const auto n = static_cast<Eigen::Index>(sites_.size());
  bool valid = given.rows() == n && given.cols() == n;
  for (Eigen::Index i = 0; valid && i < n * n; ++i) {
    const double value = given(i / n, i % n);
    valid = std::abs(value - (i / n == i % n ? 1 : given(i % n, i / n))) <= tolerance &&
            std::abs(value) <= 1 + tolerance;
  }
  if (!valid)
    headrace::detail::fail(
        "PAR: the correlation is no symmetric {0} x {0} matrix of numbers from -1 to 1, with 1 "
        "on its diagonal. Correct it.",
        n);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solved{given};
  repaired_ = solved.eigenvalues()[0] < -tolerance;
  root_ = correlation_ = Eigen::MatrixXd::Zero(n, n);
  for (Eigen::Index k = 0; k < n; ++k) {
    const double size =
        solved.eigenvalues()[k] > least_eigenvalue ? std::sqrt(solved.eigenvalues()[k]) : 0;
    for (Eigen::Index i = 0; i < n * n; ++i)
      root_(i / n, i % n) +=
          size * solved.eigenvectors()(i / n, k) * solved.eigenvectors()(i % n, k);
  }
  for (Eigen::Index i = 0; i < n; ++i) root_.row(i) /= root_.row(i).norm();
  for (Eigen::Index i = 0; i < n * n; ++i)
    correlation_(i / n, i % n) = root_.row(i / n).dot(root_.row(i % n));
}

HEADRACE_INLINE std::vector<std::vector<double>> Par::past_of(const Horizon& horizon) const {
  if (horizon.stages < 1) headrace::detail::fail("PAR: {} stages. Give 1 or more.", horizon.stages);
  if (!horizon.past.empty() && horizon.past.size() != sites_.size())
    headrace::detail::fail("PAR: `past` is for {} sites, of {}. Give a list for each.",
                           horizon.past.size(), sites_.size());
  std::vector<std::vector<double>> past = horizon.past;
  past.resize(sites_.size());
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    headrace::detail::check_series(sites_[i].name + ".past", past[i],
                                   static_cast<int>(past[i].size()));
    for (const Season& each : sites_[i].seasons) {
      while (past[i].size() < each.psi.size()) {
        past[i].insert(past[i].begin(),
                       season(i, horizon.first_season - 1 - static_cast<int>(past[i].size())).mean);
      }
    }
  }
  return past;
}

HEADRACE_INLINE std::vector<std::vector<double>> Par::openings(int m, int count, Sampling sampling,
                                                               Random& random) const {
  const std::size_t n = sites_.size();
  std::vector<std::vector<double>> all(count, std::vector<double>(n));
  for (std::size_t j = 0; j < n; ++j) {
    const bool latin = sampling == Sampling::latin_hypercube;
    const std::vector<int> strata = latin ? random.permutation(count) : std::vector<int>{};
    for (int k = 0; k < count; ++k) {
      const double share = latin ? (std::min)((strata[k] + random.uniform()) / count, 1 - 0x1p-53)
                                 : random.uniform();
      const double noise = headrace::detail::normal_quantile(share);
      for (std::size_t i = 0; i < n; ++i)
        all[k][i] += season(i, m).sigma *
                     root_(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j)) * noise;
    }
  }
  for (std::size_t i = 0; i < n; ++i) {
    double base = season(i, m).mean;
    int before = m;
    for (const double psi : season(i, m).psi) base -= psi * season(i, --before).mean;
    for (std::vector<double>& opening : all) opening[i] += base;
  }
  return all;
}

}  // namespace headrace::inflow
