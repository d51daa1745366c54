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

struct VariableOptions {
  double lower = -infinity;
  double upper = infinity;
  std::optional<double> initial{};  ///< the value at step -1
  bool integer = false;
  std::string unit{};  ///< for messages
  bool state =
      false;  ///< its equations settle it, as a balance does storage: simulation solves for it
};

struct SeriesOptions {
  std::optional<double> initial{};  ///< the value at step -1
  std::string unit{};               ///< for messages
  Carry carry = Carry::last;
};

/// Who settles an initial value that varies.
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

template <Source S>
using SourceTag = CurvatureOf<NodeOf<decltype(detail::source_at(std::declval<const S&>(), 0))>>;

}  // namespace headrace
