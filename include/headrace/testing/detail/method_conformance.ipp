/// The definitions of `testing/method_conformance.hpp`.
#pragma once

#include <array>
#include <chrono>
#include <cmath>
#include <functional>
#include <headrace/core/detail/inline.hpp>
#include <headrace/model/model.hpp>
#include <headrace/testing/method_conformance.hpp>
#include <numbers>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace headrace::testing::detail {

/// One function that a method is tried on, with the units in which it is given.
struct MethodCase {
  Shape shape = Shape::nonconvex;
  Pressure pressure = Pressure::up;
  bool smooth = false;
  Interval range{};
  double height = 1;

  /// At the share `u` of the range. Its values are about `height` apart.
  [[nodiscard]] double at_share(double u) const {
    constexpr double wave = 9;

    if (shape == Shape::nonconvex) return height * (1 + std::sin(wave * u) / 2);
    return height *
           (shape == Shape::concave ? 1 + 3 * u - 2.25 * u * u : std::exp(u * std::numbers::ln2));
  }

  template <Convexity Tag>
  [[nodiscard]] AnySeries add_to(Model& model, Variable x, const SlotOptions& options) const {
    const auto f = [own = *this](double at) {
      return own.at_share((at - own.range.lower) / own.range.width());
    };
    if (smooth) return model.slot("y", SmoothCurve<Tag>{f, {.domain = range}}, x, options);
    std::vector<double> xs;
    std::vector<double> ys;
    for (const double u : {0.0, 0.05, 0.2, 0.3, 0.5, 0.55, 0.8, 1.0})
      ys.push_back(f(xs.emplace_back(range.lower + u * range.width())));
    return model.slot("y", Curve<Tag>{xs, ys}, x, options);
  }

  [[nodiscard]] std::string text() const {
    return fmt::format("a {} from {} to {}", smooth ? "smooth function" : "table", range.lower,
                       range.upper);
  }
};

/// Each step holds x at another point, and pushes the slot there. Says whether the method took the
/// case.
inline bool try_method(const MethodList& list, const MethodCase& given, lp::Session& session,
                       const MethodClaims& claims) {
  constexpr int points = 41;
  constexpr double solver_error = 1e-6;  // of the height
  Model model{Timeline{points, std::chrono::hours{1}}};
  const Variable x = model.variable("x", {.lower = given.range.lower, .upper = given.range.upper});
  const Variable seen = model.variable("seen");
  const SlotOptions options{.methods = list};
  const AnySeries y = given.shape == Shape::concave  ? given.add_to<Concave>(model, x, options)
                      : given.shape == Shape::convex ? given.add_to<Convex>(model, x, options)
                                                     : given.add_to<Nonconvex>(model, x, options);
  for (const int t : model.steps()) {
    model.require(x[t] == given.range.lower + given.range.width() * t / (points - 1));
    if (given.pressure == Pressure::up) model.require(seen[t] <= y[t]);
    if (given.pressure == Pressure::down) model.require(seen[t] >= y[t]);
    if (given.pressure == Pressure::pinned) model.require(seen[t] == y[t]);
  }
  const double sign = given.pressure == Pressure::down ? -1 : 1;
  model.maximize(sum(model.steps(), [&](int t) { return sign * seen[t]; }));

  std::optional<LinearModel> linear;
  try {
    linear = model.linearize();
  } catch (const Error& error) {
    if (std::string_view{error.what()}.find("no method in its preference order") !=
        std::string_view::npos)
      return false;
    throw;
  }
  const auto expect_that = [&](bool holds, const std::string& fault) {
    expect(holds, "on " + given.text() + ", " + fault);
  };
  expect_that(linear->to_mps() == model.linearize().to_mps(),
              "it gives another form the second time");
  const Solution solution = model.solve(session);
  expect_that(solution.status() == Status::optimal,
              fmt::format("the LP is {}", to_string(solution.status())));
  const double slack = solver_error * given.height;
  for (const int t : model.steps()) {
    const double form = solution.value(seen[t]);
    const double error = form - solution.true_value(y[t]);
    const std::string off =
        fmt::format("its form is off by {:.3g} at x = {:g}", error, solution.value(x[t]));
    expect_that(std::abs(form - solution.value(y[t])) <= slack,
                fmt::format("the LP leaves its form at x = {:g}", solution.value(x[t])));
    expect_that(std::abs(error) <= claims.max_error * given.height + slack,
                off + fmt::format(", which is more than {:g} of the height", claims.max_error));
    if (given.pressure == Pressure::pinned || claims.lies == Lies::anywhere) continue;
    expect_that((claims.lies == Lies::inside ? sign : -sign) * error <= slack,
                off + ", on the wrong side");
  }
  return true;
}

HEADRACE_INLINE ConformanceReport check_method(const MethodList& list,
                                               bool (*admits)(Shape, Pressure),
                                               lp::Session& session, const MethodClaims& claims) {
  // Plain numbers, a pool's storage, and a small range across zero.
  constexpr std::array<std::pair<Interval, double>, 3> sizes{
      {{{0, 30}, 10}, {{2e6, 3e6}, 1e4}, {{-1e-3, 2e-3}, 1e-2}}};
  ConformanceReport report;
  bool any = false;
  for (const Shape shape : {Shape::concave, Shape::convex, Shape::nonconvex}) {
    for (const Pressure pressure : {Pressure::up, Pressure::down, Pressure::pinned}) {
      const auto check = [&] {
        bool taken = false;
        for (const auto& [range, height] : sizes) {
          for (const bool smooth : {false, true})
            taken = try_method(list, {shape, pressure, smooth, range, height}, session, claims) ||
                    taken;
        }
        expect(taken, "it turns every function down");
      };
      const bool admitted = admits(shape, pressure);
      any = any || admitted;
      report.checks.push_back(
          run_check(fmt::format("{}, {}", to_string(shape), to_string(pressure)),
                    "claim to serve it", admitted ? check : std::function<void()>{}));
    }
  }
  report.checks.push_back(
      run_check("admits some shape and pressure", {}, [&] { expect(any, "it admits none"); }));
  return report;
}

}  // namespace headrace::testing::detail
