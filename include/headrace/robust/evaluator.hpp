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

struct Options {
  Utility utility{};
  std::variant<TensorGrid, SparseGrid> grid{};
  AnyExecutor executor{};
};

}  // namespace headrace::robust
