/// Checks of a table's curvature, and of how fast an error falls.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <string>
#include <vector>

#include <headrace/core/number.hpp>
#include <headrace/table/surface.hpp>
#include <headrace/testing/verdict.hpp>

namespace headrace::testing {

/// Whether a curve or a surface has the shape `Wanted`, whatever its own tag says.
/// @throws Error if the range misses the table, or the tolerance is negative.
template <Convexity Wanted, template <Convexity> class Table, Convexity Tag>
[[nodiscard]] Verdict has_shape(const Table<Tag>& table, const ShapeOptions& options = {}) {
  static_cast<void>(table.shape(options));  // bad options are an error, not a failed check
  try {
    Table<Wanted>(table).check(options);
  } catch (const Error& error) {
    const std::string text = error.what();
    return {false, text.substr(0, text.rfind(".\n"))};
  }
  return {true, fmt::format("{}: it is {}", table.name(), to_string(Wanted::shape))};
}

/// How fast an error falls as a size n grows: the order p in error = C / n^p.
struct Convergence {
  /// The order p, by least squares on the logarithms. It is infinite if the last error is zero.
  double order = 0;
  std::vector<int> sizes{};      ///< the sizes n that were tried
  std::vector<double> errors{};  ///< the error at each size

  /// Passes if `order` is `wanted` or more. Its text lists the errors.
  [[nodiscard]] Verdict at_least(double wanted) const {
    std::string text =
        fmt::format("the order is {:.3g}, against at least {:g}. The errors are", order, wanted);
    for (std::size_t i = 0; i < sizes.size(); ++i)
      text += fmt::format("{} {:.3g} at {}", i > 0 ? "," : "", errors[i], sizes[i]);
    return {order >= wanted, text};
  }
};

/// Measures the order at which an error falls. `error_with(n)` returns the size of the error with n
/// pieces, steps or whatever else is being refined.
/// @throws Error unless there are two or more sizes, rising and above zero, and each error is
/// finite and not negative.
template <std::invocable<int> ErrorWith>
[[nodiscard]] Convergence convergence(const ErrorWith& error_with,
                                      const std::vector<int>& sizes = {4, 8, 16, 32, 64}) {
  if (sizes.size() < 2)
    headrace::detail::fail("convergence: {} size(s). Give two or more.", sizes.size());
  Convergence found{.sizes = sizes};
  double mean = 0;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (sizes[i] <= (i == 0 ? 0 : sizes[i - 1]))
      headrace::detail::fail("convergence: size {} is {}. Give rising sizes above zero.", i + 1,
                             sizes[i]);
    const double error = found.errors.emplace_back(error_with(sizes[i]));
    if (!(error >= 0) || std::isinf(error))
      headrace::detail::fail("convergence: the error at {} is {}. Return its finite size.",
                             sizes[i], error);
    mean += std::log(sizes[i]) / static_cast<double>(sizes.size());
  }
  double spread = 0;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const double offset = std::log(sizes[i]) - mean;
    found.order -= offset * std::log((std::max)(found.errors[i], headrace::detail::tiny));
    spread += offset * offset;
  }
  found.order = found.errors.back() == 0 ? infinity : found.order / spread;
  return found;
}

}  // namespace headrace::testing
