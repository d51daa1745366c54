#include "program.hpp"

#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <CLI/CLI.hpp>
#include <cstdio>
#include <map>

#include <headrace/solvers/clp.hpp>
#ifdef HEADRACE_HAS_CBC
#include <headrace/solvers/cbc.hpp>
#endif
#ifdef HEADRACE_HAS_GLPK
#include <headrace/solvers/glpk.hpp>
#endif
#ifdef HEADRACE_HAS_HIGHS
#include <headrace/solvers/highs.hpp>
#endif

namespace example {
namespace {

using Solvers = std::map<std::string, hr::lp::Session (*)(hr::Limits)>;

/// Those that this build has.
Solvers solvers() {
  Solvers all{
      {"clp", [](hr::Limits limits) { return hr::lp::Session{hr::Clp{.limits = limits}}; }}};
#ifdef HEADRACE_HAS_CBC
  all["cbc"] = [](hr::Limits limits) { return hr::lp::Session{hr::Cbc{.limits = limits}}; };
#endif
#ifdef HEADRACE_HAS_GLPK
  all["glpk"] = [](hr::Limits limits) { return hr::lp::Session{hr::Glpk{.limits = limits}}; };
#endif
#ifdef HEADRACE_HAS_HIGHS
  all["highs"] = [](hr::Limits limits) { return hr::lp::Session{hr::Highs{.limits = limits}}; };
#endif
  return all;
}

}  // namespace

struct Program::Parser : CLI::App {
  using CLI::App::App;
  hr::io::ReadOptions reading;
  std::string delimiter;
  std::string decimal;
  std::string date_order;
  std::vector<std::string> units;
};

Program::Program(const std::string& name, const std::string& description)
    : parser_{std::make_unique<Parser>(description, name)} {
#ifdef __GLIBC__
  // Clp frees its work arrays after each solve. Handing them back to the system doubles a small
  // one.
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
  parser_->footer(
      "Exits with 0 if solved, 1 on bad input, 2 if infeasible and 3 if the solver fails.");
}

Program::~Program() = default;

void Program::option(const std::string& name, std::string& value, const std::string& help) {
  parser_->add_option(name, value, help);
}

void Program::option(const std::string& name, double& value, const std::string& help) {
  parser_->add_option(name, value, help);
}

void Program::option(const std::string& name, int& count, const std::string& help) {
  parser_->add_option(name, count, help)->check(CLI::Range(1, 1'000'000'000));
}

void Program::flag(const std::string& name, bool& value, const std::string& help) {
  parser_->add_flag(name, value, help);
}

void Program::choice(const std::string& name, std::string& value,
                     const std::vector<std::string>& values, const std::string& help) {
  parser_->add_option(name, value, help)
      ->transform(CLI::IsMember(values, CLI::ignore_case))
      ->capture_default_str();
}

void Program::require(const std::string& name) { parser_->get_option(name)->required(); }

void Program::exclude(const std::string& name, const std::string& other) {
  parser_->get_option(name)->excludes(parser_->get_option(other));
}

void Program::offer_reading() {
  CLI::App& group =
      *parser_->add_option_group("Reading", "For files that could be read in more than one way");
  group.add_option("--encoding", parser_->reading.encoding, "Such as windows-1251");
  group.add_option("--delimiter", parser_->delimiter)
      ->check(CLI::IsMember({",", ";", "|", "tab", "space"}));
  group.add_option("--decimal", parser_->decimal)->check(CLI::IsMember({".", ","}));
  group.add_option("--date-order", parser_->date_order)
      ->check(CLI::IsMember({"day-first", "month-first"}));
  group.add_option("--header-line", parser_->reading.header_line, "Counted from 1")
      ->check(CLI::PositiveNumber);
  group.add_option("--last-line", parser_->reading.last_line, "What follows it is not read")
      ->check(CLI::PositiveNumber);
  group.add_option("--unit", parser_->units, "COLUMN=UNIT, in place of what its header says")
      ->allow_extra_args(false);
}

hr::io::ReadOptions Program::reading() const {
  hr::io::ReadOptions options = parser_->reading;
  const std::string& delimiter = parser_->delimiter;
  if (!delimiter.empty())
    options.delimiter = delimiter == "tab" ? '\t' : delimiter == "space" ? ' ' : delimiter[0];
  if (!parser_->decimal.empty()) options.decimal = parser_->decimal[0];
  if (!parser_->date_order.empty())
    options.date_order = parser_->date_order == "day-first" ? hr::io::DateOrder::day_first
                                                            : hr::io::DateOrder::month_first;
  for (const std::string& unit : parser_->units) {
    const std::size_t sign = unit.rfind('=');
    if (sign == std::string::npos) throw hr::Error{"--unit " + unit + ": give it as COLUMN=UNIT."};
    options.units.push_back({unit.substr(0, sign), unit.substr(sign + 1)});
  }
  return options;
}

void Program::offer_solvers(const std::string& preferred) {
  if (solvers().contains(preferred)) solver_ = preferred;
  std::vector<std::string> names;
  for (const auto& [name, make] : solvers()) names.push_back(name);
  choice("--solver", solver_, names, "The LP solver");
}

hr::lp::Session Program::session() const { return solvers().at(solver_)({}); }

hr::lp::Session Program::integer_session(double gap, const std::string& what) const {
  const Solvers all = solvers();
  for (const std::string& name :
       {solver_, std::string{"cbc"}, std::string{"highs"}, std::string{"glpk"}}) {
    if (!all.contains(name) || (name != solver_ && parser_->count("--solver") > 0)) continue;
    if (hr::lp::Session made = all.at(name)({.gap = gap}); made.handles_integers()) return made;
  }
  throw hr::Error{
      fmt::format("{}: choosing which units run takes integers, and {} has none. Use --solver cbc, "
                  "highs or glpk.",
                  what, solver_)};
}

int Program::run(int argc, const char* const* argv, const std::function<int()>& body) {
  try {
    parser_->parse(argc, argv);
    return body();
  } catch (const CLI::ParseError& error) {
    return parser_->exit(error) == 0 ? solved : bad_input;
  } catch (const hr::Error& error) {
    progress("");
    fmt::print(stderr, "error: {}\n", error.what());
    if (dynamic_cast<const hr::InfeasibleError*>(&error) != nullptr) return infeasible;
    return dynamic_cast<const hr::SolverError*>(&error) != nullptr ? solver_failed : bad_input;
  }
}

void progress(std::string_view text) {
  if (::isatty(STDERR_FILENO) != 0) fmt::print(stderr, "\r\033[K{}", text);
}

}  // namespace example
