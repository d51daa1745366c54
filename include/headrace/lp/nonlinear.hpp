/// A smooth problem, given by functions: what a nonlinear optimizer takes and gives.
///
///     maximize f(x)   subject to   rows(x) within row_bounds,   x within bounds
#pragma once

#include <concepts>
#include <functional>
#include <span>
#include <vector>

#include <headrace/lp/problem.hpp>
#include <headrace/lp/result.hpp>

namespace headrace::lp {

/// A smooth maximization problem, given by functions that return its values and derivatives.
struct Nonlinear {
  /// The objective and the rows at one point.
  struct Values {
    double objective = 0;        ///< the value of f
    std::vector<double> rows{};  ///< the value of each row
  };

  /// The first derivatives at one point.
  struct Slopes {
    std::vector<double> objective{};         ///< the derivative of f by each variable
    std::vector<std::vector<Entry>> rows{};  ///< for each row, its derivatives as sparse entries
  };

  std::vector<Interval> bounds{};      ///< the bounds of each variable
  std::vector<double> start{};         ///< the value of each variable at which the search begins
  std::vector<Interval> row_bounds{};  ///< the values that each row may take
  /// Each row's typical size, against which a violation is measured.
  std::vector<double> row_sizes{};

  /// Returns the objective and the rows at a point x.
  std::function<Values(std::span<const double>)> values{};
  /// Returns the first derivatives at a point x.
  std::function<Slopes(std::span<const double>)> slopes{};

  /// The second derivatives of `weight` f + `multipliers` . rows: the lower triangle, row by row.
  /// It may be left out.
  std::function<std::vector<double>(std::span<const double> x, double weight,
                                    std::span<const double> multipliers)>
      hessian{};
};

/// Where a nonlinear optimizer ended, and why.
struct NonlinearResult {
  Status status = Status::iteration_limit;  ///< `optimal` means a local optimum
  std::vector<double> x{};                  ///< the last point, whatever the status
  int iterations = 0;                       ///< how many iterations the optimizer took
};

/// A type whose `maximize(problem)` searches for a local optimum of a `Nonlinear` problem.
template <class O>
concept Optimizer = requires(O& optimizer, const Nonlinear& problem) {
  { optimizer.maximize(problem) } -> std::convertible_to<NonlinearResult>;
};

}  // namespace headrace::lp
