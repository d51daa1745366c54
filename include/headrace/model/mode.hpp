/// A way to solve a model is a type, which `Model::solve` runs.
///
///     struct RefineIfNeeded {
///       hr::Solution run(const hr::Model& model, hr::lp::Session& session) const { ... }
///     };
///     const hr::Solution solution = model.solve(hr::Clp{}, RefineIfNeeded{});
#pragma once

#include <utility>

#include <headrace/lp/session.hpp>
#include <headrace/model/solution.hpp>

namespace headrace {

class Model;

/// A type that `Model::solve` can run. Its const member `run(model, session)` solves the model with
/// the session's solver, and may return any type. A mode that may use binaries says so with
/// `static constexpr bool needs_integers = true`.
template <class M>
concept SolveMode =
    requires(const M& mode, const Model& model, lp::Session& session) { mode.run(model, session); };

namespace detail {

template <SolveMode M>
using ModeResult = decltype(std::declval<const M&>().run(std::declval<const Model&>(),
                                                         std::declval<lp::Session&>()));

template <class M>
concept NeedsIntegers = requires { requires M::needs_integers; };

}  // namespace detail

/// Linearizes each table once, where its options say, and solves that LP. It is the default mode.
struct LinearizeOnce {
  /// Linearizes `model`, and solves the LP with the session's solver. `Model::solve` calls this.
  /// @throws Error if the model is incomplete or cannot be linearized, or as
  /// `LinearModel::check_assumptions` does.
  /// @throws SolverError if the solver fails.
  [[nodiscard]] Solution run(const Model& model, lp::Session& session) const;
};

}  // namespace headrace
