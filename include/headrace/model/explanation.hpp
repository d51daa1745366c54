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
  std::string slot{};
  int step = 0;
  Shape shape = Shape::linear;
  Pressure pressure = Pressure::up;
  Method method = Method::line;
  double max_error = 0;  ///< the most that the form can be off, within the argument's bounds

  std::string place{};   ///< "maximize 50 power[12]"
  std::string reason{};  ///< "concave, up"
  std::string result{};  ///< "piecewise at 0, 10, 30"
  std::string unit{};
  std::string method_name{};  ///< that of `method`, or for `Method::custom` that of your type
};

enum class Detail : std::uint8_t {
  brief,  ///< uses of a slot that fared alike share a line
  full,   ///< a line for each use
};

}  // namespace headrace
