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
  std::string name{};        ///< the constraint's label, or the name of the variable or the slot
  int step = -1;             ///< the latest step that it involves, or -1 if it has none
  DynamicSum expression{};   ///< what is limited
  Interval bounds{};         ///< the values that the expression may take
  bool is_decision = false;  ///< whether these are the bounds of a variable that the schedule gave
};

}  // namespace headrace
