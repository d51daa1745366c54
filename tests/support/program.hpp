/// Runs one of the example programs, and reads what it prints.
#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <sstream>
#include <string>
#include <vector>

#include <headrace/io.hpp>

#include "support/check.hpp"
#include "support/data.hpp"

struct Run {
  int exit_code = 0;
  std::string output;

  /// The number on the line that starts with "key: ".
  double operator[](const std::string& key) const {
    const std::size_t at = ("\n" + output).find("\n" + key + ": ");
    REQUIRE_MESSAGE(at != std::string::npos, key, " is not in: ", output);
    return std::stod(output.substr(at + key.size() + 2));
  }
};

inline Run run_program(const std::string& name, const std::string& arguments,
                       const std::string& launcher = "") {
  const std::string log = name + ".log";
  const int status = std::system(
      fmt::format("{} '{}/{}' {} > {} 2>&1", launcher, HEADRACE_BIN_DIR, name, arguments, log)
          .c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, hr::io::read_file(log)};
}

/// The values that --solver takes in this build.
inline std::vector<std::string> solver_names() {
  std::istringstream list{HEADRACE_SOLVER_NAMES};
  std::vector<std::string> names;
  for (std::string name; list >> name;) names.push_back(name);
  return names;
}
