/// The few calls on files that differ between Windows and POSIX. It does not include <windows.h>.
#pragma once

#include <fcntl.h>
#include <sys/stat.h>

#include <cstdio>
#include <filesystem>
#include <memory>

#ifdef _WIN32
#include <io.h>
#include <share.h>
#else
#include <unistd.h>
#endif

namespace headrace::io::detail {

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

/// Null if it could not be opened, and then `errno` says why.
using File = std::unique_ptr<std::FILE, CloseFile>;

#ifdef _WIN32

[[nodiscard]] inline File open_file(const std::filesystem::path& path, bool to_write) {
  return File{::_wfsopen(path.c_str(), to_write ? L"wb" : L"rb", _SH_DENYNO)};
}

/// A file that did not exist. It gets the permissions of its folder.
[[nodiscard]] inline File create_like(const std::filesystem::path& path,
                                      const std::filesystem::path& /*like*/) {
  int number = -1;
  if (::_wsopen_s(&number, path.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT,
                  _SH_DENYRW, _S_IREAD | _S_IWRITE) != 0)
    return nullptr;
  File file{::_fdopen(number, "wb")};
  if (!file) ::_close(number);
  return file;
}

[[nodiscard]] inline bool flush_to_disk(std::FILE* file) {
  return std::fflush(file) == 0 && ::_commit(::_fileno(file)) == 0;
}

#else

[[nodiscard]] inline File open_file(const std::filesystem::path& path, bool to_write) {
  return File{std::fopen(path.c_str(), to_write ? "wb" : "rb")};
}

/// A file that did not exist. It is never open to more people than `like`, which it is to replace,
/// even while it is empty.
[[nodiscard]] inline File create_like(const std::filesystem::path& path,
                                      const std::filesystem::path& like) {
  struct stat old{};
  if (::stat(like.c_str(), &old) != 0) return File{std::fopen(path.c_str(), "wbx")};
  const int number =
      ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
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

[[nodiscard]] inline bool flush_to_disk(std::FILE* file) {
  return std::fflush(file) == 0 && ::fsync(::fileno(file)) == 0;
}

#endif

}  // namespace headrace::io::detail
