/// The library's version. CMake reads it from here.
#pragma once

namespace headrace {

/// The first number of the version. A program keeps working in every later release.
inline constexpr int version_major = 0;
/// The second number, which rises with a release that adds features.
inline constexpr int version_minor = 2;
/// The third number, which rises with a release that only corrects faults.
inline constexpr int version_patch = 0;

}  // namespace headrace
