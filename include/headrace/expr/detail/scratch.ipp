/// The definitions of `expr/detail/scratch.hpp`.
#pragma once

#include <array>

#include <headrace/core/detail/inline.hpp>
#include <headrace/expr/detail/scratch.hpp>

namespace headrace::detail {

// A program that is compiled in both ways may have two sets of these lists, which does no harm.
HEADRACE_INLINE Scratch Scratch::take() {
  thread_local std::array<Scratch, lists_kept> kept;
  for (Scratch& each : kept) {
    if (each.shared_ == nullptr) each.shared_ = new Shared;
    if (each.shared_->owners > 1) continue;
    each.shared_->list.clear();
    return each;
  }
  Scratch extra;
  extra.shared_ = new Shared;
  return extra;
}

[[gnu::noinline]] HEADRACE_INLINE void Scratch::release(Shared* shared) noexcept {
  if (--shared->owners == 0) delete shared;
}

}  // namespace headrace::detail
