/// The definitions of `inflow/karhunen_loeve.hpp`.
#pragma once

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/inflow/karhunen_loeve.hpp>

namespace headrace::inflow {

HEADRACE_INLINE KarhunenLoeve::KarhunenLoeve(std::vector<std::vector<double>> traces,
                                             const KlOptions& options)
    : logarithmic_{options.logarithmic} {
  check(traces, options);
  const auto count = static_cast<double>(traces.size());
  mean_.resize(traces[0].size());
  for (std::vector<double>& trace : traces) {
    for (std::size_t t = 0; t < trace.size(); ++t)
      mean_[t] += (trace[t] = logarithmic_ ? std::log(trace[t]) : trace[t]) / count;
  }
  for (std::vector<double>& trace : traces) {
    for (std::size_t t = 0; t < trace.size(); ++t)
      trace[t] = (trace[t] - mean_[t]) / std::sqrt(count - 1);
  }
  decompose(traces, options);
}

HEADRACE_INLINE double KarhunenLoeve::variance_share() const {
  const double all = std::accumulate(eigenvalues_.begin(), eigenvalues_.end(), 0.0);
  return all > 0
             ? std::accumulate(eigenvalues_.begin(), eigenvalues_.begin() + dimensions(), 0.0) / all
             : 1;
}

HEADRACE_INLINE std::vector<double> KarhunenLoeve::operator()(std::span<const double> xi) const {
  if (xi.size() != modes_.size())
    headrace::detail::fail("Karhunen-Loeve: {} value(s) for {} term(s). Give one for each.",
                           xi.size(), modes_.size());
  std::vector<double> series = mean_;
  for (std::size_t k = 0; k < xi.size(); ++k) {
    for (std::size_t t = 0; t < series.size(); ++t) series[t] += xi[k] * modes_[k][t];
  }
  for (double& value : series) value = logarithmic_ ? std::exp(value) : value;
  return series;
}

HEADRACE_INLINE void KarhunenLoeve::check(const std::vector<std::vector<double>>& traces,
                                          const KlOptions& options) {
  using headrace::detail::fail;
  if (traces.size() < 2 || traces[0].empty())
    fail("Karhunen-Loeve: {} trace(s). Give at least two, of one step or more.", traces.size());
  for (std::size_t k = 0; k < traces.size(); ++k) {
    if (traces[k].size() != traces[0].size())
      fail("Karhunen-Loeve: trace {} has {} steps, and the first has {}. Make them equally long.",
           k + 1, traces[k].size(), traces[0].size());
    for (std::size_t t = 0; t < traces[k].size(); ++t) {
      if (!std::isfinite(traces[k][t]))
        fail("Karhunen-Loeve: trace {} is {} at step {}. Give finite numbers.", k + 1, traces[k][t],
             t);
      if (options.logarithmic && traces[k][t] <= 0)
        fail(
            "Karhunen-Loeve: trace {} is {} at step {}, which has no logarithm. Use the plain "
            "expansion.",
            k + 1, traces[k][t], t);
    }
  }
  const auto share = [](std::optional<double> value) {
    return value.value_or(1) > 0 && value.value_or(1) <= 1;
  };
  if (options.terms.value_or(1) < 1 || !share(options.variance_share) ||
      !share(options.eigenvalue_ratio) || !(options.step > 0)) {
    fail(
        "Karhunen-Loeve: an option is out of range. Give 1 or more terms, shares above 0 and at "
        "most 1, and a step above 0.");
  }
}

HEADRACE_INLINE void KarhunenLoeve::decompose(const std::vector<std::vector<double>>& traces,
                                              const KlOptions& options) {
  constexpr double default_share = 0.99;
  constexpr double never_reached = 2;
  constexpr double eigenvalue_noise = 1e-13;  // of the largest
  constexpr double centring_noise = 1e-28;    // of the squared mean
  const bool by_trace = traces.size() < mean_.size();
  const std::size_t n = (std::min)(traces.size(), mean_.size());
  const std::size_t other = (std::max)(traces.size(), mean_.size());
  const auto at = [&](std::size_t i, std::size_t k) {
    return by_trace ? traces[i][k] : traces[k][i];
  };
  const auto index = [](std::size_t i) { return static_cast<Eigen::Index>(i); };
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(index(n), index(n));
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      for (std::size_t k = 0; k < other; ++k) products(index(i), index(j)) += at(i, k) * at(j, k);
    }
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solved{products};
  const double first = solved.eigenvalues()[index(n - 1)];
  const double noise =
      eigenvalue_noise * first +
      centring_noise * std::inner_product(mean_.begin(), mean_.end(), mean_.begin(), 0.0);
  const double wanted =
      options.variance_share.value_or(options.terms || options.eigenvalue_ratio ? never_reached
                                                                                : default_share) *
      products.trace();
  double held = 0;
  for (Eigen::Index k = index(n - 1); k >= 0 && solved.eigenvalues()[k] > noise; --k) {
    const double value = solved.eigenvalues()[k];
    eigenvalues_.push_back(options.step * value);
    if (held >= wanted || dimensions() == options.terms.value_or(-1) ||
        value < options.eigenvalue_ratio.value_or(0) * first)
      continue;
    held += value;
    std::vector<double>& mode = modes_.emplace_back(mean_.size());
    for (std::size_t t = 0; t < mode.size(); ++t) {
      if (!by_trace) mode[t] = std::sqrt(value) * solved.eigenvectors()(index(t), k);
      for (std::size_t i = 0; by_trace && i < n; ++i)
        mode[t] += solved.eigenvectors()(index(i), k) * traces[i][t];
    }
    // An eigenvector's sign is arbitrary, so its largest part is made positive.
    const auto [low, high] = std::minmax_element(mode.begin(), mode.end());
    const double sign = -*low > *high ? -1 : 1;
    for (double& part : mode) part *= sign;
  }
}

}  // namespace headrace::inflow
