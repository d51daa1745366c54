/// A solver behind virtual functions, so that the session is compiled once for all solvers.
#pragma once

#include <algorithm>
#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

#include <headrace/lp/solver.hpp>

namespace headrace::lp::detail {

class Backend {
 public:
  virtual ~Backend() = default;

  [[nodiscard]] virtual bool handles_integers() const = 0;
  /// Whether it takes a basis, and gives one and duals.
  [[nodiscard]] virtual bool starts_warm() const = 0;
  /// Whether the last `start` or `resume` left an LP in the solver.
  [[nodiscard]] virtual bool loaded() const = 0;
  virtual void unload() = 0;
  /// Solves from nothing, or from a basis if there is one and the solver can use it.
  [[nodiscard]] virtual Result start(const ProblemView& view, const Basis& basis) = 0;
  /// Edits the loaded LP and solves it again.
  [[nodiscard]] virtual Result resume(const ProblemView& view, const Changes& changes) = 0;

  Effort effort;  ///< for problems with integers
};

/// An optimum within `gap` proves no more than that, so it is not its own bound where the adapter
/// gives none. Solvers take the gap as a share of the objective or of the bound, and this suits
/// both.
[[nodiscard]] Result with_bound(Result result, const ProblemView& view, double gap);

/// Holds what `solver.load(view)` returns, which need not be movable.
template <Solver S>
struct Loaded {};

template <EditableSolver S>
struct Loaded<S> {
  Loaded(S& solver, const ProblemView& view) : problem{solver.load(view)} {}
  decltype(std::declval<S&>().load(std::declval<const ProblemView&>())) problem;
};

/// `S` is a solver, or a reference to one.
template <Solver S>
class BackendFor final : public Backend {
 public:
  explicit BackendFor(S&& solver) : solver_(std::forward<S>(solver)) {
    if constexpr (LimitedSolver<S>) check_limits(solver_.limits);
  }

  [[nodiscard]] bool handles_integers() const override { return IntegerSolver<S>; }
  [[nodiscard]] bool starts_warm() const override {
    return DualSolver<S> && (EditableSolver<S> || WarmStartSolver<S>);
  }
  [[nodiscard]] bool loaded() const override { return loaded_ != nullptr; }
  void unload() override { loaded_.reset(); }

  [[nodiscard]] Result start(const ProblemView& view, const Basis& basis) override {
    unload();

    if constexpr (IntegerSolver<S>) {
      if (!view.integers.empty()) return solve_with_integers(view);
    }
    if constexpr (EditableSolver<S>) {
      loaded_ = std::make_unique<Loaded<S>>(solver_, view);
      if (!basis.empty()) loaded_->problem.start_from(basis);
      return loaded_->problem.solve();
    } else if constexpr (WarmStartSolver<S>) {
      return basis.empty() ? Result{solver_(view)} : Result{solver_(view, basis)};
    } else {
      return solver_(view);
    }
  }

  [[nodiscard]] Result resume(const ProblemView& view,
                              [[maybe_unused]] const Changes& changes) override {
    if constexpr (EditableSolver<S>) {
      loaded_->problem.update(view, changes);
      return loaded_->problem.solve();
    } else {
      return start(view, {});
    }
  }

 private:
  /// A copy gets the looser limits, as the solver may be lent. One whose call changes it keeps its
  /// own.
  [[nodiscard]] Result solve_with_integers(const ProblemView& view) {
    using Plain = std::remove_cvref_t<S>;
    if constexpr (requires(Plain& own) { own.limits = Limits{}; }) {
      const Limits own = solver_.limits;
      const Limits loose{(std::min)(own.seconds, effort.seconds),
                         own.iterations == Limits::automatic ? effort.nodes : own.iterations,
                         (std::max)(own.gap, effort.gap)};
      if constexpr (std::copy_constructible<Plain> && Solver<const Plain>) {
        if (loose.gap != own.gap || loose.iterations != own.iterations ||
            loose.seconds != own.seconds) {
          Plain copy = solver_;
          copy.limits = loose;
          return with_bound(copy(view), view, loose.gap);
        }
      }
    }
    if constexpr (LimitedSolver<S>) {
      return with_bound(solver_(view), view, Limits{solver_.limits}.gap);
    } else {
      return solver_(view);
    }
  }

  S solver_;
  std::unique_ptr<Loaded<S>> loaded_;
};

}  // namespace headrace::lp::detail

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/backend.ipp>
#endif
