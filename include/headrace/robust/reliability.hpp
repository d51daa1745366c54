/// How often a schedule truly fails, by Monte Carlo.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <headrace/robust/evaluator.hpp>

namespace headrace::robust {

struct Chance {
  double estimate = 0;
  Interval interval{};  ///< Wilson's, at 95%
};

struct Failure {
  std::string name{};  ///< the requirement's, with "min" or "max" for the side
  Chance chance{};
};

struct Reliability {
  std::vector<Failure>
      single{};    ///< each side of a chance constraint that ever failed, the worst first
  Chance joint{};  ///< that any does
  double mean_objective = 0;
  double margin = 0;  ///< half the width of that mean's 95% interval
};

struct MonteCarlo {
  int samples = 100'000;
  std::uint64_t seed = 0;
};

}  // namespace headrace::robust
