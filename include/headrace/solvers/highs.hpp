/// HiGHS, for problems with or without integers. Link `headrace::highs`.
#pragma once

#include <interfaces/highs_c_api.h>

#include <algorithm>
#include <memory>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/lp/detail/basis.hpp>
#include <headrace/lp/solver.hpp>

namespace headrace {
namespace detail {

/// A problem inside HiGHS.
class HighsProblem {
 public:
  HighsProblem(const lp::ProblemView& view, const Limits& limits)
      : seconds_{lp::detail::time_budget(limits, view)},
        columns_{view.columns()},
        rows_{view.rows()},
        has_integers_{!view.integers.empty()} {
    lp::detail::check_limits(limits);
    Highs_setBoolOptionValue(highs(), "output_flag", 0);
    Highs_setDoubleOptionValue(highs(), "small_matrix_value", 1e-12);  // the least it allows
    // Merging parallel columns prints to stdout, whatever output_flag says.
    Highs_setIntOptionValue(highs(), "presolve_rule_off", 1 << 13);
    Highs_setBoolOptionValue(highs(), "mip_root_presolve_only", 1);  // the rest ignore that rule
    Highs_setDoubleOptionValue(highs(), "mip_rel_gap", limits.gap);
    Highs_setDoubleOptionValue(highs(), "mip_abs_gap", 1e-9);
    Highs_setDoubleOptionValue(highs(), "mip_feasibility_tolerance", 1e-8);
    Highs_setIntOptionValue(highs(), has_integers_ ? "mip_max_nodes" : "simplex_iteration_limit",
                            lp::detail::iteration_budget(limits, view));
    load(view);
  }

  void start_from(const lp::Basis& basis) {
    if (has_integers_ || !lp::fits(basis, columns_, rows_)) return;
    std::vector<HighsInt> status;
    for (const auto* positions : {&basis.columns, &basis.rows}) {
      for (const lp::Position position : *positions) status.push_back(codes.encode(position));
    }
    // Steepest edge would spend longer on its first weights than a warm start takes.
    Highs_setIntOptionValue(highs(), "simplex_dual_edge_weight_strategy", 1);  // Devex
    Highs_setBasis(highs(), status.data(), status.data() + columns_);  // if refused, it starts cold
  }

  void update(const lp::ProblemView& view, const lp::Changes& changes) {
    if (!changes.entries.empty()) {
      // One new entry can move all the others, and only a basis from outside is checked for rank.
      const lp::Basis last = basis();
      load(view);
      start_from(lp::detail::carried_over(last, view));
      return;
    }
    if (!changes.costs.empty()) {
      check(Highs_changeColsCostByRange(highs(), 0, columns_ - 1, view.cost.data()));
    }
    if (!changes.column_bounds.empty()) {
      check(Highs_changeColsBoundsByRange(highs(), 0, columns_ - 1, view.column_lower.data(),
                                          view.column_upper.data()));
    }
    for (const int i : changes.row_bounds) {
      check(Highs_changeRowBounds(highs(), i, view.row_lower[i], view.row_upper[i]));
    }
  }

  [[nodiscard]] lp::Result solve() {
    // Its clock runs on from one solve to the next.
    Highs_setDoubleOptionValue(highs(), "time_limit", Highs_getRunTime(highs()) + seconds_);
    check(Highs_run(highs()));
    lp::Result result{.status = status(),
                      .basis = basis(),
                      .iterations = std::max<HighsInt>(0, info("simplex_iteration_count"))};
    if (has_integers_) Highs_getDoubleInfoValue(highs(), "mip_dual_bound", &result.bound);
    if (info("primal_solution_status") == kHighsSolutionStatusNone) return result;
    result.values.resize(columns_);
    result.duals.resize(rows_);
    Highs_getSolution(highs(), result.values.data(), nullptr, nullptr, result.duals.data());
    return result;
  }

 private:
  static constexpr lp::detail::PositionCodes codes{{1, 0, 2, 3}};

  [[nodiscard]] void* highs() const { return highs_.get(); }

  /// A warning is no failure.
  static void check(HighsInt outcome) {
    if (outcome == kHighsStatusError)
      throw SolverError{"HiGHS reports an error. Try another solver."};
  }

  [[nodiscard]] HighsInt info(const char* name) const {
    HighsInt value = 0;
    Highs_getIntInfoValue(highs(), name, &value);
    return value;
  }

  void load(const lp::ProblemView& view) {
    // HighsInt has 64 bits in some builds.
    const std::vector<HighsInt> start(view.row_start.begin(), view.row_start.end());
    const std::vector<HighsInt> column(view.entry_column.begin(), view.entry_column.end());
    std::vector<HighsInt> kind(columns_, kHighsVarTypeContinuous);
    for (const int j : view.integers) kind[j] = kHighsVarTypeInteger;
    check(Highs_passMip(highs(), columns_, rows_, view.entries(), kHighsMatrixFormatRowwise,
                        kHighsObjSenseMinimize, 0, view.cost.data(), view.column_lower.data(),
                        view.column_upper.data(), view.row_lower.data(), view.row_upper.data(),
                        start.data(), column.data(), view.entry_value.data(),
                        has_integers_ ? kind.data() : nullptr));
  }

  [[nodiscard]] Status status() const {
    const HighsInt code = Highs_getModelStatus(highs());
    if (code == kHighsModelStatusOptimal) return Status::optimal;
    if (code == kHighsModelStatusUnbounded) return Status::unbounded;
    if (code == kHighsModelStatusTimeLimit) return Status::time_limit;
    if (code == kHighsModelStatusInfeasible || code == kHighsModelStatusUnboundedOrInfeasible) {
      return Status::infeasible;
    }
    if (code == kHighsModelStatusIterationLimit || code == kHighsModelStatusSolutionLimit) {
      return Status::iteration_limit;  // the second is what it calls the node limit
    }
    throw SolverError{
        headrace::detail::formatted("HiGHS gave up (status {}). Try another solver.", code)};
  }

  [[nodiscard]] lp::Basis basis() const {
    lp::Basis found;
    if (has_integers_ || info("basis_validity") != kHighsBasisValidityValid) return found;
    std::vector<HighsInt> status(columns_ + rows_);
    Highs_getBasis(highs(), status.data(), status.data() + columns_);
    for (int k = 0; k < columns_ + rows_; ++k) {
      (k < columns_ ? found.columns : found.rows)
          .push_back(codes.decode(static_cast<int>(status[k])));
    }
    return found;
  }

  std::unique_ptr<void, decltype(&Highs_destroy)> highs_{Highs_create(), &Highs_destroy};
  double seconds_;
  int columns_;
  int rows_;
  bool has_integers_;
};

}  // namespace detail

struct Highs {
  static constexpr bool handles_integers = true;
  static constexpr bool gives_duals = true;

  Limits limits{};

  [[nodiscard]] detail::HighsProblem load(const lp::ProblemView& view) const {
    return {view, limits};
  }

  [[nodiscard]] lp::Result operator()(const lp::ProblemView& view,
                                      const lp::Basis& basis = {}) const {
    detail::HighsProblem problem = load(view);
    problem.start_from(basis);
    return problem.solve();
  }
};

}  // namespace headrace
