/// How a robust problem values a schedule: by which utility, on which grid, and where.
#pragma once

#include <variant>

#include <headrace/core/executor.hpp>
#include <headrace/lp/nonlinear.hpp>
#include <headrace/robust/chaos.hpp>
#include <headrace/robust/grid.hpp>
#include <headrace/robust/system.hpp>
#include <headrace/robust/utility.hpp>

namespace headrace::robust {

/// The choices of a `Problem`.
struct Options {
  /// The attitude to risk. By default it is neutral, and the mean is maximized.
  Utility utility{};
  /// Where the system is simulated. By default, at every combination of 3 values of each normal.
  std::variant<TensorGrid, SparseGrid> grid{};
  /// Where the simulations run. By default on all of the machine's threads. It changes no result.
  AnyExecutor executor{};
};

}  // namespace headrace::robust
