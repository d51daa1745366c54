// Lists of methods, and methods of one's own.
#include <headrace/headrace.hpp>
#include <headrace/hydro.hpp>
#include <headrace/testing.hpp>

#include "../../examples/own_method/several_tangents.hpp"
#include "support/check.hpp"
#include "support/solvers.hpp"

namespace own_methods {

using enum hr::Pressure;
using List = hr::Methods<SeveralTangents, hr::methods::Line>;

static_assert(std::same_as<hr::MethodFor<hr::Concave, up>, hr::methods::Piecewise>);
static_assert(std::same_as<hr::MethodFor<hr::Concave, down>, hr::methods::Line>);
static_assert(std::same_as<hr::MethodFor<hr::Convex, down>, hr::methods::Piecewise>);
static_assert(std::same_as<hr::MethodFor<hr::Convex, pinned>, hr::methods::Line>);
static_assert(std::same_as<hr::MethodFor<hr::Nonconvex, up>, hr::methods::Line>);
static_assert(std::same_as<hr::MethodFor<hr::Concave, up, List>, SeveralTangents>);
static_assert(std::same_as<hr::MethodFor<hr::Convex, up, List>, hr::methods::Line>);
static_assert(
    std::same_as<hr::MethodFor<hr::Convex, up, hr::Methods<SeveralTangents>>, hr::NoMethod>);
static_assert(hr::LinearizationMethod<hr::methods::Tangent> && !hr::LinearizationMethod<hr::Line>);

/// 8 x - x^2 from 0 to 4. Its tangents at 1 and 3 are 1 + 6 x and 9 + 2 x, and they meet at (2,
/// 13).
struct Parabola {
  hr::Model model{hr::Timeline{2, std::chrono::hours{1}}};
  hr::Variable x = model.variable("x", {.lower = 0, .upper = 4});
  hr::SmoothCurve<hr::Concave> f{[](double u) { return 8 * u - u * u; },
                                 {.slope = [](double u) { return 8 - 2 * u; }}};
};

TEST_CASE("a user's method makes the rows, and the sign of a coefficient picks it") {
  auto [model, x, f] = Parabola{};
  const auto y = model.slot("y", f, x, List{{2}, {}});
  const auto seen = model.scalar("seen");
  const auto rule = model.require(seen <= y[0]);
  model.maximize(seen - 3 * x[0] - 0.5 * y[1]);

  const hr::LinearModel linear = model.linearize();
  const hr::lp::Problem& problem = linear.problem();
  const int row = linear.row(rule).value();
  const std::vector<double> entries(problem.entry_value.begin() + problem.row_start[row],
                                    problem.entry_value.begin() + problem.row_start[row + 1]);
  CHECK(entries == std::vector<double>{1, -6, -2});
  CHECK(problem.row_upper[row] == 1);
  CHECK(linear.uses()[0].method == hr::Method::custom);
  CHECK(linear.uses()[0].method_name == "several tangents");
  CHECK(linear.uses()[0].max_error == near(1, 1e-3));
  CHECK(linear.uses()[1].method == hr::Method::line);
  check_mentions(linear.explain(), "concave, up, several tangents -> piecewise at 0, 2, 4");

  CHECK(model.solve(hr::Clp{}).objective() == near(13 - 6));
  CHECK(model.solve(hr::Clp{}, hr::Refine{}).true_objective() == near(6.25, 1e-4));
  // To be safe the tangents move down by 1, and the chord up by 4.
  CHECK(model.solve(hr::Clp{}, hr::Conservative{}).objective() == near(12 - 6 - 2, 1e-3));
}

TEST_CASE(
    "prefer orders a list, set_options keeps it, and a forced method has columns of its own") {
  auto [model, x, f] = Parabola{};
  const auto y =
      model.slot("y", f, x, List{{2}, {}}, {.prefer = {hr::Method::line, hr::Method::custom}});
  model.maximize(y[0] - 3 * x[0]);
  CHECK(model.linearize().uses()[0].method == hr::Method::line);
  model.set_options(y, {.points = {.piecewise = {0, 1, 4}}});
  CHECK(model.linearize().uses()[0].method == hr::Method::custom);
  // The chords give 7 + 3 (x - 1), so x must be at least 3, where the tangent gives 15.
  model.require(y[0].piecewise() + 0 * x[1] >= 13);
  CHECK(model.solve(hr::Clp{}).objective() == near(15 - 9));
}

TEST_CASE("a pressure that a list does not serve is an error if only a sign shows it") {
  auto [model, x, f] = Parabola{};
  const auto y = model.slot("y", f, x, hr::Methods{SeveralTangents{}});
  model.maximize(-1.0 * y[1]);
  CHECK_ERROR(model.solve(hr::Clp{}), "y[1]: no method", "'down'");
}

/// It joins the points of any function, whatever order they would fill in.
struct Careless {
  static constexpr std::string_view name = "careless";
  static constexpr bool admits(hr::Shape /*shape*/, hr::Pressure pressure) {
    return pressure == up;
  }
  static hr::Approximant approximate(const hr::Section& f) { return {.x = f.x, .y = f.y}; }
};

struct Restless {
  static constexpr std::string_view name = "restless";
  static constexpr bool admits(hr::Shape /*shape*/, hr::Pressure /*pressure*/) { return true; }
  [[nodiscard]] hr::Approximant approximate(const hr::Section& f) const {
    return {hr::Line{f(f.range.lower) * ++calls, 0}};
  }
  mutable int calls = 0;
};

TEST_CASE("the conformance check passes sound methods, and finds each fault") {
  using hr::testing::check_method;
  using enum hr::testing::Lies;
  const auto passes = [](const hr::testing::ConformanceReport& report) {
    CHECK_MESSAGE(report.passed(), report.to_string());
  };
  passes(check_method(hr::methods::Piecewise{}, hr::Clp{}, {.lies = inside, .max_error = 1e-3}));
  passes(check_method(hr::methods::Line{}, hr::Clp{}));
  passes(check_method(hr::methods::Tangent{}, hr::Clp{}));
  passes(check_method(SeveralTangents{}, hr::Clp{}, {.lies = outside}));
  check_mentions(check_method(SeveralTangents{}, hr::Clp{}, {.lies = inside}).to_string(),
                 "FAILED  concave, up", "wrong side");
  check_mentions(check_method(SeveralTangents{1}, hr::Clp{}, {.max_error = 0.1}).to_string(),
                 "more than 0.1 of the height");
  check_mentions(check_method(SeveralTangents{0}, hr::Clp{}).to_string(), "there are no lines");
  check_mentions(check_method(Careless{}, hr::Clp{}).to_string(), "passed  concave, up",
                 "FAILED  convex, up", "would fill out of order", "skipped convex, down");
  check_mentions(check_method(Restless{}, hr::Clp{}).to_string(), "another form the second time");
}

TEST_CASE("a hydro object takes a list, and its slots can be forced") {
  hr::Model model{hr::Timeline{3, std::chrono::hours{1}}};
  hr::hydro::River river{model};
  const hr::hydro::Reservoir lake{
      river,
      {.name = "lake", .pool = hr::Curve<hr::Linear>{{0, 5}, {100, 110}}, .initial_storage = 2}};
  const hr::Surface<hr::Concave> table{{40, {0, 10, 30}, {0, 4, 10}},
                                       {70, {0, 10, 30}, {0, 7, 17}}};
  const hr::hydro::PowerPlant plant{river,
                                    lake,
                                    {.power = hr::hydro::PowerTable{{table, List{}}},
                                     .tailwater = hr::hydro::TailwaterOptions{.input = 50}}};
  model.maximize(plant.power[0] + plant.power[1].line() + plant.energy[2].tangent());
  std::vector<hr::Method> methods;
  for (const hr::Use& use : model.linearize().uses()) {
    if (use.slot == "lake.power") methods.push_back(use.method);
  }
  CHECK(methods == std::vector{hr::Method::custom, hr::Method::line, hr::Method::tangent});
}

}  // namespace own_methods
