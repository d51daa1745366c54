/// Solves whose answer is known to lie on one side of the truth.
///
/// Each form is moved by its exact error until it lies wholly on one side of its table. On the
/// inner side, what the LP allows truly holds. On the outer side, the LP allows all that truly
/// holds.
#pragma once

#include <headrace/model/mode.hpp>
#include <headrace/model/solution.hpp>

namespace headrace {

/// `model.solve(solver, Conservative{})`: every constraint truly holds, and the true objective is
/// at least as good as the claimed one.
struct Conservative {
  /// What `Model::solve` calls.
  /// @throws Error for an approximated table that is in an equality, or whose error has no bound,
  /// and if the samples of a smooth function hid that the schedule does not hold.
  [[nodiscard]] Solution run(const Model& model, lp::Session& session) const;
};

/// What `Model::bracket` gives.
struct Bracket {
  /// The true optimum lies within these. A side is infinite where its solve found no bound.
  Interval optimum;
  Solution conservative;  ///< a schedule that truly holds, and earns the worse side
  Solution
      relaxed;  ///< its `bound` is the better side, or beyond. If it is infeasible, so is the model
};

namespace detail {

/// The mode that `Model::bracket` runs.
struct Bracketing {
  [[nodiscard]] Bracket run(const Model& model, lp::Session& session) const;
};

}  // namespace detail

}  // namespace headrace
