/// Collects the forms that each table took, from the record of its lowering.
#pragma once

#include <utility>
#include <vector>

#include <headrace/core/detail/numbering.hpp>
#include <headrace/core/detail/sorted.hpp>
#include <headrace/model/detail/lowering/explanation.hpp>
#include <headrace/model/table_views.hpp>

namespace headrace::detail {

[[nodiscard]] inline std::vector<TableView> view_tables(const LoweringRecord& record) {
  const ModelData& data = record.data();
  Numbering met;
  std::vector<std::vector<int>> firsts(
      data.quantities.size());  // of each slot, a use for each method
  for (int k = 0; k < std::ssize(record.uses); ++k) {
    const SlotUse& use = record.uses[k];
    if (use.form == nullptr || use.form->mesh || !use.form->facets.empty() ||
        use.form->method == Method::substitution)
      continue;
    if (record.analysis->plan(use.cell).x == data[use.cell].x() &&
        met.add({use.cell.quantity, static_cast<int>(use.form->method)}).fresh)
      firsts[use.cell.quantity].push_back(k);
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
    std::vector<int> methods;
    for (const int k : firsts[q]) methods.push_back(static_cast<int>(record.uses[k].form->method));
    for (const int k : order_of(methods)) {
      const Form& form = *record.uses[firsts[q][k]].form;
      view.forms.push_back(
          {form_text(form), [form](double x) { return form(x, form.z0); }, form.pieces.x,
           form.method == Method::piecewise && !form.has_pieces() ? "line" : method_name(form)});
    }
  }
  return views;
}

}  // namespace headrace::detail
