/// The answer to a check, for any test framework.
#pragma once

#include <ostream>
#include <string>

namespace headrace::testing {

/// It is true if the check passed, and prints why either way: `CHECK(verdict)` shows the text.
struct Verdict {
  bool passed = false;  ///< whether the check passed
  std::string text{};   ///< what was found, whether it passed or not

  /// True if the check passed.
  constexpr explicit operator bool() const { return passed; }
  /// Prints `text`, so that a test framework shows why.
  friend std::ostream& operator<<(std::ostream& out, const Verdict& verdict) {
    return out << verdict.text;
  }
};

}  // namespace headrace::testing
