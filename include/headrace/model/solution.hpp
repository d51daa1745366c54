/// The answer to a model, in the user's terms.
///
/// `value` is what the LP believed, and `true_value` is what the tables say at the same decisions.
/// They differ by the linearization's error, which `errors` reports for each slot.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include <headrace/expr/handles.hpp>
#include <headrace/expr/nodes.hpp>
#include <headrace/lp/result.hpp>
#include <headrace/model/detail/storage/reader.hpp>
#include <headrace/model/slot_error.hpp>

namespace headrace {

namespace detail {
struct Outcome;
}  // namespace detail

class LinearModel;

/// The status of a solve and, if it found a point, the value of every series.
///
/// It is immutable and cheap to copy. It outlives its model, and later changes to that do not
/// affect it. Every member that reads an objective, a value, an error or a dual throws `Error`
/// unless `has_values()`, and for a handle that the solved model did not have.
class Solution {
 public:
  // There is no move, so that no solution is ever left hollow.
  Solution(const Solution&) = default;
  Solution& operator=(const Solution&) = default;
  ~Solution() = default;

  /// How the solve ended.
  [[nodiscard]] Status status() const;

  /// Whether values can be read: always at an optimum, and at a limit if a feasible point was
  /// found.
  [[nodiscard]] bool has_values() const;
  /// Whether `dual` can be called. That needs an optimum, and a solver that gives duals.
  [[nodiscard]] bool has_duals() const;

  /// What more is known about the status. It may be empty.
  [[nodiscard]] const std::string& message() const;

  /// How many LPs it took.
  [[nodiscard]] int lp_solves() const;

  /// The objective that the LP claims.
  [[nodiscard]] double objective() const;

  /// No solution of the LP or mixed-integer program is better than this. It is there at a limit
  /// too. After `Refine` it is a bound on the true model. Unless one was asked for, it is
  /// infinite, except where nothing is approximated and the model is solved as a single program.
  [[nodiscard]] double bound() const;

  /// How far `bound` lies beyond `true_objective`, as a share of that. An objective whose terms
  /// cancel counts as a hundredth of their sizes. It is infinite unless there are values and
  /// `Refine::bound` was given.
  [[nodiscard]] double gap() const;

  /// The objective that the same decisions earn on the true tables.
  [[nodiscard]] double true_objective() const;

  /// The value of an expression as the LP believed it.
  ///
  /// A slot may be approximated differently in each row. This gives the approximation in the
  /// objective. If the slot is not in the objective, you get its least accurate one. If it is not
  /// used at all, you get the true value.
  template <Operand E>
  [[nodiscard]] double value(const E& expression) const {
    return believed().read(expression);
  }

  /// The value of an expression on the true tables, at the solution's decisions.
  template <Operand E>
  [[nodiscard]] double true_value(const E& expression) const {
    return truth().read(expression);
  }

  /// `value` at each step.
  [[nodiscard]] std::vector<double> values(AnySeries series) const;

  /// `true_value` at each step.
  [[nodiscard]] std::vector<double> true_values(AnySeries series) const;

  /// d(objective) / d(right-hand side), in the units in which the constraint was written. For
  /// `between`, with respect to the side that binds. Integers are held where they are.
  /// @throws Error unless `has_duals()`.
  [[nodiscard]] double dual(ConstraintHandle constraint) const;

  /// The worst error of one series. That of a variable or an input is zero.
  [[nodiscard]] SlotError error(AnySeries series) const;

  /// What the least accurate use believed, minus the truth, at each step.
  [[nodiscard]] std::vector<double> step_errors(AnySeries series) const;

  /// The worst error of each table slot, in the order of their making.
  [[nodiscard]] std::vector<SlotError> errors() const;

  /// The single linearization of the model as it was solved. The handles of its `tables` work with
  /// this solution.
  [[nodiscard]] LinearModel linearization() const;

  /// Describes each slot whose argument stands at an end of its table, where no bound would have
  /// kept it. A table that is too short is a limit that nobody meant. Each text names the slot and
  /// the first step at which that happens.
  [[nodiscard]] std::vector<std::string> tables_at_their_ends() const;

 private:
  friend struct detail::Access;

  explicit Solution(std::shared_ptr<const detail::Outcome> outcome);

  [[nodiscard]] detail::Reader believed() const;
  [[nodiscard]] detail::Reader truth() const;

  [[nodiscard]] const detail::ModelData& data() const;

  [[nodiscard]] const detail::Outcome& solved() const;

  void note_ends(std::vector<std::string>& found, int index, int axis) const;

  [[nodiscard]] SlotError worst_of(int index) const;

  std::shared_ptr<const detail::Outcome> outcome_;
};

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/results/solution.ipp>
#endif
