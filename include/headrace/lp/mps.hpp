/// Writes a problem in free MPS format.
///
/// MPS has no portable way to maximize, so a maximization is written as the minimization of its
/// negative, and a comment in the file says so. Its optimum then has the opposite sign.
#pragma once

#include <string>

#include <headrace/core/error.hpp>
#include <headrace/lp/problem.hpp>
#include <headrace/lp/view.hpp>

namespace headrace::lp {

/// Returns the text of an MPS file, whose numbers read back exactly.
/// @throws Error if the problem has a NaN or a bad index.
[[nodiscard]] std::string to_mps(const Problem& problem, const Names& names = {});

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/mps.ipp>
#endif
