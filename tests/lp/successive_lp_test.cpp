#include <cmath>

#include <headrace/lp/successive_lp.hpp>
#include <headrace/solvers/clp.hpp>

#include "support/check.hpp"

namespace {

/// Maximizes 3x + 4y, with x and y from -10 to 10, and x^2 + y^2 within `squares`.
hr::lp::Nonlinear on_a_disc(hr::Interval squares) {
  using Point = std::span<const double>;
  return {.bounds = {{-10, 10}, {-10, 10}},
          .start = {1, -1},
          .row_bounds = {squares},
          .row_sizes = {25},
          .values =
              [](Point x) {
                return hr::lp::Nonlinear::Values{3 * x[0] + 4 * x[1], {x[0] * x[0] + x[1] * x[1]}};
              },
          .slopes =
              [](Point x) {
                return hr::lp::Nonlinear::Slopes{{3, 4}, {{{0, 2 * x[0]}, {1, 2 * x[1]}}}};
              }};
}

hr::lp::NonlinearResult maximize(const hr::lp::Nonlinear& problem, int max_iterations = 500) {
  hr::lp::Session session{hr::Clp{}};
  return hr::lp::maximize_by_lps(session, problem, 1e-7, max_iterations);
}

}  // namespace

TEST_CASE("successive LPs reach an optimum that is no corner") {
  const hr::lp::NonlinearResult found = maximize(on_a_disc({.upper = 25}));
  CHECK(found.status == hr::Status::optimal);
  CHECK(3 * found.x[0] + 4 * found.x[1] == near(25, 1e-6));
  CHECK(found.x[0] == near(3, 1e-2));
}

TEST_CASE("successive LPs name each way of stopping short") {
  // No point of the box is further out than its corner, at 200.
  const auto beyond = maximize(on_a_disc({.lower = 300}));
  CHECK(beyond.status == hr::Status::infeasible);
  CHECK(std::hypot(beyond.x[0], beyond.x[1]) == near(std::sqrt(200.0)));

  const auto hurried = maximize(on_a_disc({.upper = 25}), 2);
  CHECK(hurried.status == hr::Status::iteration_limit);
  CHECK(hurried.iterations == 2);
  CHECK_ERROR(maximize(on_a_disc({.upper = 25}), 0), "max_iterations 0");

  using Point = std::span<const double>;
  const hr::lp::Nonlinear endless{.bounds = {hr::Interval{}},
                                  .start = {0},
                                  .values = [](Point x) { return hr::lp::Nonlinear::Values{x[0]}; },
                                  .slopes = [](Point) { return hr::lp::Nonlinear::Slopes{{1}}; }};
  CHECK(maximize(endless).status == hr::Status::unbounded);
}
