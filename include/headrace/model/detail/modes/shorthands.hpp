/// Lets `Model::solve` take anything that converts to a built-in mode, above all options in braces,
/// which have no type for a template to deduce: `model.solve(solver, {.starts = 4})`.
#pragma once

#include <concepts>
#include <utility>

#include <headrace/model/exact.hpp>
#include <headrace/model/guarantee.hpp>
#include <headrace/model/refine.hpp>

namespace headrace::detail {

template <Class Self>
class SolveShorthands;

/// A base of `Self` that passes each call on to its one `solve`.
template <Class Self, SolveMode M>
class SolveShorthand {
 public:
  /// Runs the built-in mode that `mode` has converted to, in a session of its own.
  template <Solver S>
  [[nodiscard]] Solution solve(S solver, const M& mode) const {
    return static_cast<const Self&>(*this).template solve<S, M>(std::move(solver), mode);
  }

  /// Runs the built-in mode that `mode` has converted to, with the session's solver.
  [[nodiscard]] Solution solve(lp::Session& session, const M& mode) const {
    return static_cast<const Self&>(*this).template solve<M>(session, mode);
  }

 private:
  SolveShorthand() = default;
  friend Self;
  friend SolveShorthands<Self>;
};

template <Class Self>
class SolveShorthands : public SolveShorthand<Self, Refine>,
                        public SolveShorthand<Self, Exact>,
                        public SolveShorthand<Self, Conservative> {
 public:
  using SolveShorthand<Self, Refine>::solve;
  using SolveShorthand<Self, Exact>::solve;
  using SolveShorthand<Self, Conservative>::solve;

 private:
  SolveShorthands() = default;
  friend Self;
};

template <class M, class Base>
concept ProperlyDerived = std::derived_from<M, Base> && !std::same_as<M, Base>;

/// A mode that runs as itself. A type that is derived from a built-in mode converts to that
/// instead, so that a `run` of its own can call `solve` with `*this`.
template <class M>
concept OwnMode = SolveMode<M> && !ProperlyDerived<M, Refine> && !ProperlyDerived<M, Exact> &&
                  !ProperlyDerived<M, Conservative>;

}  // namespace headrace::detail
