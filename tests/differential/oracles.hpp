/// Judges a puzzle by brute force.
#pragma once

#include <functional>

#include "puzzle.hpp"

namespace differential {

/// The coefficients on the decisions, and then the right-hand side.
using Plane = std::array<double, 5>;

inline Plane argument_of(const Table& table, int t) {
  Plane plane{};
  plane[t + 1] = table.now;
  if (table.before != 0) plane[t] = table.before;
  return plane;
}

/// The planes on which a rule is tight: one for each combination of its tables' pieces.
inline void add_rule_planes(const Puzzle& puzzle, const Rule& rule, std::size_t next, Plane plane,
                            std::vector<Plane>& all) {
  if (next == rule.parts.size()) return all.push_back(plane);
  const Part& part = rule.parts[next];
  if (part.table < 0) {
    plane[part.step + 1] += part.weight;
    return add_rule_planes(puzzle, rule, next + 1, plane, all);
  }
  const Polygon& f = puzzle.tables[part.table].blocks[0];
  const Plane argument = argument_of(puzzle.tables[part.table], part.step);
  for (int i = 0; i < f.pieces(); ++i) {
    Plane more = plane;
    for (int j = 0; j < 4; ++j) more[j] += part.weight * f.slope(i) * argument[j];
    more[4] -= part.weight * (f.y[i] - f.slope(i) * f.x[i]);
    add_rule_planes(puzzle, rule, next + 1, more, all);
  }
}

inline std::optional<Decisions> meeting_point(std::array<Plane, 4> rows) {
  for (int j = 0; j < 4; ++j) {
    std::swap(rows[j],
              *std::max_element(rows.begin() + j, rows.end(), [&](const Plane& a, const Plane& b) {
                return std::abs(a[j]) < std::abs(b[j]);
              }));
    if (std::abs(rows[j][j]) < 1e-9) return std::nullopt;
    for (int i = 0; i < 4; ++i) {
      const double factor = i == j ? 0 : rows[i][j] / rows[j][j];
      for (int k = j; factor != 0 && k < 5; ++k) rows[i][k] -= factor * rows[j][k];
    }
  }
  return Decisions{rows[0][4] / rows[0][0], rows[1][4] / rows[1][1], rows[2][4] / rows[2][2],
                   rows[3][4] / rows[3][3]};
}

/// The optimum of a puzzle of curves, which lies where its kinks, bounds and rules meet.
inline double best_corner(const Puzzle& puzzle) {
  std::vector<Plane> planes;
  std::array<Plane, 4> rows{};
  int fixed = 0;
  for (int j = 0; j < 4; ++j) {
    Plane plane{};
    plane[j] = 1;
    if (j <= puzzle.first_step() || j > puzzle.steps) {
      plane[4] = j == 0 ? puzzle.initial : 0;
      rows[fixed++] = plane;
      continue;
    }
    planes.push_back(plane);
    planes.emplace_back(plane)[4] = top;
  }
  for (const Table& table : puzzle.tables) {
    for (int t = table.is_plain() ? puzzle.first_step() : 0; t < puzzle.steps; ++t) {
      for (int i = 1; i < table.blocks[0].pieces(); ++i)
        planes.emplace_back(argument_of(table, t))[4] = table.blocks[0].x[i];
    }
  }
  for (const Rule& rule : puzzle.rules)
    add_rule_planes(puzzle, rule, 0, {0, 0, 0, 0, rule.bound}, planes);
  std::sort(planes.begin(), planes.end());
  planes.erase(std::unique(planes.begin(), planes.end()), planes.end());

  double best = -hr::infinity;
  const std::function<void(int, std::size_t)> choose = [&](int row, std::size_t from) {
    for (std::size_t k = from; row < 4 && k < planes.size(); ++k) {
      rows[row] = planes[k];
      choose(row + 1, k + 1);
    }
    const std::optional<Decisions> x = row == 4 ? meeting_point(rows) : std::nullopt;
    if (x && puzzle.worst_miss(*x) < 1e-9)
      best = std::max(best, puzzle.total(puzzle.objective, *x));
  };
  choose(fixed, 0);
  return best;
}

/// Calls `visit` with each way to move every decision by a whole number from `-reach` to `reach`.
inline void for_each_move(const Puzzle& puzzle, int reach,
                          const std::function<void(const Decisions&)>& visit) {
  const int ways = 2 * reach + 1;
  for (int code = 0; code < std::pow(ways, puzzle.steps - puzzle.first_step()); ++code) {
    Decisions move{};
    for (int t = puzzle.first_step(), rest = code; t < puzzle.steps; ++t, rest /= ways)
      move[t + 1] = rest % ways - reach;
    visit(move);
  }
}

/// What a move gains, if it keeps the bounds and breaks no rule further than it is broken.
inline std::optional<double> gain_of(const Puzzle& puzzle, const Decisions& x,
                                     const Decisions& move, double length) {
  Decisions to = x;
  for (int j = 0; j < 4; ++j) {
    to[j] += length * move[j];
    if (to[j] < -1e-9 || to[j] > top + 1e-9) return std::nullopt;
  }
  for (const Rule& rule : puzzle.rules) {
    if (puzzle.miss(rule, to) > puzzle.miss(rule, x) + 1e-12) return std::nullopt;
  }
  return puzzle.total(puzzle.objective, to) - puzzle.total(puzzle.objective, x);
}

/// The steepest rise that lasts from the point on, for a step of a hundredth of the range.
inline double first_order_gain(const Puzzle& puzzle, const Decisions& x) {
  double best = 0;
  for_each_move(puzzle, 2, [&](const Decisions& move) {
    double rise = hr::infinity;
    for (const double share : {1e-5, 1e-4, 1e-3, 1e-2})
      rise = std::min(rise, gain_of(puzzle, x, move, share * top / 2).value_or(0) * 1e-2 / share);
    best = std::max(best, rise);
  });
  return best;
}

}  // namespace differential
