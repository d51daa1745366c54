/// Solves the LPs of a proof.
///
/// Cuts have rates of every size, which mislead a scaling that goes by the numbers alone. Here each
/// column counts in shares of its range. Where ranges are open or far apart that would lose terms,
/// and the session's scaling comes first.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/core/detail/access.hpp>
#include <headrace/core/error.hpp>
#include <headrace/core/interval.hpp>
#include <headrace/lp/session.hpp>
#include <string>
#include <utility>
#include <vector>

namespace headrace::detail::bounding {

class ProofSolver {
 public:
  explicit ProofSolver(lp::Session& session) : session_{session} {}

  int solves = 0;
  std::string failure;  ///< what the solver last said when it gave up

  /// The rows from `first_cut` on may lose small terms. An LP that the solver fails on has the
  /// status `stalled`.
  [[nodiscard]] lp::Result solve(const lp::Problem& problem, const lp::Basis& basis,
                                 int first_cut) {
    const InShares scaled{problem, first_cut};
    lp::Result result{.status = Status::stalled};
    for (const bool in_shares : {scaled.whole, !scaled.whole}) {
      ++solves;
      try {
        session_.start_from(basis);
        result = in_shares ? scaled.restore(Access::solve_unscaled(session_, scaled.problem))
                           : session_.solve(problem);
        break;
      } catch (const Error& error) {
        failure = error.what();
      }
    }
    if (result.status == Status::time_limit || result.status == Status::iteration_limit)
      failure = formatted("The solver stopped at its own {}. Raise that in its Limits.",
                          to_string(result.status));
    if (result.status != Status::optimal || result.has_duals) return result;
    failure = "The solver gives no duals, and the proof is made of those. Use one that does.";
    return {.status = Status::stalled};
  }

  /// The same LP with no objective, in which each row may give way at a price for its size.
  [[nodiscard]] static lp::Problem elastic(const lp::Problem& problem) {
    const InShares scaled{problem, 0};
    lp::Problem made{.sense = lp::Sense::maximize};
    for (int j = 0; j < problem.columns(); ++j)
      made.add_column({problem.column_lower[j], problem.column_upper[j]});
    for (int i = 0; i < problem.rows(); ++i) {
      for (int k = problem.row_start[i]; k < problem.row_start[i + 1]; ++k)
        made.add_entry(problem.entry_column[k], problem.entry_value[k]);
      for (const double way : {-1.0, 1.0})
        made.add_entry(made.add_column({0, infinity}, -1), way * scaled.row_units[i]);
      made.close_row({problem.row_lower[i], problem.row_upper[i]});
    }
    return made;
  }

 private:
  struct InShares {
    static constexpr double units_in_range = 100;
    static constexpr double largest_cost = 1e3;
    static constexpr double least_unit = 1e-7;  ///< of a column's values
    static constexpr double least_entry = 1e-8;
    static constexpr double least_whole_entry = 1e-6;

    InShares(const lp::Problem& given, int first_cut)
        : problem{.sense = given.sense, .offset = given.offset} {
      for (int j = 0; j < given.columns(); ++j) {
        const Interval range{given.column_lower[j], given.column_upper[j]};
        const double origin = origins.emplace_back(range.clamp(0));
        const bool open = std::isinf(range.width());
        const double unit =
            units.emplace_back(open ? 1
                                    : (std::max)({range.width() / units_in_range,
                                                  least_unit * std::abs(origin), tiny}));
        problem.add_column({(range.lower - origin) / unit, (range.upper - origin) / unit},
                           range.width() > 0 ? given.cost[j] * unit : 0);
        problem.offset += given.cost[j] * origin;
        cost_unit = (std::max)(cost_unit, std::abs(problem.cost[j]) / largest_cost);
        whole = whole && !open;
      }
      if (cost_unit == 0) cost_unit = 1;
      for (double& cost : problem.cost) cost /= cost_unit;
      offset = std::exchange(problem.offset, 0);
      for (int i = 0; i < given.rows(); ++i) add_row(given, i, i >= first_cut);
    }

    /// A term that is left out widens the row by what it could have been.
    void add_row(const lp::Problem& given, int row, bool is_cut) {
      constexpr double least_row_unit = 1e-7;  // of its terms
      double unit = 0;
      double size = 0;
      for (int k = given.row_start[row]; k < given.row_start[row + 1]; ++k) {
        unit = (std::max)(unit, std::abs(given.entry_value[k]) * units[given.entry_column[k]]);
        size += std::abs(given.entry_value[k] * origins[given.entry_column[k]]);
      }
      unit = row_units.emplace_back(
          unit > tiny / rounding_share ? (std::max)(unit, least_row_unit * size) : 1);
      Interval bounds{given.row_lower[row], given.row_upper[row]};
      for (int k = given.row_start[row]; k < given.row_start[row + 1]; ++k) {
        const int j = given.entry_column[k];
        const Interval range{given.column_lower[j], given.column_upper[j]};
        const double entry = given.entry_value[k] * units[j] / unit;
        const bool kept =
            range.width() > 0 && (std::abs(entry) >= least_entry || std::isinf(range.width()));
        if (kept) problem.add_entry(j, entry);
        bounds = add_scaled(bounds, -given.entry_value[k],
                            kept ? Interval{origins[j], origins[j]} : range);
        if (!is_cut && std::abs(entry) < least_whole_entry &&
            range.width() > least_whole_entry * (1 + std::abs(origins[j])))
          whole = false;
      }
      problem.close_row({bounds.lower / unit, bounds.upper / unit});
    }

    [[nodiscard]] lp::Result restore(lp::Result result) const {
      result.objective = offset + cost_unit * result.objective;
      for (std::size_t j = 0; j < result.values.size(); ++j)
        result.values[j] = origins[j] + units[j] * result.values[j];
      for (std::size_t i = 0; i < result.duals.size(); ++i)
        result.duals[i] *= cost_unit / row_units[i];
      return result;
    }

    lp::Problem problem;
    std::vector<double> origins;
    std::vector<double> units;
    std::vector<double> row_units;
    double cost_unit = 0;
    double offset = 0;
    bool whole = true;  ///< whether it keeps all that matters
  };

  lp::Session& session_;
};

}  // namespace headrace::detail::bounding
