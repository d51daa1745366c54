/// What headrace throws.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

#include <headrace/core/detail/requirements.hpp>

#if FMT_VERSION < 90000
#error "headrace needs fmt 9 or later, and this fmt is older."
#endif

namespace headrace {

/// The base of everything that headrace throws. The message names the thing and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A solver gave up, or its answer does not satisfy the problem.
class SolverError : public Error {
 public:
  using Error::Error;
};

/// A problem that must have a solution has none.
class InfeasibleError : public Error {
 public:
  using Error::Error;
};

namespace detail {

template <class T>
concept Formattable = fmt::is_formattable<T>::value;

/// Checking each message against its arguments takes a twentieth of a user's compile time, so only
/// the project's own check of its headers does it.
#ifdef HEADRACE_CHECK_FORMATS
template <Formattable... Args>
struct CheckedText : fmt::string_view {
  consteval CheckedText(const char* text) : fmt::string_view{std::string_view{text}} {
    static_cast<void>(fmt::format_string<const Args&...>{text});
  }
};

template <Formattable... Args>
using FormatText = std::type_identity_t<CheckedText<Args...>>;
#else
template <Formattable... Args>
using FormatText = fmt::string_view;
#endif

/// What `fmt::format` gives.
template <Formattable... Args>
[[nodiscard]] std::string formatted(FormatText<Args...> text, const Args&... args) {
  return fmt::vformat(text, fmt::make_format_args(args...));
}

[[noreturn, gnu::cold, gnu::noinline]] inline void throw_error(fmt::string_view text,
                                                               fmt::format_args args) {
  throw Error{fmt::vformat(text, args)};
}

/// Throws an `Error` with a formatted message.
template <Formattable... Args>
[[noreturn, gnu::cold, gnu::noinline]] void fail(FormatText<Args...> text, const Args&... args) {
  throw_error(text, fmt::make_format_args(args...));
}

}  // namespace detail
}  // namespace headrace
