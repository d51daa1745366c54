/// All that a model asks of a schedule, as expressions, for code that optimizes over its
/// simulation.
#pragma once

#include <string>

#include <headrace/core/interval.hpp>
#include <headrace/expr/handles.hpp>
#include <headrace/expr/sum.hpp>

namespace headrace {

/// A constraint, a variable's bounds, or the ends of a table.
struct Obligation {
  std::string name{};
  int step = -1;
  DynamicSum expression{};
  Interval bounds{};
  bool is_decision = false;  ///< the bounds of a variable that the schedule gave
};

}  // namespace headrace
