/// The definitions of `solvers/detail/clp_data.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/solvers/detail/clp_data.hpp>

namespace headrace::detail {

inline constexpr lp::PositionCodes clp_positions{{1, 3, 2, 0}};

HEADRACE_INLINE ClpSettings clp_settings(const SolverOptions& options) {
  constexpr int perturbed = 50;
  constexpr int never_perturbed = 102;
  if (options.empty()) return {};
  ClpSettings settings{.primal_tolerance = lp::option_number(options, "primalTolerance"),
                       .dual_tolerance = lp::option_number(options, "dualTolerance"),
                       .dual_bound = lp::option_number(options, "dualBound"),
                       .primal_weight = lp::option_number(options, "primalWeight"),
                       .presolve = lp::option_word(options, "presolve") != "off"};
  if (const auto word = lp::option_word(options, "perturbation"))
    settings.perturbation = *word == "on" ? perturbed : never_perturbed;
  int code = 0;
  for (const std::string_view method : {"off", "equilibrium", "geometric", "automatic"}) {
    if (lp::option_word(options, "scaling") == method) settings.scaling = code;
    ++code;
  }
  return settings;
}

HEADRACE_INLINE bool suits_clp_presolve(const lp::ProblemView& view) {
  constexpr double least_entry = 1e-6;
  constexpr double most_entry = 1e6;
  constexpr double most_bound = 1e9;
  const auto within = [](std::span<const double> numbers, double least, double most) {
    return std::all_of(numbers.begin(), numbers.end(), [&](double x) {
      return std::isinf(x) || (std::abs(x) >= least && std::abs(x) <= most);
    });
  };
  return within(view.entry_value, least_entry, most_entry) &&
         within(view.column_lower, 0, most_bound) && within(view.column_upper, 0, most_bound) &&
         within(view.row_lower, 0, most_bound) && within(view.row_upper, 0, most_bound);
}

HEADRACE_INLINE ClpStart clp_start(const lp::Basis& basis, int columns, int rows) {
  if (!lp::fits(basis, columns, rows)) return {};
  std::vector<unsigned char> codes(basis.columns.size() + basis.rows.size());
  unsigned char* next = codes.data();
  for (const auto* positions : {&basis.columns, &basis.rows}) {
    for (const lp::Position position : *positions)
      *next++ = static_cast<unsigned char>(clp_positions.encode(position));
  }
  return {true, std::move(codes)};
}

HEADRACE_INLINE lp::Basis ClpArrays::basis() const {
  constexpr int position_bits = 7;
  lp::Basis found;
  if (codes == nullptr) return found;
  const unsigned char* next = codes;
  found.columns.resize(columns);
  found.rows.resize(rows);
  for (auto* positions : {&found.columns, &found.rows}) {
    for (lp::Position& position : *positions)
      position = clp_positions.decode(*next++ & position_bits);
  }
  return found;
}

HEADRACE_INLINE ClpStart ClpArrays::carried_over(const lp::ProblemView& view) const {
  return clp_start(lp::carried_over(basis(), view), view.columns(), view.rows());
}

HEADRACE_INLINE lp::Result ClpArrays::result(Status status, int iterations) const {
  lp::Result found{.status = status, .iterations = iterations};
  found.values.assign(values, values + columns);
  found.duals.assign(duals, duals + rows);
  found.basis = basis();
  return found;
}

HEADRACE_INLINE bool ClpArrays::has_strays(double objective) const {
  constexpr double far_out = 1e6;
  constexpr double harmless = 1e-7;  // of the objective
  double loss = 0;
  for (int j = 0; j < columns; ++j) {
    if (std::abs(values[j]) > far_out &&
        std::abs((reduced_costs[j] > 0 ? lower : upper)[j]) >= lp::huge)
      loss += (std::max)(0.0, reduced_costs[j] * values[j]);
  }
  return loss != 0 && !(loss <= harmless * std::abs(objective));
}

}  // namespace headrace::detail
