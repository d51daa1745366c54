/// The reference data sets, which are not part of the repository.
#pragma once

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>

inline std::filesystem::path data_dir() {
  const char* folder = std::getenv("HEADRACE_DATA_DIR");
  return folder == nullptr ? "" : folder;
}

/// A test that is skipped unless HEADRACE_DATA_DIR is set.
#define DATA_TEST_CASE(name) \
  TEST_CASE((name) * doctest::test_suite("data") * doctest::skip(data_dir().empty()))
