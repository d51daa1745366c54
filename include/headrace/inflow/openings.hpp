/// What can happen in each stage: a fixed, finite set of outcomes.
///
///     inflow = opening + sum over l of psi[l] x (the inflow l + 1 stages before)
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <headrace/core/error.hpp>

namespace headrace::inflow {

/// The outcomes of one stage, which are called its openings.
struct StageOpenings {
  /// For each opening, a value for each site. There must be one or more.
  std::vector<std::vector<double>> openings{};
  /// One above zero for each opening, adding up to 1. If left out, they are equal.
  std::vector<double> probabilities{};
  /// For each site, the weights on its inflows 1, 2 and so on stages before. With none, the stage
  /// is independent of earlier ones.
  std::vector<std::vector<double>> psi{};

  /// The probability of the opening at that index.
  /// @throws Error if there is no such opening, or no probability for it.
  [[nodiscard]] double probability(std::size_t opening) const;
};

/// The openings of all stages. Each stage draws one, independently of the other stages' draws.
struct OpeningTree {
  /// One or more stages, in order, all with the same sites.
  std::vector<StageOpenings> stages{};
  /// For each site, its inflows before stage 0, oldest first, as far back as any `psi` looks.
  std::vector<std::vector<double>> past{};

  /// The number of sites.
  /// @throws Error if there is no first stage, or it has no openings.
  [[nodiscard]] std::size_t sites() const;

  /// The most stages that a site's inflow looks back.
  /// @throws Error if a stage has a `psi` with no list for the site.
  [[nodiscard]] std::size_t order(std::size_t site) const;

  /// Checks that the parts fit together.
  /// @throws Error if a list is empty or has the wrong length, a number is not finite, the
  /// probabilities do not add up, or `past` is too short.
  void check() const;
};

/// A record of inflows, with one value for each season in turn.
struct History {
  /// A name for each site.
  std::vector<std::string> names{};
  /// For each site its record, oldest first. All are equally long, and NaN is a gap.
  std::vector<std::vector<double>> values{};
  /// The number of seasons in a year.
  int seasons = 12;
  /// The season of the first value, counted from 0.
  int first_season = 0;

  /// Checks that the parts fit together.
  /// @throws Error unless there are one or more sites, each with a name and an equally long record
  /// with no infinite value, and `first_season` is one of the seasons.
  void check() const;
};

/// Each stage draws its season's values from one of the years that have no gap, the same for all
/// sites. Stage 0 is in `first_season`.
/// @throws Error if the history fails its `check`, no year is complete, `stages` is below 1, or
/// `first_season` is negative.
[[nodiscard]] OpeningTree historical_openings(const History& history, int stages,
                                              int first_season = 0);

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/openings.ipp>
#endif
