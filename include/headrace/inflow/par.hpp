/// The periodic autoregressive model of inflows, PAR(p). In season m,
///
///     r = mean_m + sum over l of psi_l (the inflow l stages before - its mean) + sigma_m eta
///
/// where eta is standard normal, and correlated between sites.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <headrace/core/detail/random.hpp>
#include <headrace/inflow/intake.hpp>
#include <headrace/inflow/openings.hpp>

namespace headrace::inflow {

struct Season {
  double mean = 0;
  std::vector<double> psi{};  ///< on the inflows 1, 2 and so on stages before
  double sigma = 0;
};

struct Site {
  std::string name{};
  std::vector<Season> seasons{};
};

enum class Sampling : std::uint8_t { monte_carlo, latin_hypercube };

struct Horizon {
  int stages = 12;
  int first_season = 0;
  std::uint64_t seed = 0;
  /// For each site, its inflows before stage 0, oldest first. Where it does not reach, the means.
  std::vector<std::vector<double>> past{};
};

class Par {
 public:
  /// A correlation that is not positive semidefinite is repaired. With none, sites are independent.
  explicit Par(std::vector<Site> sites, const Eigen::MatrixXd& correlation = {});

  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }
  [[nodiscard]] const Eigen::MatrixXd& correlation() const { return correlation_; }
  [[nodiscard]] bool correlation_was_repaired() const { return repaired_; }

  /// A path for each site. Each `index` is a scenario of its own, so they can be made in any order.
  [[nodiscard]] std::vector<Path> scenario(const Horizon& horizon, std::uint64_t index = 0) const;

  /// `count` equally likely openings for each stage.
  [[nodiscard]] OpeningTree opening_tree(const Horizon& horizon, int count,
                                         Sampling sampling = Sampling::latin_hypercube) const;

 private:
  using Random = headrace::detail::Random;

  /// The index may be negative, or past the first year.
  [[nodiscard]] const Season& season(std::size_t site, int index) const;

  void check(const Site& site) const;

  /// Negative eigenvalues become zero, and the diagonal is scaled back to 1. The symmetric square
  /// root is the only one of its kind, so it does not depend on how the eigenvectors come out.
  void set_correlation(const Eigen::MatrixXd& given);

  [[nodiscard]] std::vector<std::vector<double>> past_of(const Horizon& horizon) const;

  /// All of the equation but the lags' own terms.
  [[nodiscard]] std::vector<std::vector<double>> openings(int m, int count, Sampling sampling,
                                                          Random& random) const;

  std::vector<Site> sites_;
  Eigen::MatrixXd correlation_;
  Eigen::MatrixXd root_;
  bool repaired_ = false;
};

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/par.ipp>
#endif
