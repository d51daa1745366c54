/// What the openings of a stage cost from one state, and the cuts that the stage before gets from
/// that.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/lanes.hpp>

namespace headrace::sddp::detail {

/// Of one node.
struct Appraisal {
  Vector costs{};   ///< for each opening. Empty, unless each is a bound
  Vector slopes{};  ///< for each opening and state
  int failed = -1;  ///< the opening that is furthest from having a solution, if any has none
  Cut limit{};      ///< its feasibility cut. That has no slopes if no state would do
  int blamed = -1;  ///< the node's own limit that has most to do with it
  bool unproven = false;

  void write(Packet& out) const {
    for (const Vector* list : {&costs, &slopes, &limit.slopes}) out.put(*list);
    out.put(Vector{1.0 * failed, limit.value, 1.0 * blamed, unproven ? 1.0 : 0.0});
  }

  [[nodiscard]] static Appraisal read(Packet& in, const Vector& state) {
    Appraisal made{.costs = in.list(), .slopes = in.list(), .limit = {state, 0, in.list()}};
    const Vector rest = in.list();
    made.failed = static_cast<int>(rest[0]);
    made.limit.value = rest[1];
    made.blamed = static_cast<int>(rest[2]);
    made.unproven = rest[3] != 0;
    return made;
  }
};

[[nodiscard]] inline Appraisal appraise(const Study& study, int n, const Future& future,
                                        StageSolver& solver, const Vector& state) {
  const Node& node = study.nodes[n];
  const std::size_t count = node.programs.size();
  Appraisal found{Vector(count), Vector(count * state.size())};
  bool bounds = future.is_bounded();
  for (const int k : node.tour) {
    solver.load(node.programs[k], future);
    const lp::Result result = solver.solve(state, study.opening_of({n, k}));
    bounds = bounds && result.status == Status::optimal;
    if (result.status == Status::infeasible) {
      const Distance distance = solver.distance.value_or(Distance{{state, infinity}});
      if (found.failed >= 0 && distance.cut.value <= found.limit.value) continue;
      found.failed = k;
      found.limit = distance.cut;
      found.blamed = distance.limit;
    }
    if (result.status != Status::optimal) continue;
    found.costs[k] = result.objective;
    for (std::size_t i = 0; i < state.size(); ++i)
      found.slopes[k * state.size() + i] = result.reduced_costs[node.programs[k]->patched[i]];
  }
  if (!bounds) found.costs.clear();
  found.unproven = solver.unproven;
  return found;
}

/// What follows a node costs from a state, adjusted for risk, and the slopes of that. `appraisals`
/// are those of the next stage's nodes. None, unless it is a bound.
[[nodiscard]] inline std::optional<Cut> cut_for(const Study& study, int node,
                                                const std::vector<Appraisal>& appraisals,
                                                const Vector& state) {
  constexpr double solver_noise = 1e-11;  // of the steepest slope
  const std::vector<Outcome>& outcomes = study.graph.after(node);
  const auto of = [&](const Outcome& next) -> const Appraisal& {
    return appraisals[study.graph.places[next.node].markov_state];
  };
  Vector costs;
  Vector probabilities;
  for (const Outcome& next : outcomes) {
    if (of(next).costs.empty()) return std::nullopt;
    costs.push_back(of(next).costs[next.opening]);
    probabilities.push_back(next.probability);
  }
  const int stage = study.graph.places[outcomes[0].node].stage;
  const Vector weights = study.graph.risks[stage].weights(costs, std::move(probabilities));
  Cut cut{state, 0, Vector(state.size())};
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    cut.value += weights[k] * costs[k];
    for (std::size_t i = 0; i < state.size(); ++i)
      cut.slopes[i] += weights[k] * of(outcomes[k]).slopes[outcomes[k].opening * state.size() + i];
  }
  double steepest = 0;
  for (const double slope : cut.slopes) steepest = (std::max)(steepest, std::abs(slope));
  const StageProgram& program = *study.nodes[outcomes[0].node].programs[0];
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (std::abs(cut.slopes[i]) > solver_noise * steepest) continue;
    // It stays below the true cut wherever the state can be.
    const double fall =
        cut.slopes[i] *
        (state[i] - (cut.slopes[i] > 0 ? program.base.column_lower
                                       : program.base.column_upper)[program.patched[i]]);
    cut.value -= std::isfinite(fall) ? (std::max)(0.0, fall) : 0;
    cut.slopes[i] = 0;
  }
  return cut;
}

/// Throws for a solve that has no solution, be it by the stage's own limits or by a later one's.
[[noreturn]] inline void refuse_infeasible(const Study& study, const Failure& failure, int blamed) {
  const auto place = [&](const Failure& of) {
    return fmt::format("{}, opening {}", study.nodes[of.node].model.name, of.opening);
  };
  const auto cause = [&](const Failure& of) {
    return cause_of(study.sessions(), study.nodes[of.node].model, of.state,
                    study.opening_of({of.node, of.opening}));
  };
  const Node& node = study.nodes[failure.node];
  std::string text = place(failure) + ": infeasible.\n";
  if (loosened(study.sessions(), *node.programs[failure.opening], node.future, failure.state,
               study.opening_of({failure.node, failure.opening})) &&
      !node.future.limits.empty()) {
    const Failure& origin =
        (blamed < 0 ? node.future.limits.back() : node.future.limits[blamed]).origin;
    text += "No decision leaves a state from which every later opening has a solution. ";
    if (origin.node >= 0)
      text += fmt::format("For instance:\n{}: infeasible.\n{}", place(origin), cause(origin));
  } else {
    text += cause(failure);
  }
  throw InfeasibleError{text + "Loosen a limit, or give it a slack with a price."};
}

}  // namespace headrace::sddp::detail
