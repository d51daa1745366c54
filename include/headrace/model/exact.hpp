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

/// The mode that solves a model on its true tables, as a mixed-integer program.
struct Exact {
  /// Tells `Model::solve` to refuse, at compile time, a solver that has no integers.
  static constexpr bool needs_integers = true;

  Encoding encoding = Encoding::incremental;  ///< how binaries keep a curve's pieces in order
  double tolerance = 1e-6;  ///< the error allowed in a surface, as a share of its slot's size
  int max_rounds = 50;      ///< the most solves while the grids of surfaces are refined, at least 1
  double seconds = infinity;  ///< no round starts after this long

  /// Solves `model` exactly with the session's solver. `Model::solve` calls this.
  /// @throws Error if an option is out of range, or a table that needs binaries has an unbounded
  /// argument.
  [[nodiscard]] Solution run(const Model& model, lp::Session& session) const;
};

namespace detail {

/// The problem of the first round.
[[nodiscard]] LinearModel linearize_exactly(const Model& model, const Exact& options);

}  // namespace detail

}  // namespace headrace
