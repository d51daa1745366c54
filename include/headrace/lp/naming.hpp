/// How a message names a row or a column. Names are made only when a message needs one.
#pragma once

#include <functional>
#include <string>

#include <headrace/lp/problem.hpp>

namespace headrace::lp {

/// Makes a problem's names on request. It may be empty.
using NameSource = std::function<Names()>;

namespace detail {

[[nodiscard, gnu::cold]] std::string column_name(const NameSource& source, int column);

[[nodiscard, gnu::cold]] std::string row_name(const NameSource& source, int row);

}  // namespace detail
}  // namespace headrace::lp

#ifndef HEADRACE_COMPILED
#include <headrace/lp/detail/naming.ipp>
#endif
