/// Something that a model's equations take for granted, and that no solver should enforce.
///
/// An equation over a whole step may hold only if the step is short. A schedule that goes past that
/// still satisfies the model, so the model has to say that it no longer describes the river.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <headrace/expr/handles.hpp>

namespace headrace {

/// How an assumption fails at one step.
struct Breach {
  double amount = 0;  ///< by how much it fails, in your own units
  /// The amount as a share of what is usual. It is not reported if this is within the tolerance.
  double share = 0;
  std::string text{};  ///< the cause and the remedy
};

/// A named check of a schedule's true values, for `Model::assume`.
struct Assumption {
  /// The true value of a series at a step, from -1 on.
  using Values = std::function<double(AnySeries series, int step)>;

  std::string name{};  ///< what reports call it
  /// Returns the breach at a step, or nothing if the assumption holds there. It may be called on
  /// several threads, and for as long as the model, a copy or a simulation of it lives, so it
  /// should capture by value.
  std::function<std::optional<Breach>(const Values& values, int step)> check{};

  /// For each step, the inequalities that rest on it and that the true model does not need. With
  /// these it is an assumption of one LP alone: `check` gets the LP's values, and nothing reports a
  /// breach. Instead the solve throws an `Error` with the breach's text, if loosening that step's
  /// rows would make the LP feasible or better. An inequality that becomes a bound is not loosened.
  std::vector<std::vector<ConstraintHandle>> lp_rows{};
};

}  // namespace headrace
