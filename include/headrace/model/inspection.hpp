/// What a model knows of expressions before any solve, for code that builds on it.
#pragma once

#include <string>

#include <headrace/core/interval.hpp>
#include <headrace/expr/sum.hpp>

namespace headrace {

/// What `Model::inspect` knows of one expression, seen as `scale * side + constant`.
struct Inspection {
  /// A number that expressions of one call share if they differ only in scale and constant.
  int side = 0;
  double scale = 1;     ///< the coefficient of its first term, by which the side is multiplied
  double constant = 0;  ///< its constant term
  Interval range{};     ///< the values it can take, by the variables' bounds and the tables' ends
  int step = -1;        ///< the latest step that it names, or -1 if it names none
  bool lone_table = false;  ///< whether it is one curve, which a constraint inverts exactly
  std::string text{};       ///< the expression as messages print it, without the constant
  std::string unit{};       ///< the expression's unit, if it is known
  bool has_table = false;   ///< whether it holds a table, which an LP may only approximate
};

}  // namespace headrace
