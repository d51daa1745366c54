/// Finds out why a model has no optimum.
///
/// A conflict in the outer relaxation is a conflict on the true tables. Failing that, a refinement
/// that finds a solution shows that there is none. Between the two, the relaxations of a bound may
/// still prove it.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <headrace/lp/detail/ray.hpp>
#include <headrace/model/detail/diagnosis/least_change.hpp>
#include <headrace/model/detail/modes/notes.hpp>
#include <headrace/model/detail/modes/one_sided_forms.hpp>
#include <headrace/model/detail/modes/refiner.hpp>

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
    Diagnosis found = find_cause();
    if (found.cause == Cause::conflict && !found.nearest &&
        limits_->data().first_sampled() != nullptr) {
      // The conflict was found among samples, so it takes a proof of its own.
      const lp::Result searched = search_with_proof();
      if (searched.feasible)
        found = {.cause = Cause::linearization,
                 .conflict = std::move(found.conflict),
                 .approximated = {limits_->data().first_sampled()->name}};
      else if (!is_proven(searched))
        found.cause = Cause::likely_conflict;
    }
    if (!found.conflict.empty()) found.notes = assumptions_failed_at_rest(*whole_);
    return found;
  }

 private:
  [[nodiscard]] Diagnosis find_cause() {
    const ModelData& data = limits_->data();
    const ElasticLimits outer = itemize(std::make_shared<OneSidedForms>(data, Side::outer_or_open));
    // Among many integers, a conflict that holds for fractions of them too is found far sooner.
    if (ElasticLimits relaxed = outer;
        std::exchange(relaxed.problem().integers, {}).size() > StepSolver::most_integers_of_small) {
      if (const std::vector<LimitRow> items = relaxed.conflict(session_, budget); !items.empty())
        return {Cause::conflict, describe(data, items)};
      if (settles(limits_)) return runaway();
    }
    if (const std::vector<LimitRow> items = outer.conflict(session_, budget); !items.empty()) {
      return {Cause::conflict, describe(data, items), LeastChange{limits_, outer, session_}.find()};
    }
    if (!settles(limits_)) {
      const lp::Result searched = search_with_proof();
      const bool proven = is_proven(searched);
      LeastChange search{limits_, outer, session_};
      if (std::vector<Finding> changes = searched.feasible ? std::vector<Finding>{} : search.find();
          !changes.empty()) {
        return {.cause = proven ? Cause::conflict : Cause::likely_conflict,
                .conflict = describe(data, search.limits().conflict(session_, budget)),
                .changes = std::move(changes),
                .nearest = true};
      }
      if (proven) return {.cause = Cause::conflict, .nearest = true};
    }
    const ElasticLimits once = itemize(nullptr);
    if (const std::vector<LimitRow> items = once.conflict(session_, budget); !items.empty()) {
      return {.cause = Cause::linearization,
              .conflict = describe(data, items),
              .approximated = approximated(once.record(), items)};
    }
    return runaway();
  }

  /// The LPs that may be spent on narrowing a conflict to single steps.
  static constexpr int budget = 60;
  /// Of the search that proves a conflict, or finds a solution after all.
  static constexpr int most_splits = 200;

  [[nodiscard]] lp::Result search_with_proof() {
    return refine(limits_, session_, {.bound = Bound{.gap = 0, .max_splits = most_splits}})->result;
  }

  [[nodiscard]] bool is_proven(const lp::Result& searched) const {
    return limits_->data().sign() * searched.bound == -infinity;
  }

  /// Whether refinement comes to rest at a schedule that holds.
  [[nodiscard]] bool settles(const std::shared_ptr<const Analysis>& analysis) {
    const std::shared_ptr<const Outcome> found = refine(analysis, session_, {});
    const Status status = found->result.status;
    return status == Status::optimal || (status == Status::stalled && found->result.feasible);
  }

  [[nodiscard]] ElasticLimits itemize(const std::shared_ptr<FormSource>& form_source) const {
    return ElasticLimits{Lowering::run(limits_, form_source, true)};
  }

  /// The slots with an inexact form in the given constraints, or under their pieces. With no items,
  /// in any.
  [[nodiscard]] static std::vector<std::string> approximated(const LoweringRecord& record,
                                                             const std::vector<LimitRow>& items) {
    const ModelData& data = record.data();
    std::vector<char> involved(data.constraints.size(), items.empty() ? 1 : 0);
    for (const LimitRow& item : items) {
      if (item.limit.constraint >= 0) involved[item.limit.constraint] = 1;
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
    const bool real = lowered.record.exact() || !settles(whole_);
    return {.cause = real ? Cause::unbounded : Cause::linearization,
            .runaway = std::move(findings).take(),
            .approximated = real ? std::vector<std::string>{} : approximated(lowered.record, {})};
  }

  std::shared_ptr<const Analysis> whole_;
  std::shared_ptr<const Analysis> limits_;  ///< the model without its objective
  lp::Session& session_;
};

}  // namespace headrace::detail
