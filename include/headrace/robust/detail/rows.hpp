/// The rows that requirements become.
#pragma once

#include <headrace/core/interval.hpp>

namespace headrace::robust::detail {

/// A row of the nonlinear problem. A chance constraint has one for each side.
struct Row {
  int requirement = 0;
  Interval bounds{};
  double beta = 0;
  double side = 0;  ///< 1 for an upper bound and -1 for a lower one. 0 is the expected value
};

}  // namespace headrace::robust::detail
