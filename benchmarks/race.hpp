/// Times contenders against each other in one run.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace bench {

/// Otherwise a contender would find pages that the one before it has paid to touch.
inline void forget_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

/// Clp frees its work arrays after each solve. Whether they go back to the system depends on the
/// thread and on chance, and would swamp what is measured.
inline void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
}

enum class Memory : std::uint8_t { fresh, kept };

/// The median time of each contender, in seconds. They take turns, so that a slow spell of the
/// machine falls on all of them.
[[nodiscard]] inline std::vector<double> race(int rounds,
                                              const std::vector<std::function<void()>>& contenders,
                                              Memory memory = Memory::fresh) {
  std::vector<std::vector<double>> times(contenders.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      if (memory == Memory::fresh) forget_freed_memory();
      const auto start = std::chrono::steady_clock::now();
      contenders[i]();
      times[i].push_back(
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
  }
  std::vector<double> medians;
  for (std::vector<double>& all : times) {
    std::sort(all.begin(), all.end());
    medians.push_back((all[(all.size() - 1) / 2] + all[all.size() / 2]) / 2);
  }
  return medians;
}

}  // namespace bench
