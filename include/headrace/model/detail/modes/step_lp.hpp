/// The LP of one step from a point, with each table's own slopes there.
///
/// Its columns are the changes of the variables, and its objective is the gain. Each table cell has
/// one form for all rows, so what pushes it is the net of their duals, and not its tag. Rows that
/// no step within the box can break are left out.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <headrace/linearize/detail/encoder.hpp>
#include <headrace/model/detail/modes/step_sections.hpp>
#include <span>
#include <utility>
#include <vector>

namespace headrace::detail {

/// One argument of one table cell, in the LP.
struct StepAxis {
  Cell cell{};
  int axis = 0;
  Interval steps{};
  SectionNear section{};
  int first_column = 0;  ///< of its stretches
  int row = -1;
  bool encloses = false;  ///< it can be the truth wherever the step goes, so it hides no gain and
                          ///< need not be turned
  std::pair<int, int> entries{};  ///< where the LP keeps those of its argument, and how many
};

class StepLp {
 public:
  StepLp(const LocalModel& model, const LocalPoint& point, const StepRequest& request,
         const Leanings& leanings)
      : model_{model},
        data_{model.data()},
        point_{point},
        least_effect_{request.binaries ? least_effect_with_integers : rounding_share},
        changes_(data_.cells) {
    for (std::size_t j = 0; j < request.box.size(); ++j) {
      const int column = problem.add_column(request.box[j]);
      if (request.box[j].width() > 0)
        changes_[model.column_cells()[j]] = {
            {{column, 1}},
            request.box[j],
            std::binary_search(model.integers().begin(), model.integers().end(), column)};
    }
    StepSections sections{model, point, request};
    for (const Cell cell : model.cells()) {
      changes_[data_.index(cell)] = data_[cell].is_sum()
                                        ? change_of(data_[cell].definition.at(cell.step))
                                        : change_of_table(cell, request, leanings, sections);
    }
    for (const StoredTerm term : data_.objective.at(0))
      add(priced_, term.cell(), data_.sign() * term.coefficient());
    for (const lp::Entry& entry : without_noise(std::move(priced_)).entries)
      problem.cost[entry.column] += entry.value;
    for (const LocalRow& row : model.rows()) row_of.push_back(add_row(row, request.price > 0));
    // The rest would be held through the solve, which is when a refinement needs the most memory.
    for (StepAxis& axis : axes) {
      const std::vector<lp::Entry>& entries = changes_[data_.index(argument(axis))].entries;
      axis.entries = {static_cast<int>(moves_.size()), static_cast<int>(entries.size())};
      moves_.insert(moves_.end(), entries.begin(), entries.end());
    }
    changes_.clear();
    place_ = std::vector<std::size_t>{};
  }

  lp::Problem problem{.sense = lp::Sense::maximize};
  std::vector<int> row_of;    ///< for each of the model's rows, or -1
  std::deque<StepAxis> axes;  ///< sources first

  /// How far a solution moves an axis's argument.
  [[nodiscard]] double step_of(const StepAxis& axis, const std::vector<double>& values) const {
    double step = 0;
    for (const lp::Entry& entry :
         std::span{moves_}.subspan(axis.entries.first, axis.entries.second))
      step += entry.value * values[entry.column];
    return step;
  }

  [[nodiscard]] Cell argument(const StepAxis& axis) const {
    return {data_[axis.cell].sources[axis.axis], axis.cell.step};
  }

 private:
  /// A row this near its bound, as a share of its terms, is on it.
  static constexpr double on_bound = 1e-11;
  /// The same for a curved row among units. Their limits on power are met to the last digits, and
  /// what is left would set the LP's scale.
  static constexpr double on_bound_of_units = 1e-8;
  /// A solver of integers takes a narrower range of numbers, so a term goes if it can do less than
  /// this share of what another can.
  static constexpr double least_effect_with_integers = 1e-7;
  /// A term of a broken row goes if it can mend less than this share.
  static constexpr double least_repair = 1e-8;

  /// How a cell changes with the columns.
  struct Change {
    std::vector<lp::Entry> entries{};
    Interval range{0, 0};
    bool has_integer = false;
  };

  void add(Change& sum, Cell cell, double factor) {
    if (factor == 0 || !model_.moves(cell)) return;
    const Change& part = changes_[data_.index(cell)];
    place_.resize(problem.columns());
    for (const lp::Entry& entry : part.entries) {
      std::size_t& at = place_[entry.column];
      if (at >= sum.entries.size() || sum.entries[at].column != entry.column) {
        at = sum.entries.size();
        sum.entries.push_back({entry.column, 0});
      }
      sum.entries[at].value = add_cancelling(sum.entries[at].value, factor * entry.value);
    }
    sum.range = add_scaled(sum.range, factor, part.range);
    sum.has_integer = sum.has_integer || part.has_integer;
  }

  [[nodiscard]] Change change_of(Terms terms) {
    Change sum;
    for (const StoredTerm term : terms) add(sum, term.cell(), term.coefficient());
    return without_noise(std::move(sum));
  }

  /// A slope that is flat but for rounding would only stretch the range of the LP's numbers.
  [[nodiscard]] Change without_noise(Change sum, double least = 0) const {
    const auto effect = [&](const lp::Entry& entry) {
      return std::abs(entry.value) *
             (problem.column_upper[entry.column] - problem.column_lower[entry.column]);
    };
    double largest = 0;
    for (const lp::Entry& entry : sum.entries)
      largest = std::isfinite(effect(entry)) ? (std::max)(largest, effect(entry)) : largest;
    std::erase_if(sum.entries, [&](const lp::Entry& entry) {
      return entry.value == 0 || effect(entry) < (std::max)(least_effect_ * largest, least);
    });
    return sum;
  }

  [[nodiscard]] Change change_of_table(Cell cell, const StepRequest& request,
                                       const Leanings& leanings, StepSections& sections) {
    const Quantity& slot = data_[cell];

    if (slot.function->unit_curve() != nullptr && model_.moves({slot.z(), cell.step}) &&
        !changes_[data_.index({slot.z(), cell.step})].entries.empty())
      return change_of_units(cell);
    Change sum;
    for (int axis = 0; axis < std::ssize(slot.sources); ++axis) {
      const Cell source{slot.sources[axis], cell.step};
      if (!model_.moves(source) || changes_[data_.index(source)].entries.empty()) continue;
      const Change& moved = changes_[data_.index(source)];
      if (request.pushes != nullptr && sections.fades(cell, axis)) {
        add(priced_, source,
            (*request.pushes)[data_.index(cell)] * slopes_of(data_, point_.truth, cell)[axis]);
        continue;
      }
      const auto [section, whole] = in_cell(data_, cell, [&] {
        return sections.section_of(cell, axis, {moved.range, moved.has_integer},
                                   leanings[data_.index(cell)][axis], problem.integers.size());
      });
      StepAxis& made =
          axes.emplace_back(StepAxis{cell, axis, moved.range, section, problem.columns()});
      made.encloses =
          request.binaries && !whole && !slot.function->facets().empty() && moved.has_integer;
      add(sum, source, made.section.slope);
      sum.has_integer = sum.has_integer || moved.has_integer;
      add_stretches(sum, made, moved);
      if (slot.function->unit_curve() != nullptr) discourage_waste(made);
      if (whole) keep_in_order(made, moved);
    }
    return sum;
  }

  /// Units whose number may change can run at any mix of the corners of their curve's hull, and of
  /// where they run now.
  [[nodiscard]] Change change_of_units(Cell cell) {
    const auto [total, count] = arguments_of(data_, point_.truth, cell);
    Polyline points = model_.corners(cell);
    if (count > 0) points.add(total / count, point_.truth[data_.index(cell)] / count);
    const int first = problem.columns();
    const Interval counts = model_.reach(cell.quantity)[1];
    Change sum{.range =
                   add_scaled(data_[cell].function->image({}, counts), -1,
                              {point_.truth[data_.index(cell)], point_.truth[data_.index(cell)]})};
    for (int k = 0; k < points.size(); ++k) {
      const bool now = count > 0 && k == points.segments();
      sum.entries.push_back({problem.add_column({now ? -count : 0, counts.upper}), points.y[k]});
    }
    for (const int axis : {0, 1}) {
      const Cell source{data_[cell].sources[axis], cell.step};
      if (model_.moves(source)) add_entries(changes_[data_.index(source)]);
      for (int k = 0; k < points.size(); ++k) {
        if (axis == 1 || points.x[k] != 0)
          problem.add_entry(first + k, axis == 0 ? -points.x[k] : -1);
      }
      problem.close_row({0, 0});
    }
    return sum;
  }

  /// Where a capacity binds, to waste water in a unit is as good as to spill it, and only the
  /// second is true.
  void discourage_waste(const StepAxis& axis) {
    constexpr double share = 1e-5;  // of what an average cell is worth
    const double worth =
        share * point_.scale / (data_.timeline.size() * model_.height(axis.cell.quantity));
    int column = axis.first_column;
    for (const std::vector<Stretch>& side : axis.section.stretches) {
      for (const Stretch& stretch : side)
        priced_.entries.push_back({column++, -worth * std::abs(stretch.rate)});
    }
  }

  void add_entries(const Change& change) {
    for (const lp::Entry& entry : change.entries) {
      if (entry.value != 0) problem.add_entry(entry.column, entry.value);
    }
  }

  /// Adds their columns, and the row that says that they cover what is not straight of the step.
  void add_stretches(Change& sum, StepAxis& axis, const Change& moved) {
    const SectionNear& section = axis.section;
    if (section.straight == Interval{}) return;
    add_entries(moved);
    Interval added{0, 0};
    for (const int side : {0, 1}) {
      double value = 0;
      for (const Stretch& stretch : section.stretches[side]) {
        const int column = problem.add_column({0, stretch.width});
        problem.add_entry(column, side == 0 ? -1 : 1);
        sum.entries.push_back({column, stretch.rate});
        value += stretch.rate * stretch.width;
        added = hull(added, {value, value});
      }
    }
    axis.row = problem.close_row(section.straight);
    sum.range = add_scaled(sum.range, 1, added);
  }

  /// A binary for each stretch says that it has begun, and so that all before it is full.
  void keep_in_order(const StepAxis& axis, const Change& moved) {
    const SectionNear& section = axis.section;
    const int count = static_cast<int>(section.stretches[0].size() + section.stretches[1].size());
    int column = axis.first_column;
    std::vector<int> first_binaries;
    for (const int side : {0, 1}) {
      for (std::size_t k = 0; k < section.stretches[side].size(); ++k, ++column) {
        const int begun = add_binary(problem);
        problem.add_row({.upper = 0}, {{column, 1}, {begun, -section.stretches[side][k].width}});
        if (k > 0) {
          problem.add_row({.lower = 0},
                          {{column - 1, 1}, {begun, -section.stretches[side][k - 1].width}});
          continue;
        }
        // The straight part of the step is then at its end.
        const Interval straight = intersection(section.straight, axis.steps);
        add_entries(moved);
        for (int i = 0; i < count; ++i)
          problem.add_entry(axis.first_column + i, i < std::ssize(section.stretches[0]) ? -1 : 1);
        if (straight.width() > 0)
          problem.add_entry(begun, side == 0 ? -straight.width() : straight.width());
        problem.close_row(side == 0 ? Interval{.lower = straight.lower}
                                    : Interval{.upper = straight.upper});
        first_binaries.push_back(begun);
      }
    }
    if (first_binaries.size() == 2)
      problem.add_row({.upper = 1}, {{first_binaries[0], 1}, {first_binaries[1], 1}});
  }

  [[nodiscard]] int add_row(const LocalRow& row, bool elastic) {
    const double value = total(data_, point_.truth, row.terms);
    const double noise = (row.curved >= 0 && model_.has_shares() ? on_bound_of_units : on_bound) *
                         magnitude(data_, point_.truth, row.terms);
    const auto room = [&](double bound) {
      return std::abs(bound - value) <= noise ? 0 : bound - value;
    };
    Interval bounds{room(row.bounds.lower), room(row.bounds.upper)};
    if (row.curved < 0 || !elastic)
      bounds = bounds.width() == 0 ? Interval{0, 0} : hull(bounds, {0, 0});
    Change change = change_of(row.terms);
    if (const double miss = std::abs(bounds.clamp(0)); miss > 0)
      change = without_noise(std::move(change), least_repair * miss);
    if (bounds.lower < change.range.lower) bounds.lower = -infinity;
    if (bounds.upper > change.range.upper) bounds.upper = infinity;
    if (bounds == Interval{}) return -1;
    add_entries(change);
    return problem.close_row(bounds);
  }

  const LocalModel& model_;
  const ModelData& data_;
  const LocalPoint& point_;
  double least_effect_;
  std::deque<Change> changes_;    ///< of each cell, while the LP is built
  std::vector<lp::Entry> moves_;  ///< how the axes' arguments change with the columns
  Change priced_;                 ///< the gain by the slopes that are kept out of the rows
  std::vector<std::size_t>
      place_;  ///< where each column last stood in a sum. It is checked, never cleared
};

}  // namespace headrace::detail
