/// Collects the forms that each table took, from the record of its lowering.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include <headrace/model/detail/lowering/explanation.hpp>
#include <headrace/model/table_views.hpp>

namespace headrace::detail {

[[nodiscard]] inline std::vector<TableView> view_tables(const LoweringRecord& record) {
  const ModelData& data = record.data();
  std::map<std::pair<int, Method>, const Form*> forms;
  for (const SlotUse& use : record.uses) {
    if (use.form == nullptr || use.form->mesh || !use.form->facets.empty() ||
        use.form->method == Method::substitution)
      continue;
    if (record.analysis->plan(use.cell).x == data[use.cell].x())
      forms.try_emplace({use.cell.quantity, use.form->method}, use.form);
  }
  Ranges ranges{data};
  std::vector<TableView> views;
  for (int q = 0; q < data.size(); ++q) {
    const Quantity& slot = data.quantities[q];
    if (!slot.is_function_in_use() || slot.function->unit_curve() != nullptr) continue;
    const FunctionInUse use = outlined(ranges.in_use(slot), slot.options);
    const auto handle = [&](int index) {
      return AnySeries{Key{index, data.quantities[index].stamp}};
    };
    const Interval rows = use.table().x_span();
    const Interval reach = ranges[slot.x()].range;
    TableView& view =
        views.emplace_back(TableView{slot.name,
                                     slot.unit,
                                     data.quantities[slot.x()].name,
                                     data.quantities[slot.x()].unit,
                                     handle(q),
                                     handle(slot.x()),
                                     handle(slot.z()),
                                     slot.function->is_surface(),
                                     {rows.clamp(reach.lower), rows.clamp(reach.upper)}});
    view.value = [function = slot.function](double x, double z) { return (*function)(x, z); };
    for (const int t : data.timeline.steps()) {
      if (slot.exists(t)) view.steps.push_back(t);
    }
    for (const Block& block : use.table().blocks())
      view.points = merged(std::move(view.points), block.points.x);
    for (auto at = forms.lower_bound({q, Method::substitution});
         at != forms.end() && at->first.first == q; ++at) {
      view.forms.push_back({form_text(*at->second),
                            [form = *at->second](double x) { return form(x, form.z0); },
                            at->second->pieces.x,
                            at->second->method == Method::piecewise && !at->second->has_pieces()
                                ? "line"
                                : method_name(*at->second)});
    }
  }
  return views;
}

}  // namespace headrace::detail
