/// Writes a problem in CPLEX's LP format, the one for people to read.
///
/// The format keeps brackets for itself, so `storage[12]` is written `storage(12)`. A row with two
/// bounds becomes two rows, and a row with none is left out.
#pragma once

#include <string>

#include <headrace/core/error.hpp>
#include <headrace/lp/problem.hpp>

namespace headrace::lp {

/// Returns the text of an LP file, whose numbers read back exactly.
/// @throws Error if the problem has a NaN or a bad index.
[[nodiscard]] std::string to_lp(const Problem& problem, const Names& names = {});

}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/lp_format.ipp>
#endif
