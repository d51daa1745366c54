/// The definitions of `model/linking.hpp`.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/expr/detail/operation_order.hpp>
#include <headrace/model/detail/storage/look_backs.hpp>
#include <headrace/model/linking.hpp>

namespace headrace {

HEADRACE_INLINE std::vector<ListedSeries> list_series(const Model& model) {
  const detail::ModelData& data = detail::Access::store(model).data();
  const std::vector<int> depths = detail::steps_read(data);
  int longest = 0;
  for (const detail::Quantity& own : data.quantities)
    longest = (std::max)(longest, static_cast<int>(own.history.size()));
  std::vector<ListedSeries> all;
  for (int q = 0; q < data.size(); ++q) {
    const detail::Quantity& own = data.quantities[q];
    if (own.unnamed || own.scalar) continue;
    all.push_back({AnySeries{detail::Key{q, own.stamp}},
                   own.name,
                   own.unit,
                   {own.carry, data.timeline.seconds(0), own.carry_span, own.ages},
                   own.history,
                   own.kind == detail::Kind::input ? own.inputs : std::vector<double>{},
                   own.varied_initial >= 0,
                   depths[q],
                   detail::has_only_operators(data, q)});
    for (int t = -1 - static_cast<int>(own.history.size()); -t <= longest; --t) {
      const double derived = detail::earlier_value(data, {q, t}, false).value;
      if (!detail::is_known(derived)) break;
      all.back().history.push_back(derived);
    }
  }
  return all;
}

HEADRACE_INLINE bool is_same(AnySeries a, AnySeries b) {
  return detail::Access::key(a).index == detail::Access::key(b).index &&
         detail::Access::key(a).stamp == detail::Access::key(b).stamp;
}

HEADRACE_INLINE void vary_history(Model& model, const std::vector<VariedHistory>& histories) {
  const detail::ModelData& data = detail::Access::store(model).data();
  detail::HistoryRewriter::Replacements replacements;
  for (const VariedHistory& history : histories) {
    detail::Cell cell{data.find(detail::Access::key(history.series)), 0};
    for (const Scalar& value : history.values) {
      --cell.step;
      if (data.is_past(cell))
        replacements[{cell.quantity, cell.step}] = data.find_step(detail::Access::place(value));
    }
  }
  Model changed = model;
  detail::HistoryRewriter::run(detail::Access::store(changed), std::move(replacements));
  model = std::move(changed);
}

HEADRACE_INLINE bool looks_back(const DynamicSum& expression) {
  const auto has_earlier = [](const detail::TermList& list) {
    return std::any_of(list.terms.begin(), list.terms.end(),
                       [](const auto& term) { return term.first.step < 0; });
  };
  detail::TermList own;
  expression.visit(1, own);
  bool found = has_earlier(own);
  for (const auto& [outermost, factor] : own.operations) {
    const detail::OperationOrder order{*outermost};
    for (const detail::Operation* each : order.all())
      found = found || has_earlier(each->operands[0]) || has_earlier(each->operands[1]);
  }
  return found;
}

HEADRACE_INLINE bool has_objective(const Model& model) {
  const detail::ModelData& data = detail::Access::store(model).data();
  return data.sense == lp::Sense::maximize || !data.objective.terms.empty() ||
         data.objective.constants[0] != 0;
}

HEADRACE_INLINE DynamicSum add_cost(Model& model, const DynamicSum& cost) {
  const detail::ModelData& data = detail::Access::store(model).data();
  DynamicSum added = -data.sign() * cost;
  DynamicSum total = data.objective.constants[0];
  for (const detail::StoredTerm term : data.objective.terms) {
    const detail::Cell cell = term.cell();
    total += term.coefficient() *
             Term<Undecided>{{{cell.quantity, data[cell].stamp}, cell.step, term.forced()}};
  }
  total += added;
  data.sense == lp::Sense::maximize ? model.maximize(total) : model.minimize(total);
  return added;
}

}  // namespace headrace
