/// The range, step and wording of expressions, from the analysis that comes before a lowering.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/model/detail/lowering/analysis.hpp>
#include <headrace/model/detail/storage/text.hpp>
#include <headrace/model/inspection.hpp>

namespace headrace::detail {

/// The range of a sum, given that of each cell.
[[nodiscard]] inline Interval range_of(const ModelData& data, const std::vector<Interval>& cells,
                                       Terms terms, double constant) {
  return range_of_sum(data, terms, constant, [&](Cell cell) {
    if (!data.is_past(cell)) return cells[data.index(cell)];
    check_defined(data, cell);
    return Interval{};
  });
}

/// Unlike `Ranges`, step by step.
[[nodiscard]] inline std::vector<Interval> cell_ranges(const Analysis& analysis, Ranges& ranges) {
  const ModelData& data = analysis.data();
  std::vector<Interval> cells(data.cells);
  for (int q = 0; q < data.size(); ++q) {
    const Quantity& quantity = data.quantities[q];
    for (const int t : quantity.steps()) {
      const double known = analysis.known()[data.index({q, t})];
      cells[data.index({q, t})] = is_known(known)                   ? Interval{known, known}
                                  : quantity.kind == Kind::variable ? quantity.bounds_at(t)
                                                                    : ranges.at({q, t});
    }
  }
  for (const Cell cell : analysis.order().cells()) {
    const Definition& sum = data[cell].definition;
    if (sum.empty() || is_known(analysis.known()[data.index(cell)])) continue;
    cells[data.index(cell)] = range_of(data, cells, sum.at(cell.step), sum.constant(cell.step));
  }
  return cells;
}

[[nodiscard]] inline bool inverts_exactly(const ModelData& data, Ranges& ranges, int quantity) {
  const Quantity& slot = data.quantities[quantity];
  if (slot.kind != Kind::function || slot.function->is_surface()) return false;
  const FunctionInUse use = outlined(ranges.in_use(slot), slot.options);
  if (use.table().blocks()[0].points.trend() == Trend::turning ||
      std::isinf(use.outline.gap.width()))
    return false;
  return !ranges[slot.x()].holds_table || inverts_exactly(data, ranges, slot.x());
}

/// The expressions are the constraints from `first` on, with those `constants`.
[[nodiscard]] inline std::vector<Inspection> inspect(const Analysis& analysis, int first,
                                                     const std::vector<double>& constants) {
  const ModelData& data = analysis.data();
  Ranges ranges{data};
  const std::vector<Interval> cells = cell_ranges(analysis, ranges);
  std::map<std::string, int> sides;
  std::vector<Inspection> all;
  for (const double constant : constants) {
    const Terms stored = data.constraints.terms(first++);
    std::map<std::pair<int, int>, double> net;
    for (const StoredTerm term : stored)
      net[{term.cell().quantity, term.cell().step}] += term.coefficient();
    std::erase_if(net, [](const auto& entry) { return entry.second == 0; });

    const double scale = net.empty() ? 1 : net.begin()->second;
    std::string side;
    std::vector<StoredTerm> netted;
    for (const auto& [cell, coefficient] : net) {
      side += formatted("{} {} {},", cell.first, cell.second, coefficient / scale);
      netted.emplace_back(Cell{cell.first, cell.second}, coefficient);
    }
    const Terms terms{netted};
    all.push_back(
        {sides.try_emplace(std::move(side), static_cast<int>(sides.size())).first->second, scale,
         constant, range_of(data, cells, terms, constant), latest_step(data, terms),
         terms.size() == 1 && inverts_exactly(data, ranges, terms[0].cell().quantity),
         terms_text(data, stored), unit_of(data, terms),
         std::any_of(netted.begin(), netted.end(),
                     [&](StoredTerm term) { return ranges[term.cell().quantity].holds_table; })});
  }
  return all;
}

}  // namespace headrace::detail
