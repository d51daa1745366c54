/// Whole files in and out.
#pragma once

#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include <headrace/core/error.hpp>

namespace headrace::io {

/// The largest file that is read.
inline constexpr std::uintmax_t max_file_size = std::uintmax_t{1} << 28;

namespace detail {

using headrace::detail::fail;

}  // namespace detail

/// All the bytes of a file. On Windows the path may have any Unicode characters.
/// @throws Error if it cannot be read, or is larger than `max_file_size`.
[[nodiscard]] std::string read_file(const std::filesystem::path& path);

/// Replaces a file in one step, so that a failure leaves an earlier file whole. It makes the folder
/// if need be, and writes through a symbolic link. A device or a pipe is written as it is. An
/// earlier file's permissions are kept, except on Windows, where the file gets those of its folder.
/// @throws Error if it cannot be written. On Windows that includes a file that is open elsewhere.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace headrace::io

#ifndef HEADRACE_COMPILED
#include <headrace/io/detail/file.ipp>
#endif
