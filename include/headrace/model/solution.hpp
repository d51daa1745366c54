/// The answer to a model, in the user's terms.
///
/// `value` is what the LP believed, and `true_value` is what the tables say at the same decisions.
/// They differ by the linearization's error, which `errors` reports for each slot.
#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <headrace/expr/handles.hpp>
#include <headrace/expr/nodes.hpp>
#include <headrace/lp/result.hpp>
#include <headrace/model/detail/results/slot_values.hpp>
#include <headrace/model/detail/storage/text.hpp>

namespace headrace {

/// The step at which the LP was furthest from a slot's true value, over all uses of the slot.
struct SlotError {
  std::string slot{};
  std::string unit{};
  double error = 0;  ///< the size of `believed - truth`
  int step = 0;
  double believed = 0;
  double truth = 0;
};

namespace detail {

/// Adds up an expression over given cell values.
class Reader {
 public:
  Reader(const ModelData& data, const CellValues& values) : data_{data}, values_{values} {}

  void term(const Place& place, double coefficient) {
    const Cell cell = data_.find(place);
    const double value = value_at(data_, values_, cell);
    if (!is_known(value)) check_defined(data_, cell);
    total_ += coefficient * value;
  }
  void constant(double value) { total_ += value; }

  template <Operand E>
  [[nodiscard]] double read(const E& operand) && {
    to_node(operand).visit(1, *this);
    return total_;
  }

 private:
  const ModelData& data_;
  const CellValues& values_;
  double total_ = 0;
};

[[nodiscard]] inline std::vector<double> each_step(const ModelData& data, AnySeries series,
                                                   const CellValues& cells) {
  std::vector<double> all;
  all.reserve(data.timeline.size());
  for (const int t : data.timeline.steps()) all.push_back(Reader{data, cells}.read(series[t]));
  return all;
}

[[nodiscard]] inline SlotError worst_error(const Quantity& slot, const CellValues& claims,
                                           const CellValues& truths) {
  SlotError worst{slot.name, slot.unit};
  for (int t = 0; t < slot.length; ++t) {
    const double believed = claims[slot.first_cell + t];
    const double truth = truths[slot.first_cell + t];
    if (is_known(truth) && (t == 0 || std::abs(believed - truth) > worst.error)) {
      worst = {slot.name, slot.unit, std::abs(believed - truth), t, believed, truth};
    }
  }
  return worst;
}

/// All that one solve leaves behind.
struct Outcome {
  LoweringRecord record{};
  lp::Result result{};
  SlotValues slot_values{};
  int lp_solves = 1;

  Outcome(LoweringRecord record, lp::Result answer)
      : record{std::move(record)}, result{std::move(answer)} {
    if (result.feasible) slot_values = SlotValueReader{record, result.values}.read();
  }
};

}  // namespace detail

/// Immutable and cheap to copy. It outlives its model, and later changes to that do not touch it.
class Solution {
 public:
  explicit Solution(std::shared_ptr<const detail::Outcome> outcome)
      : outcome_{std::move(outcome)} {}

  // There is no move, so that no solution is ever left hollow.
  Solution(const Solution&) = default;
  Solution& operator=(const Solution&) = default;
  ~Solution() = default;

  [[nodiscard]] Status status() const { return outcome_->result.status; }

  /// Whether values can be read: always at an optimum, and at a limit if a feasible point was
  /// found.
  [[nodiscard]] bool has_values() const { return outcome_->result.feasible; }
  [[nodiscard]] bool has_duals() const { return has_values() && outcome_->result.has_duals; }

  /// What more is known about the status. It may be empty.
  [[nodiscard]] const std::string& message() const { return outcome_->result.message; }

  /// How many LPs it took.
  [[nodiscard]] int lp_solves() const { return outcome_->lp_solves; }

  /// The objective that the LP claims.
  [[nodiscard]] double objective() const { return solved().result.objective; }

  /// No solution of the LP or mixed-integer program is better than this. It is there at a limit
  /// too.
  [[nodiscard]] double bound() const { return outcome_->result.bound; }

  /// The objective that the same decisions earn on the true tables.
  [[nodiscard]] double true_objective() const {
    const detail::Definition& sum = data().objective;
    return detail::total(data(), solved().slot_values.truth, sum.at(0), sum.constants[0]);
  }

  /// What the LP believed. For a slot that is the objective's form of it, else its least accurate
  /// use, else its true value.
  template <Operand E>
  [[nodiscard]] double value(const E& expression) const {
    return detail::Reader{data(), solved().slot_values.believed}.read(expression);
  }

  /// What the tables say at the solution.
  template <Operand E>
  [[nodiscard]] double true_value(const E& expression) const {
    return detail::Reader{data(), solved().slot_values.truth}.read(expression);
  }

  /// `value` at each step.
  [[nodiscard]] std::vector<double> values(AnySeries series) const {
    return detail::each_step(data(), series, solved().slot_values.believed);
  }

  /// `true_value` at each step.
  [[nodiscard]] std::vector<double> true_values(AnySeries series) const {
    return detail::each_step(data(), series, solved().slot_values.truth);
  }

  /// d(objective) / d(right-hand side), in the units in which the constraint was written. For
  /// `between`, with respect to the side that binds.
  [[nodiscard]] double dual(ConstraintHandle constraint) const {
    const detail::LoweringRecord& record = solved().record;
    const int index = data().find_constraint(constraint.key);
    if (!has_duals()) {
      detail::fail(
          "'{}' has no dual. Duals need an optimal solution, no integers, and a solver "
          "that reports them.",
          detail::constraint_text(data(), index));
    }
    const int row = record.row_of[index];
    const detail::Rewrite* rewrite = record.rewrite_of(index);
    const lp::Result& result = outcome_->result;
    if (rewrite == nullptr) return row < 0 ? 0 : result.duals[row];

    const double dual = row < 0 ? result.reduced_costs[rewrite->column] : result.duals[row];
    const bool upper = (dual > 0) == (data().sense == lp::Sense::maximize);
    if (row < 0 && !(upper ? rewrite->holds_upper : rewrite->holds_lower)) return 0;
    return dual * (upper ? rewrite->band.upper : rewrite->band.lower).rate + 0.0;
  }

  /// The worst error of one series. That of a variable or an input is zero.
  [[nodiscard]] SlotError error(AnySeries series) const {
    return worst_of(data().find(series.key()));
  }

  /// What the least accurate use believed, minus the truth, at each step.
  [[nodiscard]] std::vector<double> step_errors(AnySeries series) const {
    std::vector<double> errors = detail::each_step(data(), series, solved().slot_values.worst);
    const std::vector<double> truth = true_values(series);
    for (const int t : data().timeline.steps())
      errors[t] = detail::add_cancelling(errors[t], -truth[t]);
    return errors;
  }

  /// The worst error of each table slot, in the order of their making.
  [[nodiscard]] std::vector<SlotError> errors() const {
    std::vector<SlotError> all;
    for (int q = 0; q < solved().record.data().size(); ++q) {
      if (data().quantities[q].kind == detail::Kind::table) all.push_back(worst_of(q));
    }
    return all;
  }

  /// The slots whose argument stands at an end of their table, where no bound would have kept it.
  /// A table that is too short is a limit that nobody meant: each text names one, and its first
  /// step.
  [[nodiscard]] std::vector<std::string> tables_at_their_ends() const {
    std::vector<std::string> found;
    for (int q = 0; q < solved().record.data().size(); ++q) {
      const detail::Quantity& slot = data().quantities[q];
      if (slot.kind != detail::Kind::table) continue;
      const auto [x_limits, z_limits] = outcome_->record.analysis->table_limits(q);
      note_end(found, slot, slot.x(), x_limits, slot.table->x_span());
      note_end(found, slot, slot.z(), z_limits, slot.table->z_span());
    }
    return found;
  }

  /// Not API.
  [[nodiscard]] const detail::Outcome& outcome() const { return *outcome_; }

 private:
  [[nodiscard]] const detail::ModelData& data() const { return outcome_->record.data(); }

  [[nodiscard]] const detail::Outcome& solved() const {
    if (!has_values()) {
      detail::fail(
          "The solution has no values, as its status is '{}'. {}{}Check status() or has_values() "
          "first.",
          to_string(status()), message(), message().empty() ? "" : " ");
    }
    return *outcome_;
  }

  void note_end(std::vector<std::string>& found, const detail::Quantity& slot, int argument,
                Interval limits, Interval rows) const {
    for (const double end : {limits.lower, limits.upper}) {
      for (const int t : data().timeline.steps()) {
        if (!(std::abs(outcome_->slot_values.truth[data().index({argument, t})] - end) <=
              1e-6 * rows.width()))
          continue;
        found.push_back(fmt::format("{}: {} is at {}, the end of its table", slot.name,
                                    data().name({argument, t}), detail::show(end)));
        break;
      }
    }
  }

  [[nodiscard]] SlotError worst_of(int index) const {
    const detail::SlotValues& slot_values = solved().slot_values;
    return detail::worst_error(data().quantities[index], slot_values.worst, slot_values.truth);
  }

  std::shared_ptr<const detail::Outcome> outcome_;
};

}  // namespace headrace
