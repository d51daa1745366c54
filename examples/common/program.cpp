#include "program.hpp"

#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <new>
#include <set>
#include <utility>

#include <headrace/io/sheet.hpp>
#ifdef HEADRACE_HAS_ZONES
#include <headrace/io/zone_database.hpp>
#endif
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

/// What stands before and after the last equals sign. Without one, the first is empty.
std::pair<std::string, std::string> sides_of(const std::string& text) {
  const std::size_t sign = text.rfind('=');
  if (sign == std::string::npos) return {"", text};
  return {text.substr(0, sign), text.substr(sign + 1)};
}

/// The same, for a flag that needs both.
std::pair<std::string, std::string> pair_of(const std::string& flag, const std::string& text,
                                            const std::string& form) {
  if (sides_of(text).first.empty())
    throw hr::Error{fmt::format("{} {}: give it as {}.", flag, text, form)};
  return sides_of(text);
}

/// Numbers join the usual codes, and "none" clears those.
void add_missing(const std::string& text, hr::io::ReadOptions& options) {
  char* end = nullptr;
  const double code = std::strtod(text.c_str(), &end);
  if (text == "none") {
    options.missing.clear();
  } else if (!text.empty() && *end == '\0') {
    options.missing.push_back(code);
  } else {
    options.missing_words.push_back(text);
  }
}

}  // namespace

struct Program::Parser : CLI::App {
  using CLI::App::App;
  hr::io::ReadOptions reading;
  std::string delimiter;
  std::string decimal;
  std::string date_order;
  std::vector<std::string> units;
  std::vector<std::string> columns;
  std::vector<std::string> keys;
  std::vector<std::string> zones;
  std::vector<std::string> stamps;
  std::vector<std::string> missing;
  int first_year = 0;
  std::string fill = "refuse";
  std::set<std::string> series_named;  ///< by options
  std::set<std::string> series_found;  ///< of those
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

void Program::option(const std::string& name, std::optional<double>& value,
                     const std::string& help) {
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
  const auto list = [&](const std::string& name, std::vector<std::string>& values,
                        const std::string& help) {
    group.add_option(name, values, help)->allow_extra_args(false);
  };
  list("--column", parser_->columns, "NAME=COLUMN: the column that stands for a name");
  list("--where", parser_->keys, "[SERIES:]COLUMN=KEY: the rows of a long table");
  list("--zone", parser_->zones, "[SERIES=]ZONE, for times that name none: UTC, PST, Europe/Oslo");
  list("--stamps", parser_->stamps, "[SERIES=]start or end: what a row's time is of its period");
  list("--missing", parser_->missing, "A number or a word that stands for a gap, or none");
  group
      .add_option("--first-year", parser_->first_year,
                  "Of the hundred that a year of two digits can be")
      ->check(CLI::Range(1000, 9000));
  group.add_flag("--dash-is-zero", parser_->reading.dash_is_zero, "As in an accounting format");
}

void Program::offer_filling() {
  choice("--fill", parser_->fill, {"refuse", "previous", "linear", "zero"},
         "What to do about a gap in a series");
}

hr::io::Fill Program::fill() const {
  using hr::io::Fill;
  const std::string& way = parser_->fill;
  return way == "previous" ? Fill::previous
         : way == "linear" ? Fill::linear
         : way == "zero"   ? Fill::zero
                           : Fill::refuse;
}

void Program::check_series_names() const {
  for (const std::string& name : parser_->series_named) {
    if (!parser_->series_found.contains(name))
      throw hr::Error{
          fmt::format("An option is given for '{}', and no series is called so. Correct it, or "
                      "leave the name out.",
                      name)};
  }
}

hr::io::ReadOptions Program::reading(const std::vector<std::string>& series) const {
  hr::io::ReadOptions options = parser_->reading;
  const std::string& delimiter = parser_->delimiter;
  if (!delimiter.empty())
    options.delimiter = delimiter == "tab" ? '\t' : delimiter == "space" ? ' ' : delimiter[0];
  if (!parser_->decimal.empty()) options.decimal = parser_->decimal[0];
  if (!parser_->date_order.empty())
    options.date_order = parser_->date_order == "day-first" ? hr::io::DateOrder::day_first
                                                            : hr::io::DateOrder::month_first;
  for (const std::string& text : parser_->units) {
    const auto [column, unit] = pair_of("--unit", text, "COLUMN=UNIT");
    options.units.push_back({column, unit});
  }
  for (const std::string& text : parser_->columns) {
    const auto [name, column] = pair_of("--column", text, "NAME=COLUMN");
    options.aliases.push_back({name, column});
  }
  for (const std::string& text : parser_->missing) add_missing(text, options);
  if (parser_->first_year > 0) options.first_year = parser_->first_year;
#ifdef HEADRACE_HAS_ZONES
  options.zones = hr::io::find_zone;
#endif

  // What is given for a series comes second, and so wins over what is given for all.
  for (const bool own : {false, true}) {
    const auto applies = [&](const std::string& name) {
      if (name.empty() || !own) return name.empty() && !own;
      parser_->series_named.insert(name);
      const auto is_it = [&](const std::string& each) { return hr::io::same_name(each, name); };
      const bool found = std::any_of(series.begin(), series.end(), is_it);
      if (found) parser_->series_found.insert(name);
      return found;
    };
    for (const std::string& text : parser_->zones) {
      if (applies(sides_of(text).first)) options.zone = sides_of(text).second;
    }
    for (const std::string& text : parser_->stamps) {
      const auto [name, end] = sides_of(text);
      if (end != "start" && end != "end")
        throw hr::Error{"--stamps " + text + ": give start or end."};
      if (applies(name))
        options.stamps = end == "end" ? hr::io::Stamps::end : hr::io::Stamps::start;
    }
    for (const std::string& text : parser_->keys) {
      const auto [column, key] = pair_of("--where", text, "COLUMN=KEY");
      const std::size_t colon = column.find(':');
      if (applies(colon == std::string::npos ? "" : column.substr(0, colon)))
        options.where.push_back({column.substr(colon + 1), key});
    }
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
  } catch (const std::bad_alloc&) {
    progress("");
    static_cast<void>(std::fputs(
        "error: there is not enough memory. Give a smaller case, or more memory.\n", stderr));
    return bad_input;
  } catch (const std::exception& error) {  // such as a folder that may not be read
    progress("");
    fmt::print(stderr, "error: {}\n", error.what());
    return bad_input;
  }
}

void progress(std::string_view text) {
  if (::isatty(STDERR_FILENO) != 0) fmt::print(stderr, "\r\033[K{}", text);
}

}  // namespace example
