/// What became of each use of a table, and why.
///
///     pool[12] >= 210        one term    -> storage[12] >= 20       exact
///     maximize 50 power[12]  concave, up -> piecewise at 0, 10, 30  exact
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <headrace/model/names.hpp>

namespace headrace {

/// One use of a table slot, at one step, in one constraint or the objective.
struct Use {
  std::string slot{};
  int step = 0;
  Shape shape = Shape::linear;
  Pressure pressure = Pressure::up;
  Method method = Method::line;
  double max_error = 0;  ///< the most that the form can be off, within the argument's bounds

  std::string place{};   ///< "maximize 50 power[12]"
  std::string reason{};  ///< "concave, up"
  std::string result{};  ///< "piecewise at 0, 10, 30"
  std::string unit{};
};

enum class Detail : std::uint8_t {
  brief,  ///< uses of a slot that fared alike share a line
  full,   ///< a line for each use
};

namespace detail {

[[nodiscard]] inline std::string place_text(const ModelData& data, const Origin& origin,
                                            const Visit& visit) {
  if (origin.kind == Origin::Kind::constraint) return constraint_text(data, origin.id);
  if (origin.kind == Origin::Kind::pieces) return "the argument of " + data.name(origin.slot);
  if (origin.kind == Origin::Kind::table_ends) return "the table ends of " + data.name(origin.slot);
  const StoredTerm term{visit.cell, visit.coefficient};
  return (data.sense == lp::Sense::maximize ? "maximize " : "minimize ") +
         terms_text(data, {&term, 1});
}

[[nodiscard]] inline std::string form_text(const Form& form) {
  if (form.mesh)
    return fmt::format("weights on {} x {} points", form.mesh->size(0), form.mesh->size(1));
  if (form.method == Method::tangent) return "tangent at " + show(form.points.lower, {}, 7);
  const std::vector<double> points =
      form.has_pieces() ? form.pieces.x : std::vector{form.points.lower, form.points.upper};
  if (points.size() > 6) {
    return fmt::format("piecewise at {} points from {} to {}", points.size(),
                       show(points.front(), {}, 7), show(points.back(), {}, 7));
  }
  std::string text = form.has_pieces() ? "piecewise at " : "line through ";
  for (std::size_t i = 0; i < points.size(); ++i)
    text += (i > 0 ? ", " : "") + show(points[i], {}, 7);
  return text;
}

/// What an inverted constraint came to.
[[nodiscard]] inline std::string inversion_text(const Ledger& ledger, const Origin& origin,
                                                const Visit& visit) {
  const ModelData& data = ledger.data();
  if (origin.kind != Origin::Kind::constraint) {
    return "a limit on " + data.name({ledger.analysis->plan(visit.cell).x, visit.cell.step});
  }
  const Rewrite* rewrite = ledger.rewrite_of(origin.id);
  if (rewrite == nullptr) return ledger.row_of[origin.id] < 0 ? "always holds" : "never holds";
  const Cell subject =
      rewrite->column >= 0 ? cell_of_column(*ledger.analysis, rewrite->column) : rewrite->subject;
  return bounded_text(data.name(subject), rewrite->band.interval());
}

[[nodiscard]] inline Use describe(const Ledger& ledger, const Origin& origin, const Visit& visit) {
  const ModelData& data = ledger.data();
  const Quantity& slot = data[visit.cell];
  const SlotPlan& plan = ledger.analysis->plan(visit.cell);
  const Form& form = *visit.form;
  const Shape shape = plan.plan.use().shape;
  Use use{slot.name,
          visit.cell.step,
          shape,
          visit.pressure,
          form.method,
          std::max(-form.error.lower, form.error.upper) + 0.0,
          place_text(data, origin, visit)};
  use.unit = slot.unit;

  const bool alone =
      origin.kind == Origin::Kind::objective ||
      (origin.kind == Origin::Kind::constraint && data.constraints.terms(origin.id).size() == 1 &&
       data.constraints.terms(origin.id)[0].cell().quantity == visit.cell.quantity);
  if (!alone) use.reason = data.name(visit.cell) + ": ";
  if (form.method == Method::substitution) {
    use.reason += "one term";
    use.result = inversion_text(ledger, origin, visit);
  } else {
    const Method usual = plan.plan.admits(Method::piecewise, visit.pressure, false)
                             ? Method::piecewise
                             : Method::line;
    use.reason += fmt::format("{}, {}", to_string(shape), to_string(visit.pressure));
    if (!ledger.approach && (visit.forced || form.method != usual))
      use.reason += visit.forced ? ", forced" : ", preferred";
    use.result = form_text(form);
    if (form.shift != 0) use.result += ", moved by " + show(form.shift, slot.unit, 3);
    if (plan.x != slot.x()) use.result += " of " + data.quantities[plan.x].name;
  }
  if (const int binaries = visit.piece_set < 0 ? 0 : ledger.piece_sets[visit.piece_set].binaries;
      binaries > 0) {
    use.result += fmt::format(", with {} {}", binaries, binaries == 1 ? "binary" : "binaries");
  }
  if (slot.table->is_surface() && !form.mesh) {
    use.result += fmt::format(", at {} = {}", data.quantities[plan.z].name, show(form.z0, {}, 7));
    if (form.z_slope != 0) use.result += " with slope " + show(form.z_slope, {}, 4);
  }
  return use;
}

/// Constraints in their order, then the objective, then the rows that the model added.
[[nodiscard]] inline std::vector<Use> list_uses(const Ledger& ledger) {
  std::vector<Use> uses;
  for (const Origin::Kind kind : {Origin::Kind::constraint, Origin::Kind::objective,
                                  Origin::Kind::pieces, Origin::Kind::table_ends}) {
    for (const VisitGroup& group : ledger.groups) {
      if (group.origin.kind != kind) continue;
      std::vector<const Visit*> tables;
      for (const Visit& visit : ledger.visits_of(group)) {
        if (visit.form != nullptr) tables.push_back(&visit);
      }
      const auto key = [&](const Visit* visit) {
        const int level = ledger.analysis->order().level(ledger.data().index(visit->cell));
        return std::array{visit->cell.step, -level, visit->cell.quantity};
      };
      std::sort(tables.begin(), tables.end(), [&](auto* a, auto* b) { return key(a) < key(b); });
      for (const Visit* visit : tables) uses.push_back(describe(ledger, group.origin, *visit));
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
      *twin = {twin->first, twin->more + 1, std::max(twin->error, use.max_error)};
    }
  }
  std::size_t place = 0;
  std::size_t reason = 0;
  std::size_t result = 0;
  for (const Entry& entry : entries) {
    place = std::max(place, entry.first->place.size());
    reason = std::max(reason, entry.first->reason.size());
    result = std::max(result, entry.first->result.size());
  }
  std::string text;
  for (const auto& [use, more, error] : entries) {
    const std::string off =
        std::isinf(error) ? "no error bound" : "off by up to " + show(error, use->unit, 3);
    text += fmt::format("{:{}}  {:{}} -> {:{}}  {}{}\n", use->place, place, use->reason, reason,
                        use->result, result, error == 0 ? "exact" : off,
                        more > 0 ? fmt::format(" (and {} more like it)", more) : "");
  }
  return text;
}

}  // namespace detail
}  // namespace headrace
