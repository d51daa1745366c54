/// A random series as its mean and a few independent standard normals, from traces of it.
///
///     Q(t) = mean(t) + sum over k of sqrt(lambda_k) psi_k(t) xi_k
#pragma once

#include <optional>
#include <span>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::inflow {

/// Each rule that is given can only leave out more terms. With none, 99% of the variance is kept.
struct KlOptions {
  std::optional<int> terms{};
  std::optional<double> variance_share{};    ///< the fewest terms that hold this much
  std::optional<double> eigenvalue_ratio{};  ///< those below this share of the first are dropped
  bool logarithmic = false;                  ///< expand the logarithm, so that values stay positive
  double step = 1;                           ///< its length, which weights the eigenvalues alone
};

class KarhunenLoeve {
 public:
  explicit KarhunenLoeve(std::vector<std::vector<double>> traces, const KlOptions& options = {});

  [[nodiscard]] int dimensions() const { return static_cast<int>(modes_.size()); }

  /// All that are above rounding, the largest first: also those that were left out.
  [[nodiscard]] const std::vector<double>& eigenvalues() const { return eigenvalues_; }

  [[nodiscard]] double variance_share() const;

  /// The series at one value of the normals.
  [[nodiscard]] std::vector<double> operator()(std::span<const double> xi) const;

 private:
  static void check(const std::vector<std::vector<double>>& traces, const KlOptions& options);

  /// The covariance has the eigenvalues of the traces' products with each other, so the smaller
  /// of the two matrices will do.
  void decompose(const std::vector<std::vector<double>>& traces, const KlOptions& options);

  bool logarithmic_;
  std::vector<double> mean_;
  std::vector<double> eigenvalues_;
  std::vector<std::vector<double>> modes_;  ///< sqrt(lambda) psi
};

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/karhunen_loeve.ipp>
#endif
