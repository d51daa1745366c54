/// Each table of a model with the forms that it took, for drawing.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <headrace/core/interval.hpp>
#include <headrace/expr/handles.hpp>
#include <headrace/model/explanation.hpp>

namespace headrace {

struct TableView {
  struct Approximant {
    std::string text{};  ///< "piecewise at 0, 10, 30"
    std::function<double(double)> value{};
    std::vector<double> points{};
    std::string method{};  ///< "piecewise"
  };

  std::string name{};
  std::string unit{};
  std::string x_name{};
  std::string x_unit{};
  AnySeries slot{};
  AnySeries x{};
  AnySeries z{};  ///< for a curve, x again
  bool is_surface = false;
  Interval range{};              ///< the rows that the argument can reach
  std::vector<double> points{};  ///< every x at which it can bend
  std::function<double(double, double)> value{};
  std::vector<Approximant>
      forms{};               ///< the first of each method. None that is inverted or composed
  std::vector<int> steps{};  ///< those at which it exists: for an operator, where the user wrote it
};

}  // namespace headrace
