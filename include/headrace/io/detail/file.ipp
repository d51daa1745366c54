/// The definitions of `io/file.hpp`.
#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <random>
#include <string>
#include <string_view>
#include <system_error>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/path_text.hpp>
#include <headrace/io/detail/native_file.hpp>
#include <headrace/io/file.hpp>

namespace headrace::io {

namespace detail {

using headrace::detail::path_text;

[[nodiscard]] inline std::error_code last_error() { return {errno, std::generic_category()}; }

[[nodiscard]] inline std::error_code write_whole(const File& file, std::string_view bytes,
                                                 bool to_disk) {
  const bool done =
      file && (bytes.empty() || std::fwrite(bytes.data(), bytes.size(), 1, file.get()) == 1) &&
      (to_disk ? flush_to_disk(file.get()) : std::fflush(file.get()) == 0);
  return done ? std::error_code{} : last_error();
}

/// The file that a chain of symbolic links ends in, whether it exists or not.
[[nodiscard]] inline std::filesystem::path behind_links(std::filesystem::path path,
                                                        std::error_code& error) {
  constexpr int longest_chain = 40;
  for (int links = 0; links <= longest_chain; ++links) {
    if (!std::filesystem::is_symlink(std::filesystem::symlink_status(path, error))) {
      error.clear();
      return path;
    }
    path = path.parent_path() / std::filesystem::read_symlink(path, error);
    if (error) return path;
  }
  error = std::make_error_code(std::errc::too_many_symbolic_link_levels);
  return path;
}

[[nodiscard]] inline std::error_code replace_file(const std::filesystem::path& path,
                                                  std::string_view bytes) {
  std::error_code error;
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path(), error);
  if (error) return error;
  std::filesystem::path draft = path;
  draft += headrace::detail::formatted(".{:08x}.part", std::random_device{}());
  error = write_whole(create_like(draft, path), bytes, true);
  if (!error) std::filesystem::rename(draft, path, error);
  if (std::error_code ignored; error) std::filesystem::remove(draft, ignored);
  return error;
}

}  // namespace detail

HEADRACE_INLINE std::string read_file(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (!error && size > max_file_size) {
    detail::fail("{}: {} bytes is more than the limit of {}. Split the file.",
                 detail::path_text(path), size, max_file_size);
  }
  std::string bytes(error ? 0 : size, '\0');
  if (!error) {
    const detail::File file = detail::open_file(path, false);
    if (file) bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
    if (!file || std::ferror(file.get()) != 0) error = detail::last_error();
  }
  if (error)
    detail::fail("{}: cannot be read ({}). Check the path.", detail::path_text(path),
                 error.message());
  return bytes;
}

HEADRACE_INLINE void write_file(const std::filesystem::path& path, std::string_view bytes) {
  std::error_code error;
  if (std::filesystem::is_other(std::filesystem::status(path, error))) {  // a device or a pipe
    error = detail::write_whole(detail::open_file(path, true), bytes, false);
  } else {
    const std::filesystem::path target = detail::behind_links(path, error);
    if (!error) error = detail::replace_file(target, bytes);
  }
  if (error)
    detail::fail("{}: cannot be written ({}). Choose another place.", detail::path_text(path),
                 error.message());
}

}  // namespace headrace::io
