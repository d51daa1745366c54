/// What a model's variables and slots are made from.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include <headrace/expr/handles.hpp>
#include <headrace/expr/nodes.hpp>

namespace headrace {

/// How `Model::continue_from` takes a series' values into earlier steps of another length.
enum class Carry : std::uint8_t {
  last,  ///< the value at the step's end, as for a storage
  mean,  ///< the mean over the step, as for a flow
};

/// The options of `Model::variable` and `Model::scalar`.
struct VariableOptions {
  double lower = -infinity;  ///< the lower bound at every step. By default there is none, not zero
  double upper = infinity;   ///< the upper bound at every step
  std::optional<double> initial{};  ///< the value at step -1. A scalar cannot have one
  bool integer = false;             ///< whether it must take whole values
  std::string unit{};               ///< the name of its unit, for messages only
  /// Whether its equations determine it, as a balance does a storage. A simulation then solves for
  /// it, and does not take it from the schedule.
  bool state = false;
};

/// The options of `Model::input`, `Model::expression` and `Model::link`.
struct SeriesOptions {
  std::optional<double> initial{};  ///< the value at step -1
  std::string unit{};               ///< the name of its unit, for messages only
  Carry carry = Carry::last;        ///< how `Model::continue_from` makes its history
};

/// Which plan decides an initial value that `Model::vary_initial` has made a decision.
enum class Initial : std::uint8_t {
  chosen,     ///< this model does, so the ends of its tables limit it
  handed_on,  ///< an earlier plan does, as between the stages of SDDP, so they do not
};

/// What a table or a link can be made of: a series, or a formula of the step.
template <class S>
concept Source = SeriesHandle<S> || Formula<S>;

namespace detail {

template <Source S>
[[nodiscard]] constexpr Operand auto source_at(const S& source, int step) {
  if constexpr (SeriesHandle<S>) {
    return source[step];
  } else {
    return source(step);
  }
}

}  // namespace detail

/// The curvature of what a series or a formula gives at a step.
template <Source S>
using SourceTag = CurvatureOf<NodeOf<decltype(detail::source_at(std::declval<const S&>(), 0))>>;

}  // namespace headrace
