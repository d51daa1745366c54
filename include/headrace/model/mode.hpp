/// A way to solve a model is a type, which `Model::solve` runs.
///
///     struct RefineIfNeeded {
///       hr::Solution run(const hr::Model& model, hr::lp::Session& session) const { ... }
///     };
///     const hr::Solution solution = model.solve(hr::Clp{}, RefineIfNeeded{});
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include <headrace/lp/session.hpp>
#include <headrace/model/solution.hpp>

namespace headrace {

class Model;

/// `mode.run(model, session)` solves the model with the session's solver, and gives anything.
template <class M>
concept SolveMode =
    requires(const M& mode, const Model& model, lp::Session& session) { mode.run(model, session); };

/// What a mode gives.
template <SolveMode M>
using SolveResult = decltype(std::declval<const M&>().run(std::declval<const Model&>(),
                                                          std::declval<lp::Session&>()));

/// A solver, which gets a session of its own for one call, or a session that outlasts the call.
template <class S>
concept SolverOrSession = Solver<std::decay_t<S>> || std::convertible_to<S&, lp::Session&>;

/// Linearizes each table once, where its options say, and solves that LP. It is the default mode.
struct LinearizeOnce {
  /// What `Model::solve` calls.
  [[nodiscard]] Solution run(const Model& model, lp::Session& session) const;
};

}  // namespace headrace
