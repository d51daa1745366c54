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

struct Nonlinear {
  struct Values {
    double objective = 0;
    std::vector<double> rows{};
  };

  struct Slopes {
    std::vector<double> objective{};
    std::vector<std::vector<Entry>> rows{};
  };

  std::vector<Interval> bounds{};
  std::vector<double> start{};
  std::vector<Interval> row_bounds{};
  std::vector<double> row_sizes{};  ///< what each row's violation is a share of

  std::function<Values(std::span<const double>)> values{};
  std::function<Slopes(std::span<const double>)> slopes{};

  /// The second derivatives of `weight` f + `multipliers` . rows: the lower triangle, row by row.
  /// It may be left out.
  std::function<std::vector<double>(std::span<const double> x, double weight,
                                    std::span<const double> multipliers)>
      hessian{};
};

struct NonlinearResult {
  Status status = Status::iteration_limit;
  std::vector<double> x{};  ///< the last point, whatever the status
  int iterations = 0;
};

/// It finds a local optimum.
template <class O>
concept Optimizer = requires(O& optimizer, const Nonlinear& problem) {
  { optimizer.maximize(problem) } -> std::convertible_to<NonlinearResult>;
};

}  // namespace headrace::lp
