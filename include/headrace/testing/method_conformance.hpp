/// The checks that a linearization method of your own must pass, for any test framework.
///
///     const hr::testing::ConformanceReport report =
///         hr::testing::check_method(SeveralTangents{5}, hr::Clp{});
///     CHECK_MESSAGE(report.passed(), report.to_string());
///
/// For each shape and pressure that the method admits, it is put to tables and smooth functions,
/// large and small, in real models. What it does not admit is skipped.
#pragma once

#include <cstdint>
#include <headrace/linearize/methods.hpp>
#include <headrace/testing/conformance.hpp>
#include <utility>

namespace headrace::testing {

/// The side of the function on which a method's form lies, over the operating range.
enum class Lies : std::uint8_t {
  anywhere,  ///< no side is claimed
  /// Below where it is pushed up, and above where it is pushed down. So it promises no more than is
  /// true.
  inside,
  /// Above where it is pushed up, and below where it is pushed down. So it rules out nothing that
  /// is true.
  outside,
};

/// What you claim of a method, beyond what every method must keep.
struct MethodClaims {
  Lies lies = Lies::anywhere;  ///< the side of the function that its forms keep to
  /// The largest error, as a share of the distance between the function's least and greatest
  /// values.
  double max_error = infinity;
};

namespace detail {

[[nodiscard]] ConformanceReport check_method(const MethodList& list,
                                             bool (*admits)(Shape, Pressure), lp::Session& session,
                                             const MethodClaims& claims);

}  // namespace detail

/// Checks that the method's forms are finite and in order, that it gives the same form each time,
/// that the LP's optimum is on that form, and your `claims`. A failure, or an exception, goes in
/// the report.
template <LinearizationMethod M>
[[nodiscard]] ConformanceReport check_method(const M& method, lp::Session& session,
                                             const MethodClaims& claims = {}) {
  return detail::check_method(
      Methods<M>{method},
      [](Shape shape, Pressure pressure) -> bool { return M::admits(shape, pressure); }, session,
      claims);
}

/// Runs the same checks in a session of its own.
template <LinearizationMethod M, Solver S>
[[nodiscard]] ConformanceReport check_method(const M& method, S solver,
                                             const MethodClaims& claims = {}) {
  lp::Session session{std::move(solver)};
  return check_method(method, session, claims);
}

}  // namespace headrace::testing

#ifndef HEADRACE_COMPILED
#include <headrace/testing/detail/method_conformance.ipp>
#endif
