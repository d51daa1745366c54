/// Solves a model on its true tables, with binaries where order matters.
///
///     const hr::Solution solution = model.solve(hr::Cbc{}, hr::Exact{});
///
/// Curves are exact in one solve. A surface is curved within each cell of its grid, so it is first
/// relaxed to the hull of each cell's corners. Where a solution lands off the surface, the grid
/// gets lines through that point, and the model is solved again. Every round gives a true bound.
/// The exception is a smooth function that has only been sampled: a `Bound` then has the last word.
#pragma once

#include <headrace/linearize/encoding.hpp>
#include <headrace/model/audit.hpp>
#include <headrace/model/linear_model.hpp>
#include <headrace/model/mode.hpp>

namespace headrace {

struct Exact {
  static constexpr bool needs_integers = true;

  Encoding encoding = Encoding::incremental;
  double tolerance = 1e-6;  ///< the error allowed in a surface, as a share of its slot's size
  int max_rounds = 50;
  double seconds = infinity;  ///< no round starts after this long

  /// What `Model::solve` calls.
  /// @throws Error if an option is out of range, or a table that needs binaries has an unbounded
  /// argument.
  [[nodiscard]] Solution run(const Model& model, lp::Session& session) const;
};

namespace detail {

/// The problem of the first round.
[[nodiscard]] LinearModel linearize_exactly(const Model& model, const Exact& options);

}  // namespace detail

}  // namespace headrace
