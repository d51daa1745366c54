/// What is to be learned from a state at which a stage has no solution.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include <headrace/sddp/detail/proof.hpp>
#include <headrace/sddp/detail/stage_program.hpp>

namespace headrace::sddp::detail {

/// The way from a state to the nearest one that has a solution.
struct Distance {
  Cut cut{};       ///< its length, in the states' sizes. No state that has a solution is above it
  Vector moves{};  ///< how far each state goes
  int limit = -1;  ///< the stage's own feasibility cut that has most to do with it, if one has
};

/// A stage's LP with its feasibility cuts, and no costs. With a `weight` of -1, the future's column
/// is how far those cuts give way.
[[nodiscard]] inline lp::Problem without_costs(const StageProgram& program, const Future& future,
                                               const Vector& state, const Vector& opening,
                                               double weight) {
  lp::Problem problem = program.base;
  problem.offset = 0;
  std::fill(problem.cost.begin(), problem.cost.end(), 0.0);
  for (const Limit& limit : future.limits) program.add_cut(problem, limit.cut, weight);
  program.patch(problem, state, opening);
  return problem;
}

/// None, if no state has a solution.
[[nodiscard]] inline std::optional<Distance> distance_of(lp::Session session,
                                                         const StageProgram& program,
                                                         const Future& future, const Vector& state,
                                                         const Vector& opening) {
  lp::Problem problem = without_costs(program, future, state, opening, 0);
  const int first_row = problem.rows();
  for (std::size_t i = 0; i < state.size(); ++i) {
    const int in = program.patched[i];
    problem.column_lower[in] = -infinity;
    problem.column_upper[in] = infinity;
    const int up = problem.add_column({0, infinity}, 1 / program.model->sizes[i]);
    const int down = problem.add_column({0, infinity}, 1 / program.model->sizes[i]);
    problem.add_row({state[i], state[i]}, {{in, 1}, {up, -1}, {down, 1}});
  }
  lp::Result result = session.solve(problem);
  if (result.status == Status::infeasible) return std::nullopt;
  if (!result.has_duals)
    fail(
        "{}: the solver gave no duals for a feasibility cut, and says '{}'. Raise its limits, or "
        "use another.",
        program.model->name, to_string(result.status));
  const Proof proof = prove(problem, sizes_of(problem), result);
  Distance found{{state, proven_objective(result, proof)}};
  for (std::size_t i = 0; i < state.size(); ++i) {
    constexpr double solver_noise = 1e-11;  // of the steepest that a slope can be
    const double slope = result.duals[first_row + i];
    found.cut.slopes.push_back(std::abs(slope) * program.model->sizes[i] > solver_noise ? slope
                                                                                        : 0);
    found.moves.push_back(std::abs(result.values[program.patched[i]] - state[i]));
  }
  double most = 0;
  for (int i = program.base.rows(); i < first_row; ++i) {
    if (result.duals[i] > most) found.limit = i - program.base.rows();
    most = (std::max)(most, result.duals[i]);
  }
  return found;
}

/// The future with its limits moved back by the least that leaves the stage a solution. None, if
/// they are not to blame.
[[nodiscard]] inline std::optional<Future> loosened(lp::Session session,
                                                    const StageProgram& program, Future future,
                                                    const Vector& state, const Vector& opening) {
  constexpr double margin = 1e-9;
  lp::Problem problem = without_costs(program, future, state, opening, -1);
  problem.cost[program.future] = 1;
  problem.column_upper[program.future] = infinity;
  const lp::Result result = session.solve(std::move(problem));
  if (result.status != Status::optimal) return std::nullopt;
  for (Limit& limit : future.limits) limit.cut.value -= result.objective * (1 + margin) + margin;
  return future;
}

/// Why a stage by itself has no optimum, and the state that it began in.
[[nodiscard]] inline std::string cause_of(lp::Session session, const StageModel& stage,
                                          const Vector& state, const Vector& opening) {
  constexpr std::size_t most_states_shown = 8;
  Diagnosis diagnosis;
  try {
    diagnosis = stage.model_at(state, opening).diagnose(session);
  } catch (const Error&) {
    diagnosis = {};  // as where the solver has no integers
  }
  std::string cause = diagnosis.cause == Cause::none ? "" : diagnosis.text();
  for (std::size_t i = 0; i < (std::min)(state.size(), most_states_shown); ++i)
    cause += fmt::format("{} comes in at {:g}. ", stage.states[i].name, state[i]);
  return cause;
}

}  // namespace headrace::sddp::detail
