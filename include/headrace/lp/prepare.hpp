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
  Problem problem{};            ///< a scaled minimization without offset
  Scaling scaling{};            ///< the factors between the caller's numbers and those of `problem`
  double sign = 1;              ///< -1 if the caller maximizes
  double offset = 0;            ///< the caller's objective constant
  std::string infeasibility{};  ///< if not empty, why the problem is plainly infeasible
  std::vector<Entry> dropped{};  ///< scaled coefficients too small to pass on
  /// The smallest size of any scaled bound that was dropped as too large for a solver.
  double reach = infinity;
  detail::Magnitudes magnitudes{};  ///< the sizes of the numbers in `problem`, for the session

  /// A view of `problem`, which must outlive it. An adapter can take it if the matrix has an entry
  /// and `infeasibility` is empty.
  [[nodiscard]] ProblemView view() const { return view_of(problem); }
};

namespace detail {

[[nodiscard]] Prepared prepare_after(const Prepared& earlier, Problem problem,
                                     const NameSource& names, bool scale = true);

}  // namespace detail

/// Checks, tidies and scales a problem. Move it in, and no array is copied.
/// @throws Error if a row or a column has a NaN, a bad index or a number out of range. It names
/// which.
[[nodiscard]] Prepared prepare(Problem problem, const NameSource& names = {});

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/prepare.ipp>
#endif
