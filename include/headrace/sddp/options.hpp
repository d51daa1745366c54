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

/// The risk measure (1 - lambda) E + lambda CVaR_alpha, over the Markov states and the openings of
/// a stage. The default is risk neutral.
struct Risk {
  double lambda = 0;  ///< the weight of CVaR, from 0 to 1
  double alpha = 1;   ///< the share of the worst outcomes that CVaR is the mean of

  /// The probabilities adjusted for risk. Each outcome keeps (1 - lambda) times its own, and the
  /// rest goes to the costliest ones.
  /// @throws Error if the lists differ in length, a cost is NaN, or the risk is out of range.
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

/// What a `Planner` is told beside its stages. They are fixed when it is made.
struct Options {
  double discount = 1;  ///< above 0 and at most 1. Stage t is weighted discount^t
  Risk risk{};          ///< the risk measure of every stage
  /// The forward passes of an iteration. Each has its own copy of the stages, so this is also the
  /// most threads or ranks that can help. It changes the result, and the executor does not.
  int passes = 8;
  /// Whether the LPs hold only the cuts that are the highest at some state that was visited. All
  /// cuts are kept either way.
  bool select_cuts = true;
  std::uint64_t seed = 0;  ///< seeds the sampling of the forward passes
  AnyExecutor executor{};  ///< where the work runs. By default, on all the machine's threads

  /// In place of `discount`: for each stage, what the next one's money is worth in its own.
  std::vector<double> discounts{};
  std::vector<Risk> risks{};  ///< in place of `risk`, one for each stage
  MarkovChain markov{};       ///< the Markov states. By default, each stage has one
  /// The stage that follows the last. The stages from there on then repeat for ever.
  std::optional<int> cycle{};
  /// Lets the stages have integers. Training takes them as continuous, and only a refined
  /// simulation keeps them whole.
  bool relax_integers = false;
};

/// The rule of `Training` that ended a call of `Planner::train`.
enum class Stop : std::uint8_t {
  stalled,          ///< the bound has stopped moving, by `stall_tolerance`
  gap,              ///< the sampled objective has come within `gap` of the bound
  iteration_limit,  ///< `max_iterations` were run
  time_limit,       ///< `seconds` have passed
  cancelled         ///< `progress` returned false
};

/// The reason in words, such as "the bound has stalled".
[[nodiscard]] constexpr std::string_view to_string(Stop stop) {
  if (stop == Stop::stalled) return "the bound has stalled";
  if (stop == Stop::gap) return "the gap has closed";
  if (stop == Stop::cancelled) return "cancelled";
  return stop == Stop::time_limit ? "time limit" : "iteration limit";
}

/// The state of training after one iteration.
struct Progress {
  int iteration = 0;   ///< counted from 1, over all training of this policy
  double bound = 0;    ///< below the optimum if the stages minimize, and above it if they maximize
  double sampled = 0;  ///< the mean objective of this iteration's forward passes
  double seconds = 0;  ///< the time since this call of `Planner::train` began
};

/// The rules for ending a call of `Planner::train`. It ends at the first that holds.
struct Training {
  int max_iterations = 200;   ///< the most iterations of this call, at least 1
  double seconds = infinity;  ///< the time limit, which is checked after each iteration

  /// Training has stalled if the bound has moved by no more than this share over the last
  /// `stall_iterations`, and passes through the openings that those missed do not move it either.
  double stall_tolerance = 1e-7;
  int stall_iterations = 20;  ///< how many iterations that rule looks back over, at least 1

  /// Training ends once the far end of the 95% interval of the last 200 or more forward passes is
  /// within this share of the bound. 0 turns the rule off. It needs a risk with lambda = 0.
  double gap = 0;

  /// Called after each iteration. Return false to cancel.
  std::function<bool(const Progress&)> progress{};
};

/// How a call of `Planner::train` ended.
struct TrainingResult {
  Stop stop = Stop::iteration_limit;  ///< the rule that ended it
  int iterations = 0;                 ///< the iterations so far, over all training of this policy
  double bound = 0;                   ///< the final bound, as `Planner::bound` gives it
  bool certified = true;  ///< whether the bound is known to hold, for the stages as linearized
  std::vector<std::string> warnings{};  ///< reasons to doubt the bound or the policy, in words
};

}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/options.ipp>
#endif
