/// Random series as their means and a few independent standard normals, from traces of them.
///
///     Q(t) = mean(t) + sum over k of sqrt(lambda_k) psi_k(t) xi_k
///
/// Expand series that move together with `joint`. Traces that are merely put end to end let a large
/// river take all the terms, so that a creek beside it looks certain.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::inflow {

/// Which terms an expansion keeps, and of what. Each rule that is given can only leave out more
/// terms. With none, 99% of the variance of each series is kept.
struct KlOptions {
  /// Keeps at most this many terms: 1 or more.
  std::optional<int> terms{};
  /// Keeps the fewest terms that hold this much of each series' variance: above 0, and at most 1.
  std::optional<double> variance_share{};
  /// Drops the terms whose eigenvalue is below this share of the first: above 0, and at most 1.
  std::optional<double> eigenvalue_ratio{};
  /// Expands the logarithm, so that values stay positive. The traces must then be above zero.
  bool logarithmic = false;
  /// The length of a step, above zero. It weights `eigenvalues()`, and changes nothing else.
  double step = 1;
};

/// One series of a joint expansion, such as the inflow of one tributary.
struct KlSeries {
  /// Its own name, which must not be empty.
  std::string name{};
  /// Two or more traces. The k-th traces of all series belong together, as those of one year do.
  std::vector<std::vector<double>> traces{};
  /// Whether its logarithm is expanded. By default, as `KlOptions::logarithmic` says.
  std::optional<bool> logarithmic{};
  /// The series, or its logarithm, is measured in this unit when the terms are ranked. By default
  /// it is the root of its mean variance over the steps, so that each series counts the same
  /// whatever its size. With 1 for all, the series that vary most get the first terms.
  std::optional<double> scale{};
};

/// A truncated Karhunen-Loeve expansion of one or more series. It is a `robust::Uncertainty`, and
/// several threads may use one at once.
class KarhunenLoeve {
 public:
  /// Expands one series. The covariance of the traces divides by their number less one.
  /// @throws Error unless there are two or more traces, equally long and finite, and the options
  /// are in range.
  explicit KarhunenLoeve(std::vector<std::vector<double>> traces, const KlOptions& options = {});

  /// Expands several series in the same normals, which keeps the correlation between them.
  /// @throws Error as the constructor does, and unless the series have distinct names, the same
  /// numbers of traces and of steps, and scales above zero.
  [[nodiscard]] static KarhunenLoeve joint(const std::vector<KlSeries>& series,
                                           const KlOptions& options = {});

  /// The number of terms that were kept, and so of normals. It is 0 if the traces do not differ.
  [[nodiscard]] int dimensions() const { return static_cast<int>(modes_.size()); }

  /// The names of the series of a joint expansion, in order. Any other has none.
  [[nodiscard]] const std::vector<std::string>& series_names() const { return names_; }

  /// All that are above rounding, the largest first: also those that were left out. In a joint
  /// expansion they are those of the series divided by their scales.
  [[nodiscard]] const std::vector<double>& eigenvalues() const { return eigenvalues_; }

  /// The share of the sum of the eigenvalues that was kept, or 1 if nothing varies.
  [[nodiscard]] double variance_share() const;

  /// For each series, the share of its own variance that was kept, or 1 if it does not vary.
  [[nodiscard]] std::vector<double> variance_shares() const;

  /// The series at one value of the normals: all steps of the first, then all of the second, and so
  /// on. `robust::PoolRouting` takes its inflows in this order.
  /// @throws Error unless `xi` has `dimensions()` values.
  [[nodiscard]] std::vector<double> operator()(std::span<const double> xi) const;

  /// Cuts what `operator()` gives into a trace for each series.
  /// @throws Error unless there is a value for each step of each series.
  [[nodiscard]] std::vector<std::vector<double>> split(std::span<const double> values) const;

  /// The normals at which the expansion is nearest to a trace, by least squares in the logarithms
  /// and scales of the expansion. This is equation 7 of McIntire and others (2014), and undoes
  /// `operator()`, whose order `trace` has. What the kept terms cannot express is lost.
  /// @throws Error unless there is a finite value for each step of each series, above zero where
  /// the logarithm is expanded.
  [[nodiscard]] std::vector<double> project(std::span<const double> trace) const;

  /// The same, for a trace of each series.
  [[nodiscard]] std::vector<double> project(const std::vector<std::vector<double>>& traces) const;

 private:
  /// How one series enters the expansion.
  struct Part {
    bool logarithmic = false;
    double scale = 1;     ///< 0 for a series of a joint expansion that does not vary
    double variance = 0;  ///< over all steps, in units of the scale
  };

  [[nodiscard]] std::size_t steps() const { return mean_.size() / parts_.size(); }

  /// How errors refer to a series.
  [[nodiscard]] std::string subject(std::size_t series) const;

  /// The covariance has the eigenvalues of the traces' products with each other, so the smaller
  /// of the two matrices will do.
  void decompose(const std::vector<std::vector<double>>& traces, const KlOptions& options);

  /// The share of a series' variance that one term holds.
  [[nodiscard]] double share_of(std::size_t series, std::size_t term) const;

  /// Drops the terms that come after each series has that share of its variance.
  void keep_for_each(double share);

  std::vector<std::string> names_;
  std::vector<Part> parts_;
  std::vector<double> mean_;
  std::vector<double> eigenvalues_;
  std::vector<std::vector<double>> modes_;  ///< sqrt(lambda) psi, in units of the scales
};

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/karhunen_loeve.ipp>
#endif
