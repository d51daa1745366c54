// Slots of smooth functions.
#include <cmath>
#include <numbers>
#include <stdexcept>

#include <headrace/headrace.hpp>
#include <headrace/testing.hpp>

#include "support/check.hpp"
#include "support/models.hpp"
#include "support/solvers.hpp"

namespace smooth {

const hr::SmoothCurve<hr::Concave> root{[](double x) { return std::sqrt(x); },
                                        {.domain = {0, 100}}};

/// 3 sqrt(a) + 4 sqrt(b) with a + b <= 25 is 25, at a = 9 and b = 16, where water is worth 1/2.
struct Roots {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  hr::Variable flow = model.variable("flow");
  hr::Slot<hr::Concave> power = model.slot("power", root, flow);
  hr::ConstraintHandle water = model.require(flow[0] + flow[1] <= 25);

  Roots() { model.maximize(3 * power[0] + 4 * power[1]); }
};

TEST_CASE("a smooth function takes few pieces, which keep the tolerance") {
  Roots roots;
  for (const double tolerance : {0.0, 0.1, 0.001}) {
    roots.model.set_options(roots.power, {.max_error = tolerance});
    const double allowed = tolerance > 0 ? tolerance : 0.01;
    const hr::LinearModel linear = roots.model.linearize();
    const hr::TableView::Approximant form = linear.tables()[0].forms[0];
    double worst = 0;
    for (int k = 0; k <= 3000; ++k) worst = std::max(worst, k / 300.0 - form.value(k * k / 9e4));
    CHECK(worst <= linear.uses()[0].max_error);
    CHECK(linear.uses()[0].max_error <= allowed);
    // The fewest chords of a root on 0 to 100 are sqrt(10 / (2 tolerance)), or one less.
    CHECK(form.points.size() <= 1.15 * std::sqrt(5 / allowed) + 2);
  }
}

TEST_CASE("the function itself is the truth") {
  Roots roots;
  const hr::Solution once = roots.model.solve(hr::Clp{});
  CHECK(once.true_value(roots.power[0]) == std::sqrt(once.value(roots.flow[0])));
  CHECK(hr::testing::accuracy(once, roots.power).always_under());
  const hr::Simulation run = roots.model.simulate(hr::Schedule{}.set(roots.flow, {2, 3}));
  CHECK(run.value(roots.power[0]) == std::sqrt(2.0));
  CHECK(run.gradient(roots.power[1], {roots.flow[1]})[0] == near(0.5 / std::sqrt(3)));
  CHECK(hr::testing::accuracy(root, hr::Line{0, 0.1}).max_error() == near(2.5));
}

TEST_CASE_TEMPLATE("refinement reaches the optimum of a smooth function", Solver, ALL_SOLVERS) {
  const Roots roots;
  const hr::Solution solution = roots.model.solve(Solver{}, hr::Refine{.tolerance = 1e-8});
  REQUIRE(solution.status() == hr::Status::optimal);
  CHECK(solution.true_objective() == near(25, 1e-8));
  CHECK(solution.dual(roots.water) == near(0.5, 1e-3));
}

TEST_CASE_TEMPLATE("Exact bounds and finds the optimum of a smooth function", Solver,
                   INTEGER_SOLVERS) {
  const Roots roots;
  const hr::Solution solution = roots.model.solve(Solver{}, hr::Exact{});
  REQUIRE(solution.status() == hr::Status::optimal);
  CHECK(solution.true_objective() == near(25, 2e-6));
  CHECK(solution.bound() >= 25 - 1e-9);
  CHECK(roots.model.bracket(Solver{}).optimum.contains(25));

  // The higher of two peaks.
  hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
  const auto x = model.variable("x", {.lower = 0, .upper = 10});
  model.maximize(model.slot(
      "wave", hr::SmoothCurve<hr::Nonconvex>{[](double u) { return std::sin(u) + 0.1 * u; }},
      x)[0]);
  const double peak = 2 * std::numbers::pi + std::acos(-0.1);
  CHECK(model.solve(Solver{}, hr::Exact{}).true_objective() ==
        near(std::sin(peak) + 0.1 * peak, 1e-5));
}

TEST_CASE("a constraint on a smooth function alone is inverted with no error") {
  Roots roots;
  const auto floor = roots.model.require(roots.power[0] >= std::sqrt(13.0));
  roots.model.minimize(roots.flow[0]);
  const hr::Solution solution = roots.model.solve(hr::Clp{});
  CHECK(solution.objective() == near(13, 1e-12));
  CHECK(solution.dual(floor) == near(2 * std::sqrt(13.0)));
  CHECK(solution.error(roots.power).error == 0);
}

TEST_CASE("a function of two arguments refines, with or without its derivatives") {
  const auto f = [](double q, double h) { return h * q - q * q * q / 3; };
  const hr::SmoothSurfaceOptions given{.x_slope = [](double q, double h) { return h - q * q; },
                                       .z_slope = [](double q, double) { return q; }};
  for (const hr::SmoothSurfaceOptions& options : {hr::SmoothSurfaceOptions{}, given}) {
    hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
    const auto q = model.variable("q", {.lower = 0, .upper = 5});
    const auto h = model.variable("h", {.lower = 1, .upper = 9});
    const auto power = model.slot("power", hr::SmoothSurface<hr::Concave>{f, options}, q, h);
    model.require(h[0] + q[0] <= 5);
    model.maximize(power[0]);
    // 5 - 2 q - q^2 = 0
    const double best = std::sqrt(6.0) - 1;
    CHECK(model.solve(hr::Clp{}, hr::Refine{.tolerance = 1e-6}).true_objective() ==
          near(f(best, 5 - best), 1e-6));
  }
}

struct Weir {
  using Curvature = hr::Convex;
  [[nodiscard]] double operator()(double head) const { return width * std::pow(head, 1.5); }
  [[nodiscard]] static hr::Interval domain() { return {0, hr::infinity}; }
  double width = 2;
};

static_assert(hr::CurveLike<Weir> && hr::CurveLike<hr::Curve<hr::Concave>> &&
              hr::SurfaceLike<hr::Surface<hr::Concave>>);

TEST_CASE("a type of one's own is a function, and its domain bounds its argument") {
  hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
  const auto head = model.variable("head", {.lower = -3, .upper = 9});
  const auto flow = model.slot("flow", Weir{}, head);
  model.minimize(flow[0] + head[0]);
  CHECK(model.solve(hr::Clp{}).value(head[0]) == near(0));
  model.minimize(flow[0] - 6 * head[0]);
  CHECK(model.solve(hr::Clp{}, hr::Refine{}).true_objective() == near(-8, 1e-4));
}

TEST_CASE("a false tag or derivative is an error that gives the place") {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  const auto x = model.variable("x", {.lower = 0, .upper = 3});
  const auto cube = [](double u) { return std::pow(u - 1, 3); };
  CHECK_ERROR(model.slot("cube", hr::SmoothCurve<hr::Convex>{cube}, x),
              "cube: declared convex, but at x = 0.50", "above its convex envelope");
  CHECK_ERROR(model.slot("cube", hr::SmoothCurve<hr::Nonconvex>{cube, {.slope = cube}}, x),
              "cube[0]: its derivative is given as", "at x = ");
  CHECK_ERROR(model.slot("cube", hr::SmoothCurve<hr::Nonconvex>{cube, {.domain = {2, 1}}}, x),
              "cube: its domain is 2 to 1");
  CHECK_ERROR(model.slot("cube", hr::SmoothCurve<hr::Nonconvex>{nullptr}, x),
              "cube: the function is empty");
  model.maximize(model.slot("cube", hr::SmoothCurve<hr::Convex>{cube}, x, {.range = {1, 3}})[0]);
  CHECK(model.solve(hr::Clp{}).true_objective() == near(8));
}

TEST_CASE("a function that throws or gives NaN is an error that names the slot and the step") {
  hr::Model model{hr::Timeline{3, std::chrono::hours{1}}};
  const auto x = model.variable("x", {.lower = 1, .upper = 3});
  const hr::SmoothCurve<hr::Concave> log{
      [](double u) { return u > 50 ? throw std::runtime_error{"too wet"} : std::log(u); }};
  const auto y = model.slot("y", log, x);
  model.maximize(y[0] + y[1] + y[2]);
  model.set_bounds(x[2], {-1, 3});
  CHECK_ERROR(model.solve(hr::Clp{}), "y[2]: its function gives NaN at x = -");
  model.set_bounds(x[2], {1, 3});
  CHECK_ERROR(model.simulate(hr::Schedule{}.set(x, {1, 60, 1})),
              "y[1]: its function throws 'too wet' at x = 60");
  CHECK(model.solve(hr::Clp{}).objective() == near(3 * std::log(3)));
}

TEST_CASE_TEMPLATE("Exact sees a curve that is steepest at its bound", Solver, INTEGER_SOLVERS) {
  hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
  const auto x = model.variable("x", {.lower = 0, .upper = 1e4});
  const auto y = model.slot("y",
                            hr::SmoothCurve<hr::Concave>{[](double u) { return std::sqrt(u); },
                                                         {.domain = {0, hr::infinity}}},
                            x);
  model.require(y[0] - x[0] >= 0.2);
  model.maximize(y[0] - x[0]);
  const hr::Solution solution = model.solve(Solver{}, hr::Exact{});
  CHECK(solution.true_objective() == near(0.25, 1e-5));
  CHECK(solution.bound() >= 0.25 - 1e-9);

  // Across a square of 1e14, no solver can vouch for an optimum of 1.
  model = hr::Model{hr::Timeline{1, std::chrono::hours{1}}};
  model.minimize(hr::square(model.scalar("far", {.lower = 0, .upper = 1e7}) - 3) + 1);
  const hr::Solution far = model.solve(Solver{}, hr::Exact{});
  CHECK(far.status() == hr::Status::stalled);
  CHECK(far.bound() <= 1);
  check_mentions(far.message(), "square(far - 3)", "Tighten");
}

}  // namespace smooth

TEST_CASE_TEMPLATE("a far bound on a steep function gives no false optimum", Solver,
                   INTEGER_SOLVERS) {
  for (const double lower : {1e-6, 1e-4, 1e-3}) {
    hr::Model model = hourly(1);
    const auto x = model.variable("x", {.lower = lower, .upper = 1e4});
    const hr::SmoothCurve<hr::Concave> log{[](double at) { return std::log(at); },
                                           {.domain = {lower, hr::infinity}}};
    model.maximize(model.slot("log", log, x)[0] - 100 * x[0]);
    const hr::Solution found = model.solve(Solver{}, hr::Exact{});
    const double best = std::log(0.01) - 1;
    CHECK(found.bound() >= best - 1e-3);
    CHECK((found.status() != hr::Status::optimal || found.true_objective() == near(best, 1e-3)));
  }
}

namespace {

/// Its slope is not const, and is `factor` times the true one.
struct ForgetfulCurve {
  using Curvature = hr::Convex;
  double factor = 1;
  int calls = 0;

  double operator()(double x) const { return x * x; }
  [[nodiscard]] hr::Interval domain() const { return {0, 4}; }
  double slope(double x) { return ++calls * factor * 2 * x; }
};

struct ForgetfulSurface {
  using Curvature = hr::Convex;
  double x_factor = 1;
  double z_factor = 1;

  double operator()(double x, double z) const { return x * x + z; }
  [[nodiscard]] hr::Interval x_domain() const { return {0, 4}; }
  [[nodiscard]] hr::Interval z_domain() const { return {0, 4}; }
  // NOLINTBEGIN(readability-make-member-function-const)
  double x_slope(double x, double /*z*/) { return x_factor * 2 * x; }
  double z_slope(double /*x*/, double /*z*/) { return z_factor; }
  // NOLINTEND(readability-make-member-function-const)
};

}  // namespace

TEST_CASE("a slope that is not const is used and checked, on a copy of the function") {
  const auto least = []<class F>(const F& function) {
    hr::Model model{hr::Timeline{1, std::chrono::hours{1}}};
    const auto x = model.variable("x", {.lower = 0, .upper = 4});
    const auto z = model.variable("z", {.lower = 0, .upper = 4});
    if constexpr (hr::SurfaceLike<F>)
      model.minimize(model.slot("f", function, x, z)[0] - 2 * x[0]);
    else
      model.minimize(model.slot("f", function, x)[0] - 2 * x[0]);
    return model.solve(hr::Clp{}, hr::Refine{}).true_objective();
  };
  CHECK(least(ForgetfulCurve{}) == near(-1, 1e-3));
  CHECK(least(ForgetfulSurface{}) == near(-1, 1e-3));
  CHECK_ERROR(least(ForgetfulCurve{.factor = 3}), "f[0]: its derivative");
  CHECK_ERROR(least(ForgetfulSurface{.x_factor = 3}), "f[0]: its derivative");
  CHECK_ERROR(least(ForgetfulSurface{.z_factor = 3}), "f[0]: its derivative");
}
