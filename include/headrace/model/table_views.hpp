/// Each table of a model with the forms that it took, for drawing.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <headrace/core/interval.hpp>
#include <headrace/expr/handles.hpp>
#include <headrace/model/explanation.hpp>

namespace headrace {

/// One table slot and its approximations, as `LinearModel::tables` returns them for drawing.
struct TableView {
  /// One linear form that the table took in the LP.
  struct Approximant {
    std::string text{};  ///< its description, such as "piecewise at 0, 10, 30"
    /// Its value at an x. A surface's is at the z of its cut.
    std::function<double(double)> value{};
    std::vector<double> points{};  ///< the x of its breakpoints, if it has pieces
    std::string method{};          ///< the method's name, such as "piecewise"
  };

  std::string name{};       ///< the slot's name
  std::string unit{};       ///< the slot's unit
  std::string x_name{};     ///< the name of the first argument
  std::string x_unit{};     ///< the unit of the first argument
  AnySeries slot{};         ///< the slot's handle
  AnySeries x{};            ///< the handle of the first argument
  AnySeries z{};            ///< the handle of the second argument. For a curve, it is `x` again
  bool is_surface = false;  ///< whether it has two arguments
  Interval range{};         ///< the part of the table that x can reach
  std::vector<double> points{};                   ///< every x at which it can bend
  std::function<double(double, double)> value{};  ///< the true value at (x, z). A curve ignores z
  /// The first form of each method that was used. Those of an inverted or composed table are left
  /// out.
  std::vector<Approximant> forms{};
  /// The steps at which the slot exists. For an operator, those at which the user wrote it.
  std::vector<int> steps{};
};

}  // namespace headrace
