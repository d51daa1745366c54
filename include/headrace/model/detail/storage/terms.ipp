/// The definitions of `model/detail/storage/terms.hpp`.
#pragma once

#include <cstddef>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/storage/terms.hpp>

namespace headrace::detail {

HEADRACE_INLINE void Definition::set(int step, const std::vector<StoredTerm>& sum,
                                     double constant) {
  const auto first = terms.begin() + static_cast<std::ptrdiff_t>(start[step]);
  const std::size_t old = start[step + 1] - start[step];
  terms.insert(terms.erase(first, first + static_cast<std::ptrdiff_t>(old)), sum.begin(),
               sum.end());
  for (std::size_t later = step + 1; later < start.size(); ++later)
    start[later] += sum.size() - old;
  constants[step] = constant;
}

}  // namespace headrace::detail
