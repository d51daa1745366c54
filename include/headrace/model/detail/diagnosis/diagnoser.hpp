/// Finds out why a model has no optimum.
///
/// A conflict in the outer relaxation is a conflict on the true tables. Failing that, a refinement
/// that finds a solution shows that there is none. Between the two lies what cannot be proven.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <headrace/lp/detail/ray.hpp>
#include <headrace/model/detail/diagnosis/findings.hpp>
#include <headrace/model/detail/modes/refiner.hpp>
#include <headrace/model/guarantee.hpp>

namespace headrace::detail {

class Diagnoser {
 public:
  Diagnoser(const std::shared_ptr<const ModelData>& model, lp::Session& session)
      : whole_{std::make_shared<const Analysis>(model)}, session_{session} {
    auto copy = std::make_shared<ModelData>(*model);
    copy->objective = ModelData{model->timeline}.objective;
    limits_ = std::make_shared<const Analysis>(std::move(copy));
  }

  [[nodiscard]] Diagnosis run() {
    const ModelData& data = limits_->data();
    const ElasticLimits outer = itemize(std::make_shared<OneSidedForms>(data, Side::outer_or_open));
    if (const std::vector<LimitRow> items = outer.conflict(session_, budget); !items.empty()) {
      return {Cause::conflict, describe(data, items), least_change(outer).changes};
    }
    if (refine(limits_, session_, {})->result.status != Status::optimal) {
      Nearest nearest = least_change(outer);
      if (!nearest.changes.empty()) {
        return {Cause::likely_conflict, describe(data, nearest.limited.conflict(session_, budget)),
                std::move(nearest.changes)};
      }
    }
    const ElasticLimits once = itemize(nullptr);
    if (const std::vector<LimitRow> items = once.conflict(session_, budget); !items.empty()) {
      return {.cause = Cause::linearization,
              .conflict = describe(data, items),
              .approximated = approximated(once.record(), items)};
    }
    return runaway();
  }

 private:
  static constexpr int budget = 60;

  struct Nearest {
    ElasticLimits limited;
    std::vector<Finding> changes;
  };

  [[nodiscard]] ElasticLimits itemize(const std::shared_ptr<FormSource>& form_source) const {
    return ElasticLimits{Lowering::run(limits_, form_source, true)};
  }

  /// Rules give way first. A bound of zero is mostly a flow's direction, and an equation of several
  /// terms mostly physics, so those give way only where nothing else helps.
  [[nodiscard]] double weight(const LimitRow& item) const {
    const ModelData& data = limits_->data();
    if (item.constraint < 0) return item.bounds.lower == 0 || item.bounds.upper == 0 ? 1e4 : 1.5;
    const bool equation = data.constraints.bounds(item.constraint).width() == 0;
    return equation && data.constraints.terms(item.constraint).size() > 1 ? 1e5 : 1;
  }

  /// Starts from the relaxation, and linearizes again at each answer, in a shrinking box, until the
  /// tables agree with it.
  [[nodiscard]] Nearest least_change(const ElasticLimits& outer) {
    const ModelData& data = limits_->data();
    const std::vector<double> heights = table_heights(data);
    LocalLayout layout;
    lp::TrustRegion region{column_sizes(*limits_, [](Cell) { return true; }), 1};
    std::vector<double> columns;
    CellValues truth;
    for (int round = 0;; ++round) {
      ElasticLimits limited =
          round == 0 ? outer : itemize(std::make_shared<FormsAtPoint>(data, layout, truth, truth));
      if (round > 0) layout.remember(limited.record());
      ElasticLimits boxed = limited;
      if (round > 0) region.restrict(boxed.problem(), columns);
      std::vector<double> weights;
      std::vector<LimitRow> gave;
      for (const LimitRow& item : limited.items()) weights.push_back(weight(item));
      const ElasticLimits::Answer answer = boxed.solve(session_, weights);
      if (!answer.result.feasible) return {std::move(limited), {}};
      columns = answer.result.values;
      const SlotValues slot_values = SlotValueReader{limited.record(), columns}.read();
      truth = slot_values.truth;
      if (round > 1) region.cap(std::pow(0.4, round - 1));
      const bool exact =
          round == 0 ? outer.record().exact()
                     : worst_share(data, error_shares(data, heights, slot_values)).share <= 1e-5;
      if (round < 14 && !exact) continue;
      for (std::size_t k = 0; k < weights.size(); ++k) {
        if (answer.shares[k] > 1e-9) gave.push_back(limited.items()[k]);
      }
      return {std::move(limited), describe_changes(data, truth, gave)};
    }
  }

  /// The slots with an inexact form in the given constraints, or under their pieces. With no items,
  /// in any.
  [[nodiscard]] static std::vector<std::string> approximated(const LoweringRecord& record,
                                                             const std::vector<LimitRow>& items) {
    const ModelData& data = record.data();
    std::vector<char> involved(data.constraints.size(), items.empty() ? 1 : 0);
    for (const LimitRow& item : items) {
      if (item.constraint >= 0) involved[item.constraint] = 1;
    }
    std::vector<std::string> names;
    for (const UseGroup& group : record.groups) {
      if (group.origin.kind == Origin::Kind::constraint && involved[group.origin.id] == 0) continue;
      for (const SlotUse& use : record.uses_of(group)) {
        const std::string& name = data[use.cell].name;
        if (use.form != nullptr && !use.form->exact() &&
            std::find(names.begin(), names.end(), name) == names.end())
          names.push_back(name);
      }
    }
    return names;
  }

  [[nodiscard]] Diagnosis runaway() {
    const ModelData& data = whole_->data();
    const Lowered lowered = Lowering::run(whole_);
    const std::vector<double> ray = lp::detail::improving_ray(session_, lowered.problem);
    if (ray.empty()) return {};
    Findings findings;
    for (int q = 0; q < data.size(); ++q) {
      const Quantity& variable = data.quantities[q];
      for (int t = 0; variable.kind == Kind::variable && t < variable.length; ++t) {
        const double way = ray[whole_->first_column(q) + t];
        if (way == 0) continue;
        findings.add(
            2 * q + (way > 0 ? 1 : 0), variable.scalar ? -1 : t,
            {variable.name, {}, way > 0 ? "rises" : "falls", std::copysign(1, way), variable.unit});
      }
    }
    const bool real =
        lowered.record.exact() || refine(whole_, session_, {})->result.status != Status::optimal;
    return {.cause = real ? Cause::unbounded : Cause::linearization,
            .runaway = std::move(findings).take(),
            .approximated = real ? std::vector<std::string>{} : approximated(lowered.record, {})};
  }

  std::shared_ptr<const Analysis> whole_;
  std::shared_ptr<const Analysis> limits_;  ///< the model without its objective
  lp::Session& session_;
};

}  // namespace headrace::detail
