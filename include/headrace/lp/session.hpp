/// Solves a problem, or a sequence of related problems, with any solver.
///
///     lp::Session session{hr::Clp{}};
///     const lp::Result first = session.solve(problem);
///     problem.row_upper[3] += 1;
///     const lp::Result second = session.solve(problem);  // starts from the first one's basis
///
/// The session finds what changed by itself. History affects speed and which of several optima is
/// returned, never the optimum. One thread at a time may use a session.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>

#include <headrace/core/detail/access.hpp>
#include <headrace/lp/detail/backend.hpp>
#include <headrace/lp/prepare.hpp>
#include <headrace/lp/solver.hpp>

namespace headrace::lp {
namespace detail {
struct Shortcut;

/// For a session to own. A `std::unique_ptr` would be compiled into each user's file.
struct NewBackend {
  Backend* made = nullptr;
};
}  // namespace detail

/// A solver together with what it remembers of its last solve, so that the next one starts warm. It
/// checks and scales each problem, and verifies each answer. One thread at a time may use it.
class Session {
 public:
  /// Keeps the solver. Pass `std::ref(solver)` to lend one instead, which must outlive the session.
  /// @throws Error if the solver's `limits` are out of range.
  template <Solver S>
  explicit Session(S solver)
      : Session{detail::NewBackend{
            new detail::BackendFor<std::unwrap_reference_t<S>>(std::move(solver))}} {}

  /// Takes over the solver and its state. `other` may then only be assigned to or destroyed.
  Session(Session&& other) noexcept;
  /// Drops this session's solver, and takes over that of `other` with its state.
  Session& operator=(Session&& other) noexcept;
  /// Destroys the solver, unless it was lent.
  ~Session();

  /// Solves a problem, and answers in its units and sense. `names` are used in messages. The
  /// session stays usable after an exception.
  /// @throws Error if the problem is malformed, or has integers that the solver cannot handle.
  /// @throws SolverError if the solver fails.
  [[nodiscard]] Result solve(Problem problem, const NameSource& names = {});

  /// Solves as `solve` does, but a search among integers may end early, as `effort` allows. That
  /// needs a solver that has `limits`, can be copied and has a const call. Any other ignores
  /// `effort`.
  /// @throws Error if a member of `effort` is out of range, or as `solve` does.
  [[nodiscard]] Result solve_within(Effort effort, Problem problem, const NameSource& names = {});

  /// Whether the solver accepts problems with integer columns.
  [[nodiscard]] bool handles_integers() const;

  /// The same as `solve`, where `problem` differs from the last one only in the bounds of
  /// `columns`. Nothing else is read, unless the new bounds call for other scaling.
  /// @throws Error if an index in `columns` is out of range, or as `solve` does.
  [[nodiscard]] Result solve_again(const Problem& problem, std::span<const int> columns,
                                   const NameSource& names = {});

  /// Has the next solve start from `basis`, unless its problem has the shape of the last one. A
  /// basis that is too short is filled up, and one that does not fit is passed over.
  void start_from(Basis basis) { basis_ = std::move(basis); }

 private:
  friend struct headrace::detail::Access;

  using Attempt = std::optional<Result>;

  explicit Session(detail::NewBackend backend);

  /// Without `scale`, the caller has seen to it that the numbers suit a solver.
  [[nodiscard]] Result solve_in_units(Problem problem, const NameSource& names, bool scale);

  [[nodiscard]] Result finish(const std::optional<Changes>& changes, const NameSource& names);

  /// With no entries, each column goes its own way.
  [[nodiscard, gnu::cold]] static Result solve_without_entries(const Prepared& prepared);

  /// Each attempt but the cold one may fail, or give nothing, and leave the matter to the next.
  [[nodiscard]] Result search(const std::optional<Changes>& changes, const NameSource& names);

  template <std::invocable Step>
  [[nodiscard]] static Attempt attempt(Step step) {
    try {
      return step();
    } catch (const SolverError&) {
      return {};
    }
  }

  [[nodiscard]] Attempt solve_by_shortcut(const NameSource& names);

  /// Only a cold solve may say that there is no optimum: a stale basis can mislead a solver.
  [[nodiscard]] Attempt solve_warm(const std::optional<Changes>& changes, const NameSource& names);

  /// Solves without the far bounds, and keeps the answer if it respects them.
  [[nodiscard]] Attempt solve_near(const NameSource& names);

  /// Worth it only for a large problem, as it leaves nothing in the solver to edit.
  [[nodiscard]] Attempt solve_condensed(const NameSource& names);

  [[nodiscard]] Result solve_cold(const NameSource& names);

  /// A problem is unbounded if it has a solution, and a ray along which the cost falls for ever.
  /// Each is a question with a bounded answer, which leaves a solver nothing to confuse.
  [[nodiscard, gnu::cold]] Attempt prove_no_optimum(const NameSource& names);

  /// Gives nothing unless it finds an optimum, for unscaled numbers prove little.
  [[nodiscard, gnu::cold]] Attempt solve_unscaled(const NameSource& names);

  /// Optimal if the view has any solution.
  [[nodiscard]] Status feasibility(ProblemView view, const NameSource& names);

  [[nodiscard]] Result run(const ProblemView& view, const NameSource& names);

  /// A binary that is a millionth on lets a millionth of a large flow through. So the other columns
  /// are solved again with the integers fixed at their rounded values.
  [[gnu::cold]] void settle_rounded(Result& result, ProblemView view, const NameSource& names);

  void accept(Result& result, const ProblemView& view, const NameSource& names);

  std::unique_ptr<detail::Backend> backend_;
  Prepared current_;  ///< the last problem that reached the solver
  Basis basis_;       ///< the last that the solver returned
  std::function<void()> watcher_;
  detail::Shortcut* shortcut_ = nullptr;  ///< lent for one solve
  std::int64_t iterations_ = 0;
  bool current_is_last_ = false;
};

/// Solves one problem in a session of its own, and throws as `Session::solve` does. Move the
/// problem in, and no array is copied.
template <Solver S>
[[nodiscard]] Result solve(S&& solver, Problem problem, const NameSource& names = {}) {
  return Session{std::ref(solver)}.solve(std::move(problem), names);
}

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/session.ipp>
#endif
