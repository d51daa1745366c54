/// A sheet from the text of a file, read with the database of time zones if this build has it.
#pragma once

#include <string>
#include <utility>

#include <headrace/io.hpp>
#ifdef HEADRACE_HAS_ZONES
#include <headrace/io/zone_database.hpp>
#endif

#include "support/check.hpp"

inline hr::io::Sheet published(const std::string& text, hr::io::ReadOptions options = {}) {
#ifdef HEADRACE_HAS_ZONES
  options.zones = hr::io::find_zone;
#endif
  return {text, "s.csv", std::move(options)};
}
