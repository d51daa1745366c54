/// Solves one large LP through smaller ones: a working set, a coarser timeline, windows of time.
///
/// A pivot costs about in proportion to the size of its LP, so the same pivots are far cheaper in
/// the parts. The last LP is always one whose optimum is shown to be the whole's.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <headrace/lp/basis.hpp>
#include <headrace/lp/detail/answer.hpp>
#include <headrace/lp/detail/backend.hpp>
#include <headrace/lp/detail/condensed.hpp>
#include <headrace/lp/detail/parts/coarse.hpp>
#include <headrace/lp/detail/parts/windows.hpp>
#include <headrace/lp/detail/parts/working_set.hpp>

namespace headrace::lp::detail {

class InParts {
 public:
  explicit InParts(Backend& backend) : backend_{backend} {}

  [[nodiscard]] std::int64_t iterations() const { return iterations_; }
  /// How many parts the solver has been given.
  [[nodiscard]] int runs() const { return runs_; }

  /// The optimum, from a basis. If there is none to give, `basis` is as far as it got.
  [[nodiscard]] std::optional<Result> from_basis(const ProblemView& view, Basis& basis,
                                                 Tenures& tenures) {
    for (int round = 0; round < max_rounds; ++round) {
      basis = carried_over(std::move(basis), view);
      if (!fits(basis, view.columns(), view.rows())) return {};
      const WorkingSet part{view, basis, tenures};
      const std::optional<Result> found =
          part.usable() ? solve(part.view(), part.basis()) : std::nullopt;
      if (!found) {
        if (limited_ || !tenures.release_columns()) return {};
        continue;
      }
      Result result = part.expand(*found);
      basis = result.basis;
      if (part.is_cramped(*found)) return {};
      if (!part.grow(tenures, result)) return result;
      if (round + 1 == rounds_with_held_columns) tenures.release_most();
    }
    return {};
  }

  /// Whether an LP is long enough to gain by windows.
  [[nodiscard]] static bool is_long(int rows, int steps) {
    return rows >= least_windows * window_rows && steps >= least_windows * least_window;
  }

  /// The optimum of an LP that is long, from nothing. `scaling` is what the view has had.
  [[nodiscard]] std::optional<Result> by_windows(const ProblemView& view, const Scaling& scaling,
                                                 const Stages& stages) {
    Basis basis;
    Tenures tenures;
    if (!crash(view, scaling, stages, basis, tenures)) return {};
    return from_basis(view, basis, tenures);
  }

 private:
  static constexpr int max_rounds = 12;
  /// Held columns that have to move often show only a few at a time.
  static constexpr int rounds_with_held_columns = 2;
  static constexpr int window_rows = 2000;
  static constexpr int least_window = 24;  ///< steps
  static constexpr int least_windows = 4;
  /// So many steps make a coarse one. Of hours, that keeps the shape of a day's prices.
  static constexpr int coarse_block = 4;
  /// A coarse LP with more rows is solved by windows in its turn.
  static constexpr int most_coarse_rows = 20000;
  /// Windows are of no use if more than one row in so many links them.
  static constexpr int rows_for_each_link = 20;

  /// Finds a basis that is optimal or nearly so, and says whether it has.
  [[nodiscard]] bool crash(const ProblemView& view, const Scaling& scaling, const Stages& stages,
                           Basis& basis, Tenures& tenures) {
    constexpr double room = 10;  // times the largest value of the coarse optimum
    const int length = (std::max)(
        least_window, static_cast<int>(std::int64_t{window_rows} * stages.steps / view.rows()));
    if (rows_for_each_link *
            Windows{view, stages, length, std::vector<double>(view.rows()), 0}.links() >
        view.rows())
      return false;
    std::vector<double> duals;
    double largest = 1;
    {
      const Coarse coarse{view, scaling, stages, coarse_block};
      if (2 * coarse.view().rows() > view.rows()) return false;
      std::optional<Result> rough;
      if (coarse.view().rows() > most_coarse_rows &&
          is_long(coarse.view().rows(), coarse.stages().steps))
        rough = by_windows(coarse.view(), coarse.scaling(), coarse.stages());
      if (!rough) rough = solve_cold(coarse.view());
      if (!rough) return false;
      duals = coarse.fine_duals(rough->duals);
      for (const double value : rough->values) largest = (std::max)(largest, std::abs(value));
    }
    const Windows windows{view, stages, length, duals, room * largest};
    Result spliced;
    for (int w = 0; w < windows.size(); ++w) {
      const std::optional<Result> optimum = solve_cold(view_of(windows.problem(w)));
      if (!optimum) return false;
      windows.splice(w, *optimum, spliced);
    }
    tenures.renew(windows.priced(), spliced);
    tenures.release_most();
    basis = std::move(spliced.basis);
    static_cast<void>(from_basis(windows.priced(), basis, tenures));
    return true;
  }

  [[nodiscard]] std::optional<Result> solve_cold(const ProblemView& view) {
    const Condensed condensed{view};
    const std::optional<Problem> smaller =
        condensed.worthwhile() ? condensed.problem() : std::nullopt;
    if (!smaller) return solve(view, {});
    std::optional<Result> optimum = solve(view_of(*smaller), {});
    if (!optimum) return {};
    return condensed.expand(std::move(*optimum));
  }

  /// An optimum with its duals and basis, or nothing.
  [[nodiscard]] std::optional<Result> solve(const ProblemView& view, const Basis& basis) {
    if (limited_ || view.entries() == 0) return {};
    Result result;
    try {
      result = backend_.start(view, basis);
    } catch (const SolverError&) {
      result.status = Status::stalled;
    }
    backend_.unload();  // for it is not the session's problem
    iterations_ += result.iterations;
    ++runs_;
    limited_ = is_limit(result.status);
    if (result.status != Status::optimal || std::ssize(result.duals) != view.rows() ||
        !fits(result.basis, view.columns(), view.rows()))
      return {};
    check_numbers(result.values, view.columns(), "values");
    check_numbers(result.duals, view.rows(), "duals");
    return result;
  }

  Backend& backend_;
  std::int64_t iterations_ = 0;
  int runs_ = 0;
  bool limited_ = false;  ///< a part has reached a limit of the solver's, so no more are tried
};

}  // namespace headrace::lp::detail
