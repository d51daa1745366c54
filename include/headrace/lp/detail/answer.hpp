/// From an adapter's result to the caller's: check it, complete it, and undo the scaling.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <headrace/lp/prepare.hpp>
#include <headrace/lp/result.hpp>

namespace headrace::lp::detail {

[[nodiscard]] inline bool is_limit(Status status) {
  return status == Status::time_limit || status == Status::iteration_limit;
}

[[nodiscard]] inline bool denies_optimum(Status status) {
  return status == Status::infeasible || status == Status::unbounded;
}

inline void check_numbers(const std::vector<double>& numbers, int count, const char* what) {
  if (std::cmp_not_equal(numbers.size(), count)) {
    throw SolverError{headrace::detail::formatted(
        "The solver returned {} {} where {} were due. Mend its adapter.", numbers.size(), what,
        count)};
  }
  if (!std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); })) {
    throw SolverError{headrace::detail::formatted(
        "The solver returned {} that are not finite. Try another.", what)};
  }
}

/// Names the first bound or row that the values break, or nothing. Rounds the integers.
///
/// Scaling by powers of two changes no digit, so this checks the caller's own rows. A miss is
/// forgiven if it is small beside the row's terms, or is noise both to the solver and either to
/// the caller or beside the solution as a whole.
[[nodiscard]] inline std::string violation(const ProblemView& view, const Prepared& prepared,
                                           std::vector<double>& values, const NameSource& names) {
  constexpr double noise_factor = 10;  // tolerances that a solver may miss by, in its own units
  const Scaling& scaling = prepared.scaling;
  constexpr double tolerance = 1e-6;
  constexpr const char* out_of_reach = "it goes as far as a bound that was too far for the solver";
  double largest = 0;
  for (const double value : values) largest = (std::max)(largest, std::abs(value));
  const auto forgiven = [&](double miss, double terms, double unit) {
    return miss <= tolerance * (terms + noise_factor * (std::min)(1.0, (std::max)(largest, unit)));
  };
  for (const int j : view.integers) {
    const double whole = std::round(values[j]);
    if (std::abs(values[j] - whole) > noise_factor * tolerance) {
      return headrace::detail::formatted("{} is {}, which is not whole", column_name(names, j),
                                         values[j]);
    }
    values[j] = whole;
  }
  for (int j = 0; j < view.columns(); ++j) {
    const double miss =
        (std::max)(view.column_lower[j] - values[j], values[j] - view.column_upper[j]);
    if (miss <= 0 || forgiven(miss, std::abs(values[j]), 1 / scaling.column(j))) continue;
    return headrace::detail::formatted("{} misses its bound by {:g}", column_name(names, j),
                                       miss * scaling.column(j));
  }
  if (largest > prepared.reach) return out_of_reach;
  for (const Entry& entry : prepared.dropped) {
    if (std::abs(entry.value * values[entry.column]) <= tolerance) continue;
    return column_name(names, entry.column) +
           " is so large that a coefficient too small for the solver counts";
  }
  for (int i = 0; i < view.rows(); ++i) {
    double activity = 0;
    double terms = 0;
    for (int k = view.row_start[i]; k < view.row_start[i + 1]; ++k) {
      const double term = view.entry_value[k] * values[view.entry_column[k]];
      activity += term;
      terms += std::abs(term);
    }
    if (std::abs(activity) > prepared.reach) return out_of_reach;
    const double miss = (std::max)(view.row_lower[i] - activity, activity - view.row_upper[i]);
    if (std::isfinite(terms) && forgiven(miss, terms, scaling.row(i))) continue;
    return headrace::detail::formatted("{} misses its bound by {:g}", row_name(names, i),
                                       miss / scaling.row(i));
  }
  return {};
}

/// Keeps what is sound in an adapter's result, and sets `feasible` and `has_duals`.
///
/// Throws `SolverError` if the result is malformed, or is called optimal and breaks the problem.
inline void verify(Result& result, const ProblemView& view, const Prepared& prepared,
                   const NameSource& names) {
  const bool optimal = result.status == Status::optimal;
  result.feasible = false;
  if (optimal || (is_limit(result.status) && !result.values.empty())) {
    check_numbers(result.values, view.columns(), "values");
    const std::string broken = violation(view, prepared, result.values, names);
    if (optimal && !broken.empty()) {
      throw SolverError{headrace::detail::formatted(
          "The solver calls its answer optimal, but {}. Try another solver, or bring the "
          "problem's largest and smallest numbers closer together.",
          broken)};
    }
    result.feasible = broken.empty();
  }
  result.has_duals =
      optimal && view.integers.empty() && (!result.duals.empty() || view.rows() == 0);
  if (result.has_duals) check_numbers(result.duals, view.rows(), "duals");
  if (!result.feasible) result.values.clear();
  if (!result.has_duals) result.duals.clear();
  if (!view.integers.empty() || !fits(result.basis, view.columns(), view.rows())) result.basis = {};
}

/// Whether the duals of an optimum plainly show a column that should still move. A solver that
/// starts from an old basis can stop there, where a column's values are far larger than the
/// others'.
[[nodiscard]] inline bool duals_deny_optimum(const Result& result, const ProblemView& view) {
  constexpr double tolerance = 1e-5;  // in the solver's units, and as a share of a number's terms
  std::vector<double> rates(view.cost.begin(), view.cost.end());
  std::vector<double> terms(view.columns());
  for (int i = 0; i < view.rows(); ++i) {
    for (int k = view.row_start[i]; result.duals[i] != 0 && k < view.row_start[i + 1]; ++k) {
      rates[view.entry_column[k]] -= result.duals[i] * view.entry_value[k];
      terms[view.entry_column[k]] += std::abs(result.duals[i] * view.entry_value[k]);
    }
  }
  for (int j = 0; j < view.columns(); ++j) {
    const double room = rates[j] < 0 ? view.column_upper[j] - result.values[j]
                                     : result.values[j] - view.column_lower[j];
    if (std::abs(rates[j]) > tolerance * (1 + terms[j]) &&
        room > tolerance * (1 + std::abs(result.values[j])))
      return true;
  }
  return false;
}

/// Sets the reduced costs from the duals, in the view's units.
inline void derive_reduced_costs(Result& result, const ProblemView& view) {
  result.reduced_costs.assign(view.cost.begin(), view.cost.end());
  for (int i = 0; i < view.rows(); ++i) {
    for (int k = view.row_start[i]; k < view.row_start[i + 1]; ++k) {
      result.reduced_costs[view.entry_column[k]] -= result.duals[i] * view.entry_value[k];
    }
  }
  for (std::size_t j = 0; j < result.basis.columns.size(); ++j) {
    if (result.basis.columns[j] == Position::basic) result.reduced_costs[j] = 0;
  }
}

/// Puts a verified result in the caller's units and sense. Adding 0.0 turns -0.0 into 0.0.
[[nodiscard]] inline Result restore(Result result, const Prepared& prepared) {
  const ProblemView view = prepared.view();
  const Scaling& scaling = prepared.scaling;
  const double worth = prepared.sign / scaling.objective;

  double objective = 0;
  for (int j = 0; result.feasible && j < view.columns(); ++j) {
    const double value = std::clamp(result.values[j], view.column_lower[j], view.column_upper[j]);
    objective += view.cost[j] * value;
    result.values[j] = value * scaling.column(j) + 0.0;
  }
  result.objective = result.feasible ? objective * worth + prepared.offset + 0.0 : 0.0;

  double bound = result.bound > -huge && !view.integers.empty() ? result.bound : -infinity;
  if (result.status == Status::optimal && std::isinf(bound)) bound = objective;
  if (result.feasible) bound = (std::min)(bound, objective);
  result.bound = bound * worth + prepared.offset + 0.0;

  result.reduced_costs.clear();
  if (!result.has_duals) return result;
  derive_reduced_costs(result, view);
  for (int j = 0; j < view.columns(); ++j) {
    result.reduced_costs[j] = result.reduced_costs[j] * worth / scaling.column(j) + 0.0;
  }
  for (int i = 0; i < view.rows(); ++i)
    result.duals[i] = result.duals[i] * worth * scaling.row(i) + 0.0;
  return result;
}

}  // namespace headrace::lp::detail
