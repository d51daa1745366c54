/// What a user can say about a multistage problem and its training, and what training reports.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/core/executor.hpp>
#include <headrace/core/number.hpp>
#include <headrace/inflow/openings.hpp>

namespace headrace::sddp {

/// (1 - lambda) E + lambda CVaR_alpha, over the Markov states and the openings of a stage.
struct Risk {
  double lambda = 0;
  double alpha = 1;  ///< the share of the worst outcomes that CVaR is the mean of

  /// The weight of each outcome. It keeps (1 - lambda) p, and the rest goes to the costliest.
  [[nodiscard]] std::vector<double> weights(const std::vector<double>& costs,
                                            std::vector<double> probabilities) const;
};

/// States of the world, such as wet and dry, or high and low prices. A stage knows its own.
struct MarkovChain {
  /// `transitions[t][from][to]` is the chance that stage t is in state `to`, if the stage before
  /// was in `from`. That of stage 0 is a single row. A cycle needs one more, for the way back.
  std::vector<std::vector<std::vector<double>>> transitions{};

  /// `openings[t][state]`, where the states have openings of their own. Left out, or for a stage
  /// whose list is empty, they are the tree's. The lags' `psi` is always the tree's.
  std::vector<std::vector<inflow::StageOpenings>> openings{};
};

struct Options {
  double discount = 1;  ///< stage t is weighted discount^t
  Risk risk{};
  /// The forward passes of an iteration. Each has its own copy of the stages, so this is also the
  /// most threads or ranks that can help. It changes the result, and the executor does not.
  int passes = 8;
  bool select_cuts = true;
  std::uint64_t seed = 0;
  AnyExecutor executor{};

  /// In place of `discount`: for each stage, what the next one's money is worth in its own.
  std::vector<double> discounts{};
  std::vector<Risk> risks{};  ///< in place of `risk`, one for each stage
  MarkovChain markov{};
  /// The stage that follows the last. The stages from there on then repeat for ever.
  std::optional<int> cycle{};
  /// Lets the stages have integers. Training takes them as continuous, and only a refined
  /// simulation keeps them whole.
  bool relax_integers = false;
};

enum class Stop : std::uint8_t { stalled, gap, iteration_limit, time_limit, cancelled };

[[nodiscard]] constexpr std::string_view to_string(Stop stop) {
  if (stop == Stop::stalled) return "the bound has stalled";
  if (stop == Stop::gap) return "the gap has closed";
  if (stop == Stop::cancelled) return "cancelled";
  return stop == Stop::time_limit ? "time limit" : "iteration limit";
}

struct Progress {
  int iteration = 0;   ///< counted from 1, over all training of this policy
  double bound = 0;    ///< below the optimum if the stages minimize, and above it if they maximize
  double sampled = 0;  ///< the mean objective of this iteration's forward passes
  double seconds = 0;
};

/// Training ends at the first rule that holds.
struct Training {
  int max_iterations = 200;  ///< for this call
  double seconds = infinity;

  /// The bound has moved by no more than this share over the last `stall_iterations`, and passes
  /// through the openings that those missed do not move it either.
  double stall_tolerance = 1e-7;
  int stall_iterations = 20;

  /// The far end of the 95% interval of the last 200 or more forward passes is within this share of
  /// the bound. 0 turns it off. It needs a risk with lambda = 0.
  double gap = 0;

  /// Called after each iteration. Return false to cancel.
  std::function<bool(const Progress&)> progress{};
};

struct TrainingResult {
  Stop stop = Stop::iteration_limit;
  int iterations = 0;  ///< over all training of this policy
  double bound = 0;
  bool certified = true;  ///< whether the bound is known to hold, for the stages as linearized
  std::vector<std::string> warnings{};
};

}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/options.ipp>
#endif
