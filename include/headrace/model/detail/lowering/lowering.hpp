/// Turns a model into an LP, substituting until only decision variables remain.
///
/// Each constraint takes these steps:
///  1. Links and expressions are replaced by their terms, and known values by numbers.
///  2. If one table is all that is left, the constraint is inverted through it. Back to 1.
///  3. Other tables take the form that their tag and pressure pick, outermost first.
///  4. If one variable is all that is left, and no form was needed, the constraint is its bound.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <headrace/core/detail/memory.hpp>
#include <headrace/model/detail/lowering/bounds.hpp>
#include <headrace/model/detail/lowering/piece_sets.hpp>
#include <headrace/model/detail/lowering/row.hpp>
#include <headrace/model/detail/lowering/stencils.hpp>

namespace headrace::detail {

struct Lowered {
  lp::Problem problem{};
  LoweringRecord record{};
};

class Lowering {
 public:
  /// `itemized` leaves each limit to its own row or bound, so that it can be taken out alone.
  [[nodiscard]] static Lowered run(std::shared_ptr<const Analysis> analysis,
                                   const std::shared_ptr<FormSource>& form_source = {},
                                   bool itemized = false) {
    Lowering lowering{std::move(analysis), form_source};
    lowering.itemized_ = itemized;
    lowering.lower_all();
    return {std::move(lowering.problem_), std::move(lowering.record_)};
  }

 private:
  Lowering(std::shared_ptr<const Analysis> analysis, const std::shared_ptr<FormSource>& form_source)
      : analysis_{*analysis},
        data_{analysis->data()},
        form_source_{form_source.get()},
        encoding_{form_source ? form_source->encoding() : std::nullopt},
        record_{.analysis = std::move(analysis),
                .form_source = form_source,
                .columns = analysis_.variable_columns()},
        row_{record_, problem_},
        sets_{record_, problem_} {}

  void lower_all() {
    if (form_source_ != nullptr) record_.uses.reserve(form_source_->expected_uses());
    for (const auto& [cell, pressure, exact] : form_source_ != nullptr
                                                   ? form_source_->standing_sets()
                                                   : std::span<const FormSource::StandingSet>{}) {
      const SlotPlan& slot = analysis_.plan(cell);
      sets_.use(cell,
                exact != nullptr
                    ? *exact
                    : form_source_->form(cell, slot, slot.plan.form(Method::piecewise), pressure),
                pressure);
    }
    // The objective goes first, as it makes most piece sets: then the arrays are sized only once.
    lower_objective();
    const std::size_t sets = record_.piece_sets.size();
    const std::size_t pieces = record_.columns - analysis_.variable_columns();
    make_room(data_.constraints.size() + sets + 1, problem_.row_lower, problem_.row_upper,
              problem_.row_start);
    make_room(data_.constraints.term_count() + pieces + sets, problem_.entry_column,
              problem_.entry_value);
    add_variable_bounds(data_, problem_);

    make_room(data_.constraints.size(), record_.row_of);
    Stencils stencils{analysis_, problem_};
    for (int c = 0; c < data_.constraints.size(); ++c) {
      row_.start();
      int& row = record_.row_of.emplace_back(stencils.copy(c));
      if (row >= 0) continue;
      row_.add(data_.constraints.terms(c));
      const Interval bounds = data_.constraints.bounds(c);
      Band band{{bounds.lower}, {bounds.upper}};
      row = constrain({.id = c}, band);
      stencils.learn(c, row);
    }
    keep_within_tables();
    make_room(record_.added_rows.size() + record_.piece_sets.size(), record_.added_rows);
    tie_sets();
    mark_binding_rewrites(record_, problem_);
    // An integer that is fixed at a whole number is no integer to a solver.
    std::erase_if(problem_.integers, [&](int j) {
      return problem_.column_lower[j] == problem_.column_upper[j] &&
             problem_.column_lower[j] == std::round(problem_.column_lower[j]);
    });
    record_.rows = problem_.rows();
  }

  void lower_objective() {
    problem_.sense = data_.sense;
    row_.start();
    row_.add(data_.objective.at(0));
    row_.add_constant(data_.objective.constants[0]);
    make_room(row_.slots(), record_.uses, record_.piece_sets);
    const Origin origin{Origin::Kind::objective};
    approximate(origin, data_.sense == lp::Sense::maximize ? Pressure::up : Pressure::down);
    close_group(origin);
    problem_.offset = row_.constant();
    make_room(record_.columns, problem_.cost, problem_.column_lower, problem_.column_upper);
    problem_.cost.resize(analysis_.variable_columns());
    for (int k = 0; k < problem_.entries(); ++k)
      problem_.cost[problem_.entry_column[k]] = problem_.entry_value[k];
    row_.start();
  }

  /// Makes a row or a bound of the sum in `row_`. Returns the row, or -1.
  int constrain(const Origin& origin, Band& band, std::optional<Cell> subject = {}) {
    bool approximated = false;
    if (row_.has_slots()) {
      approximated = !invert(band, subject) && approximate(origin, pressure_of(band.interval()));
      close_group(origin);
    }
    if (band.interval() == Interval{}) return -1;

    int column = -1;
    if (row_.settle() == 1 && !approximated && !itemized_) {
      column = problem_.entry_column.back();
      band = solve_for(band, problem_.entry_value.back(), row_.constant());
      problem_.column_lower[column] = (std::max)(problem_.column_lower[column], band.lower.value);
      problem_.column_upper[column] = (std::min)(problem_.column_upper[column], band.upper.value);
    }
    if (origin.kind == Origin::Kind::constraint && (subject || column >= 0)) {
      record_.rewrites.push_back({origin.id, column, subject.value_or(Cell{}), band});
    }
    if (column >= 0) return -1;
    if (origin.kind != Origin::Kind::constraint) record_.added_rows.push_back(origin);
    if (approximated && form_source_ != nullptr && !only_exact_kinks()) {
      const int constraint = origin.kind == Origin::Kind::constraint ? origin.id : -1;
      record_.elastic_rows.push_back({problem_.rows(), static_cast<int>(record_.groups.size()) - 1,
                                      constraint, subject, band.interval()});
    }
    return close_row(band.interval());
  }

  /// Whether the row that was just grouped is as good as linear, so that it need never give way.
  [[nodiscard]] bool only_exact_kinks() const {
    const std::span<const SlotUse> uses = record_.uses_of(record_.groups.back());
    return std::all_of(uses.begin(), uses.end(), [&](const SlotUse& use) {
      return use.form == nullptr ||
             (!use.form->facets.empty() && !analysis_.plan(use.cell).approximate_argument);
    });
  }

  int close_row(Interval bounds) {
    const Interval leeway = std::exchange(leeway_, {0, 0});
    if (bounds.width() == 0 && leeway.lower > leeway.upper) {
      fail(
          "{}: an equality pins it, or a function of it that both rises and falls, and a line has "
          "no safe side there. Solve with hr::Refine or "
          "hr::Exact.",
          data_.name(pinned_));
    }
    return problem_.close_row({add_cancelling(bounds.lower, -row_.constant()) + leeway.lower,
                               add_cancelling(bounds.upper, -row_.constant()) + leeway.upper});
  }

  /// Constraint substitution, for as long as the row is one table. Says if the row always holds.
  bool invert(Band& band, std::optional<Cell>& subject) {
    for (;;) {
      const std::vector<PendingSlot>& tables = row_.take_tables();
      if (band.interval() == Interval{}) return true;
      if (tables.size() != 1 || tables[0].forced || row_.has_columns()) break;
      const PendingSlot table = tables[0];
      const SlotPlan& slot = analysis_.plan(table.cell);
      const Pressure pressure = pressure_on(table.coefficient, pressure_of(band.interval()));

      if (form_source_ != nullptr &&
          (!slot.plan.form(Method::substitution).exact() ||
           (form_source_->doubts_samples() && data_[table.cell].rests_on_samples())))
        break;
      const Band levels = solve_for(band, table.coefficient, row_.constant());
      if (!in_cell(data_, table.cell, [&] { return slot.plan.invert(pressure, levels, found_); }) ||
          found_.size() > 1)
        break;

      record_.uses.push_back(
          {table.cell, table.coefficient, &slot.plan.form(Method::substitution), -1, pressure});
      row_.start();
      if (found_.empty()) {
        band = {{1, 0}, {infinity, 0}};  // 0 >= 1
        subject.reset();
        return false;
      }
      band = found_[0];
      subject = Cell{slot.x, table.cell.step};
      row_.add(*subject, 1);
    }
    row_.return_tables();
    return false;
  }

  /// Variable substitution: replaces every slot that is left. Says if one of them was a table.
  bool approximate(const Origin& origin, Pressure on_row) {
    bool any = false;
    while (const std::optional<PendingSlot> slot = row_.next()) {
      if (slot->coefficient == 0) continue;
      if (data_[slot->cell].is_sum()) {
        // The value of a sum matters only within a table's argument.
        const bool in_argument =
            origin.kind == Origin::Kind::pieces || record_.uses.size() > grouped_;
        if (in_argument) record_.uses.push_back({slot->cell});
        row_.expand(*slot);
      } else {
        replace_table(origin, *slot, pressure_on(slot->coefficient, on_row));
        any = true;
      }
    }
    return any;
  }

  /// The form of the method that a use is forced to take, or that its slot has for the pressure.
  [[nodiscard]] const Form& planned_form(const PendingSlot& use, const Plan& plan,
                                         Pressure pressure) const {
    if (use.forced == Forced{Method::piecewise} && !plan.admits_pieces(pressure)) {
      refuse_pieces(data_, use.cell, plan.use().shape, pressure);
    }
    if (use.forced) return plan.form(use.forced.method());
    if (const Form* chosen = plan.chosen(pressure)) return *chosen;
    fail(
        "{}: no method in its preference order suits a {} table under the pressure '{}'. Add "
        "Method::line to the order, or methods::Line to its list. (On a curve through the origin, "
        "Method::tangent needs a "
        "point.)",
        data_.name(use.cell), to_string(plan.use().shape), to_string(pressure));
  }

  [[nodiscard]] const Form& form_for(const PendingSlot& use, const SlotPlan& slot,
                                     Pressure pressure) {
    const Plan& plan = slot.plan;
    const bool own = use.forced && use.forced != Forced{Method::piecewise};
    if (plan.wants_mesh() && !own && (form_source_ == nullptr || plan.use().has_switch)) {
      if (!plan.form(Method::lambda).mesh) refuse_open_argument(data_, use.cell);
      return plan.form(Method::lambda);
    }
    // Counts would keep the units within their range even where a diagnosis takes that limit out.
    const Form& planned = encoding_ ? plan.form(Method::piecewise)
                          : itemized_ && plan.form(Method::piecewise).counts
                              ? plan.form(Method::line)
                              : planned_form(use, plan, pressure);
    if (plan.use().open && !planned.exact()) refuse_open_argument(data_, use.cell);
    if (form_source_ == nullptr) return planned;
    return *in_cell(data_, use.cell,
                    [&] { return &form_source_->form(use.cell, slot, planned, pressure); });
  }

  void replace_table(const Origin& origin, const PendingSlot& use, Pressure pressure) {
    const SlotPlan& slot = analysis_.plan(use.cell);
    const Form& form = form_for(use, slot, pressure);
    const double coefficient = use.coefficient;
    if (use.cell.step < 0 && !form.exact()) record_.past[use.cell.quantity] = Past::approximated;
    if (form_source_ != nullptr) {
      const Interval more = form_source_->leeway(form, coefficient, pressure);
      if (more.width() != 0) pinned_ = use.cell;
      leeway_ = {leeway_.lower + more.lower, leeway_.upper + more.upper};
    }
    int set = -1;
    if (form.has_columns()) {
      set = sets_.use(use.cell, form, pressure);
      row_.add_constant(coefficient * (form.base() + form.shift));
      if (origin.kind == Origin::Kind::objective) {
        record_.piece_sets[set].cost = coefficient;
      } else {
        sets_.add_value(record_.piece_sets[set], coefficient);
      }
    } else {
      row_.add_constant(coefficient * (form.line.intercept + form.shift));
      row_.add({slot.x, use.cell.step}, coefficient * form.line.slope);
    }
    if (form.z_slope != 0) {
      row_.add_constant(-coefficient * form.z_slope * form.z0);
      row_.add({slot.z, use.cell.step}, coefficient * form.z_slope);
    }
    record_.uses.push_back(
        {use.cell, coefficient, &form, set, pressure, static_cast<bool>(use.forced)});
  }

  /// A set passes the pressure of all its uses on to the tables in its arguments. So one that can
  /// have several pressures waits until all that is above it is tied. Tying one set can make
  /// another.
  void tie_sets() {
    std::vector<std::pair<int, int>> waiting;  // a heap of levels and sets
    for (int next = 0; next < static_cast<int>(record_.piece_sets.size()) || !waiting.empty();) {
      if (next == static_cast<int>(record_.piece_sets.size())) {
        std::pop_heap(waiting.begin(), waiting.end());
        tie(waiting.back().second);
        waiting.pop_back();
      } else if (const PieceSet& set = record_.piece_sets[next++]; set.form->ordered) {
        waiting.emplace_back(analysis_.order().level(data_.index(set.cell)), next - 1);
        std::push_heap(waiting.begin(), waiting.end());
      } else {
        tie(next - 1);
      }
    }
    row_.start();
    for (int set = 0; set < static_cast<int>(record_.piece_sets.size()); ++set) {
      if (record_.piece_sets[set].form->ordered)
        (encoding_ ? form_source_->support() : data_.surfaces)
            ->keep_in_order(record_, problem_, set, encoding_.value_or(Encoding::incremental));
    }
  }

  /// Adds a set's columns, and for each argument a row such as x - sum of d = x0.
  void tie(int index) {
    const PieceSet set = record_.piece_sets[index];
    const Form& form = *set.form;
    const SlotPlan& slot = analysis_.plan(set.cell);
    // The end pieces go on as far as the argument can. The LP's idea of an argument with a table
    // in it may go further, and a limit there would reward that table's pieces for disorder.
    sets_.add_columns(set, (slot.approximate_argument || itemized_) && !form.ordered
                               ? Interval{}
                               : slot.plan.use().x_reach);
    const Origin origin{Origin::Kind::pieces, index, set.cell};
    if (!form.facets.empty()) return tie_to_facets(set, slot, origin);
    for (int axis = 0; axis < (form.counts || (form.mesh && form.mesh->size(1) > 1) ? 2 : 1);
         ++axis) {
      row_.start();
      row_.add({axis == 0 ? slot.x : slot.z, set.cell.step}, 1);
      if (row_.has_slots()) {
        approximate(origin, passed_on(set.pressure, form.counts ? Trend::turning
                                                    : form.mesh ? form.mesh->trend(axis)
                                                                : form.pieces.trend()));
      }
      const double start = sets_.subtract_argument(set, axis);
      static_cast<void>(row_.settle());
      close_row({start, start});
      record_.added_rows.push_back(origin);
    }
    close_group(origin);
  }

  /// A value that is pushed up lies below each plane, and one that is pushed down above. So the
  /// pressure goes on to both operands of a minimum or a maximum as it is.
  void tie_to_facets(const PieceSet& set, const SlotPlan& slot, Origin origin) {
    for (const Facet& facet : set.form->facets) {
      row_.start();
      row_.add({slot.x, set.cell.step}, facet.x_rate);
      row_.add({slot.z, set.cell.step}, facet.z_rate);
      approximate(origin, set.pressure);
      problem_.add_entry(set.first_column, -1);
      static_cast<void>(row_.settle());
      close_row(set.pressure == Pressure::up ? Interval{.lower = -facet.constant}
                                             : Interval{.upper = -facet.constant});
      record_.added_rows.push_back(origin);
      close_group(origin);
      ++origin.facet;
    }
  }

  /// A table that has no value past its ends bounds its arguments, whether it is used or not.
  void keep_within_tables() {
    for (int q = 0; q < data_.size(); ++q) {
      const Quantity& slot = data_.quantities[q];
      if (slot.kind != Kind::function) continue;
      limit_arguments(q, data_.timeline.steps());
      if (slot.start != Start::given) limit_arguments(q, {-1, 0});
    }
  }

  void limit_arguments(int slot, Steps steps) {
    const auto [x_limits, z_limits] = analysis_.table_limits({slot, *steps.begin()});
    for (const auto& [axis, limits] : {std::pair{0, x_limits}, {1, z_limits}}) {
      for (const Band band : {Band{.lower = {limits.lower}}, Band{.upper = {limits.upper}}}) {
        if (band.interval() != Interval{}) limit_argument(slot, axis, steps, band);
      }
    }
  }

  void limit_argument(int slot, int axis, Steps steps, const Band& limits) {
    const int argument = data_.quantities[slot].sources[axis];
    for (const int t : steps) {
      if (!has_table_ends(data_, {slot, t}) ||
          is_known(value_at(data_, analysis_.known(), {argument, t})))
        continue;
      row_.start();
      row_.add({argument, t}, 1);
      Band band = limits;
      constrain({Origin::Kind::table_ends, axis, {slot, t}}, band, Cell{argument, t});
    }
  }

  void close_group(const Origin& origin) {
    if (record_.uses.size() == grouped_) return;
    record_.groups.push_back(
        {origin, static_cast<int>(grouped_), static_cast<int>(record_.uses.size())});
    grouped_ = record_.uses.size();
  }

  const Analysis& analysis_;
  const ModelData& data_;
  FormSource* form_source_;
  std::optional<Encoding> encoding_;
  LoweringRecord record_;
  lp::Problem problem_;
  Row row_;
  PieceSets sets_;
  std::vector<Band> found_;
  std::size_t grouped_ = 0;
  bool itemized_ = false;
  Interval leeway_{0, 0};  ///< what the form source adds to the bounds of the row at hand
  Cell pinned_{};          ///< a table that added to it
};

}  // namespace headrace::detail
