/// What a model knows of expressions before any solve, for code that builds on it.
#pragma once

#include <string>

#include <headrace/core/interval.hpp>
#include <headrace/expr/sum.hpp>

namespace headrace {

/// An expression is `scale * side + constant`. Those that differ only in those two share a `side`.
struct Inspection {
  int side = 0;
  double scale = 1;
  double constant = 0;
  Interval range{};  ///< of the whole expression, by the bounds of variables and the ends of tables
  int step = -1;     ///< the latest that it names
  bool lone_table = false;  ///< it is one curve, which a constraint inverts with no error
  std::string text{};       ///< without the constant
  std::string unit{};
  bool has_table = false;  ///< there is one in it, so an LP may see only an approximation
};

}  // namespace headrace
