/// The definitions of `expr/detail/term_list.hpp`.
#pragma once

#include <headrace/core/detail/inline.hpp>
#include <headrace/expr/detail/term_list.hpp>

namespace headrace::detail {

HEADRACE_INLINE void TermList::term(Place place, double coefficient) {
  terms.emplace_back(place, coefficient);
}

HEADRACE_INLINE void TermList::operation(const SharedOperation& applied, double coefficient) {
  operations.emplace_back(applied, coefficient);
}

HEADRACE_INLINE void TermList::clear() {
  terms.clear();
  offset = 0;
  operations.clear();
}

HEADRACE_INLINE void TermList::append(const TermList& more) {
  terms.insert(terms.end(), more.terms.begin(), more.terms.end());
  operations.insert(operations.end(), more.operations.begin(), more.operations.end());
  constant(more.offset);
}

}  // namespace headrace::detail
