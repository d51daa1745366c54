/// Something that a model's equations take for granted, and that no solver should enforce.
///
/// An equation over a whole step may hold only if the step is short. A schedule that goes past that
/// still satisfies the model, so the model has to say that it no longer describes the river.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include <headrace/expr/handles.hpp>

namespace headrace {

/// How an assumption fails at one step.
struct Breach {
  double amount = 0;   ///< in your own units
  double share = 0;    ///< of what is usual. A breach within the tolerance is not reported
  std::string text{};  ///< the cause and the remedy
};

/// What `Model::assume` takes.
struct Assumption {
  /// The true value of a series at a step, from -1 on.
  using Values = std::function<double(AnySeries series, int step)>;

  std::string name{};
  /// Called for each step, perhaps on several threads, and for as long as the model, a copy or a
  /// simulation of it lives. So it should capture by value.
  std::function<std::optional<Breach>(const Values& values, int step)> check{};
};

}  // namespace headrace
