/// Fits one site's PAR(p) model to its history, by the periodic Yule-Walker equations.
///
/// Each season is standardized, and rho_m(k) is the mean of z[t] z[t - k] over the pairs that have
/// no gap. Then R phi = rho, with R_ij = rho_{m - min(i, j)}(|i - j|), which is not Toeplitz.
#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/inflow/par.hpp>

namespace headrace::inflow::detail {

class SiteFit {
 public:
  SiteFit(const History& history, std::size_t site)
      : history_{history}, name_{history.names[site]}, z_{history.values[site]} {
    for (int m = 0; m < history.seasons; ++m) standardize(m);
  }

  /// Also leaves each value's noise in `noise`, or NaN where that is not known.
  [[nodiscard]] Site fit(int max_order, bool choose_order, std::vector<double>& noise) const {
    for (;; --max_order) {
      Site site = fit_seasons(max_order, choose_order, noise);
      if (max_order == 0 || keeps_its_variance(site)) return site;
    }
  }

 private:
  static constexpr int years_followed = 100;
  static constexpr std::size_t least_values = 3;  ///< of a season
  /// With a smaller pivot, the lags repeat each other.
  static constexpr double least_pivot = 1e-5;
  /// The share of the variance that the lags leave may be this far below zero by rounding, and
  /// counts as none up to the least.
  static constexpr double variance_tolerance = 1e-9;
  static constexpr double least_variance = 1e-12;

  /// Seasons that each fit a short record can feed on each other. So this follows the covariance of
  /// the lags for a century.
  [[nodiscard]] bool keeps_its_variance(const Site& site) const {
    Eigen::Index size = 1;
    for (const Season& season : site.seasons) size = (std::max)(size, std::ssize(season.psi) + 1);
    Eigen::MatrixXd lags = Eigen::MatrixXd::Zero(size, size);
    for (int t = 0; t < years_followed * history_.seasons; ++t) {
      const Season& season = site.seasons[wrap(t)];
      Eigen::VectorXd with = Eigen::VectorXd::Zero(size);
      double variance = season.sigma * season.sigma;
      for (int l = 0; l < std::ssize(season.psi); ++l) with += season.psi[l] * lags.col(l);
      for (int l = 0; l < std::ssize(season.psi); ++l) variance += season.psi[l] * with[l];
      if (!(variance <= 2 * std::pow(moments_[wrap(t)].deviation, 2))) return false;
      for (Eigen::Index i = size - 1; i > 0; --i) {
        for (Eigen::Index j = size - 1; j > 0; --j) lags(i, j) = lags(i - 1, j - 1);
      }
      for (Eigen::Index i = 1; i < size; ++i) lags(i, 0) = lags(0, i) = with[i - 1];
      lags(0, 0) = variance;
    }
    return true;
  }

  [[nodiscard]] Site fit_seasons(int max_order, bool choose_order,
                                 std::vector<double>& noise) const {
    Site site{name_};
    noise.assign(z_.size(), headrace::detail::unknown);
    for (int m = 0; m < history_.seasons; ++m) {
      std::optional<Order> chosen;
      for (int order = max_order; !chosen; --order) {
        chosen = solve(m, order);
        if (chosen && order > 0 && choose_order &&
            std::abs(chosen->phi.back()) <=
                headrace::detail::deviations_95 / std::sqrt(moments_[m].count))
          chosen.reset();
      }
      Season& season = site.seasons.emplace_back(
          Season{moments_[m].mean, {}, moments_[m].deviation * chosen->spread});
      for (std::size_t l = 1; l <= chosen->phi.size(); ++l) {
        const double earlier = moments_[wrap(m - static_cast<int>(l))].deviation;
        season.psi.push_back(earlier > 0 ? chosen->phi[l - 1] * moments_[m].deviation / earlier
                                         : 0);
      }
      for (std::size_t t = first(m); t < z_.size() && season.sigma > 0; t += history_.seasons) {
        if (t < chosen->phi.size()) continue;
        noise[t] = z_[t];
        for (std::size_t l = 1; l <= chosen->phi.size(); ++l)
          noise[t] -= chosen->phi[l - 1] * z_[t - l];
        noise[t] /= chosen->spread;
      }
    }
    return site;
  }

  struct Moments {
    double count = 0;
    double mean = 0;
    double deviation = 0;
  };

  struct Order {
    std::vector<double> phi{};
    double spread = 1;  ///< of what the lags leave unexplained
  };

  [[nodiscard]] int wrap(int m) const {
    return (m % history_.seasons + history_.seasons) % history_.seasons;
  }
  [[nodiscard]] std::size_t first(int m) const { return wrap(m - history_.first_season); }

  void standardize(int m) {
    std::vector<double*> values;
    for (std::size_t t = first(m); t < z_.size(); t += history_.seasons) {
      if (!std::isnan(z_[t])) values.push_back(&z_[t]);
    }
    if (values.size() < least_values)
      headrace::detail::fail(
          "{}: season {} has {} value(s) in the history. Give at least 3 years of it.", name_, m,
          values.size());
    Moments& found = moments_.emplace_back(Moments{static_cast<double>(values.size())});
    for (const double* value : values) found.mean += *value / found.count;
    for (const double* value : values)
      found.deviation += std::pow(*value - found.mean, 2) / found.count;
    found.deviation = std::sqrt(found.deviation);
    if (found.deviation <= headrace::detail::rounding_share * std::abs(found.mean))
      found.deviation = 0;
    for (double* value : values)
      *value = found.deviation > 0 ? (*value - found.mean) / found.deviation : 0;
  }

  /// NaN, if there are too few pairs to fit that many coefficients.
  [[nodiscard]] double rho(int m, int lag, int order) const {
    double sum = 0;
    int pairs = 0;
    for (std::size_t t = first(m); t < z_.size(); t += history_.seasons) {
      if (std::cmp_less(t, lag) || std::isnan(z_[t] * z_[t - lag])) continue;
      sum += z_[t] * z_[t - lag];
      ++pairs;
    }
    return pairs >= order + 2 ? sum / pairs : headrace::detail::unknown;
  }

  /// None, if the data does not support the order.
  [[nodiscard]] std::optional<Order> solve(int m, int order) const {
    if (order == 0) return Order{};
    Eigen::MatrixXd r(order, order);
    Eigen::VectorXd wanted(order);
    for (int i = 1; i <= order; ++i) {
      wanted[i - 1] = rho(m, i, order);
      for (int j = i; j <= order; ++j)
        r(j - 1, i - 1) = r(i - 1, j - 1) = i == j ? 1 : rho(m - i, j - i, order);
    }
    const Eigen::LLT<Eigen::MatrixXd> factors{r};
    if (moments_[m].deviation == 0 || factors.info() != Eigen::Success ||
        !(factors.matrixLLT().diagonal().minCoeff() > least_pivot))
      return std::nullopt;
    const Eigen::VectorXd phi = factors.solve(wanted);
    const double left = 1 - phi.dot(wanted);
    if (!(left > -variance_tolerance)) return std::nullopt;
    return Order{{phi.data(), phi.data() + order}, left > least_variance ? std::sqrt(left) : 0};
  }

  const History& history_;
  std::string name_;
  std::vector<double> z_;
  std::vector<Moments> moments_;
};

}  // namespace headrace::inflow::detail
