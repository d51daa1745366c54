/// Reads RiverWare's RDF as a long table: a row for each run and time, and a column for each
/// series.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/io/detail/layout.hpp>

namespace headrace::io::detail {

class RdfReader {
 public:
  [[nodiscard]] static bool is_rdf(std::string_view text) {
    constexpr std::size_t longest_preamble = 65536;
    return text.substr(0, longest_preamble).find("END_PACKAGE_PREAMBLE") != std::string_view::npos;
  }

  /// Cells are views of `text`, or of what it adds to `store`.
  [[nodiscard]] static Layout read(std::string_view text, std::string_view source,
                                   std::deque<std::string>& store,
                                   std::vector<SkippedLine>& skipped) {
    RdfReader in{text, source, store, skipped};
    in.layout_.header = {.line = 1, .cells = {"run", "time"}};
    const int runs = in.count(in.fields("END_PACKAGE_PREAMBLE"), "number_of_runs");
    for (int run = 1; run <= runs; ++run) in.read_run(run);
    if (in.rest_.find_first_not_of(" \t\r\n\x1A") != std::string_view::npos)
      in.refuse("it goes on after its last run");
    return std::move(in.layout_);
  }

 private:
  using Fields = std::map<std::string_view, std::string_view>;

  RdfReader(std::string_view text, std::string_view source, std::deque<std::string>& store,
            std::vector<SkippedLine>& skipped)
      : rest_{text}, source_{source}, store_{store}, skipped_{skipped} {}

  [[noreturn]] void refuse(std::string_view why) const {
    headrace::detail::fail("{}:{}: this RiverWare RDF is cut off or damaged: {}. Export it again.",
                           source_, line_, why);
  }

  /// The next that is not blank.
  std::string_view next() {
    std::string_view text;
    while (text.empty()) {
      if (rest_.empty()) refuse("it ends within a run, or before the last");
      const std::size_t end = (std::min)(rest_.find_first_of("\r\n"), rest_.size());
      text = trim(rest_.substr(0, end));
      rest_.remove_prefix(
          (std::min)(rest_.size(), end + (rest_.substr(end).starts_with("\r\n") ? 2 : 1)));
      ++line_;
    }
    return text;
  }

  static void add_field(Fields& all, std::string_view line) {
    if (const std::size_t colon = line.find(':'); colon != std::string_view::npos)
      all[trim(line.substr(0, colon))] = trim(line.substr(colon + 1));
  }

  [[nodiscard]] Fields fields(std::string_view last, Fields all = {}) {
    for (std::string_view line = next(); line != last; line = next()) {
      if (line.starts_with("END_")) refuse(fmt::format("{} should come first", last));
      add_field(all, line);
    }
    return all;
  }

  [[nodiscard]] int count(Fields all, std::string_view key) const {
    const double value = parse_number(all[key], '.').value_or(0);
    if (value < 1 || value > static_cast<double>(rest_.size()) || value != std::floor(value))
      refuse(fmt::format("{} is not a count that the file could hold", key));
    return static_cast<int>(value);
  }

  void read_run(int position) {
    Fields run = fields("END_RUN_PREAMBLE");
    const std::string_view name =
        run["trace"].empty() ? store_.emplace_back(std::to_string(position)) : run["trace"];
    const std::size_t first = layout_.rows.size();
    for (int k = count(run, "time_steps"); k > 0; --k) {
      const std::string_view time = next();
      if (!is_time(time)) refuse("a time is due here");
      layout_.rows.push_back({.line = line_, .cells = {name, time}});
    }
    for (std::string_view line = next(); line != "END_RUN"; line = next()) {
      Fields slot;
      add_field(slot, line);
      read_slot(line_, fields("END_SLOT_PREAMBLE", std::move(slot)), first);
    }
  }

  void read_slot(int start, Fields slot, std::size_t first) {
    const std::string name = fmt::format("{}.{}", slot["object_name"], slot["slot_name"]);
    std::vector<std::string_view> values;
    for (std::string_view line = next(); line != "END_SLOT"; line = next()) {
      if (line.starts_with("units:") || line.starts_with("scale:")) {
        add_field(slot, line);
      } else if (line != "END_COLUMN") {
        values.push_back(line);
      }
    }
    const std::size_t steps = layout_.rows.size() - first;
    const bool typed_series = lower_case(slot["slot_type"]).find("series") != std::string::npos;
    if (slot.contains("rows") || (values.size() == 1 && steps > 1 && !typed_series)) {
      skipped_.push_back({start, Skipped::no_series, name});
      return;
    }
    if (values.size() != steps)
      refuse(fmt::format("{} has {} values for {} steps", name, values.size(), steps));
    const std::optional<double> scale =
        slot["scale"].empty() ? 1 : parse_number(slot["scale"], '.');
    if (!scale) refuse(fmt::format("the scale of {} is no number", name));
    const std::size_t column = column_of(fmt::format("{} [{}]", name, slot["units"]));
    for (std::size_t k = 0; k < steps; ++k) {
      std::vector<std::string_view>& cells = layout_.rows[first + k].cells;
      cells.resize((std::max)(cells.size(), column + 1));
      if (!cells[column].empty()) refuse(fmt::format("a run has {} twice", name));
      const std::optional<double> value = *scale == 1 ? std::nullopt : parse_number(values[k], '.');
      cells[column] = value ? store_.emplace_back(fmt::format("{}", *value * *scale)) : values[k];
    }
  }

  [[nodiscard]] std::size_t column_of(std::string header) {
    std::vector<std::string_view>& cells = layout_.header.cells;
    const auto [found, fresh] = columns_.try_emplace(header, cells.size());
    if (fresh && cells.size() == max_cells)
      refuse("it has more slots than a table may have columns");
    if (fresh) cells.emplace_back(store_.emplace_back(std::move(header)));
    return found->second;
  }

  std::string_view rest_;
  std::string_view source_;
  std::deque<std::string>& store_;
  std::vector<SkippedLine>& skipped_;
  Layout layout_;
  std::map<std::string, std::size_t> columns_;
  int line_ = 0;
};

}  // namespace headrace::io::detail
