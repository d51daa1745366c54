/// A quicker way to an LP's optimum, which a session tries first if it is handed one.
///
/// The session checks what it gives against the whole problem, as it does a solver's answer.
#pragma once

#include <cstdint>
#include <optional>

#include <headrace/lp/detail/backend.hpp>
#include <headrace/lp/prepare.hpp>

namespace headrace::lp::detail {

/// It has no virtual functions, as g++ would then optimize every override in any program that
/// solves an LP, in the hope of calling it directly.
struct Shortcut {
  /// An optimum of the problem, or nothing. The basis is where the session would start, and may be
  /// left better. The count of iterations is added to.
  std::optional<Result> (*solve)(Shortcut&, const Prepared&, Backend&, Basis&,
                                 std::int64_t&) = nullptr;

  /// Hears the result for the problem, in the solver's units, whichever way it was found.
  void (*learn)(Shortcut&, const Prepared&, const Result&) = nullptr;
};

}  // namespace headrace::lp::detail
