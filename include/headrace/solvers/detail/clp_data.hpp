/// What goes into Clp and comes out of it. Nothing here calls Clp, so it can be compiled once.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include <headrace/lp/adapter.hpp>

namespace headrace::detail {

/// The options of Clp's command line that its C interface can set.
inline constexpr std::array clp_options{
    lp::OptionRule{.name = "primalTolerance", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "dualTolerance", .range = {1e-12, 1e-5}},
    lp::OptionRule{.name = "dualBound", .range = {1e6, 1e12}},
    lp::OptionRule{.name = "primalWeight", .range = {1e6, 1e20}},
    lp::OptionRule{.name = "perturbation", .words = "on off"},
    lp::OptionRule{.name = "presolve", .words = "on off"},
    lp::OptionRule{.name = "scaling", .words = "off equilibrium geometric automatic"}};

/// Those options in the numbers of Clp's C interface. What is left out keeps Clp's default.
struct ClpSettings {
  std::optional<double> primal_tolerance{};
  std::optional<double> dual_tolerance{};
  std::optional<double> dual_bound{};
  std::optional<double> primal_weight{};
  std::optional<int> perturbation{};
  std::optional<int> scaling{};
  bool presolve = true;
};

/// The options have been checked. Any that are not Clp's are passed over.
[[nodiscard]] ClpSettings clp_settings(const SolverOptions& options);

/// Clp's presolve asserts that the bounds it derives are small, so it gets only modest numbers.
[[nodiscard]] bool suits_clp_presolve(const lp::ProblemView& view);

/// A basis as Clp takes it.
struct ClpStart {
  bool fits = false;
  std::vector<unsigned char> codes{};  ///< the columns' first
};

[[nodiscard]] ClpStart clp_start(const lp::Basis& basis, int columns, int rows);

/// Where Clp keeps its answer.
struct ClpArrays {
  int columns = 0;
  int rows = 0;
  const double* values = nullptr;
  const double* reduced_costs = nullptr;
  const double* lower = nullptr;
  const double* upper = nullptr;
  const double* duals = nullptr;
  const unsigned char* codes = nullptr;  ///< null if there is no basis

  [[nodiscard]] lp::Basis basis() const;

  /// That basis for an edited problem.
  [[nodiscard]] ClpStart carried_over(const lp::ProblemView& view) const;

  [[nodiscard]] lp::Result result(Status status, int iterations) const;

  /// The dual simplex can leave a free column so far out that a price within its tolerance costs a
  /// real part of the objective.
  [[nodiscard]] bool has_strays(double objective) const;
};

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/solvers/detail/clp_data.ipp>
#endif
