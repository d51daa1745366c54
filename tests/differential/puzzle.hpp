/// A model of up to three decisions with tables in it, kept as plain numbers so that it can be
/// judged without the library. Each decision runs from 0 to `top`, before units are applied.
#pragma once

#include <array>
#include <optional>

#include "family.hpp"

namespace differential {

inline constexpr int top = 12;

/// The decisions, from step -1 on. That of step -1 is a given number unless it varies.
using Decisions = std::array<double, 4>;

/// f(now x[t] + before x[t - 1]), or f of an earlier table. A surface has x[t - 1] as its z.
struct Table {
  std::vector<Polygon> blocks{};
  std::vector<double> z{};
  int bend = 0;
  int now = 1;
  int before = 0;
  int inner = -1;

  [[nodiscard]] bool is_plain() const { return before == 0 && inner < 0 && z.empty(); }
};

struct Part {
  int table = -1;  ///< or the decision itself
  int step = 0;
  double weight = 0;
};

struct Rule {
  std::vector<Part> parts{};
  double bound = 0;
  bool equal = false;  ///< otherwise the parts are at least the bound

  [[nodiscard]] bool is_linear() const {
    return std::all_of(parts.begin(), parts.end(), [](const Part& part) { return part.table < 0; });
  }
};

struct Puzzle {
  int steps = 0;
  double initial = 0;
  bool varied = false;
  bool whole = false;
  std::vector<Table> tables{};
  std::vector<Part> objective{};  ///< to be maximized
  std::vector<Rule> rules{};

  [[nodiscard]] int first_step() const { return varied ? -1 : 0; }

  [[nodiscard]] double value(int index, int t, const Decisions& x) const {
    if (index < 0) return x[t + 1];
    const Table& table = tables[index];
    const double at = table.inner >= 0
                          ? value(table.inner, t, x)
                          : table.now * x[t + 1] + (table.before == 0 ? 0 : table.before * x[t]);
    if (table.z.empty()) return table.blocks[0](at);
    Polygon across{table.z};
    for (const Polygon& block : table.blocks) across.y.push_back(block(at));
    return across(x[t]);
  }

  [[nodiscard]] double total(const std::vector<Part>& parts, const Decisions& x) const {
    double sum = 0;
    for (const Part& part : parts) sum += part.weight * value(part.table, part.step, x);
    return sum;
  }

  [[nodiscard]] double magnitude(const std::vector<Part>& parts, const Decisions& x) const {
    double sum = 0;
    for (const Part& part : parts) sum += std::abs(part.weight * value(part.table, part.step, x));
    return sum;
  }

  [[nodiscard]] double miss(const Rule& rule, const Decisions& x) const {
    const double short_by = rule.bound - total(rule.parts, x);
    return rule.equal ? std::abs(short_by) : std::max(0.0, short_by);
  }

  [[nodiscard]] double worst_miss(const Decisions& x) const {
    double worst = 0;
    for (const Rule& rule : rules) worst = std::max(worst, miss(rule, x));
    for (const double each : x) worst = std::max({worst, -each, each - top});
    return worst;
  }
};

struct PuzzleKind {
  bool convex = false;
  bool only_curves = false;  ///< no surface and no table of a table, so that `best_corner` applies
  bool varied = false;
  bool whole = false;
};

inline Table draw_table(Draw& draw, const PuzzleKind& kind, int index) {
  Table table{.bend = kind.convex ? -1 : draw.whole(-1, 1)};
  const bool plain = kind.varied && index == 0;
  const int form = plain ? 0 : draw.whole(0, kind.only_curves ? 1 : 3);
  if (form == 1) table.before = draw.one_of({-1, 1});
  if (form == 2 && index > 0) table.inner = draw.whole(0, index - 1);
  if (form == 3) table.z = {0, static_cast<double>(draw.whole(3, top - 3)), top};
  const int from = table.inner >= 0 ? -40 : table.before < 0 ? -top : 0;
  const int to = table.inner >= 0 ? 40 : table.before > 0 ? 2 * top : top;
  for (std::size_t k = 0; k < std::max<std::size_t>(1, table.z.size()); ++k)
    table.blocks.push_back(draw_polygon(draw, from, to, table.bend));
  return table;
}

/// Every rule holds at one point that is drawn first, so there is always a solution.
inline Puzzle draw_puzzle(Draw& draw, const PuzzleKind& kind) {
  Puzzle puzzle{kind.varied ? draw.whole(1, 2) : draw.whole(1, 3),
                static_cast<double>(draw.whole(0, top)), kind.varied, kind.whole};
  for (int k = 0, count = draw.whole(1, 3); k < count; ++k)
    puzzle.tables.push_back(draw_table(draw, kind, k));
  const auto first_of = [&](int table) {
    return table < 0 || puzzle.tables[table].is_plain() ? puzzle.first_step() : 0;
  };
  const auto weight = [&](int table) {
    return draw.real(0.2, 3) * (table >= 0 && kind.convex ? 1 : draw.one_of({-1, 1}));
  };
  for (int table = -1; table < std::ssize(puzzle.tables); ++table) {
    for (int t = first_of(table); t < puzzle.steps; ++t) {
      if (draw.chance(table < 0 ? 0.4 : 0.85))
        puzzle.objective.push_back({table, t, weight(table)});
    }
  }

  Decisions inside{puzzle.initial};
  for (int t = puzzle.first_step(); t < puzzle.steps; ++t)
    inside[t + 1] = kind.whole || draw.chance(0.5) ? draw.whole(1, top - 1) : draw.real(1, top - 1);
  for (int count = draw.whole(0, 2); count > 0; --count) {
    Rule rule;
    const bool linear = draw.chance(0.5);
    for (int t = puzzle.first_step(); t < puzzle.steps; ++t) {
      if (linear || draw.chance(0.4)) rule.parts.push_back({-1, t, draw.one_of({-1.0, 1.0})});
    }
    for (int k = linear ? 0 : draw.whole(1, 2); k > 0; --k) {
      const int table = draw.whole(0, static_cast<int>(puzzle.tables.size()) - 1);
      rule.parts.push_back({table, draw.whole(first_of(table), puzzle.steps - 1), weight(table)});
    }
    rule.equal = puzzle.rules.empty() && rule.parts.size() > 1 &&
                 (linear || !(kind.convex || kind.whole)) && draw.chance(0.35);
    rule.bound = puzzle.total(rule.parts, inside) - (rule.equal ? 0 : draw.real(0.2, 2));
    puzzle.rules.push_back(rule);
  }
  return puzzle;
}

/// A puzzle as a user would write it, in random units, with random tags and options.
class Written {
 public:
  /// With `vast`, the bound is a constraint, and the variable's own is far off. The tables then go
  /// on.
  Written(Draw& draw, const Puzzle& puzzle, bool vast = false)
      : model{draw.timeline(puzzle.steps)},
        x_unit{puzzle.whole ? 1 : draw.unit()},
        money{draw.unit() * draw.one_of({-1, 1})},
        x{model.variable("x", {.lower = 0,
                               .upper = (vast ? draw.one_of({1e9, 1e12}) : top) * x_unit,
                               .initial = puzzle.initial * x_unit,
                               .integer = puzzle.whole})},
        puzzle_{puzzle},
        vast_{vast} {
    for (int t = 0; vast && t < puzzle.steps; ++t) model.require(x[t] <= top * x_unit);
    const bool early = draw.chance(0.5);
    if (puzzle.varied && early) start = model.vary_initial(x);
    for (const Table& table : puzzle.tables) add_table(draw, table);
    for (const Rule& rule : puzzle.rules) {
      const double unit = rule.parts.back().table < 0 ? x_unit : units_[rule.parts.back().table];
      const hr::DynamicSum side = unit * sum_of(draw, rule.parts);
      rules.push_back(rule.equal ? model.require(side == unit * rule.bound)
                                 : model.require(side >= unit * rule.bound));
      rule_units.push_back(unit);
    }
    const hr::DynamicSum objective = money * sum_of(draw, puzzle.objective);
    money > 0 ? model.maximize(objective) : model.minimize(objective);
    if (puzzle.varied && !early) start = model.vary_initial(x);
  }

  /// In the puzzle's own units.
  [[nodiscard]] hr::DynamicSum sum_of(Draw& draw, const std::vector<Part>& parts) const {
    hr::DynamicSum sum;
    for (const Part& part : parts) {
      if (part.table < 0) {
        sum += part.weight / x_unit * x[part.step];
      } else if (forces_lines && draw.chance(0.3)) {
        sum += part.weight / units_[part.table] * slots[part.table][part.step].line();
      } else {
        sum += part.weight / units_[part.table] * slots[part.table][part.step];
      }
    }
    return sum;
  }

  [[nodiscard]] Decisions decisions(const hr::Solution& solution) const {
    Decisions all{};
    for (int t = -1; t < puzzle_.steps; ++t) all[t + 1] = solution.value(x[t]) / x_unit;
    return all;
  }

  hr::Model model;
  double x_unit;
  double money;  ///< below zero, the model minimizes
  hr::Variable x;
  std::optional<hr::Scalar> start{};
  std::vector<hr::Slot<hr::Undecided>> slots{};
  std::vector<hr::ConstraintHandle> rules{};
  std::vector<double> rule_units{};
  bool forces_lines = false;

 private:
  template <class Tag>
  hr::Slot<hr::Undecided> slot(const Table& table, double unit, const hr::SlotOptions& options) {
    const std::string name = fmt::format("f{}", slots.size());
    const hr::TableOptions ends{table.inner < 0 && !vast_ ? hr::Beyond::error : hr::Beyond::extend};
    const Polygon f =
        table.blocks[0].in_units(table.inner < 0 ? x_unit : units_[table.inner], unit);
    if (table.inner >= 0)
      return model.slot(name, hr::Curve<Tag>{f.x, f.y, ends}, slots[table.inner], options);
    if (table.is_plain()) return model.slot(name, hr::Curve<Tag>{f.x, f.y, ends}, x, options);
    if (table.z.empty())
      return model.slot(
          name, hr::Curve<Tag>{f.x, f.y, ends},
          [&](int t) { return table.now * x[t] + table.before * x[t - 1]; }, options);
    std::vector<hr::SurfaceBlock> blocks;
    for (std::size_t k = 0; k < table.z.size(); ++k) {
      const Polygon block = table.blocks[k].in_units(x_unit, unit);
      blocks.push_back({table.z[k] * x_unit, block.x, block.y});
    }
    return model.slot(name, hr::Surface<Tag>(blocks), x, [&](int t) { return x[t - 1]; }, options);
  }

  void add_table(Draw& draw, const Table& table) {
    const double unit = draw.unit();
    hr::SlotOptions options;
    if (draw.chance(0.15)) options.prefer = {hr::Method::line};
    if (draw.chance(0.15)) options.max_error = 3 * unit;
    if (draw.chance(0.3)) options.approximation = hr::Approximation::multiple;
    const int tag = draw.chance(0.5) ? table.bend : 0;
    slots.push_back(tag < 0   ? slot<hr::Concave>(table, unit, options)
                    : tag > 0 ? slot<hr::Convex>(table, unit, options)
                              : slot<hr::Nonconvex>(table, unit, options));
    units_.push_back(unit);
    forces_lines = draw.chance(0.3);
  }

  const Puzzle& puzzle_;
  bool vast_;
  std::vector<double> units_;
};

}  // namespace differential
