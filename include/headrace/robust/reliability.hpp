/// How often a schedule truly fails, by Monte Carlo.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <headrace/robust/evaluator.hpp>

namespace headrace::robust {

/// A probability, as estimated from samples.
struct Chance {
  /// The share of the samples.
  double estimate = 0;
  /// Wilson's interval for the true probability, at 95%.
  Interval interval{};
};

/// One side of a chance constraint that was broken in some sample.
struct Failure {
  /// The requirement's name, followed by " min" or " max" for the side.
  std::string name{};
  /// How often it was broken.
  Chance chance{};
};

/// What `Problem::check` found.
struct Reliability {
  /// Each side of a chance constraint that ever failed, the most frequent first.
  std::vector<Failure> single{};
  /// The chance that any of them fails.
  Chance joint{};
  /// The objective's mean over the samples.
  double mean_objective = 0;
  /// Half the width of that mean's 95% interval.
  double margin = 0;
};

/// How `Problem::check` samples.
struct MonteCarlo {
  /// The number of simulations: 2 or more.
  int samples = 100'000;
  /// One seed gives one result, on any executor.
  std::uint64_t seed = 0;
};

}  // namespace headrace::robust
