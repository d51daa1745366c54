/// The definitions of `lp/prepare.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/detail/measure.hpp>
#include <headrace/lp/detail/numeric_range.hpp>
#include <headrace/lp/detail/scale_fit.hpp>
#include <headrace/lp/prepare.hpp>

namespace headrace::lp {

namespace detail {

/// Where a problem holds a number too large for solvers, or nothing.
[[nodiscard]] inline std::string too_large(const Problem& p, const NameSource& names) {
  const double most_forced = has_open_integer(view_of(p)) ? most_beside_open_integer : most_value;
  for (int i = 0; i < p.rows(); ++i) {
    if (p.row_lower[i] >= most_forced || p.row_upper[i] <= -most_forced) {
      return row_name(names, i) + ": its bound";
    }
    for (int k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
      if (std::abs(p.entry_value[k]) <= most_entry) continue;
      return row_name(names, i) + ": the coefficient of " + column_name(names, p.entry_column[k]);
    }
  }
  for (int j = 0; j < p.columns(); ++j) {
    if (std::abs(p.cost[j]) > most_value) return column_name(names, j) + ": its cost";
    if (p.column_lower[j] >= most_forced || p.column_upper[j] <= -most_forced) {
      return column_name(names, j) + ": its bound";
    }
  }
  return {};
}

/// Drops the coefficients that are too small for solvers, and the bounds that are too far.
inline void trim(Prepared& prepared) {
  Problem& p = prepared.problem;
  for (int k = 0; k < p.entries(); ++k) {
    if (std::abs(p.entry_value[k]) >= least_entry) continue;
    prepared.dropped.push_back({p.entry_column[k], p.entry_value[k]});
  }
  drop_entries(p, least_entry);
  const double farthest = has_open_integer(view_of(p)) ? most_beside_open_integer : most_bound;
  for (auto* bounds : {&p.column_lower, &p.column_upper, &p.row_lower, &p.row_upper}) {
    for (double& bound : *bounds) {
      if (std::abs(bound) < farthest) continue;
      prepared.reach = (std::min)(prepared.reach, std::abs(bound));
      bound *= infinity;
    }
  }
}

/// Scales by an earlier problem's factors, if they suit this one as well as they did that.
inline bool scale_like(const Prepared& earlier, Prepared& prepared) {
  Problem& p = prepared.problem;
  if (earlier.scaling.none() || earlier.problem.columns() != p.columns() ||
      earlier.problem.rows() != p.rows() || earlier.problem.integers != p.integers) {
    return false;
  }
  apply(earlier.scaling, p);
  const Magnitudes found = measure(p);
  if (found.well_scaled() ||
      (found.entries.resembles(earlier.magnitudes.entries) &&
       found.bounds.resembles(earlier.magnitudes.bounds) &&
       found.costs.resembles(earlier.magnitudes.costs) && too_large(p, {}).empty())) {
    prepared.scaling = earlier.scaling;
    prepared.magnitudes = found;
    return true;
  }
  undo(earlier.scaling, p);
  return false;
}

/// Takes all numbers at their word. If no units suit them all, doubts the very small and large.
inline void scale_afresh(Prepared& prepared) {
  constexpr ExponentRange plausible_factors{
      -36, any_exponent};                             // smaller ones look like rounding errors
  constexpr ExponentRange plausible_bounds{-36, 28};  // and larger ones like a big M
  constexpr float doubted_weight = 1e-4F;
  Problem& p = prepared.problem;
  const Magnitudes given = prepared.magnitudes;
  const bool plausible = given.entries.within(plausible_factors) &&
                         given.costs.within(plausible_factors) &&
                         given.bounds.within(plausible_bounds);
  for (const LogWeigher weigher : {LogWeigher{.doubt = 1}, LogWeigher{.doubt = doubted_weight}}) {
    undo(prepared.scaling, p);
    prepared.scaling = ScaleFit{p, weigher}.scaling();
    apply(prepared.scaling, p);
    prepared.magnitudes = measure(p);
    if (plausible || prepared.magnitudes.well_scaled()) return;
  }
}

HEADRACE_INLINE Prepared prepare_after(const Prepared& earlier, Problem problem,
                                       const NameSource& names, bool scale) {
  check_sizes(problem);
  Prepared prepared{.problem = std::move(problem)};
  Problem& p = prepared.problem;
  prepared.sign = std::exchange(p.sense, Sense::minimize) == Sense::maximize ? -1 : 1;
  prepared.magnitudes = measure(p, prepared.sign);
  if (!prepared.magnitudes.clean) {
    normalize(p, names);
    prepared.infeasibility = settle(p, names);
    prepared.magnitudes = measure(p);
  }
  prepared.offset = std::exchange(p.offset, 0.0);
  if (!prepared.infeasibility.empty() || p.entries() == 0 || !scale) return prepared;

  if (!scale_like(earlier, prepared)) {
    if (prepared.magnitudes.well_scaled()) return prepared;
    scale_afresh(prepared);
  }
  if (prepared.magnitudes.well_scaled()) return prepared;
  if (const std::string place = too_large(p, names); !place.empty()) {
    fail(
        "{} is too large beside the problem's other numbers for any choice of units. Bring the "
        "largest and the smallest closer together.",
        place);
  }
  trim(prepared);
  if (!prepared.dropped.empty()) prepared.infeasibility = settle(p, names, prepared.scaling.rows);
  return prepared;
}

}  // namespace detail

HEADRACE_INLINE Prepared prepare(Problem problem, const NameSource& names) {
  return detail::prepare_after({}, std::move(problem), names);
}

}  // namespace headrace::lp
