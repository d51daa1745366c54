/// Operating rules in order of rank. Physics is hard, and stays in the model; policy is soft.
///
///     hr::Policy policy;
///     hr::Priority& fish = policy.priority("fish");
///     for (int t : model.steps()) fish.add(outflow[t] >= 25);
///     policy.maximize("revenue", revenue);
///     const hr::PolicyResult result = policy.solve(model, hr::Clp{});
///
/// The model's own objective is not used, and the model is not changed.
#pragma once

#include <deque>
#include <string>
#include <utility>

#include <headrace/policy/priority.hpp>
#include <headrace/policy/report.hpp>
#include <headrace/policy/runner.hpp>

namespace headrace {

/// A list of priorities, the highest first. Each is met as well as it can be without taking from
/// those above it.
class Policy {
 public:
  /// Adds a priority below all earlier ones. The reference lasts as long as the policy.
  /// @throws Error if the name is empty or taken, or `Priority` refuses the options.
  Priority& priority(std::string name, PriorityOptions options = {});

  /// Adds an objective to maximize, below all earlier priorities. Lower priorities may take back
  /// the share `relaxation` of its optimum.
  /// @throws Error if the name is empty or taken, or `relaxation` is not from 0 to 1.
  template <Operand E>
  void maximize(std::string name, const E& objective, double relaxation = 0) {
    assert_can_work<NodeOf<E>, Pressure::up>();
    add_objective(std::move(name), objective, false, relaxation);
  }

  /// Adds an objective to minimize, with the same rules and errors as `maximize`.
  template <Operand E>
  void minimize(std::string name, const E& objective, double relaxation = 0) {
    assert_can_work<NodeOf<E>, Pressure::down>();
    add_objective(std::move(name), -DynamicSum{objective}, true, relaxation);
  }

  /// Solves the priorities in order, in a session of its own. Pass `std::ref(solver)` to lend the
  /// solver. It throws as the form with a session does.
  template <Solver S>
  [[nodiscard]] PolicyResult solve(const Model& model, S solver,
                                   const PolicyOptions& options = {}) const {
    lp::Session session{std::move(solver)};
    return solve(model, session, options);
  }

  /// Solves the priorities in order, under the constraints of `model`. The model is not changed,
  /// and its own objective is not used.
  /// @throws Error if there is no priority, or a goal has another model's handle.
  /// @throws SolverError if the solver fails.
  [[nodiscard]] PolicyResult solve(const Model& model, lp::Session& session,
                                   const PolicyOptions& options = {}) const;

 private:
  void check_new(const std::string& name) const;

  void add_objective(std::string name, DynamicSum objective, bool mirrored, double relaxation);

  std::deque<Priority> priorities_;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/policy/detail/policy.ipp>
#endif
