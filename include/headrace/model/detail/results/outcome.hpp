/// Solves a lowered model, and keeps what it takes to read the answer.
#pragma once

#include <cmath>
#include <memory>
#include <string_view>
#include <utility>

#include <headrace/lp/session.hpp>
#include <headrace/model/detail/lowering/lowering.hpp>
#include <headrace/model/detail/lowering/names.hpp>
#include <headrace/model/detail/results/slot_values.hpp>

namespace headrace::detail {

/// All that one solve leaves behind.
struct Outcome {
  LoweringRecord record{};
  lp::Result result{};
  SlotValues slot_values{};
  std::shared_ptr<const lp::detail::PlacedBasis> basis{};  ///< only after a large refinement
  int lp_solves = 1;
  bool proven = false;  ///< its bound is one on the true model
  double noise = 0;     ///< a proven gap this small is rounding

  Outcome(LoweringRecord lowered, lp::Result answer)
      : record{std::move(lowered)}, result{std::move(answer)} {
    if (result.feasible) slot_values = SlotValueReader{record, result.values}.read();
  }
};

/// Gives a solution with integers the duals of the LP that is left once those are fixed, if the
/// solver has any.
[[gnu::cold]] inline void add_duals(lp::Result& result, lp::Session& session, lp::Problem problem) {
  constexpr double least_gain = 1e-9;  // of the objective
  for (const int j : std::exchange(problem.integers, {}))
    problem.column_lower[j] = problem.column_upper[j] = std::round(result.values[j]);
  try {
    lp::Result fixed = session.solve(std::move(problem));
    if (!fixed.has_duals) return;
    // Duals that are optimal suit every optimum, so the values change only if they were short of
    // one.
    if (std::abs(fixed.objective - result.objective) > least_gain * std::abs(result.objective)) {
      result.values = std::move(fixed.values);
      result.objective = fixed.objective;
    }
    result.duals = std::move(fixed.duals);
    result.reduced_costs = std::move(fixed.reduced_costs);
    result.has_duals = true;
  } catch (const SolverError&) {
    return;  // the solution is worth more than its duals
  }
}

/// What a message advises if an LP that only approximates the model has no optimum.
struct Advice {
  /// For a status that is the true model's too.
  static constexpr std::string_view proven = "Model::diagnose names the cause.";
  static constexpr std::string_view in_doubt =
      "This may be true of the linearization alone: solve with hr::Refine, or ask Model::diagnose.";

  std::string_view infeasible = in_doubt;
  std::string_view unbounded = in_doubt;
};

[[nodiscard]] inline std::shared_ptr<Outcome> solve_lowered(lp::Session& session, Lowered lowered,
                                                            Effort effort = {},
                                                            const Advice& advice = {}) {
  lp::Problem kept = lowered.problem.integers.empty() ? lp::Problem{} : lowered.problem;
  lp::Result result = session.solve_within(effort, std::move(lowered.problem),
                                           [&] { return make_names(lowered.record, true); });
  if (result.feasible && !kept.integers.empty()) add_duals(result, session, std::move(kept));
  if (result.status == Status::infeasible || result.status == Status::unbounded) {
    result.message += result.message.empty() ? "" : " ";
    result.message += lowered.record.exact()                ? Advice::proven
                      : result.status == Status::infeasible ? advice.infeasible
                                                            : advice.unbounded;
  }
  return std::make_shared<Outcome>(std::move(lowered.record), std::move(result));
}

}  // namespace headrace::detail
