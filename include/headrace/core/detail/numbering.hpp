/// Numbers things in the order in which they are first met.
///
/// One kind of map serves for all, since each further kind is compiled in every header-only file.
#pragma once

#include <array>
#include <cstddef>
#include <map>

namespace headrace::detail {

class Numbering {
 public:
  using Key = std::array<int, 3>;

  struct Entry {
    std::size_t number = 0;
    bool fresh = false;  ///< the key had not been met before
  };

  Entry add(const Key& key) {
    const auto [at, fresh] = numbers_.try_emplace(key, numbers_.size());
    return {at->second, fresh};
  }

 private:
  std::map<Key, std::size_t> numbers_;
};

}  // namespace headrace::detail
