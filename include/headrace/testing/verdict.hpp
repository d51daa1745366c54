/// The answer to a check, for any test framework.
#pragma once

#include <ostream>
#include <string>

namespace headrace::testing {

/// It is true if the check passed, and prints why either way: `CHECK(verdict)` shows the text.
struct Verdict {
  bool passed = false;
  std::string text{};

  constexpr explicit operator bool() const { return passed; }
  friend std::ostream& operator<<(std::ostream& out, const Verdict& verdict) {
    return out << verdict.text;
  }
};

}  // namespace headrace::testing
