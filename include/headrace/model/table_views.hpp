/// Each table of a model with the forms that it took, for drawing.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <headrace/expr/handles.hpp>
#include <headrace/model/explanation.hpp>

namespace headrace {

struct TableView {
  struct Approximant {
    std::string text{};  ///< "piecewise at 0, 10, 30"
    std::function<double(double)> value{};
    std::vector<double> points{};
  };

  std::string name{};
  std::string unit{};
  std::string x_name{};
  std::string x_unit{};
  AnySeries slot{};
  AnySeries x{};
  AnySeries z{};  ///< for a curve, x again
  bool is_surface = false;
  Interval range{};              ///< the rows that the argument can reach
  std::vector<double> points{};  ///< every x at which it can bend
  std::function<double(double, double)> value{};
  std::vector<Approximant>
      forms{};  ///< the first of each method. None that is inverted or composed
};

namespace detail {

[[nodiscard]] inline std::vector<TableView> view_tables(const LoweringRecord& record) {
  const ModelData& data = record.data();
  std::map<std::pair<int, Method>, const Form*> forms;
  for (const SlotUse& use : record.uses) {
    if (use.form == nullptr || use.form->mesh || use.form->method == Method::substitution) continue;
    if (record.analysis->plan(use.cell).x == data[use.cell].x())
      forms.try_emplace({use.cell.quantity, use.form->method}, use.form);
  }
  Ranges ranges{data};
  std::vector<TableView> views;
  for (int q = 0; q < data.size(); ++q) {
    const Quantity& slot = data.quantities[q];
    if (slot.kind != Kind::table) continue;
    const auto handle = [&](int index) {
      return AnySeries{Key{index, data.quantities[index].stamp}};
    };
    const Interval rows = slot.table->x_span();
    const Interval reach = ranges[slot.x()].range;
    TableView& view =
        views.emplace_back(TableView{slot.name,
                                     slot.unit,
                                     data.quantities[slot.x()].name,
                                     data.quantities[slot.x()].unit,
                                     handle(q),
                                     handle(slot.x()),
                                     handle(slot.z()),
                                     slot.table->is_surface(),
                                     {rows.clamp(reach.lower), rows.clamp(reach.upper)}});
    view.value = [table = slot.table](double x, double z) { return (*table)(x, z); };
    for (const Block& block : slot.table->blocks())
      view.points = merged(std::move(view.points), block.points.x);
    for (auto at = forms.lower_bound({q, Method::substitution});
         at != forms.end() && at->first.first == q; ++at) {
      view.forms.push_back({form_text(*at->second),
                            [form = *at->second](double x) { return form(x, form.z0); },
                            at->second->pieces.x});
    }
  }
  return views;
}

}  // namespace detail
}  // namespace headrace
