/// Room for a large array.
///
/// Filling one costs more in page faults than in stores. So on Linux it asks for huge pages, as
/// NumPy does, and for the rest in one go. That is only advice, and changes no result.
#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace headrace::detail {

inline void advise([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes,
                   [[maybe_unused]] bool will_fill) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const auto on_whole = [=](std::size_t page, int advice) {
    void* first = start;
    std::size_t left = bytes;
    if (std::align(page, page, first, left) != nullptr) madvise(first, left / page * page, advice);
  };
  on_whole(huge_page, MADV_HUGEPAGE);
#ifdef MADV_POPULATE_WRITE
  constexpr std::size_t largest_page = std::size_t{64} << 10;  // of the ordinary kind
  constexpr std::size_t worth_a_call = std::size_t{1} << 20;
  if (will_fill && bytes > worth_a_call) on_whole(largest_page, MADV_POPULATE_WRITE);
#endif
#endif
}

/// For about as many elements as there will be. It all becomes resident at once.
template <std::copyable... T>
void make_room(std::size_t count, std::vector<T>&... arrays) {
  (arrays.reserve(count), ...);
  (advise(arrays.data(), count * sizeof(T), true), ...);
}

/// For as many as there may be. What is never written costs no memory.
template <std::copyable... T>
void allow_room(std::size_t count, std::vector<T>&... arrays) {
  (arrays.reserve(count), ...);
  (advise(arrays.data(), count * sizeof(T), false), ...);
}

template <std::copyable T>
[[nodiscard]] std::vector<T> filled(std::size_t count, const T& value) {
  std::vector<T> array;
  make_room(count, array);
  array.resize(count, value);
  return array;
}

/// As `resize` to no more than it has, without compiling the code that makes it grow.
template <std::destructible T>
void shorten(std::vector<T>& all, std::size_t size) {
  while (all.size() > size) all.pop_back();
}

}  // namespace headrace::detail
