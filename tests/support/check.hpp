/// Assertions that many tests share.
#pragma once

#include <doctest/doctest.h>

#include <string>

#include <headrace/core/error.hpp>

namespace hr = headrace;

/// Equal to a relative `tolerance`, or to that much where the value is below 1.
inline doctest::Approx near(double value, double tolerance = 1e-7) {
  return doctest::Approx(value).epsilon(tolerance);
}

/// The message of the hr::Error that `action` throws.
template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const hr::Error& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}

template <class... Parts>
void check_mentions(const std::string& text, const Parts&... parts) {
  for (const std::string& part : {std::string{parts}...}) {
    CHECK_MESSAGE(text.find(part) != std::string::npos, "'", part, "' is not in: ", text);
  }
}

/// Checks that an expression throws an hr::Error whose message holds each of the given texts.
#define CHECK_ERROR(expression, ...) \
  check_mentions(error_of([&] { static_cast<void>(expression); }), __VA_ARGS__)
