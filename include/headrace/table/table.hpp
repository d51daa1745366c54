/// The options that curves and surfaces share.
#pragma once

#include <cstdint>
#include <string>

#include <headrace/core/error.hpp>
#include <headrace/core/interval.hpp>

namespace headrace {

/// What a table is past its ends.
enum class Beyond : std::uint8_t {
  error,   ///< undefined. In a model, this bounds the argument to the table
  clamp,   ///< the value at the nearest end
  extend,  ///< the end segment, continued
};

/// The options of a `Curve` or a `Surface`.
struct TableOptions {
  Beyond beyond = Beyond::error;  ///< what the table does past its ends
  std::string name{};             ///< what errors call the table until a slot names it
};

}  // namespace headrace
