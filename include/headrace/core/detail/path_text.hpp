/// A path as a message shows it.
#pragma once

#include <filesystem>
#include <string>

namespace headrace::detail {

/// In UTF-8. On Windows `path.string()` would lose, or throw on, what the code page lacks.
[[nodiscard]] inline std::string path_text(const std::filesystem::path& path) {
#ifdef _WIN32
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
#else
  return path.native();
#endif
}

}  // namespace headrace::detail
