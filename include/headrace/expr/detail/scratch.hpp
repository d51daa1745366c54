/// Where a sum keeps its terms if it is read at once, because it was made inside a formula.
///
/// Its function may refer to that formula's locals, which are gone when the formula returns.
#pragma once

#include <atomic>
#include <utility>
#include <vector>

#include <headrace/expr/detail/term_list.hpp>
#include <headrace/expr/expression.hpp>

namespace headrace::detail {

/// While one of these lives, this thread is running a user's formula.
class InFormula {
 public:
  InFormula() { ++depth; }
  InFormula(const InFormula&) = delete;
  InFormula& operator=(const InFormula&) = delete;
  ~InFormula() { --depth; }

  [[nodiscard]] static bool now() { return depth > 0; }

 private:
  static inline thread_local int depth = 0;
};

/// A shared list of terms, or none. Each thread uses its lists again once no sum holds them.
///
/// It counts its owners itself, since a `std::shared_ptr` would keep sums out of constant
/// expressions.
class Scratch {
 public:
  constexpr Scratch() = default;
  constexpr Scratch(const Scratch& other) noexcept : shared_{other.shared_} {
    if (shared_ != nullptr) ++shared_->owners;
  }
  constexpr Scratch(Scratch&& other) noexcept : shared_{std::exchange(other.shared_, nullptr)} {}
  constexpr Scratch& operator=(Scratch other) noexcept {
    std::swap(shared_, other.shared_);
    return *this;
  }
  constexpr ~Scratch() {
    if (shared_ != nullptr) release(shared_);
  }

  /// An empty list that no sum holds.
  [[nodiscard]] static Scratch take();

  /// Null if there is none.
  [[nodiscard]] constexpr TermList* list() const {
    return shared_ == nullptr ? nullptr : &shared_->list;
  }

 private:
  /// More inner sums than this, all alive at once, allocate.
  static constexpr int lists_kept = 32;

  struct Shared {
    TermList list;
    std::atomic<int> owners{1};
  };

  static void release(Shared* shared) noexcept;

  Shared* shared_ = nullptr;
};

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/expr/detail/scratch.ipp>
#endif
