/// What the example programs share: the command line, the choice of solver, progress and exit
/// codes.
///
/// CLI11 and the solvers' headers are in program.cpp alone, so that they are compiled once.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/io/options.hpp>
#include <headrace/io/series.hpp>
#include <headrace/lp/session.hpp>

namespace hr = headrace;

namespace example {

inline constexpr int solved = 0;
inline constexpr int bad_input = 1;
inline constexpr int infeasible = 2;
inline constexpr int solver_failed = 3;

class Program {
 public:
  Program(const std::string& name, const std::string& description);
  ~Program();

  /// A name without dashes is a positional argument.
  void option(const std::string& name, std::string& value, const std::string& help);
  void option(const std::string& name, double& value, const std::string& help);
  void option(const std::string& name, std::optional<double>& value, const std::string& help);
  void option(const std::string& name, int& count, const std::string& help);  ///< 1 or more
  void flag(const std::string& name, bool& value, const std::string& help);
  void choice(const std::string& name, std::string& value, const std::vector<std::string>& values,
              const std::string& help);
  void require(const std::string& name);
  void exclude(const std::string& name, const std::string& other);

  /// Adds the options that settle how files are read.
  void offer_reading();
  /// With those that are given for one of the `series` alone.
  [[nodiscard]] hr::io::ReadOptions reading(const std::vector<std::string>& series = {}) const;
  /// Throws if an option was given for a series that `reading` was never asked about.
  void check_series_names() const;

  /// Adds --fill.
  void offer_filling();
  [[nodiscard]] hr::io::Fill fill() const;

  /// Adds --solver.
  void offer_solvers(const std::string& preferred = "clp");
  /// A new session with the chosen solver.
  [[nodiscard]] hr::lp::Session session() const;

  /// The same for a model with integers, which `what` needs. If the user chose no solver, it takes
  /// one that has them.
  [[nodiscard]] hr::lp::Session integer_session(double gap, const std::string& what) const;

  /// Parses the command line, runs `body`, and turns what it throws into a message and an exit
  /// code.
  int run(int argc, const char* const* argv, const std::function<int()>& body);

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
  std::string solver_ = "clp";
};

/// Shows one line that the next call replaces, if someone is watching. No text clears it.
void progress(std::string_view text);

}  // namespace example
