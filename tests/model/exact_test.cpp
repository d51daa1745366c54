#include "support/models.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

namespace {

constexpr std::array encodings{hr::Encoding::incremental, hr::Encoding::convex_combination,
                               hr::Encoding::logarithmic};

std::size_t binaries(const hr::Model& model, hr::Encoding encoding = hr::Encoding::incremental) {
  return model.linearize(hr::Exact{encoding}).problem().integers.size();
}

hr::Surface<hr::Nonconvex> random_surface(Dice& dice) {
  std::vector<hr::SurfaceBlock> blocks(dice.whole(2, 4));
  double z = 0;
  for (hr::SurfaceBlock& block : blocks) {
    const auto curve = dice.curve<hr::Nonconvex>(dice.whole(2, 4));
    block = {z += dice.real(0.5, 2), curve.x(), curve.y()};
  }
  return hr::Surface<hr::Nonconvex>(blocks);
}

std::vector<double> all_x(const hr::Surface<hr::Nonconvex>& surface) {
  std::vector<double> xs;
  for (const auto& block : surface.blocks()) xs.insert(xs.end(), block.x.begin(), block.x.end());
  return xs;
}

}  // namespace

TEST_CASE_TEMPLATE("a curve that bends both ways is exact, minimized or maximized", Solver,
                   INTEGER_SOLVERS) {
  for (const auto& [at, value] : {std::pair{-0.5, 0.0}, {0.5, 0.5}, {1.5, 1.0}}) {
    hr::Model model = hourly(1);
    const auto x = model.variable("x");
    const auto y = model.slot("y", hr::Curve<hr::Nonconvex>{{-1, 0, 1, 2}, {0, 0, 1, 1}}, x);
    model.require(x[0] == at);
    for (const hr::Encoding encoding : encodings) {
      model.minimize(y[0]);
      CHECK(model.solve(Solver{}, hr::Exact{encoding}).objective() == near(value));
      model.maximize(y[0]);
      CHECK(model.solve(Solver{}, hr::Exact{encoding}).objective() == near(value));
    }
  }
}

TEST_CASE_TEMPLATE("exact pieces stay in order under a negative price", Solver, INTEGER_SOLVERS) {
  SmallDam dam;
  dam.model.maximize(4.5 * dam.release[0] - 5 * dam.power[0]);
  CHECK(dam.model.solve(Solver{}, hr::Exact{}).objective() == near(0));
}

TEST_CASE("binaries go only where curvature and pressure disagree") {
  SmallDam dam;
  dam.maximize_revenue();
  CHECK(binaries(dam.model) == 0);
  dam.model.maximize(dam.power[0] - dam.power[1] + 0 * dam.power[2]);
  CHECK(binaries(dam.model) == 1);
  check_mentions(dam.model.linearize(hr::Exact{}).explain(), "with 1 binary");
  check_mentions(dam.model.linearize(hr::Exact{}).to_mps(), "power.binary1[1]");

  // The slopes are 3, 2, 1, 4, 3, 3, 2: one bend up, and four down. The tag claims nothing.
  hr::Model model = hourly(1);
  const auto x = model.variable("x", {.lower = 0, .upper = 7});
  const auto y = model.slot(
      "y", hr::Curve<hr::Nonconvex>{{0, 1, 2, 3, 4, 5, 6, 7}, {0, 3, 5, 6, 10, 13, 16, 18}}, x);
  model.maximize(y[0]);
  CHECK(binaries(model) == 1);
  model.minimize(y[0]);
  CHECK(binaries(model) == 4);
  CHECK(binaries(model, hr::Encoding::convex_combination) == 5);
  CHECK(binaries(model, hr::Encoding::logarithmic) == 3);
  model.set_bounds(x, {3, 7});
  model.maximize(y[0]);
  CHECK(binaries(model) == 0);
}

TEST_CASE_TEMPLATE("on random curves every encoding matches enumeration", Solver, INTEGER_SOLVERS) {
  Dice dice{41};
  for (int round = 0; round < 25; ++round) {
    CAPTURE(round);
    const auto f = dice.curve<hr::Nonconvex>(dice.whole(2, 14));
    const auto g = dice.curve<hr::Nonconvex>(dice.whole(2, 14));
    const auto outer =
        dice.curve<hr::Nonconvex>(dice.whole(2, 6), dice.coin() ? 0.1 : -3, 3, hr::Beyond::extend);
    const double total = dice.real(0, f.span().upper + g.span().upper);
    const double price = dice.real(-2, 2);
    hr::Model model = hourly(1);
    const auto a = model.variable("a");
    const auto b = model.variable("b");
    const auto fa = model.slot("f", f, a);
    const auto gb = model.slot("g", g, b);
    const auto both = model.slot("outer", outer, [&](int t) { return fa[t] - gb[t]; });
    model.require(a[0] + b[0] == total);
    model.maximize(both[0] + price * gb[0]);

    // The objective bends only at a point of f or g, or where f - g crosses one of `outer`.
    const hr::Interval range{std::max(0.0, total - g.span().upper),
                             std::min(total, f.span().upper)};
    std::vector<double> knots = f.x();
    for (const double x : g.x()) knots.push_back(total - x);
    for (double& x : knots) x = range.clamp(x);
    std::sort(knots.begin(), knots.end());
    const auto inner = [&](double x) { return f(x) - g(total - x); };
    double best = -hr::infinity;
    for (std::size_t i = 1; i < knots.size(); ++i) {
      std::vector<double> tried{knots[i - 1], knots[i]};
      for (const double level : outer.x()) {
        const double share =
            (level - inner(knots[i - 1])) / (inner(knots[i]) - inner(knots[i - 1]));
        if (share > 0 && share < 1) tried.push_back(std::lerp(knots[i - 1], knots[i], share));
      }
      for (const double x : tried) best = std::max(best, outer(inner(x)) + price * g(total - x));
    }
    for (const hr::Encoding encoding : encodings) {
      const auto solution = model.solve(Solver{}, hr::Exact{encoding});
      CHECK(solution.objective() == near(best, 1e-6));
      CHECK(solution.true_objective() == near(best, 1e-6));
      CHECK(solution.lp_solves() == 1);
    }
  }
}

TEST_CASE_TEMPLATE("on random surfaces every encoding matches enumeration", Solver,
                   INTEGER_SOLVERS) {
  Dice dice{42};
  for (int round = 0; round < 4; ++round) {
    CAPTURE(round);
    const auto f = random_surface(dice);
    const double slope = f.z_span().width() / f.x_span().width();
    const double tilt = dice.real(-1, 1);
    const auto z_at = [&](double x) { return f.z_span().clamp(f.z_span().upper - slope * x); };
    hr::Model model = hourly(1);
    const auto x = model.variable("x");
    const auto z = model.variable("z");
    const auto y = model.slot("y", f, x, z);
    const auto copy = model.variable("copy");
    model.require(z[0] == f.z_span().upper - slope * x[0]);
    const double sign = round % 2 == 0 ? 1 : -1;
    if (round % 4 < 2) {
      model.maximize(sign * y[0] + tilt * x[0]);
    } else {
      model.require(copy[0] == y[0]);
      model.maximize(sign * copy[0] + tilt * x[0]);
    }

    // Along the diagonal the objective is a parabola between any two grid lines.
    std::vector<double> knots = all_x(f);
    for (const auto& block : f.blocks())
      knots.push_back(f.x_span().clamp((f.z_span().upper - block.z) / slope));
    std::sort(knots.begin(), knots.end());
    const auto value = [&](double at) { return sign * f(at, z_at(at)) + tilt * at; };
    double best = value(knots[0]);
    for (std::size_t i = 1; i < knots.size(); ++i) {
      const hr::Interval cell{knots[i - 1], knots[i]};
      const double bend = value(cell.lower) - 2 * value(cell.middle()) + value(cell.upper);
      const double top =
          bend < 0
              ? cell.middle() - cell.width() / 4 * (value(cell.upper) - value(cell.lower)) / bend
              : cell.upper;
      best = std::max({best, value(cell.upper), value(cell.clamp(top))});
    }
    for (const hr::Encoding encoding : encodings) {
      const auto solution = model.solve(Solver{}, hr::Exact{encoding});
      REQUIRE_MESSAGE(solution.status() == hr::Status::optimal, solution.message());
      CHECK(solution.objective() == near(best, 2e-5));
      CHECK(solution.bound() >= best - 1e-6);
    }
  }
}

TEST_CASE("the lambda method is an LP where the points are concave in both arguments") {
  hr::Model model = hourly(1);
  const auto x = model.variable("x");
  const auto z = model.variable("z");
  const hr::Surface<hr::Concave> dome{
      {0, {0, 1, 2}, {0, 3, 4}}, {1, {0, 1, 2}, {5, 8, 9}}, {2, {0, 1, 2}, {7, 10, 11}}};
  const auto y = model.slot("y", dome, x, z, {.approximation = hr::Approximation::lambda});
  model.require(x[0] + z[0] <= 2.5);
  model.maximize(y[0]);
  const auto solution = model.solve(hr::Clp{});
  CHECK(solution.objective() == near(9));
  CHECK(solution.value(y[0]) == near(9));
  check_mentions(model.explain(), "weights on 3 x 3 points", "exact");
  model.minimize(y[0]);
  CHECK_ERROR(model.solve(hr::Clp{}), "y.binary", "integer");
}

TEST_CASE_TEMPLATE("otherwise the lambda method is a triangulation", Solver, INTEGER_SOLVERS) {
  // x z on a grid of whole numbers. In the middle of a cell its triangles are off by a quarter.
  const hr::Surface<hr::Linear> product{
      {0, {0, 1, 2}, {0, 0, 0}}, {1, {0, 1, 2}, {0, 1, 2}}, {2, {0, 1, 2}, {0, 2, 4}}};
  for (const double at : {0.5, 1.5}) {
    hr::Model model = hourly(1);
    const auto x = model.variable("x");
    const auto z = model.variable("z");
    const auto y = model.slot("y", product, x, z, {.approximation = hr::Approximation::lambda});
    model.require(x[0] == at);
    model.require(z[0] == 0.5);
    model.maximize(y[0]);
    CHECK(model.solve(Solver{}).value(y[0]) == near(at / 2 + 0.25));
    model.minimize(y[0]);
    CHECK(model.solve(Solver{}).objective() == near(at / 2 - 0.25));
    const auto copy = model.variable("copy");
    model.require(copy[0] == y[0]);
    model.minimize(copy[0]);
    const auto lowest = model.solve(Solver{});
    model.maximize(copy[0]);
    CHECK(model.solve(Solver{}).objective() == near(lowest.objective()));
    CHECK(lowest.error(y).error == near(0.25));
  }
}

TEST_CASE_TEMPLATE("a limit returns the best answer so far, with its bound", Solver,
                   INTEGER_SOLVERS) {
  Dice dice{43};
  hr::Model model = hourly(12);
  const auto x = model.variable("x");
  const auto y = model.slot("y", dice.curve<hr::Convex>(9, 0.5, 3), x);
  model.require(hr::sum(model.steps(), [&](int t) { return (1 + 0.07 * t) * x[t]; }) <= 77);
  model.maximize(hr::sum(model.steps(), [&](int t) { return (1 + 0.06 * t) * y[t]; }));
  const double optimum = model.solve(Solver{}, hr::Exact{}).objective();
  const auto rough = model.solve(Solver{.limits = {.gap = 0.2}}, hr::Exact{});
  CHECK(rough.objective() <= optimum + 1e-6);
  CHECK(rough.true_objective() >= rough.objective() - 1e-6);
  for (const auto& stopped : {rough, model.solve(Solver{.limits = {.seconds = 0}}, hr::Exact{})}) {
    CHECK(stopped.bound() >= optimum - 1e-6);
  }
  CHECK(rough.bound() < 2 * optimum);
}

TEST_CASE_TEMPLATE("more rounds never give a worse schedule or a worse bound", Solver,
                   INTEGER_SOLVERS) {
  hr::Model model = hourly(1);
  const auto x = model.variable("x");
  const auto z = model.variable("z");
  const auto y =
      model.slot("y", hr::Surface<hr::Linear>{{0, {0, 10}, {0, 0}}, {5, {0, 10}, {0, 50}}}, x, z);
  model.require(x[0] + 3 * z[0] <= 10);
  model.maximize(y[0]);
  hr::Interval known;
  for (int rounds = 1; rounds <= 4; ++rounds) {
    const auto solution = model.solve(Solver{}, hr::Exact{.max_rounds = rounds});
    CHECK(solution.status() == hr::Status::iteration_limit);
    const hr::Interval now{solution.true_objective(), solution.bound()};
    CHECK(known.contains(now));
    CHECK(now.contains(25.0 / 3));
    known = now;
  }
  CHECK(model.solve(Solver{}, hr::Exact{.seconds = 0}).status() == hr::Status::time_limit);
}

TEST_CASE("what Exact cannot do is named") {
  hr::Model model = hourly(1);
  const auto x = model.variable("flow", {.lower = 0});
  const auto y =
      model.slot("y", hr::Curve<hr::Concave>{{0, 1, 2}, {0, 2, 3}, {hr::Beyond::extend}}, x);
  model.minimize(y[0] - x[0]);
  CHECK_ERROR(model.linearize(hr::Exact{}), "y[0]", "bounds", "flow");
  model.set_bounds(x, {0, 2});
  hr::lp::Session session{hr::Clp{}};
  CHECK_ERROR(model.solve(session, hr::Exact{}), "y.binary1[0]", "hr::Cbc");
  CHECK_ERROR(model.solve(session, hr::Exact{.tolerance = 0}), "tolerance");
  CHECK_ERROR(model.solve(session, hr::Exact{.max_rounds = 0}), "max_rounds");
}
