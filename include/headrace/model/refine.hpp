/// The options of refinement, and what it reports.
///
///     const hr::Solution solution = model.solve(hr::Clp{}, hr::Refine{.tolerance = 1e-4});
///
/// Refinement linearizes every table at the last solution, and solves again within a trust region,
/// until the tables agree with the LP. On a nonconvex model that is a local optimum.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include <headrace/core/error.hpp>
#include <headrace/model/bound.hpp>
#include <headrace/model/mode.hpp>
#include <headrace/model/solution.hpp>

namespace headrace {

/// The state after one LP.
struct RefineProgress {
  int start = 0;              ///< which start this is, counted from 0
  int iteration = 0;          ///< the iteration within the start, counted from 0
  int lp_solves = 0;          ///< the LPs solved so far, over all starts
  double objective = 0;       ///< the objective that this LP claims
  double true_objective = 0;  ///< what its decisions earn on the true tables
  double error = 0;           ///< the worst error of any slot, as a share of the slot's size
};

/// The mode that linearizes again and again until the LP agrees with the true tables. On a
/// nonconvex model it finds a local optimum.
struct Refine {
  /// The error allowed in each slot, as a share of its size. The objective must also have stopped
  /// improving by this share.
  double tolerance = 1e-4;

  /// The most LPs for each start.
  int max_iterations = 200;

  /// How many searches to run. The first begins at the single linearization, and the others
  /// elsewhere and with other radii.
  int starts = 1;
  /// Seeds the search's random choices, such as where later starts begin.
  std::uint64_t seed = 0;

  /// How far a variable may move at first, as a share of its range.
  double radius = 0.25;

  /// A solution of this model, or of the model before a change, to begin from instead.
  std::optional<Solution> from{};

  /// Called after each LP that has a solution. Return false to cancel.
  std::function<bool(const RefineProgress&)> progress{};

  /// The most nodes of each mixed-integer solve, unless the solver has such a limit of its own. One
  /// with more than 400 integers gets a twentieth of them.
  std::int64_t max_nodes = 2000;

  /// Where a search among the integers cannot be finished, the result is still optimal if the
  /// search's bound leaves no more than this share of the objective to gain.
  double commitment_gap = 5e-3;

  /// With this, `Solution::bound` is a proof of how much better any schedule could be.
  std::optional<Bound> bound{};

  /// Refines `model` with the session's solver. `Model::solve` calls this.
  /// @throws Error if an option is out of range, or `from` has no values or is another model's.
  [[nodiscard]] Solution run(const Model& model, lp::Session& session) const;
};

}  // namespace headrace
