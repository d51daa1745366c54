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

/// The parameters of one site in one season.
struct Season {
  /// The season's mean inflow.
  double mean = 0;
  /// The weights on the inflows 1, 2 and so on stages before, each less its own mean.
  std::vector<double> psi{};
  /// The standard deviation of the noise, and not of the inflow: zero or more.
  double sigma = 0;
};

/// One place where water flows in.
struct Site {
  /// What errors call it.
  std::string name{};
  /// One for each season of the year. All sites have equally many.
  std::vector<Season> seasons{};
};

/// How the noise of a stage's openings is drawn.
enum class Sampling : std::uint8_t {
  /// Each draw is independent of the others.
  monte_carlo,
  /// Each normal is drawn once from each of as many equally likely ranges as there are openings.
  latin_hypercube
};

/// The stages to draw inflows for, and what came before them.
struct Horizon {
  /// The number of stages, each one season long: 1 or more.
  int stages = 12;
  /// The season of stage 0, counted from 0.
  int first_season = 0;
  /// One seed gives one set of draws, with any standard library.
  std::uint64_t seed = 0;
  /// For each site, its inflows before stage 0, oldest first. Where it does not reach, the means.
  std::vector<std::vector<double>> past{};
};

/// A PAR(p) model of one or more sites. Several threads may use one at once.
class Par {
 public:
  /// Takes the correlation of the sites' noise. One that is not positive semidefinite is repaired.
  /// With none, sites are independent.
  /// @throws Error if there is no site, the sites' numbers of seasons differ, a number is not
  /// finite, a sigma is negative, or the matrix is not symmetric with entries from -1 to 1 and a
  /// diagonal of ones.
  explicit Par(std::vector<Site> sites, const Eigen::MatrixXd& correlation = {});

  /// The parameters, as they were given or fitted.
  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }
  /// The correlation of the sites' noise that is in use, after any repair.
  [[nodiscard]] const Eigen::MatrixXd& correlation() const { return correlation_; }
  /// Whether the given correlation had negative eigenvalues, which were made zero.
  [[nodiscard]] bool correlation_was_repaired() const { return repaired_; }

  /// A path for each site. Each `index` is a scenario of its own, so they can be made in any order.
  /// @throws Error unless there are one or more stages, and `past` is empty or has a finite list
  /// for each site.
  [[nodiscard]] std::vector<Path> scenario(const Horizon& horizon, std::uint64_t index = 0) const;

  /// `count` equally likely openings for each stage.
  /// @throws Error as `scenario` does, and if `count` is below 1.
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
