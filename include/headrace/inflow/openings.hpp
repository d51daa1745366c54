/// What can happen in each stage: a fixed, finite set of outcomes.
///
///     inflow = opening + sum over l of psi[l] x (the inflow l + 1 stages before)
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::inflow {

struct StageOpenings {
  std::vector<std::vector<double>> openings{};  ///< for each, a value for each site
  std::vector<double> probabilities{};          ///< equal, if left out
  std::vector<std::vector<double>> psi{};  ///< for each site. With none, stages are independent

  [[nodiscard]] double probability(std::size_t opening) const;
};

struct OpeningTree {
  std::vector<StageOpenings> stages{};
  std::vector<std::vector<double>>
      past{};  ///< for each site, its inflows before stage 0, oldest first

  [[nodiscard]] std::size_t sites() const { return stages.front().openings.front().size(); }

  /// The most stages that a site's inflow looks back.
  [[nodiscard]] std::size_t order(std::size_t site) const;

  /// Throws unless the parts fit together.
  void check() const;
};

/// A record of inflows, with one value for each season in turn.
struct History {
  std::vector<std::string> names{};
  std::vector<std::vector<double>> values{};  ///< for each site. NaN is a gap
  int seasons = 12;
  int first_season = 0;  ///< that of the first value, counted from 0

  void check() const;
};

/// Each stage draws its season's values from one of the years that have no gap, the same for all
/// sites.
[[nodiscard]] OpeningTree historical_openings(const History& history, int stages,
                                              int first_season = 0);

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/openings.ipp>
#endif
