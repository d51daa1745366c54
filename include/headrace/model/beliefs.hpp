/// What the LP took each slot to be, and how wrong that was.
///
/// A piecewise use is read off its pieces at the argument's value. So pieces that nothing pressed
/// on count as filled in order, whatever the solver left in them.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <headrace/model/ledger.hpp>

namespace headrace::detail {

struct Beliefs {
  CellValues truth{};
  CellValues believed{};  ///< the objective's form, else the least accurate use, else the truth
  CellValues worst{};     ///< the least accurate use, else the truth
};

/// Works through the visits of each row, inner slots first.
class BeliefReader {
 public:
  BeliefReader(const Ledger& ledger, const std::vector<double>& columns)
      : ledger_{ledger}, analysis_{*ledger.analysis}, data_{ledger.data()}, columns_{columns} {
    beliefs_.truth = analysis_.true_values(columns);
    beliefs_.worst = in_row_ = beliefs_.truth;
    in_objective_.assign(data_.cells, unknown);
    set_arguments_.reserve(ledger.piece_sets.size());
    for (const PieceSet& set : ledger.piece_sets) set_arguments_.push_back(arguments(set.cell));
  }

  [[nodiscard]] Beliefs read() && {
    const std::vector<char> serves = sets_that_serve_the_objective();
    std::vector<const VisitGroup*> ties;
    for (const VisitGroup& group : ledger_.groups) {
      if (group.origin.kind == Origin::Kind::pieces) ties.push_back(&group);
    }
    std::sort(ties.begin(), ties.end(), [&](auto* a, auto* b) { return level(*a) < level(*b); });
    for (const VisitGroup* tie : ties) read(*tie, serves[tie->origin.id] != 0);
    for (const VisitGroup& group : ledger_.groups) {
      if (group.origin.kind != Origin::Kind::pieces)
        read(group, group.origin.kind == Origin::Kind::objective);
    }

    beliefs_.believed = beliefs_.worst;
    for (const Cell cell : analysis_.order().cells()) {
      const int index = data_.index(cell);
      if (data_[cell].is_sum()) {
        beliefs_.believed[index] = evaluate(data_, beliefs_.believed, cell);
        beliefs_.worst[index] = evaluate(data_, beliefs_.worst, cell);
      } else if (is_known(in_objective_[index])) {
        beliefs_.believed[index] = in_objective_[index];
      }
    }
    return std::move(beliefs_);
  }

 private:
  [[nodiscard]] int level(const VisitGroup& tie) const {
    return analysis_.order().level(data_.index(tie.origin.slot));
  }

  struct Arguments {
    double x = 0;
    double z = 0;
  };

  [[nodiscard]] Arguments arguments(Cell cell) const {
    const SlotPlan& slot = analysis_.plan(cell);
    return {in_row_[data_.index({slot.x, cell.step})], in_row_[data_.index({slot.z, cell.step})]};
  }

  [[nodiscard]] double value_of(const Visit& visit) const {
    const Form& form = *visit.form;
    const Arguments here = arguments(visit.cell);
    if (visit.piece_set < 0) return form(here.x, here.z);
    const auto [x, z] = set_arguments_[visit.piece_set];
    if (!form.mesh) return form(x, here.z);
    const PieceSet& set = ledger_.piece_sets[visit.piece_set];
    if (set.pressure != Pressure::pinned)
      return (*data_[visit.cell].table)(x, z) + form.mesh->gap(x, z, set.pressure);
    double value = form.base();
    for (int k = 0; k < form.columns(); ++k) value += form.rate(k) * columns_[set.first_column + k];
    return value;
  }

  /// Sets are made by the objective, and then tied, before any set that their ties make.
  [[nodiscard]] std::vector<char> sets_that_serve_the_objective() const {
    std::vector<char> serves(ledger_.piece_sets.size());
    for (const VisitGroup& group : ledger_.groups) {
      const Origin& origin = group.origin;
      if (origin.kind != Origin::Kind::objective &&
          (origin.kind != Origin::Kind::pieces || serves[origin.id] == 0)) {
        continue;
      }
      for (const Visit& visit : ledger_.visits_of(group)) {
        if (visit.piece_set >= 0) serves[visit.piece_set] = 1;
      }
    }
    return serves;
  }

  void read(const VisitGroup& group, bool of_objective) {
    for (int k = group.last - 1; k >= group.first; --k) {
      const Visit& visit = ledger_.visits[k];
      const int index = data_.index(visit.cell);
      if (visit.form == nullptr) {
        in_row_[index] = evaluate(data_, in_row_, visit.cell);
        continue;
      }
      const double value = in_row_[index] = value_of(visit);
      const double truth = beliefs_.truth[index];
      const double error = std::abs(add_cancelling(value, -truth));
      if (error > std::abs(beliefs_.worst[index] - truth)) beliefs_.worst[index] = value;
      if (of_objective) in_objective_[index] = value;
    }
    if (group.origin.kind == Origin::Kind::pieces)
      set_arguments_[group.origin.id] = arguments(group.origin.slot);
    for (const Visit& visit : ledger_.visits_of(group)) {
      in_row_[data_.index(visit.cell)] = beliefs_.truth[data_.index(visit.cell)];
    }
  }

  const Ledger& ledger_;
  const Analysis& analysis_;
  const ModelData& data_;
  const std::vector<double>& columns_;
  Beliefs beliefs_;
  CellValues in_row_;        ///< the truth, but for the slots of the row at hand
  CellValues in_objective_;  ///< `unknown` where the objective has no use
  std::vector<Arguments> set_arguments_;
};

}  // namespace headrace::detail
