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
  /// Solves `model` on the inner side of every table. `Model::solve` calls this.
  /// @throws Error if an approximated table is in an equality or has an error with no bound, or the
  /// schedule turns out not to hold on a smooth function that was only sampled.
  [[nodiscard]] Solution run(const Model& model, lp::Session& session) const;
};

/// An interval that holds the true optimum, and the solutions behind its ends. `Model::bracket`
/// returns it.
struct Bracket {
  /// The true optimum lies within these. A side is infinite where its solve found no bound.
  Interval optimum;
  /// A schedule that truly holds, and earns the worse end of `optimum`. It has no values if none
  /// was found.
  Solution conservative;
  /// The solution of a relaxation. Its `bound` is at or beyond the better end of `optimum`. If it
  /// is infeasible, so is the model.
  Solution relaxed;
};

namespace detail {

/// The mode that `Model::bracket` runs.
struct Bracketing {
  [[nodiscard]] Bracket run(const Model& model, lp::Session& session) const;
};

}  // namespace detail

}  // namespace headrace
