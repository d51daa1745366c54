/// The definitions of `model/detail/storage/constraints.hpp`.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/memory.hpp>
#include <headrace/model/detail/storage/constraints.hpp>

namespace headrace::detail {

HEADRACE_INLINE void Constraints::go_back(Mark to) {
  for (; rows_.size() > to.rows; rows_.pop_back())
    term_count_ -= patterns_[rows_.back().pattern].count;
  shorten(patterns_, to.patterns);
  terms_.erase(terms_.begin() + static_cast<std::ptrdiff_t>(to.terms), terms_.end());
}

[[gnu::noinline]] HEADRACE_INLINE int Constraints::add_pattern(const std::vector<StoredTerm>& terms,
                                                               std::string_view label,
                                                               int& latest) {
  const int index = static_cast<int>(patterns_.size());
  Pattern pattern{terms_.size(), terms.size(), -1, latest < index ? latest : -1};
  if (pattern.earlier >= 0 && label_of(patterns_[pattern.earlier]) == label) {
    pattern.label = patterns_[pattern.earlier].label;
  } else if (!label.empty()) {
    pattern.label = static_cast<int>(labels_.size());
    labels_.emplace_back(label);
  }
  terms_.insert(terms_.end(), terms.begin(), terms.end());
  patterns_.push_back(pattern);
  return latest = index;
}

}  // namespace headrace::detail
