/// The definitions of `io/file.hpp`.
#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <random>
#include <string>
#include <string_view>
#include <system_error>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

#include <headrace/core/detail/inline.hpp>
#include <headrace/io/file.hpp>

namespace headrace::io {

namespace detail {

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

using File = std::unique_ptr<std::FILE, CloseFile>;

[[nodiscard]] inline std::error_code last_error() { return {errno, std::generic_category()}; }

[[nodiscard]] inline bool flush_to_disk(std::FILE* file) {
#if __has_include(<unistd.h>)
  return std::fflush(file) == 0 && ::fsync(::fileno(file)) == 0;
#else
  return std::fflush(file) == 0;
#endif
}

}  // namespace detail

HEADRACE_INLINE std::string read_file(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (!error && size > max_file_size) {
    detail::fail("{}: {} bytes is more than the limit of {}. Split the file.", path.string(), size,
                 max_file_size);
  }
  std::string bytes(error ? 0 : size, '\0');
  if (!error) {
    const detail::File file{std::fopen(path.string().c_str(), "rb")};
    if (file) bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
    if (!file || std::ferror(file.get()) != 0) error = detail::last_error();
  }
  if (error)
    detail::fail("{}: cannot be read ({}). Check the path.", path.string(), error.message());
  return bytes;
}

HEADRACE_INLINE void write_file(const std::filesystem::path& path, std::string_view bytes) {
  std::error_code error;
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path(), error);
  const std::string draft = fmt::format("{}.{:08x}.part", path.string(), std::random_device{}());
  if (!error) {
    const detail::File file{std::fopen(draft.c_str(), "wbx")};
    if (!file || (!bytes.empty() && std::fwrite(bytes.data(), bytes.size(), 1, file.get()) != 1) ||
        !detail::flush_to_disk(file.get())) {
      error = detail::last_error();
    }
  }
  if (!error) std::filesystem::rename(draft, path, error);
  if (!error) return;
  static_cast<void>(std::remove(draft.c_str()));
  detail::fail("{}: cannot be written ({}). Choose another place.", path.string(), error.message());
}

}  // namespace headrace::io
