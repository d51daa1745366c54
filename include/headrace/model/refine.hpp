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
  int start = 0;      ///< counted from 0
  int iteration = 0;  ///< within the start, counted from 0
  int lp_solves = 0;  ///< over all starts
  double objective = 0;
  double true_objective = 0;
  double error = 0;  ///< the worst of any slot, as a share of the slot's size
};

struct Refine {
  /// The error allowed in each slot, as a share of its size. The objective must also have stopped
  /// improving by this share.
  double tolerance = 1e-4;

  /// The most LPs for each start.
  int max_iterations = 200;

  /// The first start is the single linearization. The others begin elsewhere and with other radii.
  int starts = 1;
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

  /// What `Model::solve` calls.
  /// @throws Error if an option is out of range, or `from` has no values or is another model's.
  [[nodiscard]] Solution run(const Model& model, lp::Session& session) const;
};

}  // namespace headrace
