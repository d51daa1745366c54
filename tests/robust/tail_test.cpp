// A limit that bites only beyond the grid's nodes.
#include <headrace/robust.hpp>
#ifdef HEADRACE_HAS_IPOPT
#include <headrace/solvers/ipopt.hpp>
#endif

#include "support/models.hpp"
#include "support/solvers.hpp"

namespace {

struct TwoNormals {
  [[nodiscard]] int dimensions() const { return 2; }
  std::vector<double> operator()(std::span<const double> xi) const { return {xi[0], xi[1]}; }
};

/// x + slope u + 5 max(0, u - onset) <= 6, with a chance of 0.999, for a standard normal u.
struct Overtopping {
  double angle = 0;
  double onset = 2;
  double slope = 0;
  using State = std::pair<double, double>;
  [[nodiscard]] hr::robust::Layout layout() const {
    return {{{0, 5}}, {{"g", {.upper = 6}, 0.001}}};
  }
  [[nodiscard]] State simulate(std::span<const double> x, std::span<const double> p) const {
    return {x[0], std::cos(angle) * p[0] + std::sin(angle) * p[1]};
  }
  [[nodiscard]] double objective(State s) const { return s.first; }
  [[nodiscard]] double constraint(State s, int /*index*/) const {
    return s.first + slope * s.second + 5 * std::max(0.0, s.second - onset);
  }
};

}  // namespace

TEST_CASE("a chance constraint that is flat or slack at every node is kept in the tail") {
  constexpr double beta = 3.090232306;
  for (const Overtopping system :
       {Overtopping{}, {.angle = 2.2, .onset = 2.7}, {.angle = 0.4, .onset = 2.5, .slope = 0.01}}) {
    CAPTURE(system.angle);
    const hr::robust::Problem problem{system, TwoNormals{}};
    const double right = 6 - system.slope * beta - 5 * (beta - system.onset);
    const hr::robust::Result result = problem.solve(hr::Clp{});
    CHECK(result.status == hr::Status::optimal);
    CHECK(result.controls[0] == near(right, 3e-3));
#ifdef HEADRACE_HAS_IPOPT
    CHECK(problem.solve(hr::Ipopt{}).controls[0] == near(right, 3e-3));
#endif
  }
}

TEST_CASE("an optimizer's answer that breaks a requirement is not called optimal") {
  struct Careless {
    [[nodiscard]] hr::lp::NonlinearResult maximize(const hr::lp::Nonlinear& /*problem*/) const {
      return {hr::Status::optimal, {5}};
    }
  };
  CHECK(hr::robust::Problem{Overtopping{}, TwoNormals{}}.solve(Careless{}).status ==
        hr::Status::stalled);
}

#ifdef HEADRACE_HAS_IPOPT
TEST_CASE("Ipopt does not call a problem infeasible because it lost its way") {
  // The row has a value only at the start, so nothing shows whether it can hold.
  const hr::lp::Nonlinear problem{
      .bounds = {{-5, 5}},
      .start = {0},
      .row_bounds = {{.lower = 1}},
      .row_sizes = {1},
      .values =
          [](std::span<const double> x) {
            return hr::lp::Nonlinear::Values{-x[0], {x[0] == 0 ? 0 : NAN}};
          },
      .slopes =
          [](std::span<const double>) { return hr::lp::Nonlinear::Slopes{{-1}, {{{0, 1}}}}; }};
  CHECK(hr::Ipopt{}.maximize(problem).status == hr::Status::stalled);
}
#endif
