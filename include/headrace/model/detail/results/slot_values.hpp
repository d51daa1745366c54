/// What the LP took each slot to be, and how wrong that was.
///
/// A piecewise use is read off its pieces at the argument's value. So pieces that nothing pressed
/// on count as filled in order, whatever the solver left in them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <headrace/core/detail/sorted.hpp>
#include <headrace/model/detail/lowering/record.hpp>

namespace headrace::detail {

struct SlotValues {
  CellValues truth{};
  CellValues believed{};  ///< the objective's form, else the least accurate use, else the truth
  CellValues worst{};     ///< the least accurate use, else the truth
};

/// Works through the slot uses of each row, inner slots first.
class SlotValueReader {
 public:
  SlotValueReader(const LoweringRecord& record, const std::vector<double>& columns)
      : record_{record}, analysis_{*record.analysis}, data_{record.data()}, columns_{columns} {
    values_.truth = analysis_.true_values(columns);
    values_.worst = in_row_ = values_.truth;
    in_objective_.assign(data_.cells, unknown);
    set_arguments_.reserve(record.piece_sets.size());
    for (const PieceSet& set : record.piece_sets) {
      Arguments& own = set_arguments_.emplace_back(arguments(set.cell));
      for (std::size_t k = 0; k < set.form->facets.size(); ++k)
        own.facets[k] = set.form->facets[k](own.x, own.z);
    }
  }

  [[nodiscard]] SlotValues read() && {
    const std::vector<char> serves = sets_that_serve_the_objective();
    std::vector<int> ties;
    std::vector<int> levels;
    for (int k = 0; k < std::ssize(record_.groups); ++k) {
      if (record_.groups[k].origin.kind != Origin::Kind::pieces) continue;
      ties.push_back(k);
      levels.push_back(level(record_.groups[k]));
    }
    for (const int k : order_of(levels)) {
      const UseGroup& tie = record_.groups[ties[k]];
      read(tie, serves[tie.origin.id] != 0);
    }
    for (const UseGroup& group : record_.groups) {
      if (group.origin.kind != Origin::Kind::pieces)
        read(group, group.origin.kind == Origin::Kind::objective);
    }

    values_.believed = values_.worst;
    for (const Cell cell : analysis_.order().cells()) {
      const int index = data_.index(cell);
      if (data_[cell].is_sum()) {
        values_.believed[index] = evaluate(data_, values_.believed, cell);
        values_.worst[index] = evaluate(data_, values_.worst, cell);
      } else if (is_known(in_objective_[index])) {
        values_.believed[index] = in_objective_[index];
      }
    }
    return std::move(values_);
  }

 private:
  [[nodiscard]] int level(const UseGroup& tie) const {
    return analysis_.order().level(data_.index(tie.origin.slot));
  }

  struct Arguments {
    double x = 0;
    double z = 0;
    std::array<double, 2> facets{};  ///< of a kink, each as its own row has it
  };

  [[nodiscard]] Arguments arguments(Cell cell) const {
    const SlotPlan& slot = analysis_.plan(cell);
    return {value_at(data_, in_row_, {slot.x, cell.step}),
            value_at(data_, in_row_, {slot.z, cell.step})};
  }

  [[nodiscard]] double value_of(const SlotUse& use) const {
    const Form& form = *use.form;
    const Arguments here = arguments(use.cell);
    const bool smooth = data_[use.cell].function->is_smooth();
    if (smooth && form.method == Method::substitution)
      return function_value(data_, use.cell, here.x, here.z);
    if (use.piece_set < 0) return form(here.x, here.z);
    const auto [x, z, facets] = set_arguments_[use.piece_set];
    const PieceSet& set = record_.piece_sets[use.piece_set];
    const auto best = [&](double a, double b) {
      return set.pressure == Pressure::up ? (std::max)(a, b) : (std::min)(a, b);
    };
    if (!form.facets.empty()) return -best(-facets[0], -facets[1]);
    if (!form.mesh && !form.counts) return form(x, here.z);
    if (form.mesh && set.pressure != Pressure::pinned && !form.mesh->has_margins())
      return analysis_.plan(use.cell).plan.use().table()(x, z) + form.mesh->gap(x, z, set.pressure);
    double value = form.base();
    for (int k = 0; k < form.columns(); ++k) value += form.rate(k) * columns_[set.first_column + k];
    // Weights that nothing pressed on count as doing what the function does.
    return set.pressure == Pressure::pinned ? value
                                            : best(value, function_value(data_, use.cell, x, z));
  }

  /// Sets are made by the objective, and then tied, before any set that their ties make.
  [[nodiscard]] std::vector<char> sets_that_serve_the_objective() const {
    std::vector<char> serves(record_.piece_sets.size());
    for (const UseGroup& group : record_.groups) {
      const Origin& origin = group.origin;
      if (origin.kind != Origin::Kind::objective &&
          (origin.kind != Origin::Kind::pieces || serves[origin.id] == 0)) {
        continue;
      }
      for (const SlotUse& use : record_.uses_of(group)) {
        if (use.piece_set >= 0) serves[use.piece_set] = 1;
      }
    }
    return serves;
  }

  void read(const UseGroup& group, bool of_objective) {
    for (int k = group.last - 1; k >= group.first; --k) {
      const SlotUse& use = record_.uses[k];
      const int index = data_.index(use.cell);
      if (use.form == nullptr) {
        in_row_[index] = evaluate(data_, in_row_, use.cell);
        continue;
      }
      const double value = in_row_[index] = value_of(use);
      const double truth = values_.truth[index];
      const double error = std::abs(add_cancelling(value, -truth));
      if (error > std::abs(values_.worst[index] - truth)) values_.worst[index] = value;
      if (of_objective) in_objective_[index] = value;
    }
    if (group.origin.kind == Origin::Kind::pieces) {
      Arguments& own = set_arguments_[group.origin.id];
      const Arguments here = arguments(group.origin.slot);
      const std::span<const Facet> facets = record_.piece_sets[group.origin.id].form->facets;
      own = {here.x, here.z, own.facets};
      if (!facets.empty())
        own.facets[group.origin.facet] = facets[group.origin.facet](here.x, here.z);
    }
    for (const SlotUse& use : record_.uses_of(group)) {
      in_row_[data_.index(use.cell)] = values_.truth[data_.index(use.cell)];
    }
  }

  const LoweringRecord& record_;
  const Analysis& analysis_;
  const ModelData& data_;
  const std::vector<double>& columns_;
  SlotValues values_;
  CellValues in_row_;        ///< the truth, but for the slots of the row at hand
  CellValues in_objective_;  ///< `unknown` where the objective has no use
  std::vector<Arguments> set_arguments_;
};

}  // namespace headrace::detail
