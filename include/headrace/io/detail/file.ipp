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
#include <fcntl.h>
#include <sys/stat.h>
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

/// A new file that is never open to more people than `like`, which it is to replace, even while it
/// is empty.
[[nodiscard]] inline File create_like(const std::string& name,
                                      [[maybe_unused]] const std::filesystem::path& like) {
#if __has_include(<unistd.h>) && !defined(_WIN32)
  if (struct stat old{}; ::stat(like.c_str(), &old) == 0) {
    const int number =
        ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (number < 0) return nullptr;
    // Only root may keep the owner. If not even the group can be kept, its rights go to no other.
    const bool same_group = ::fchown(number, old.st_uid, old.st_gid) == 0 ||
                            ::fchown(number, static_cast<uid_t>(-1), old.st_gid) == 0;
    static_cast<void>(
        ::fchmod(number, old.st_mode & (S_IRWXU | S_IRWXO | (same_group ? S_IRWXG : 0))));
    File file{::fdopen(number, "wb")};
    if (!file) ::close(number);
    return file;
  }
#endif
  return File{std::fopen(name.c_str(), "wbx")};
}

[[nodiscard]] inline std::error_code replace_file(const std::filesystem::path& path,
                                                  std::string_view bytes) {
  std::error_code error;
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path(), error);
  if (error) return error;
  const std::string draft = fmt::format("{}.{:08x}.part", path.string(), std::random_device{}());
  error = write_whole(create_like(draft, path), bytes, true);
  if (!error) std::filesystem::rename(draft, path, error);
  if (error) static_cast<void>(std::remove(draft.c_str()));
  return error;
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
  if (std::filesystem::is_other(std::filesystem::status(path, error))) {  // a device or a pipe
    error =
        detail::write_whole(detail::File{std::fopen(path.string().c_str(), "wb")}, bytes, false);
  } else {
    const std::filesystem::path target = detail::behind_links(path, error);
    if (!error) error = detail::replace_file(target, bytes);
  }
  if (error)
    detail::fail("{}: cannot be written ({}). Choose another place.", path.string(),
                 error.message());
}

}  // namespace headrace::io
