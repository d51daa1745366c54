// Policies: each priority alone against the same with others below it, and against closed forms.
#include <headrace/policy.hpp>

#include "puzzle.hpp"

namespace differential {
namespace {

struct Rank {
  std::vector<Rule> goals{};  ///< or one objective
  bool is_objective = false;
  hr::Weighing weighing{};
};

Rank draw_rank(Draw& draw, const Puzzle& puzzle) {
  Rank rank{{}, draw.chance(0.25), static_cast<hr::Weighing>(draw.whole(0, 2))};
  for (int count = rank.is_objective ? 1 : draw.whole(1, 3); count > 0; --count) {
    Rule& goal = rank.goals.emplace_back();
    for (int k = draw.whole(1, 2); k > 0; --k) {
      goal.parts.push_back({draw.whole(-1, static_cast<int>(puzzle.tables.size()) - 1),
                            draw.whole(0, puzzle.steps - 1), draw.one_of({-1.0, 1.0, 2.0})});
    }
    goal.bound = puzzle.total(goal.parts, {puzzle.initial, draw.real(0, top), draw.real(0, top),
                                           draw.real(0, top)}) +
                 draw.real(0, 3);
  }
  return rank;
}

void expect_solved(const hr::PolicyResult& result) {
  if (!result.complete()) throw Unsettled{result.message};
}

/// Checks that a rank is truly no worse off in `with` than it was `alone`.
void check_rank(const Puzzle& puzzle, const Rank& rank, const Decisions& alone,
                const Decisions& with, double tolerance) {
  bool all_met = true;
  for (const Rule& goal : rank.goals) all_met = all_met && puzzle.miss(goal, alone) == 0;
  // The others keep a measure that needs each goal's reach, and are judged by their report.
  if (!rank.is_objective && rank.goals.size() > 1 &&
      rank.weighing != hr::Weighing::repeated_maximin && !all_met)
    return;
  for (const Rule& goal : rank.goals) {
    const double before =
        std::min(puzzle.total(goal.parts, alone), rank.is_objective ? hr::infinity : goal.bound);
    const double after = puzzle.total(goal.parts, with);
    expect(after >= before - tolerance * (100 + puzzle.magnitude(goal.parts, alone)),
           "a higher goal fell from {:.8g} to {:.8g}", before, after);
  }
}

}  // namespace

void ranks(Draw& draw) {
  Puzzle puzzle = draw_puzzle(draw, {.only_curves = draw.chance(0.6)});
  std::erase_if(puzzle.rules, [](const Rule& rule) { return !rule.is_linear(); });
  const Written written{draw, puzzle};
  hr::PolicyOptions options{.explain = draw.chance(0.1)};
  if (draw.chance(0.4)) options.refine = hr::Refine{.tolerance = 1e-5};
  const double tolerance = options.refine ? 3e-5 : 3e-6;

  hr::Policy policy;
  std::vector<Rank> all;
  std::vector<Decisions> alone;
  std::vector<hr::PriorityReport> reports;
  for (int p = 0, count = draw.whole(2, 3); p < count; ++p) {
    const Rank& rank = all.emplace_back(draw_rank(draw, puzzle));
    const std::string name = fmt::format("p{}", p);
    const double unit = draw.unit();
    if (rank.is_objective) {
      policy.maximize(name, unit * written.sum_of(draw, rank.goals[0].parts));
    } else {
      hr::Priority& priority = policy.priority(name, {.weighing = rank.weighing});
      for (const Rule& goal : rank.goals)
        priority.add(unit * written.sum_of(draw, goal.parts) >= unit * goal.bound);
    }
    const hr::PolicyResult result = policy.solve(written.model, hr::Clp{}, options);
    if (!result.solution.has_values()) expect_solved(result);
    const Decisions x = alone.emplace_back(written.decisions(result.solution));
    reports.push_back(result.priorities.back());
    for (int above = 0; above <= p; ++above) {
      check_rank(puzzle, all[above], alone[above], x, tolerance);
      const hr::PriorityReport& now = result.priorities[above];
      if (all[above].is_objective) continue;
      for (const Rule& goal : now.shortfalls.empty() ? all[above].goals : std::vector<Rule>{})
        expect(puzzle.miss(goal, x) <= tolerance * 300, "a goal that is missed by {} is called met",
               puzzle.miss(goal, x));
      if (above == 0 && all[above].weighing == hr::Weighing::single_maximin)
        expect(now.lowest_satisfaction >= reports[above].lowest_satisfaction - 100 * tolerance,
               "the lowest satisfaction fell to {}", now.lowest_satisfaction);
    }
    expect_solved(result);
  }
}

/// Each flow is to stay below a target, and some cannot. Then as much as possible is sold.
void far_bounds(Draw& draw) {
  const double unit = draw.unit();
  hr::Model model{draw.timeline(1)};
  hr::Policy policy;
  const bool summed = draw.chance(0.3);
  hr::Priority& flood = policy.priority(
      "flood", {.weighing = summed ? hr::Weighing::summation : hr::Weighing::repeated_maximin});
  const double shared_bound = draw.one_of({100.0, 1e6, 1e9, hr::infinity});
  std::vector<hr::Variable> flows;
  std::vector<double> right;
  int missed = 0;
  for (int k = draw.whole(2, 4); k > 0; --k) {
    const double bound = summed ? shared_bound : draw.one_of({100.0, 1e6, 1e9, hr::infinity});
    const hr::Variable q = flows.emplace_back(
        model.variable(fmt::format("q{}", k), {.lower = 0, .upper = bound * unit}));
    const double target = draw.whole(5, 20);
    const double least = target + draw.one_of({-4.0, -1.0, 0.01, 5.0, 60.0});
    model.require(q[0] >= least * unit);
    flood.add(q[0] <= target * unit);
    right.push_back(std::max(target, least));
    missed += least > target ? 1 : 0;
  }
  policy.maximize("sales", hr::sum(flows, [](hr::Variable q) { return q[0]; }));
  hr::lp::Session session = draw.session();
  hr::PolicyOptions options;
  if (draw.chance(0.3)) options.refine = hr::Refine{};
  const hr::PolicyResult result = policy.solve(model, session, options);
  expect_solved(result);
  for (std::size_t k = 0; k < flows.size(); ++k)
    expect_near("a flow", result.solution.value(flows[k][0]) / unit, right[k], 1e-3);
  expect(std::ssize(result.priorities[0].shortfalls) == missed,
         "{} goals are missed, and {} reported", missed, result.priorities[0].shortfalls.size());
}

}  // namespace differential
