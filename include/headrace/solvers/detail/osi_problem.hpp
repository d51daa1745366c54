/// A problem inside any of Osi's interfaces.
#pragma once

#include <CoinError.hpp>
#include <CoinFinite.hpp>
#include <CoinWarmStartBasis.hpp>
#include <OsiSolverInterface.hpp>
#include <chrono>
#include <cmath>
#include <concepts>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include <headrace/lp/adapter.hpp>
#include <headrace/solvers/detail/coin_log.hpp>
#include <headrace/solvers/detail/coin_turn.hpp>
#include <headrace/solvers/detail/osi_controls.hpp>

namespace headrace::detail {

/// Osi reports failures with `CoinError`, which is no `std::exception`.
template <std::invocable Action>
std::invoke_result_t<Action> translating_errors(const Action& action) {
  try {
    return action();
  } catch (const CoinError& error) {
    throw SolverError{formatted("{}::{} failed: {}. Check the solver's set-up, or try another.",
                                error.className(), error.methodName(), error.message())};
  }
}

template <std::derived_from<OsiSolverInterface> Interface>
class OsiProblem {
 public:
  /// Sets the limits, options and all else, before each run.
  using Prepare = std::function<void(Interface&)>;

  OsiProblem(const lp::ProblemView& view, double seconds, const SolverLog& log, Prepare prepare)
      : log_{std::make_unique<CoinLogs>(log)}, prepare_{std::move(prepare)}, seconds_{seconds} {
    translating_errors([&] {
      osi_ = std::make_unique<Interface>();
      send_osi_log(*osi_, log_->main, static_cast<bool>(log));
      load(view);
    });
  }

  void start_from(const lp::Basis& basis) {
    if (has_integers_ || !lp::fits(basis, columns_, rows_)) return;
    CoinWarmStartBasis start;
    start.setSize(columns_, rows_);
    using Code = CoinWarmStartBasis::Status;
    for (int j = 0; j < columns_; ++j)
      start.setStructStatus(j, static_cast<Code>(column_codes.encode(basis.columns[j])));
    for (int i = 0; i < rows_; ++i)
      start.setArtifStatus(i, static_cast<Code>(row_codes.encode(basis.rows[i])));
    warm_ = translating_errors([&] { return osi().setWarmStart(&start); });
  }

  void update(const lp::ProblemView& view, const lp::Changes& changes) {
    translating_errors([&] {
      const lp::Basis last = warm_ ? basis() : lp::Basis{};
      if (changes.entries.empty()) {
        for (const int j : changes.costs) osi().setObjCoeff(j, view.cost[j]);
        for (const int j : changes.column_bounds)
          osi().setColBounds(j, own(view.column_lower[j]), own(view.column_upper[j]));
        for (const int i : changes.row_bounds)
          osi().setRowBounds(i, own(view.row_lower[i]), own(view.row_upper[i]));
      } else {
        load(view);  // Osi cannot change an entry
      }
      start_from(lp::carried_over(last, view));
    });
  }

  [[nodiscard]] lp::Result solve() {
    return translating_errors([&] {
      const auto started = std::chrono::steady_clock::now();
      run();
      const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - started;
      log_->main.finish();
      lp::Result result{.status = status(spent.count())};
      read(result);
      return result;
    });
  }

 private:
  static constexpr lp::PositionCodes column_codes{{1, 3, 2, 0}};
  /// Osi gives the status of a row's slack, which is at its lower bound when the row is at its
  /// upper.
  static constexpr lp::PositionCodes row_codes{{1, 2, 3, 0}};

  [[nodiscard]] OsiSolverInterface& osi() const { return *osi_; }

  /// A bound with the solver's own infinity.
  [[nodiscard]] double own(double bound) const {
    if (!std::isinf(bound)) return bound;
    // SYMPHONY would hand its own, 1e20, to its LP solver as a true bound.
    return std::copysign(IsOsiSym<Interface> ? COIN_DBL_MAX : osi().getInfinity(), bound);
  }

  [[nodiscard]] std::vector<double> own(std::span<const double> bounds) const {
    std::vector<double> all(bounds.begin(), bounds.end());
    for (double& bound : all) bound = own(bound);
    return all;
  }

  void load(const lp::ProblemView& view) {
    const lp::ColumnMatrix matrix = lp::by_columns(view);
    const std::vector<CoinBigIndex> start(matrix.start.begin(), matrix.start.end());
    columns_ = view.columns();
    rows_ = view.rows();
    has_integers_ = !view.integers.empty();
    warm_ = false;
    osi().loadProblem(columns_, rows_, start.data(), matrix.row.data(), matrix.value.data(),
                      own(view.column_lower).data(), own(view.column_upper).data(),
                      view.cost.data(), own(view.row_lower).data(), own(view.row_upper).data());
    for (const int j : view.integers) osi().setInteger(j);
    if (lp::has_open_integer(view)) search_plainly(*osi_);
  }

  void run() {
    prepare_(*osi_);
    std::optional<CoinTurn> turn;
    if (IsOsiSym<Interface> || IsOsiCbc<Interface>) turn.emplace();
    if (warm_) {
      osi().resolve();
    } else {
      osi().initialSolve();
    }
    // Some interfaces need the relaxation solved first, and fail if it has no optimum.
    branched_ = has_integers_ && (IsOsiSym<Interface> || osi().isProvenOptimal());
    if constexpr (IsOsiCbc<Interface>) {
      if (branched_) log_->attach(*osi_->getModelPtr());
    }
    if (branched_ && !IsOsiSym<Interface>) osi().branchAndBound();
    warm_ = !has_integers_;
  }

  [[nodiscard]] Status status(double spent) const {
    if (const std::optional<Status> known = own_osi_status(*osi_, branched_)) return *known;
    // An interface may call a search optimal that it has given up, for its last LP was.
    if (osi().isProvenOptimal() && !osi().isAbandoned()) return Status::optimal;
    if (osi().isProvenPrimalInfeasible()) return Status::infeasible;
    if (osi().isProvenDualInfeasible()) return Status::unbounded;
    if (spent >= seconds_) return Status::time_limit;
    // Osi has no question for a limit on nodes.
    if (osi().isIterationLimitReached() || (branched_ && !osi().isAbandoned()))
      return Status::iteration_limit;
    throw SolverError{"The solver behind Osi gave up. Give it a log to see why, or try another."};
  }

  void read(lp::Result& result) const {
    if constexpr (!IsOsiSym<Interface>) result.iterations = osi().getIterationCount();
    if (result.status == Status::infeasible || result.status == Status::unbounded) return;
    if (has_integers_ && !branched_) return;
    if constexpr (IsOsiCbc<Interface>) {
      if (branched_) result.bound = osi_->getModelPtr()->getBestPossibleObjValue();
    }
    if (const double* values = osi_values(*osi_, branched_, result.status))
      result.values.assign(values, values + columns_);
    if (has_integers_ || result.status != Status::optimal) return;
    if (const double* duals = osi().getRowPrice()) result.duals.assign(duals, duals + rows_);
    result.basis = basis();
  }

  [[nodiscard]] lp::Basis basis() const {
    const std::unique_ptr<CoinWarmStart> start{osi().getWarmStart()};
    const auto* last = dynamic_cast<const CoinWarmStartBasis*>(start.get());
    lp::Basis found;
    if (last == nullptr || last->getNumStructural() != columns_ ||
        last->getNumArtificial() != rows_)
      return found;
    for (int j = 0; j < columns_; ++j)
      found.columns.push_back(column_codes.decode(last->getStructStatus(j)));
    for (int i = 0; i < rows_; ++i) found.rows.push_back(row_codes.decode(last->getArtifStatus(i)));
    return found;
  }

  std::unique_ptr<CoinLogs> log_;  ///< it outlives the solver, which points to it
  std::unique_ptr<Interface> osi_;
  Prepare prepare_;
  double seconds_;
  int columns_ = 0;
  int rows_ = 0;
  bool has_integers_ = false;
  bool branched_ = false;
  bool warm_ = false;
};

}  // namespace headrace::detail
