#include <algorithm>
#include <filesystem>
#include <iterator>
#include <optional>

#include "support/program.hpp"

namespace {

std::vector<std::string> words_of(const std::string& line) {
  std::istringstream text{line};
  return {std::istream_iterator<std::string>{text}, {}};
}

bool same_word(const std::string& printed, const std::string& frozen) {
  char* printed_end = nullptr;
  char* frozen_end = nullptr;
  const double now = std::strtod(printed.c_str(), &printed_end);
  const double then = std::strtod(frozen.c_str(), &frozen_end);
  return printed == frozen ||
         (printed_end != printed.c_str() && frozen_end != frozen.c_str() &&
          std::string{printed_end} == frozen_end && std::abs(now - then) <= 1e-4 * std::abs(then));
}

/// Whether some line of the output starts with the frozen line's words.
bool prints(const std::string& output, const std::string& frozen) {
  const std::vector<std::string> wanted = words_of(frozen);
  std::istringstream lines{output};
  for (std::string line; std::getline(lines, line);) {
    const std::vector<std::string> found = words_of(line);
    if (found.size() >= wanted.size() &&
        std::equal(found.begin(), found.begin() + std::ssize(wanted), wanted.begin(), same_word))
      return true;
  }
  return false;
}

}  // namespace

TEST_CASE("a frozen line is matched by its words, and by its numbers to 0.01%") {
  CHECK(prints("a: 1\nrevenue: 1000.05 USD\n", "revenue: 1000 USD"));
  CHECK_FALSE(prints("revenue: 1000.2 USD\n", "revenue: 1000 USD"));
  CHECK_FALSE(prints("revenue: 1000 EUR\n", "revenue: 1000 USD"));
  CHECK_FALSE(prints("revenue: 1000\n", "revenue: 1000 USD"));
}

TEST_CASE("released command lines print what they printed" * doctest::test_suite("slow")) {
  int commands = 0;
  for (const auto& release :
       std::filesystem::directory_iterator{HEADRACE_SOURCE_DIR "/tests/released"}) {
    if (!release.is_directory()) continue;
    std::istringstream lines{hr::io::read_file(release.path() / "commands.txt")};
    std::optional<Run> run;
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with("$ ")) {
        const std::string name = words_of(line)[1];
        run.reset();
        if (line == "$ forbidden_zones" && std::ranges::count(solver_names(), "cbc") == 0) continue;
        run = run_program(name, line.substr(2 + name.size()));
        CHECK_MESSAGE(run->exit_code == 0, line);
        ++commands;
      } else if (run) {
        CHECK_MESSAGE(prints(run->output, line), "'", line, "' is not in: ", run->output);
      }
    }
  }
  CHECK(commands > 0);
}
