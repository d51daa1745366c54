/// Linearizes every table at one point, keeping the columns and rows of the LP before.
///
/// Pieces that are exact everywhere stay as they are. With no point yet, each table is taken
/// where its own options say.
#pragma once

#include <cmath>
#include <cstddef>
#include <forward_list>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include <headrace/linearize/detail/local.hpp>
#include <headrace/model/detail/lowering/record.hpp>

namespace headrace::detail {

/// What outlasts one linearization.
struct LocalLayout {
  std::map<const SlotPlan*, LocalPlan> plans{};
  std::vector<FormSource::StandingSet> sets{};
  bool doubts_samples = false;
  std::size_t uses = 0;

  void remember(const LoweringRecord& record) {
    uses = record.uses.size();
    for (std::size_t k = sets.size(); k < record.piece_sets.size(); ++k) {
      const PieceSet& set = record.piece_sets[k];
      if (set.form->counts && !set.form->exact())
        continue;  // only an LP that switches units has those
      sets.push_back({set.cell, set.pressure, set.form->exact() ? set.form : nullptr});
    }
  }
};

class FormsAtPoint final : public FormSource {
 public:
  /// `point` and `before` are true values, or both empty. Each window is as wide as the move
  /// between the two. The arguments are needed only while the model is lowered. If `switching`, the
  /// forms must also hold where a unit is switched on or off.
  FormsAtPoint(const ModelData& data, LocalLayout& layout, const CellValues& point,
               const CellValues& before, bool switching = false)
      : switching_{switching},
        data_{data},
        layout_{layout},
        point_{point},
        before_{before},
        made_(data.cells) {}

  [[nodiscard]] bool doubts_samples() const override { return layout_.doubts_samples; }
  [[nodiscard]] std::size_t expected_uses() const override { return layout_.uses; }

  [[nodiscard]] const Form& form(Cell cell, const SlotPlan& slot, const Form& planned,
                                 Pressure pressure) override {
    // NOLINTBEGIN(bugprone-return-const-ref-from-parameter): `planned` lives in its plan
    const bool doubted = layout_.doubts_samples && data_[cell].rests_on_samples();
    if ((planned.exact() && !doubted) || (planned.counts && (switching_ || point_.empty())))
      return planned;
    const LocalPlan& local = layout_.plans.try_emplace(&slot, slot.plan.use()).first->second;
    const bool wanted = planned.method == Method::piecewise ||
                        (planned.has_pieces() && slot.plan.admits_pieces(pressure));
    const bool pieces = wanted && local.pieces() > 1;
    if (point_.empty() && !pieces && doubted) {
      Form& guess =
          forms_.emplace_front(planned.has_pieces() ? slot.plan.form(Method::line) : planned);
      guess.error = {};
      return guess;
    }
    if (point_.empty() && !pieces) {
      return planned.has_pieces() ? slot.plan.form(Method::line) : planned;
    }
    // NOLINTEND(bugprone-return-const-ref-from-parameter)
    const Form*& made = pieces ? made_[data_.index(cell)].pieces : made_[data_.index(cell)].line;
    if (made != nullptr) return *made;
    if (point_.empty()) {
      Form first =
          local.piecewise({slot.plan.form(Method::tangent).points.lower, infinity}, {planned.z0});
      first.z_slope = planned.z_slope;
      return *(made = &forms_.emplace_front(std::move(first)));
    }
    const Window x = window({slot.x, cell.step});
    const Window z = window({slot.z, cell.step});
    Form& form = forms_.emplace_front(pieces ? local.piecewise(x, z) : local.line(x, z));
    // A slope by head would give power at no flow, and so keep a unit from being switched off.
    const FunctionInUse& use = slot.plan.use();
    if (switching_ && form.z_slope != 0 && use.x_reach.contains(0) &&
        use.function->z_slope(0, z.at) == 0)
      form.z_slope = 0;
    return *(made = &form);
  }

  [[nodiscard]] std::span<const StandingSet> standing_sets() const override { return layout_.sets; }

  /// Frees what only the lowering needs. The forms stay, and no more may be asked for.
  void finish() { made_ = std::vector<Made>{}; }

 private:
  struct Made {
    const Form* line = nullptr;
    const Form* pieces = nullptr;
  };

  [[nodiscard]] Window window(Cell argument) const {
    const double at = value_at(data_, point_, argument);
    return {at, std::abs(at - value_at(data_, before_, argument)) / 2};
  }

  bool switching_;
  const ModelData& data_;
  LocalLayout& layout_;
  const CellValues& point_;
  const CellValues& before_;
  std::vector<Made> made_;
  std::forward_list<Form> forms_;
};

}  // namespace headrace::detail
