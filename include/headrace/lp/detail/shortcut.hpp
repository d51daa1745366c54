/// A quicker way to an LP's optimum, which a session tries first if it is handed one.
///
/// The session checks what it gives against the whole problem, as it does a solver's answer.
#pragma once

#include <cstdint>
#include <optional>

#include <headrace/lp/detail/backend.hpp>
#include <headrace/lp/prepare.hpp>

namespace headrace::lp::detail {

class Shortcut {
 public:
  virtual ~Shortcut() = default;

  /// An optimum of `prepared`, or nothing.
  /// `basis` is where the session would start, and may be left better. `iterations` is added to.
  [[nodiscard]] virtual std::optional<Result> solve(const Prepared& prepared, Backend& backend,
                                                    Basis& basis, std::int64_t& iterations) = 0;

  /// Hears the result for `prepared`, in the solver's units, whichever way it was found.
  virtual void learn(const Prepared& prepared, const Result& result) = 0;
};

}  // namespace headrace::lp::detail
