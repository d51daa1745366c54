/// A nonlinear optimizer that needs only an LP solver: linearize, and step within a trust region.
///
/// The region and the elastic rows are those of `Refine`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include <headrace/lp/detail/elastic.hpp>
#include <headrace/lp/nonlinear.hpp>
#include <headrace/lp/session.hpp>
#include <headrace/lp/trust_region.hpp>

namespace headrace::robust {

struct SuccessiveLpOptions {
  double tolerance = 1e-7;  ///< the share by which the objective must have stopped improving
  int max_iterations = 500;
};

class SuccessiveLp {
 public:
  explicit SuccessiveLp(lp::Session session, SuccessiveLpOptions options = {})
      : session_{std::move(session)}, options_{options} {
    if (!(options.tolerance > 0) || options.max_iterations < 1) {
      headrace::detail::fail(
          "successive LPs: the tolerance is {}, and max_iterations {}. Give numbers above zero.",
          options.tolerance, options.max_iterations);
    }
  }

  template <Solver S>
  explicit SuccessiveLp(S solver, SuccessiveLpOptions options = {})
      : SuccessiveLp{lp::Session{std::move(solver)}, options} {}

  [[nodiscard]] lp::NonlinearResult maximize(const lp::Nonlinear& problem) {
    Point here = point_at(problem, problem.start);
    lp::Nonlinear::Slopes slopes = problem.slopes(here.x);
    const std::vector<double> sizes = sizes_of(problem);
    double scale = 1e-9;
    for (std::size_t j = 0; j < sizes.size(); ++j)
      scale += std::abs(slopes.objective[j]) * sizes[j];
    lp::TrustRegion region{sizes, 1};
    double price = 10 * scale;
    std::vector<double> weights(problem.row_bounds.size());
    for (int iteration = 1; iteration <= options_.max_iterations; ++iteration) {
      const Step step = solve_lp(problem, here, slopes, region, price);
      if (step.status != Status::optimal) return {step.status, here.x, iteration};
      for (std::size_t i = 0; i < weights.size(); ++i) {
        const double wanted =
            std::max(1.5 * step.worth[i], 0.01 * scale / static_cast<double>(weights.size()));
        weights[i] = std::max(wanted, std::sqrt(wanted * weights[i]));
      }
      Point next = point_at(problem, step.x);
      const double penalty = dot(weights, here.broken);
      const double hoped = step.gain + penalty - dot(weights, step.given);
      const double gained =
          next.values.objective - here.values.objective + penalty - dot(weights, next.broken);
      const bool settled =
          hoped <= options_.tolerance * (std::abs(here.values.objective) + 1e-3 * scale + penalty);
      if (settled && most(next.broken) <= 1e-8)
        return {Status::optimal, (gained < 0 && most(here.broken) <= 1e-8 ? here : next).x,
                iteration};
      if (settled && most(step.given) > 1e-8) {
        if (price > 1e4 * scale) return {Status::infeasible, next.x, iteration};
        price *= 100;
        region.reset(0.25);
      } else if (gained < 0 && !settled) {
        region.reject(here.x, next.x, 0.5);
        continue;
      } else {
        region.accept(here.x, next.x);
        if (settled || gained < 0.25 * hoped) region.reject(here.x, next.x, settled ? 0.3 : 0.7);
      }
      here = std::move(next);
      if (region.length(problem.start, here.x) > 1e12)
        return {Status::unbounded, here.x, iteration};
      slopes = problem.slopes(here.x);
    }
    return {Status::iteration_limit, here.x, options_.max_iterations};
  }

 private:
  struct Point {
    std::vector<double> x{};
    lp::Nonlinear::Values values{};
    std::vector<double> broken{};  ///< each row's violation, as a share
  };

  struct Step {
    Status status{};
    std::vector<double> x{};
    double gain = 0;
    std::vector<double> given{};  ///< how far each row gave way, as a share
    std::vector<double> worth{};  ///< its dual for that share
  };

  [[nodiscard]] static double dot(const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }
  [[nodiscard]] static double most(const std::vector<double>& all) {
    return all.empty() ? 0 : *std::max_element(all.begin(), all.end());
  }

  [[nodiscard]] static Point point_at(const lp::Nonlinear& problem, const std::vector<double>& x) {
    Point point{x, problem.values(x)};
    for (std::size_t i = 0; i < point.values.rows.size(); ++i) {
      const double value = point.values.rows[i];
      point.broken.push_back(std::abs(value - problem.row_bounds[i].clamp(value)) /
                             problem.row_sizes[i]);
    }
    return point;
  }

  /// A control with no range of its own takes the widest of the others.
  [[nodiscard]] static std::vector<double> sizes_of(const lp::Nonlinear& problem) {
    double widest = 0;
    std::vector<double> sizes;
    sizes.reserve(problem.bounds.size());
    for (const Interval bounds : problem.bounds)
      widest = std::max(widest, sizes.emplace_back(bounds.width() < 1e15 ? bounds.width() : 0));
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      if (sizes[j] == 0) sizes[j] = std::max(widest > 0 ? widest : 1, std::abs(problem.start[j]));
    }
    return sizes;
  }

  [[nodiscard]] Step solve_lp(const lp::Nonlinear& problem, const Point& here,
                              const lp::Nonlinear::Slopes& slopes, const lp::TrustRegion& region,
                              double price) {
    lp::Problem linear{.sense = lp::Sense::maximize, .offset = -dot(slopes.objective, here.x)};
    for (std::size_t j = 0; j < here.x.size(); ++j)
      linear.add_column(problem.bounds[j], slopes.objective[j]);
    region.restrict(linear, here.x);
    std::vector<lp::detail::PenalizedRow> rows;
    rows.reserve(slopes.rows.size());
    for (std::size_t i = 0; i < slopes.rows.size(); ++i) {
      double constant = here.values.rows[i];
      for (const lp::Entry& entry : slopes.rows[i]) {
        linear.add_entry(entry.column, entry.value);
        constant -= entry.value * here.x[entry.column];
      }
      rows.push_back({linear.close_row({problem.row_bounds[i].lower - constant,
                                        problem.row_bounds[i].upper - constant}),
                      price / problem.row_sizes[i]});
    }
    const lp::detail::Elastic elastic{linear, rows};
    lp::Result result = session_.solve(std::move(linear));
    Step step{.status = result.status, .given = elastic.strip(result)};
    step.x = std::move(result.values);
    step.gain = result.objective;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      step.given[i] /= problem.row_sizes[i];
      step.worth.push_back(result.has_duals ? std::abs(result.duals[i]) * problem.row_sizes[i]
                                            : 0.1 * price);
    }
    return step;
  }

  lp::Session session_;
  SuccessiveLpOptions options_;
};

}  // namespace headrace::robust
