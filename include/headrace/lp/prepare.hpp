/// All that adapters need done to a problem, done once and in place.
///
/// `Session` calls this itself. Call it directly only to see what a solver would be given.
#pragma once

#include <string>
#include <vector>

#include <headrace/lp/detail/magnitudes.hpp>
#include <headrace/lp/limits.hpp>
#include <headrace/lp/naming.hpp>
#include <headrace/lp/problem.hpp>
#include <headrace/lp/scaling.hpp>
#include <headrace/lp/survey.hpp>
#include <headrace/lp/view.hpp>

namespace headrace::lp {

/// A problem fit for a solver, and the way back. Rows and columns keep their indices.
struct Prepared {
  Problem problem{};  ///< a scaled minimization without offset
  Scaling scaling{};
  double sign = 1;                  ///< -1 if the caller maximizes
  double offset = 0;                ///< the caller's objective constant
  std::string infeasibility{};      ///< if not empty, why no solver is needed
  std::vector<Entry> dropped{};     ///< scaled coefficients too small to pass on
  double reach = infinity;          ///< the least size of the scaled bounds too far to pass on
  detail::Magnitudes magnitudes{};  ///< of `problem`

  /// Fit for an adapter if there is an entry and no `infeasibility`.
  [[nodiscard]] ProblemView view() const { return view_of(problem); }
};

namespace detail {

[[nodiscard]] Prepared prepare_after(const Prepared& earlier, Problem problem,
                                     const NameSource& names, bool scale = true);

}  // namespace detail

/// Checks, tidies and scales a problem. Move it in, and no array is copied.
///
/// Throws an `Error` that names the row or column with a NaN, a bad index or a number out of range.
[[nodiscard]] Prepared prepare(Problem problem, const NameSource& names = {});

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/prepare.ipp>
#endif
