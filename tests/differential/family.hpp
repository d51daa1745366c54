/// What every family of the differential tester shares.
///
/// A family draws one small model from a seed, solves it, and judges the answer by an oracle that
/// shares no code with the library. All its data is synthetic.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <vector>

#include <headrace/headrace.hpp>
#include <headrace/solvers/clp.hpp>
#ifdef HEADRACE_HAS_CBC
#include <headrace/solvers/cbc.hpp>
#endif
#ifdef HEADRACE_HAS_GLPK
#include <headrace/solvers/glpk.hpp>
#endif
#ifdef HEADRACE_HAS_HIGHS
#include <headrace/solvers/highs.hpp>
#endif

#include "support/random.hpp"

namespace hr = headrace;

namespace differential {

/// The library claimed something that is not so.
struct Wrong : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// It said that it had not found the answer: by a stall, a limit, or a verdict that it calls local.
struct Unsettled : std::runtime_error {
  using std::runtime_error::runtime_error;
};

template <class... Args>
void expect(bool holds, fmt::format_string<const Args&...> text, const Args&... args) {
  if (!holds) throw Wrong{fmt::format(text, args...)};
}

inline void expect_near(const char* what, double found, double right, double tolerance) {
  expect(std::abs(found - right) <= tolerance, "{} is {:.10g}, and should be {:.10g}", what, found,
         right);
}

/// Throws `Unsettled` unless the solution is called optimal.
inline void require_settled(const hr::Solution& solution) {
  if (solution.status() != hr::Status::optimal)
    throw Unsettled{std::string{to_string(solution.status())} + ": " + solution.message()};
}

/// Dice that also draw units, timelines and solvers.
class Draw : public Dice {
 public:
  using Dice::Dice;

  bool chance(double share) { return real(0, 1) < share; }
  template <class T>
  T one_of(std::initializer_list<T> options) {
    return options.begin()[whole(0, static_cast<int>(options.size()) - 1)];
  }
  /// 1 half of the time. Otherwise it makes numbers of about 10 as small as 1e-3, or as large as
  /// 1e9.
  double unit() { return chance(0.5) ? 1 : std::pow(10.0, whole(-4, 8)); }

  hr::Timeline timeline(int steps) {
    std::vector<std::chrono::hours> lengths(steps, std::chrono::hours{1});
    if (chance(0.5)) {
      for (std::chrono::hours& length : lengths) length *= whole(1, 6);
    }
    return hr::Timeline{lengths};
  }

  /// One of the solvers of this build.
  hr::lp::Session session([[maybe_unused]] bool integers = false) {
    [[maybe_unused]] const int pick = whole(0, 3);
#ifdef HEADRACE_HAS_HIGHS
    if (pick == 0) return hr::lp::Session{hr::Highs{}};
#endif
#ifdef HEADRACE_HAS_CBC
    if (pick == 2 && integers) return hr::lp::Session{hr::Cbc{}};
#endif
#ifdef HEADRACE_HAS_GLPK
    if (pick == 1 || integers) return hr::lp::Session{hr::Glpk{}};
#endif
    return hr::lp::Session{hr::Clp{}};
  }
};

/// Points joined by straight lines, which go on past the ends.
struct Polygon {
  std::vector<double> x{};
  std::vector<double> y{};

  [[nodiscard]] int pieces() const { return static_cast<int>(x.size()) - 1; }
  [[nodiscard]] double slope(int i) const { return (y[i + 1] - y[i]) / (x[i + 1] - x[i]); }
  [[nodiscard]] double operator()(double at) const {
    int i = 0;
    while (i + 1 < pieces() && at > x[i + 1]) ++i;
    return y[i] + slope(i) * (at - x[i]);
  }
  [[nodiscard]] Polygon in_units(double of_x, double of_y) const {
    Polygon scaled = *this;
    for (double& value : scaled.x) value *= of_x;
    for (double& value : scaled.y) value *= of_y;
    return scaled;
  }
};

/// Its inner points are at whole numbers, so that those of different tables often meet. `bend` is
/// -1 for a concave one, 1 for a convex one, and 0 for any.
inline Polygon draw_polygon(Draw& draw, int from, int to, int bend, double least_slope = -3) {
  Polygon f{{static_cast<double>(from), static_cast<double>(to)}};
  for (int k = draw.whole(1, 4); k > 0; --k)
    f.x.push_back(draw.chance(0.3) ? (from + to) / 2 : draw.whole(from + 1, to - 1));
  std::sort(f.x.begin(), f.x.end());
  f.x.erase(std::unique(f.x.begin(), f.x.end()), f.x.end());
  std::vector<double> slopes(f.pieces());
  for (double& slope : slopes) slope = draw.real(least_slope, 3);
  if (bend != 0)
    std::sort(slopes.begin(), slopes.end(),
              [&](double a, double b) { return bend * a < bend * b; });
  f.y.push_back(draw.chance(0.2) ? 100 : draw.real(-5, 5));
  for (int i = 0; i < f.pieces(); ++i) f.y.push_back(f.y[i] + slopes[i] * (f.x[i + 1] - f.x[i]));
  return f;
}

/// Asks for a gap of 0.1%, at times from a refinement that is cut short. `best` can be had, and is
/// in the objective's units times `sign`, which is negative if the model minimizes. No bound may be
/// more than `slack` below it.
inline hr::Solution proven(Draw& draw, const hr::Model& model, double sign, double best,
                           double slack, bool integers) {
  double lowest = hr::infinity;
  const auto watch = [&](const hr::BoundProgress& now) {
    lowest = std::min(lowest, sign * now.bound);
    return true;
  };
  hr::lp::Session session = draw.session(integers);
  const hr::Solution solution = model.solve(
      session,
      hr::Refine{.max_iterations = draw.one_of({200, 200, 2}),
                 .bound = hr::Bound{
                     .gap = 1e-3, .seconds = hr::infinity, .max_splits = 2000, .progress = watch}});
  lowest = std::min(lowest, sign * solution.bound());
  expect(lowest >= best - slack, "the bound is {:.9g}, and {:.9g} can be had", lowest, best);
  require_settled(solution);
  expect(solution.gap() <= 1e-3, "it is called optimal with a gap of {}", solution.gap());
  return solution;
}

// The families. Each throws `Wrong` or `Unsettled`, or returns if the answer was right.
void sums(Draw& draw);
void convex(Draw& draw);
void nonconvex(Draw& draw);
void integers(Draw& draw);
void varied_initial(Draw& draw);
void one_lp(Draw& draw);
void edits(Draw& draw);
void planes(Draw& draw);
void long_steps(Draw& draw);
void ranks(Draw& draw);
void far_bounds(Draw& draw);
void trees(Draw& draw);
void seasons(Draw& draw);
void tails(Draw& draw);
void formulas(Draw& draw);
void exact_formulas(Draw& draw);
void kinks(Draw& draw);
void quadratics(Draw& draw);
void bounds(Draw& draw);
void formula_bounds(Draw& draw);
void units(Draw& draw);
void dispatch(Draw& draw);

}  // namespace differential
