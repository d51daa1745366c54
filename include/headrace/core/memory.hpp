/// Room for a large array.
///
/// Filling one costs more in page faults than in stores. So on Linux it asks for huge pages, as
/// NumPy does. That is only advice, and changes nothing but the time.
#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace headrace::detail {

inline void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = std::size_t{2} << 20;
  if (std::align(page, page, start, bytes) != nullptr)
    madvise(start, bytes / page * page, MADV_HUGEPAGE);
#endif
}

template <std::copyable... T>
void make_room(std::size_t count, std::vector<T>&... arrays) {
  (arrays.reserve(count), ...);
  (prefer_huge_pages(arrays.data(), arrays.capacity() * sizeof(T)), ...);
}

}  // namespace headrace::detail
