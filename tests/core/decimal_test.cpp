// The parser for standard libraries without from_chars for doubles.
#include <bit>
#include <cmath>
#include <cstdint>
#include <string>

#include <headrace/core/detail/decimal.hpp>

#include "support/check.hpp"
#include "support/random.hpp"

TEST_CASE("every double comes back from its shortest text") {
  Dice dice{5};
  int wrong = 0;
  for (int k = 0; k < 20000; ++k) {
    std::uint64_t bits = 0;
    for (int part = 0; part < 4; ++part) bits = bits << 16 | dice.whole(0, 0xFFFF);
    const auto value = std::bit_cast<double>(bits >> (k % 50 == 0 ? 13 : 0));  // or subnormal
    if (std::isnan(value)) continue;
    wrong += hr::detail::decimal_by_strtod(fmt::format("{}", value)) == value ? 0 : 1;
  }
  CHECK(wrong == 0);
  CHECK(hr::detail::decimal_by_strtod("-inf") == -hr::infinity);
  CHECK(std::signbit(hr::detail::decimal_by_strtod("-0.0").value()));
}

#ifdef __cpp_lib_to_chars
TEST_CASE("it takes and refuses what from_chars does") {
  Dice dice{6};
  const std::string letters = "0000123459..eE+-x ,";
  int numbers = 0;
  for (int k = 0; k < 50000; ++k) {
    std::string text(dice.whole(0, 7), ' ');
    for (char& c : text) c = letters[dice.whole(0, static_cast<int>(letters.size()) - 1)];
    const auto expected = hr::detail::parse_decimal(text);
    numbers += expected ? 1 : 0;
    if (hr::detail::decimal_by_strtod(text) != expected) FAIL("they differ on '", text, "'");
  }
  CHECK(numbers > 5000);
  for (const char* text : {"1e999", "1e-999", "1e99999999999999999999", "nan", "0x1p3"})
    CHECK_FALSE(hr::detail::decimal_by_strtod(text));
}
#endif
