/// The library's version. CMake reads it from here.
#pragma once

namespace headrace {

inline constexpr int version_major = 0;
inline constexpr int version_minor = 1;
inline constexpr int version_patch = 0;

}  // namespace headrace
