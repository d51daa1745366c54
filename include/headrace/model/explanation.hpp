/// What became of each use of a table, and why.
///
///     pool[12] >= 210        one term    -> storage[12] >= 20       exact
///     maximize 50 power[12]  concave, up -> piecewise at 0, 10, 30  exact
#pragma once

#include <cstdint>
#include <string>

#include <headrace/core/convexity.hpp>

namespace headrace {

/// One use of a table slot, at one step, in one constraint or the objective.
struct Use {
  std::string slot{};                ///< the slot's name
  int step = 0;                      ///< the step at which the slot is used
  Shape shape = Shape::linear;       ///< the shape for which the method was chosen
  Pressure pressure = Pressure::up;  ///< which way the use pushes the slot
  Method method = Method::line;      ///< how the use was made linear
  double max_error = 0;  ///< the most that the form can be off, within the argument's bounds

  std::string place{};        ///< where it is used, such as "maximize 50 power[12]"
  std::string reason{};       ///< why it got its method, such as "concave, up"
  std::string result{};       ///< what it became, such as "piecewise at 0, 10, 30"
  std::string unit{};         ///< the unit of `max_error`
  std::string method_name{};  ///< the method's name, or for `Method::custom` that of your type
};

/// How much `Model::explain` prints.
enum class Detail : std::uint8_t {
  brief,  ///< uses of a slot that fared alike share a line
  full,   ///< a line for each use
};

}  // namespace headrace
