/// Random numbers that are the same with any standard library: Steele, Lea and Flood's SplitMix64.
#pragma once

#include <cstdint>
#include <vector>

namespace headrace::detail {

class Random {
 public:
  /// Each `stream` of a seed is a sequence of its own, so work can be shared out in any way.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
      : state_{mix(mix(seed + step) + stream)} {}

  [[nodiscard]] std::uint64_t bits() { return mix(state_ += step); }

  /// Strictly between 0 and 1.
  [[nodiscard]] double uniform() { return (static_cast<double>(bits() >> 12U) + 0.5) * 0x1p-52; }

  /// The numbers from 0 to `count - 1`, shuffled.
  [[nodiscard]] std::vector<int> permutation(int count) {
    std::vector<int> order(count);
    for (int i = 0; i < count; ++i) {
      const auto other = static_cast<int>(bits() % static_cast<std::uint64_t>(i + 1));
      order[i] = order[other];
      order[other] = i;
    }
    return order;
  }

 private:
  static constexpr std::uint64_t step = 0x9E3779B97F4A7C15;

  [[nodiscard]] static constexpr std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EB;
    return z ^ (z >> 31U);
  }

  std::uint64_t state_;
};

}  // namespace headrace::detail
