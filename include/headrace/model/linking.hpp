/// What it takes to tie a finished model to the plans before and after it, as SDDP does its stages.
#pragma once

#include <string>
#include <vector>

#include <headrace/model/history.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

/// A named series of a model, and what the model knows of its past.
struct ListedSeries {
  AnySeries series{};             ///< its handle
  std::string name{};             ///< the name that it was made with
  std::string unit{};             ///< its unit, if it was given one
  HistoryLayout layout{};         ///< what the values of `history` stand for
  std::vector<double> history{};  ///< its given or derived values at steps -1, -2 and so on
  std::vector<double> inputs{};   ///< its values, if it is nothing but input
  bool varies = false;            ///< whether it is a variable whose value at step -1 is a decision
  /// How far back the model reads those given values, directly or through a table or a formula.
  int steps_read = 0;
  /// Whether it has minima, maxima, absolute values or squares in it, and no product or table.
  bool only_operators = false;
};

/// Lists every named series of a model, in the order in which they were made. Scalars are left out.
[[nodiscard]] std::vector<ListedSeries> list_series(const Model& model);

/// Whether two handles mean one series.
[[nodiscard]] bool is_same(AnySeries a, AnySeries b);

/// Scalars to stand for the given values of a series at steps -1, -2 and so on.
struct VariedHistory {
  AnySeries series{};            ///< the series whose history is replaced
  std::vector<Scalar> values{};  ///< a scalar for each earlier step, beginning with step -1
};

/// Has the constraints, formulas and objective that the model has so far read those scalars in
/// place of the given values. A step that varies already stays as it is.
/// @throws Error if a handle is another model's.
void vary_history(Model& model, const std::vector<VariedHistory>& histories);

/// Whether an expression names a step before 0.
[[nodiscard]] bool looks_back(const DynamicSum& expression);

/// Whether an objective has been set that is more than the default, which is to minimize zero.
[[nodiscard]] bool has_objective(const Model& model);

/// Adds a cost to an objective that is minimized, or takes it from one that is maximized. Returns
/// what it added.
DynamicSum add_cost(Model& model, const DynamicSum& cost);

}  // namespace headrace

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/storage/linking.ipp>
#endif
