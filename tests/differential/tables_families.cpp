// Models of tables: refined, exact, with a varied initial value, and in one LP.
#include "oracles.hpp"

namespace differential {
namespace {

/// What the tolerance on a puzzle's objective is a share of.
double scale_of(const Puzzle& puzzle, const Decisions& x) {
  return std::max({std::abs(puzzle.total(puzzle.objective, x)),
                   0.01 * puzzle.magnitude(puzzle.objective, x), 1e-3});
}

/// Checks that an optimum keeps the rules and earns what it says, and gives its decisions.
Decisions checked(const Puzzle& puzzle, const Written& written, const hr::Solution& solution,
                  double tolerance) {
  expect(solution.status() != hr::Status::unbounded, "it is bounded, and was called unbounded");
  require_settled(solution);
  const Decisions x = written.decisions(solution);
  for (const Rule& rule : puzzle.rules) {
    expect(puzzle.miss(rule, x) <=
               1e-6 + (rule.is_linear() ? 1e-7 * puzzle.magnitude(rule.parts, x)
                                        : tolerance * 3 * (puzzle.magnitude(rule.parts, x) + 100)),
           "a rule is broken by {}", puzzle.miss(rule, x));
  }
  expect_near("the true objective", solution.true_objective() / written.money,
              puzzle.total(puzzle.objective, x),
              1e-9 * (1 + puzzle.magnitude(puzzle.objective, x)));
  return x;
}

hr::Refine draw_refine(Draw& draw) { return {.tolerance = draw.one_of({1e-4, 1e-4, 1e-6})}; }

/// The optimum of a convex puzzle is concave in a rule's bound, so a dual lies between its slopes.
void check_duals(const Puzzle& puzzle, const Written& written, const hr::Solution& solution,
                 double best) {
  constexpr double step = 0.1;
  for (std::size_t k = 0; k < puzzle.rules.size(); ++k) {
    const double dual = solution.dual(written.rules[k]) * written.rule_units[k] / written.money;
    for (const double change : {-step, step}) {
      Puzzle moved = puzzle;
      moved.rules[k].bound += change;
      const double there = best_corner(moved);
      expect(there <= best + dual * change + 0.01 * std::abs(dual * change) +
                          2e-4 * std::max(1.0, std::abs(best)),
             "the dual of rule {} is {:.6g}, but a change of {} in its bound brings {:.6g}", k,
             dual, change, there - best);
    }
  }
}

void check_exact(Draw& draw, const Puzzle& puzzle, const Written& written, double best) {
  hr::lp::Session session = draw.session(true);
  const hr::Solution exact = written.model.solve(session, hr::Exact{});
  expect(exact.status() != hr::Status::infeasible, "Exact calls it infeasible");
  const Decisions x = checked(puzzle, written, exact, 1e-7);
  expect_near("the exact optimum", puzzle.total(puzzle.objective, x), best,
              1e-5 * (1 + puzzle.magnitude(puzzle.objective, x)));
}

void check_start(Draw& draw, const Puzzle& puzzle, const Written& written) {
  Decisions x{};
  std::vector<double> later;
  for (int t = -1; t < puzzle.steps; ++t) {
    x[t + 1] = draw.whole(0, top - 1) + draw.real(0.1, 0.2) * (t + 2);
    if (t >= 0) later.push_back(x[t + 1] * written.x_unit);
  }
  const hr::Simulation run = written.model.simulate(
      hr::Schedule{}.set(written.x, later).set(*written.start, x[0] * written.x_unit));
  const double slope =
      run.gradient(run.gain(), {*written.start})[0] * written.x_unit / std::abs(written.money);
  Decisions nudged = x;
  nudged[0] += 1e-7;
  expect_near("the gradient by the start", slope,
              (puzzle.total(puzzle.objective, nudged) - puzzle.total(puzzle.objective, x)) / 1e-7,
              1e-3);
  if (puzzle.worst_miss(x) == 0)
    expect(run.broken_limits().empty(), "a schedule that holds is said to break a limit");
  if (puzzle.worst_miss(x) > 0.1)
    expect(!run.broken_limits().empty(), "a broken limit is not reported");
}

/// The best point with `lines` values of each decision for each whole number.
double best_on_grid(const Puzzle& puzzle, int lines) {
  const int values = top * lines + 1;
  double best = -hr::infinity;
  for (int code = 0; code < std::pow(values, puzzle.steps - puzzle.first_step()); ++code) {
    Decisions x{puzzle.initial};
    for (int t = puzzle.first_step(), rest = code; t < puzzle.steps; ++t, rest /= values)
      x[t + 1] = 1.0 * (rest % values) / lines;
    if (puzzle.worst_miss(x) <= 1e-12) best = std::max(best, puzzle.total(puzzle.objective, x));
  }
  return best;
}

}  // namespace

void convex(Draw& draw) {
  const Puzzle puzzle = draw_puzzle(draw, {.convex = true, .only_curves = true});
  const Written written{draw, puzzle, draw.chance(0.2)};
  const hr::Refine refine = draw_refine(draw);
  hr::lp::Session session = draw.session();
  const hr::Solution solution = written.model.solve(session, refine);
  expect(solution.status() != hr::Status::infeasible,
         "it is convex and feasible, and was called infeasible");
  const Decisions x = checked(puzzle, written, solution, refine.tolerance);
  const double best = best_corner(puzzle);
  expect(puzzle.total(puzzle.objective, x) >= best - 2 * refine.tolerance * scale_of(puzzle, x),
         "the optimum is {:.8g}, and {:.8g} was called optimal", best,
         puzzle.total(puzzle.objective, x));
  check_duals(puzzle, written, solution, best);
  if (draw.chance(0.3)) check_exact(draw, puzzle, written, best);
}

void nonconvex(Draw& draw) {
  const bool only_curves = draw.chance(0.3);
  const Puzzle puzzle = draw_puzzle(draw, {.only_curves = only_curves});
  const Written written{draw, puzzle};
  if (only_curves) check_exact(draw, puzzle, written, best_corner(puzzle));
  const hr::Refine refine = draw_refine(draw);
  hr::lp::Session session = draw.session();
  const Decisions x =
      checked(puzzle, written, written.model.solve(session, refine), refine.tolerance);
  // The test's own box is the square root of the tolerance.
  const double gain = first_order_gain(puzzle, x) * std::sqrt(refine.tolerance) / 1e-2;
  expect(gain <= 2 * refine.tolerance * scale_of(puzzle, x),
         "a small step from the optimum {:.8g} gains {:.3g}", puzzle.total(puzzle.objective, x),
         gain);
}

void integers(Draw& draw) {
  const Puzzle puzzle = draw_puzzle(draw, {.varied = draw.chance(0.2), .whole = true});
  const Written written{draw, puzzle};
  hr::lp::Session session = draw.session(true);
  const Decisions x = checked(puzzle, written, written.model.solve(session, hr::Refine{}), 1e-4);
  for (const double each : x) expect_near("an integer", each, std::round(each), 1e-9);
  for_each_move(puzzle, 1, [&](const Decisions& move) {
    const double gain = gain_of(puzzle, x, move, 1).value_or(0);
    expect(gain <= 2e-4 * scale_of(puzzle, x), "moving integers by one gains {:.4g}", gain);
  });
}

void varied_initial(Draw& draw) {
  const bool is_convex = draw.chance(0.5);
  Puzzle puzzle = draw_puzzle(draw, {.convex = is_convex, .only_curves = true, .varied = true});
  Written written{draw, puzzle};
  const double best = best_corner(puzzle);
  check_exact(draw, puzzle, written, best);
  check_start(draw, puzzle, written);
  if (std::all_of(puzzle.rules.begin(), puzzle.rules.end(),
                  [](const Rule& rule) { return !rule.equal || rule.is_linear(); })) {
    const hr::Interval optimum = written.model.bracket(hr::Clp{}).optimum;
    const double slack = 1e-6 * std::abs(written.money) * (100 + std::abs(best));
    expect(optimum.lower - slack <= best * written.money &&
               best * written.money <= optimum.upper + slack,
           "the bracket {} to {} misses {}", optimum.lower, optimum.upper, best * written.money);
  }

  // A later edit of the bounds reaches step -1 too.
  const double most = draw.whole(static_cast<int>(puzzle.initial), top);
  written.model.set_bounds(written.x, {0, most * written.x_unit});
  for (int t = -1; t < puzzle.steps; ++t) puzzle.rules.push_back({{{-1, t, -1}}, -most});
  if (!is_convex || std::isinf(best_corner(puzzle))) return;
  const Decisions x = checked(puzzle, written, written.model.solve(hr::Clp{}, hr::Refine{}), 1e-4);
  expect(puzzle.total(puzzle.objective, x) >= best_corner(puzzle) - 2e-4 * scale_of(puzzle, x),
         "refinement ends short, at {}", puzzle.total(puzzle.objective, x));
}

void bounds(Draw& draw) {
  const PuzzleKind kind{
      .only_curves = draw.chance(0.6), .varied = draw.chance(0.2), .whole = draw.chance(0.2)};
  const Puzzle puzzle = draw_puzzle(draw, kind);
  Written written{draw, puzzle,
                  kind.only_curves && !kind.whole && !kind.varied && draw.chance(0.1)};
  const bool enumerated = kind.whole || kind.only_curves;
  const double best = kind.only_curves && !kind.whole ? best_corner(puzzle)
                                                      : best_on_grid(puzzle, kind.whole ? 1 : 2);
  const double size = 1 + (std::isinf(best) ? 0 : std::abs(best)) +
                      0.01 * puzzle.magnitude(puzzle.objective, {puzzle.initial, 6, 6, 6});
  const double money = std::abs(written.money);
  // A floor near the optimum leaves few schedules, or none.
  const double floor =
      enumerated && !puzzle.objective.empty() ? draw.one_of({0.0, 0.0, 0.0, -0.02, 0.02}) : 0;
  if (floor != 0)
    written.model.require(written.sum_of(draw, puzzle.objective) >=
                          best + floor * size + std::max(0.0, floor) * 10);
  if (floor == 0 && draw.chance(0.2)) {
    // A penalty that nobody need pay widens the objective's range, and changes no answer.
    const auto unused =
        written.model.variable("unused", {.lower = 0, .upper = draw.one_of({1e3, 1e6})});
    const auto gain = written.sum_of(draw, puzzle.objective) - draw.one_of({1e3, 1e6}) * unused[0];
    written.money > 0 ? written.model.maximize(written.money * gain)
                      : written.model.minimize(written.money * gain);
  }
  if (floor > 0) {
    hr::lp::Session session = draw.session(kind.whole);
    const hr::Solution none =
        written.model.solve(session, hr::Refine{.bound = hr::Bound{.gap = 1e-3}});
    expect(!none.has_values(), "a schedule beats the optimum");
    if (std::isfinite(none.bound()) || none.bound() * written.money > 0)
      throw Unsettled{none.message()};
    return expect(none.status() == hr::Status::infeasible,
                  "it has no schedule, and another status");
  }
  const Decisions x = checked(puzzle, written,
                              proven(draw, written.model, written.money / money, best * money,
                                     1e-7 * size * money, kind.whole),
                              1e-4);
  expect(puzzle.total(puzzle.objective, x) >=
             best - 1.01e-3 * scale_of(puzzle, x) - 1e-3 * std::abs(best),
         "{:.8g} was proven, and {:.8g} can be had", puzzle.total(puzzle.objective, x), best);
}

void one_lp(Draw& draw) {
  const Puzzle puzzle = draw_puzzle(draw, {.varied = draw.chance(0.2)});
  const Written written{draw, puzzle};
  hr::lp::Session session = draw.session();
  const hr::Solution solution = written.model.solve(session);
  if (!solution.has_values()) {
    return expect(solution.message().find("linearization") != std::string::npos,
                  "it has solutions, and the message is '{}'", solution.message());
  }
  const double miss = puzzle.worst_miss(written.decisions(solution));
  if (miss > 0.01) expect(!solution.message().empty(), "a rule is broken by {}, in silence", miss);
  if (miss < 1e-10)
    expect(solution.message().empty(), "every rule holds, and the message is '{}'",
           solution.message());
}

}  // namespace differential
