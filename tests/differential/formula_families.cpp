// Products, squares, kinks and smooth functions, in every mode.
#include <numbers>

#include "formula.hpp"

namespace differential {
namespace {

/// Maximize `gain`, with every rule at zero or above.
struct Task {
  Formula gain;
  std::vector<Formula> rules{};

  /// Each rule holds with some room at one spot.
  void add_rule(Draw& draw, Sheet& sheet, const Formula& rule, Spot inside) {
    const double level = rule.value(inside) - draw.real(0.1, 1);
    rules.push_back(
        {[f = rule.value, level](Spot x) { return f(x) - level; }, rule.written - level});
    const double unit = draw.unit();
    sheet.model.require(unit * rule.written >= unit * level);
  }

  [[nodiscard]] double miss(Spot x) const {
    double worst = std::max({0.0, -x[0], -x[1], x[0] - edge, x[1] - edge});
    for (const Formula& rule : rules) worst = std::max(worst, -rule.value(x));
    return worst;
  }

  /// The best of a grid, and then of ever finer ones around that.
  [[nodiscard]] double best_on_grids(int lines, int zooms) const {
    double best = -hr::infinity;
    Spot centre{edge / 2, edge / 2};
    for (double width = edge; zooms-- >= 0; width /= 3, lines = 13) {
      const Spot around = centre;
      for (int k = 0; k < lines * lines; ++k) {
        const int row = k / lines;
        const Spot x{
            std::clamp(around[0] + width * (1.0 * row / (lines - 1) - 0.5), 0.0, edge),
            std::clamp(around[1] + width * (1.0 * (k % lines) / (lines - 1) - 0.5), 0.0, edge)};
        if (miss(x) > 0 || gain.value(x) <= best) continue;
        best = gain.value(centre = x);
      }
    }
    return best;
  }

  /// The most that a step of up to `reach` gains, if every shorter one in its direction gains too.
  [[nodiscard]] double nearby_gain(Spot from, double reach) const {
    double best = 0;
    for (int k = 0; k < 48; ++k) {
      double risen = 0;
      for (double length = 1e-5; length <= reach; length *= 1.5) {
        const double angle = 2 * std::numbers::pi * k / 48;
        const Spot to{std::clamp(from[0] + length * std::cos(angle), 0.0, edge),
                      std::clamp(from[1] + length * std::sin(angle), 0.0, edge)};
        const double rise = gain.value(to) - gain.value(from);
        if (miss(to) > miss(from) + 1e-12 || rise <= risen) break;
        best = std::max(best, risen = rise);
      }
    }
    return best;
  }
};

Spot draw_spot(Draw& draw) { return {draw.real(0, edge), draw.real(0, edge)}; }

/// How large a formula's values are.
double size_of(const Formula& formula) {
  double size = 1;
  for (const Spot x : {Spot{0, 0}, {edge, 0}, {0, edge}, {edge, edge}, {1, 2}})
    size = std::max(size, std::abs(formula.value(x)));
  return size;
}

/// Checks that an optimum keeps the rules and earns what it says, and gives its decisions.
Spot checked(const Task& task, const Sheet& sheet, const hr::Solution& solution, double tolerance) {
  expect(solution.status() != hr::Status::unbounded, "it is bounded, and was called unbounded");
  require_settled(solution);
  const Spot x = sheet.spot(solution);
  for (const Formula& rule : task.rules)
    expect(rule.value(x) >= -(1e-6 + 3 * tolerance) * size_of(rule), "a rule is broken by {}",
           -rule.value(x));
  expect_near("the true value", solution.true_value(task.gain.written), task.gain.value(x),
              1e-8 * size_of(task.gain));
  expect_near("the true objective", solution.true_objective() / sheet.money, task.gain.value(x),
              (1e-7 + 3 * tolerance) * size_of(task.gain));
  return x;
}

void check_gradient(Draw& draw, const Task& task, const Sheet& sheet,
                    const hr::Solution& solution) {
  const Spot x = draw_spot(draw);
  hr::Schedule schedule{solution};
  for (const int j : {0, 1}) schedule.set(sheet.columns[j], sheet.datum + x[j] * sheet.unit);
  const hr::Simulation run = sheet.model.simulate(schedule);
  const std::vector<double> slopes =
      run.gradient(task.gain.written, {sheet.columns[0], sheet.columns[1]});
  for (const int j : {0, 1}) {
    Spot nudged = x;
    nudged[j] += 1e-7;
    expect_near("the gradient", slopes[j] * sheet.unit,
                (task.gain.value(nudged) - task.gain.value(x)) / 1e-7, 1e-4 * size_of(task.gain));
  }
}

void check_bracket(const Task& task, const Sheet& sheet, double best) {
  const hr::Bracket bracket = sheet.model.bracket(hr::Clp{});
  const double slack = 1e-6 * size_of(task.gain);
  const double bound =
      (sheet.money > 0 ? bracket.optimum.upper : bracket.optimum.lower) / sheet.money;
  expect(bound >= best - slack, "the bracket ends at {}, and {} can be had", bound, best);
  if (!bracket.conservative.has_values()) return;
  const Spot x = sheet.spot(bracket.conservative);
  expect(task.miss(x) <= 1e-5, "the conservative schedule breaks a rule by {}", task.miss(x));
  expect(task.gain.value(x) >= bracket.conservative.objective() / sheet.money - slack,
         "the conservative schedule earns less than it claims");
}

Task draw_task(Draw& draw, Sheet& sheet, int depth) {
  FormulaDraw formulas{draw, sheet};
  Task task{formulas.any(depth) + formulas.any(draw.whole(0, depth))};
  const Spot inside{1.0 * draw.whole(0, 4), 1.0 * draw.whole(0, 4)};
  for (int k = draw.whole(0, 2); k > 0; --k)
    task.add_rule(draw, sheet, formulas.any(draw.whole(0, depth)), inside);
  sheet.maximize(task.gain.written);
  return task;
}

}  // namespace

void formulas(Draw& draw) {
  Sheet sheet{draw};
  const Task task = draw_task(draw, sheet, 2);
  if (draw.chance(0.3)) {
    const hr::Scalar lifted = sheet.model.scalar("lifted");
    sheet.model.require(lifted == task.gain.written);
    sheet.maximize(lifted);
  } else {
    check_bracket(task, sheet, task.best_on_grids(21, 0));
  }
  const hr::Refine refine{.tolerance = draw.one_of({1e-4, 1e-4, 1e-6})};
  hr::lp::Session session = draw.session();
  const hr::Solution solution = sheet.model.solve(session, refine);
  const Spot x = checked(task, sheet, solution, refine.tolerance);
  const double gain = task.nearby_gain(x, edge / 4);
  expect(gain <= 3 * refine.tolerance *
                     std::max(std::abs(task.gain.value(x)), 0.1 * size_of(task.gain)),
         "from the optimum {:.8g} at ({:.6g}, {:.6g}) the way leads up by {:.3g}",
         task.gain.value(x), x[0], x[1], gain);
  check_gradient(draw, task, sheet, solution);
}

void exact_formulas(Draw& draw) {
  const bool whole = draw.chance(0.3);
  Sheet sheet{draw, false, whole};
  const Task task = draw_task(draw, sheet, draw.chance(0.2) ? 2 : 1);
  const double best = whole ? task.best_on_grids(5, 0) : task.best_on_grids(41, 12);
  hr::lp::Session session = draw.session(true);
  const hr::Solution exact =
      sheet.model.solve(session, hr::Exact{.tolerance = 1e-4, .max_rounds = 20});
  const double slack = 1e-5 * size_of(task.gain);
  expect(exact.status() != hr::Status::infeasible, "Exact calls it infeasible");
  expect(exact.bound() / sheet.money >= best - slack, "the bound is {}, and {} can be had",
         exact.bound() / sheet.money, best);
  const double found = task.gain.value(checked(task, sheet, exact, 1e-4));
  expect(found >= best - 1e-3 * size_of(task.gain), "{} was called optimal, and {} can be had",
         found, best);
  if (!whole) return;
  const Spot x = checked(task, sheet, sheet.model.solve(session, hr::Refine{}), 1e-4);
  for (int k = 0; k < 9; ++k) {
    const int row = k / 3;
    const Spot to{std::round(x[0]) + row - 1, std::round(x[1]) + k % 3 - 1};
    const double gain = task.miss(to) > 0 ? 0 : task.gain.value(to) - task.gain.value(x);
    expect(gain <= 3e-4 * size_of(task.gain), "moving integers by one gains {:.4g}", gain);
  }
}

void formula_bounds(Draw& draw) {
  const bool whole = draw.chance(0.2);
  Sheet sheet{draw, false, whole};
  const Task task = draw_task(draw, sheet, 2);
  const double best = whole ? task.best_on_grids(5, 0) : task.best_on_grids(41, 12);
  const double money = std::abs(sheet.money);
  checked(task, sheet,
          proven(draw, sheet.model, sheet.money / money, best * money,
                 1e-7 * size_of(task.gain) * money, whole),
          1e-4);
}

void kinks(Draw& draw) {
  const bool open = draw.coin();
  Sheet sheet{draw, open};
  FormulaDraw formulas{draw, sheet};
  Task task{formulas.concave_pieces(3) + formulas.concave_pieces(1)};
  if (draw.coin()) task.add_rule(draw, sheet, formulas.concave_pieces(2), draw_spot(draw));
  sheet.maximize(task.gain.written);
  hr::lp::Session session = draw.session();
  const hr::Solution once = sheet.model.solve(session);
  const double found = task.gain.value(checked(task, sheet, once, 0));
  const double slack = 1e-6 * size_of(task.gain);
  expect_near("what one LP claims", once.objective() / sheet.money, found, slack);
  expect(found >= task.best_on_grids(21, 12) - slack, "one LP finds {}, and {} can be had", found,
         task.best_on_grids(21, 12));

  // A square of one bounded decision makes it a task for refinement.
  sheet.model.set_bounds(sheet.columns[0], {sheet.datum, sheet.datum + edge * sheet.unit});
  task.gain = task.gain + -draw.real(0.1, 2) * FormulaDraw::square({[](Spot x) { return x[0] - 1; },
                                                                    sheet.decision(0) - 1});
  sheet.maximize(task.gain.written);
  const double refined =
      task.gain.value(checked(task, sheet, sheet.model.solve(session, hr::Refine{}), 1e-4));
  expect(refined >= task.best_on_grids(21, 12) -
                        2e-4 * std::max(std::abs(refined), 0.05 * size_of(task.gain)),
         "refinement finds {}, and {} can be had", refined, task.best_on_grids(21, 12));
}

void quadratics(Draw& draw) {
  Sheet sheet{draw};
  FormulaDraw formulas{draw, sheet};
  // Less (a + b)^2, multiplied out in one of three ways, so that only its matrix shows it to be
  // concave.
  const auto concave = [&] {
    const Formula a = formulas.line();
    const Formula b = formulas.line();
    const int way = draw.whole(0, 2);
    if (way == 0)
      return -1 *
             (FormulaDraw::square(a) + 2 * FormulaDraw::product(a, b) + FormulaDraw::square(b));
    if (way == 1) return -1 * (FormulaDraw::product(a, a + b) + FormulaDraw::product(a + b, b));
    return formulas.times_input(
        FormulaDraw::square(a + -1 * b) + -2 * FormulaDraw::square(a) + -2 * FormulaDraw::square(b),
        1);
  };
  Task task{concave() + draw.one_of({1.0, 0.01}) * concave()};
  if (draw.chance(0.7)) task.gain = task.gain + formulas.line();
  if (draw.coin()) task.add_rule(draw, sheet, concave(), draw_spot(draw));
  if (draw.chance(0.2) && sheet.datum <= 0) {
    for (const hr::Scalar column : sheet.columns) {
      sheet.model.require(column <= sheet.datum + edge * sheet.unit);
      sheet.model.set_bounds(column,
                             {sheet.datum, sheet.datum + draw.one_of({1e3, 1e6}) * sheet.unit});
    }
  }
  sheet.maximize(task.gain.written);
  const hr::Refine refine{.tolerance = draw.one_of({1e-4, 1e-4, 1e-6})};
  hr::lp::Session session = draw.session();
  const hr::Solution solution = sheet.model.solve(session, refine);
  expect(solution.status() != hr::Status::infeasible,
         "it is convex and feasible, and was called infeasible");
  const double found = task.gain.value(checked(task, sheet, solution, refine.tolerance));
  const double best = task.best_on_grids(21, 14);
  expect(found >= best - 2 * refine.tolerance * std::max(std::abs(best), 0.02 * size_of(task.gain)),
         "the optimum is {:.8g}, and {:.8g} was called optimal", best, found);
}

}  // namespace differential
