/// Puts each use of a table into words, from the record of its lowering.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include <headrace/model/detail/lowering/names.hpp>
#include <headrace/model/explanation.hpp>

namespace headrace::detail {

[[nodiscard]] inline std::string place_text(const ModelData& data, const Origin& origin,
                                            const SlotUse& site) {
  if (origin.kind == Origin::Kind::constraint) return constraint_text(data, origin.id);
  if (origin.kind == Origin::Kind::pieces) return "the argument of " + data.name(origin.slot);
  if (origin.kind == Origin::Kind::table_ends) return "the table ends of " + data.name(origin.slot);
  const StoredTerm term{site.cell, site.coefficient};
  return (data.sense == lp::Sense::maximize ? "maximize " : "minimize ") +
         terms_text(data, {&term, 1});
}

[[nodiscard]] inline std::string form_text(const Form& form) {
  constexpr std::size_t most_points_shown = 6;
  if (form.mesh)
    return formatted("weights on {} x {} points", form.mesh->size(0), form.mesh->size(1));
  if (!form.facets.empty()) return formatted("a row for each of its {} sides", form.facets.size());
  if (form.counts) return formatted("units at {} points of their curve", form.pieces.size());
  const bool custom = form.method == Method::custom;
  if (custom && !form.has_pieces() && std::isinf(form.points.width()))
    return "a line of slope " + show(form.line.slope, {}, 7);
  if (form.method == Method::tangent || (custom && form.points.width() == 0))
    return "tangent at " + show(form.points.lower, {}, 7);
  const std::vector<double> points =
      form.has_pieces() ? form.pieces.x : std::vector{form.points.lower, form.points.upper};
  if (points.size() > most_points_shown) {
    return formatted("piecewise at {} points from {} to {}", points.size(),
                     show(points.front(), {}, 7), show(points.back(), {}, 7));
  }
  std::string text = form.has_pieces() ? "piecewise at " : "line through ";
  for (std::size_t i = 0; i < points.size(); ++i)
    text += (i > 0 ? ", " : "") + show(points[i], {}, 7);
  return text;
}

[[nodiscard]] inline std::string method_name(const Form& form) {
  return std::string{form.method == Method::custom ? form.name : to_string(form.method)};
}

/// What an inverted constraint came to.
[[nodiscard]] inline std::string inversion_text(const LoweringRecord& record, const Origin& origin,
                                                const SlotUse& site) {
  const ModelData& data = record.data();
  if (origin.kind != Origin::Kind::constraint) {
    return "a limit on " + data.name({record.analysis->plan(site.cell).x, site.cell.step});
  }
  const Rewrite* rewrite = record.rewrite_of(origin.id);
  if (rewrite == nullptr) return record.row_of[origin.id] < 0 ? "always holds" : "never holds";
  const Cell subject =
      rewrite->column >= 0 ? cell_of_column(*record.analysis, rewrite->column) : rewrite->subject;
  return bounded_text(data.name(subject), rewrite->band.interval());
}

[[nodiscard]] inline Use describe(const LoweringRecord& record, const Origin& origin,
                                  const SlotUse& site) {
  const ModelData& data = record.data();
  const Quantity& slot = data[site.cell];
  const SlotPlan& plan = record.analysis->plan(site.cell);
  const Form& form = *site.form;
  const Shape shape = plan.plan.use().shape;
  Use use{slot.name,
          site.cell.step,
          shape,
          site.pressure,
          form.method,
          (std::max)(-form.error.lower, form.error.upper) + 0.0,
          place_text(data, origin, site)};
  use.unit = slot.unit;
  use.method_name = method_name(form);
  const bool product = slot.applies == Operator::product;

  const bool alone =
      origin.kind == Origin::Kind::objective ||
      (origin.kind == Origin::Kind::constraint && data.constraints.terms(origin.id).size() == 1 &&
       data.constraints.terms(origin.id)[0].cell().quantity == site.cell.quantity);
  if (!alone) use.reason = data.name(site.cell) + ": ";
  if (form.method == Method::substitution) {
    use.reason += "one term";
    use.result = inversion_text(record, origin, site);
  } else {
    const Method usual = plan.plan.admits_pieces(site.pressure) ? Method::piecewise : Method::line;
    use.reason +=
        formatted("{}, {}", product ? "product" : to_string(shape), to_string(site.pressure));
    if (form.method == Method::custom) {
      use.reason += ", " + use.method_name;
    } else if (!record.form_source &&
               (site.forced || (form.method != usual && !product && !form.counts)))
      use.reason += site.forced ? ", forced" : ", preferred";
    use.result = product && !form.mesh ? formatted("plane at {} and {}", show(form.z_slope, {}, 7),
                                                   show(form.z0, {}, 7))
                                       : form_text(form);
    if (form.shift != 0) use.result += ", moved by " + show(form.shift, slot.unit, 3);
    if (plan.x != slot.x()) use.result += " of " + data.quantities[plan.x].name;
  }
  if (const int binaries = site.piece_set < 0 ? 0 : record.piece_sets[site.piece_set].binaries;
      binaries > 0) {
    use.result += formatted(", with {} {}", binaries, binaries == 1 ? "binary" : "binaries");
  }
  if (slot.function->is_surface() && !form.mesh && !slot.unnamed &&
      slot.function->unit_curve() == nullptr) {
    use.result += formatted(", at {} = {}", data.quantities[plan.z].name, show(form.z0, {}, 7));
    if (form.z_slope != 0) use.result += " with slope " + show(form.z_slope, {}, 4);
  }
  return use;
}

/// Constraints in their order, then the objective, then the rows that the model added.
[[nodiscard]] inline std::vector<Use> list_uses(const LoweringRecord& record) {
  std::vector<Use> uses;
  for (const Origin::Kind kind : {Origin::Kind::constraint, Origin::Kind::objective,
                                  Origin::Kind::pieces, Origin::Kind::table_ends}) {
    for (const UseGroup& group : record.groups) {
      if (group.origin.kind != kind) continue;
      std::vector<const SlotUse*> tables;
      for (const SlotUse& site : record.uses_of(group)) {
        if (site.form != nullptr) tables.push_back(&site);
      }
      const auto key = [&](const SlotUse* site) {
        const int level = record.analysis->order().level(record.data().index(site->cell));
        return std::array{site->cell.step, -level, site->cell.quantity};
      };
      std::sort(tables.begin(), tables.end(), [&](auto* a, auto* b) { return key(a) < key(b); });
      for (const SlotUse* site : tables) uses.push_back(describe(record, group.origin, *site));
    }
  }
  return uses;
}

[[nodiscard]] inline std::string explanation_text(const std::vector<Use>& uses, Detail detail) {
  struct Entry {
    const Use* first;
    int more;
    double error;
  };
  std::vector<Entry> entries;
  for (const Use& use : uses) {
    const auto alike = [&](const Entry& entry) {
      const Use& other = *entry.first;
      return other.method == use.method && other.pressure == use.pressure && other.slot == use.slot;
    };
    const auto twin = detail == Detail::brief ? std::find_if(entries.begin(), entries.end(), alike)
                                              : entries.end();
    if (twin == entries.end()) {
      entries.push_back({&use, 0, use.max_error});
    } else {
      *twin = {twin->first, twin->more + 1, (std::max)(twin->error, use.max_error)};
    }
  }
  std::size_t place = 0;
  std::size_t reason = 0;
  std::size_t result = 0;
  for (const Entry& entry : entries) {
    place = (std::max)(place, entry.first->place.size());
    reason = (std::max)(reason, entry.first->reason.size());
    result = (std::max)(result, entry.first->result.size());
  }
  std::string text;
  for (const auto& [use, more, error] : entries) {
    const std::string off =
        std::isinf(error) ? "no error bound" : "off by up to " + show(error, use->unit, 3);
    text += formatted("{:{}}  {:{}} -> {:{}}  {}{}\n", use->place, place, use->reason, reason,
                      use->result, result, error == 0 ? "exact" : off,
                      more > 0 ? formatted(" (and {} more like it)", more) : "");
  }
  return text;
}

}  // namespace headrace::detail
