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

[[nodiscard]] std::string read_file(const std::filesystem::path& path);

/// Writes beside the file and then renames, so that a failure leaves an earlier file whole. It
/// makes the folder if need be. It writes through a symbolic link, and keeps an earlier file's
/// permissions. A device or a pipe is written as it is.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace headrace::io

#ifndef HEADRACE_COMPILED
#include <headrace/io/detail/file.ipp>
#endif
