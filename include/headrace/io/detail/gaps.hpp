/// What agencies write where they have no value.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>

#include <headrace/core/interval.hpp>
#include <headrace/io/detail/records.hpp>
#include <headrace/io/options.hpp>

namespace headrace::io::detail {

[[nodiscard]] inline bool is_dash(std::string_view cell) {
  return cell == "-" || cell == "\xE2\x80\x93" || cell == "\xE2\x80\x94";  // en and em dash
}

/// Those of spreadsheets and R, of the USGS, of CDEC and of ENTSO-E, and the user's own.
[[nodiscard]] inline bool is_gap_word(std::string_view cell, const ReadOptions& options) {
  constexpr std::string_view words =
      "|n/a|#n/a|na|nan|null|none|missing|no record|no data|m|n/e|n.a.|"
      "ice|eqp|ssn|dis|mnt|bkw|rat|fld|pr|tst|art|brt|";
  if (cell.size() > longest_name) return false;
  const std::string key = lower_case(cell);
  return key.find_first_not_of("-*") == std::string::npos || is_dash(cell) ||
         (key.find('|') == std::string::npos &&
          words.find("|" + key + "|") != std::string_view::npos) ||
         std::any_of(options.missing_words.begin(), options.missing_words.end(),
                     [&](const std::string& word) { return lower_case(word) == key; });
}

/// One of the option `missing`. Unless that is empty, so is the largest single-precision number,
/// which is HEC-DSS's gap, and NetCDF's fill value.
[[nodiscard]] inline bool is_gap_code(double value, const ReadOptions& options) {
  constexpr std::array fills{3.4028235e38, 9.96921e36};
  constexpr double written_to = 1e-3;
  const auto is_it = [&](double fill) { return std::abs(std::abs(value) / fill - 1) < written_to; };
  return std::count(options.missing.begin(), options.missing.end(), value) > 0 ||
         (!options.missing.empty() && std::any_of(fills.begin(), fills.end(), is_it));
}

/// A code that is common, but that could also be a value.
[[nodiscard]] inline bool may_be_code(double value) {
  constexpr std::array codes{-99.0,   -99.9,    -99.99,   -901.0,  -902.0,  -997.0,
                             -998.0,  -999.0,   -999.9,   -999.99, -9997.0, -9998.0,
                             -9999.9, -9999.99, -32768.0, 998877.0};
  return std::find(codes.begin(), codes.end(), value) != codes.end();
}

/// Whether such a code is unlike the other values of its column, which lie in `others`.
[[nodiscard]] inline bool stands_out(double code, Interval others) {
  constexpr double usual_price = -100;  // real ones often reach it, so any negative value will do
  constexpr double negative_share = 0.75;
  constexpr double positive_share = 0.1;
  if (code > 0) return others.upper <= positive_share * code;
  return others.lower >= (code > usual_price ? 0 : negative_share * code);
}

}  // namespace headrace::io::detail
