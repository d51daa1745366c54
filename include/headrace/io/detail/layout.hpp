/// Finds the table in a file: its delimiter, its header, and where its rows end.
///
/// What lies between the header and the last row is never dropped unless it is plainly no data. So
/// a damaged row is an error when it is read, and not the silent end of the table.
#pragma once

#include <algorithm>
#include <cstddef>
#include <headrace/io/detail/stacked_tables.hpp>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <headrace/io/detail/row_kinds.hpp>

namespace headrace::io::detail {

struct Layout {
  Record groups{};  ///< the row above the header, which may name tables that stand side by side
  Record header{};  ///< with no cells, if the file has none
  Record units{};
  std::vector<Record> rows{};
  char delimiter = ',';
  std::vector<int> of_other_keys{};  ///< the lines of the tables that `where` did not pick
};

class LayoutFinder {
 public:
  /// Tries each delimiter on the start of the text, and keeps the one that gives the fullest table.
  [[nodiscard]] static Layout find(std::string& text, std::string_view source,
                                   const ReadOptions& options) {
    std::string candidates{'\t', ';', '|', ',', wide_spaces, spaces, one_column};
    if (text.starts_with("sep=") && text.size() > 4) candidates = text[4];
    if (options.delimiter)
      candidates = *options.delimiter == ' ' ? std::string{wide_spaces, spaces}
                                             : std::string{*options.delimiter};
    char best = candidates[0];
    int best_score = -1;
    for (const char delimiter : candidates.size() > 1 ? candidates : "") {
      std::string start =
          text.substr(0, 2 * max_line + usual_line * static_cast<std::size_t>(options.header_line));
      const int score =
          score_of(LayoutFinder{start, source, delimiter, options,
                                records_tried + static_cast<std::size_t>(options.header_line)}
                       .run(false));
      if (score > best_score) best = delimiter;
      best_score = (std::max)(best_score, score);
    }
    return LayoutFinder{text, source, best, options, text.size()}.run(true);
  }

 private:
  /// The records that are read to find the delimiter, and the start of the table.
  static constexpr std::size_t records_tried = 400;
  /// The bytes that are allowed for each line above the header.
  static constexpr std::size_t usual_line = 64;

  // What a row with values scores for a delimiter, by the header that it stands under:
  static constexpr int full_row = 9;
  static constexpr int short_row = 8;
  static constexpr int plain_single_column = 3;
  static constexpr int headless_row = 2;
  static constexpr int doubtful_single_column = 1;

  LayoutFinder(std::string& text, std::string_view source, char delimiter,
               const ReadOptions& options, std::size_t most)
      : records_{RecordReader{text, source, delimiter}.read(most)},
        source_{source},
        options_{options},
        delimiter_{delimiter} {}

  /// Values count for a delimiter, and cells past the header against it.
  [[nodiscard]] static int score_of(const Layout& layout) {
    int score = 0;
    const std::size_t width = layout.header.cells.size();
    for (const Record& row : layout.rows) {
      const auto values =
          static_cast<int>(std::count_if(row.cells.begin(), row.cells.end(), is_value));
      const bool fits = width == 0 ? values == std::ssize(row.cells) : row.cells.size() <= width;
      if (!fits || values == 0) continue;
      if (width > 1)
        score += row.cells.size() == width ? full_row : short_row;
      else if (layout.delimiter == one_column)
        score += width == 1 && layout.header[0].find(',') == std::string_view::npos
                     ? plain_single_column
                     : doubtful_single_column;
      else if (row.cells.size() > 1)
        score += headless_row;
    }
    if (width > 1 && !layout.rows.empty() && score == 0)
      score = 1;  // so that the error speaks of its cells
    return score;
  }

  /// Keeps what lies between BEGIN TABLE and END TABLE, and up to the last line.
  void narrow() {
    if (options_.last_line > 0)
      std::erase_if(records_, [&](const Record& row) { return row.line > options_.last_line; });
    for (std::size_t i = 1; i < records_.size(); ++i)
      records_[i].after_blank = records_[i].after_blank || is_rule(records_[i - 1]);
    std::erase_if(records_, [&](const Record& row) {
      return row.line < options_.header_line || is_rule(row) || row[0].starts_with("sep=");
    });
    const auto begin = std::find_if(records_.begin(), records_.end(),
                                    [](const Record& row) { return is_marker(row, "begin"); });
    const auto end = std::find_if(records_.begin(), records_.end(),
                                  [](const Record& row) { return is_marker(row, "end"); });
    const auto again = std::find_if(end, records_.end(),
                                    [](const Record& row) { return is_marker(row, "begin"); });
    if (again != records_.end() && options_.header_line == 0) {
      headrace::detail::fail(
          "{}:{}: a second table begins here. Say which to read, with the option header_line "
          "(--header-line).",
          source_, again->line);
    }
    const std::ptrdiff_t first = begin < end ? begin - records_.begin() : -1;
    records_.erase(end, records_.end());
    if (first < 0) return;
    // The header stands on one side of the marker or the other.
    const bool follows = first + 1 < std::ssize(records_) && !has_value(records_[first + 1]);
    records_.erase(records_.begin() + (follows ? 0 : first), records_.begin() + first + 1);
  }

  /// The first row of the longest run of data, or of an earlier run of the same kind.
  [[nodiscard]] std::size_t first_row() const {
    std::vector<std::pair<std::size_t, std::size_t>> runs;
    const std::size_t seen = std::min<std::size_t>(records_.size(), records_tried);
    for (std::size_t i = 0; i < seen; ++i) {
      if (!has_value(records_[i])) continue;
      if (runs.empty() || runs.back().first + runs.back().second != i) runs.emplace_back(i, 0);
      ++runs.back().second;
    }
    if (runs.empty()) return std::min<std::size_t>(1, records_.size());
    auto longest = *std::max_element(runs.rbegin(), runs.rend(), [](const auto& a, const auto& b) {
      return a.second < b.second;
    });
    const std::vector<bool> kind = pattern(records_[longest.first + longest.second / 2]);
    for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
      if (run->first < longest.first && pattern(records_[run->first + run->second - 1]) == kind &&
          kind.front())
        longest = *run;
    }
    // A header may have numbers for names, such as years. It then starts with a word where rows do
    // not.
    std::size_t first = longest.first;
    const bool headed =
        first > 0 && filled(records_[first - 1]) >= std::min<std::size_t>(2, kind.size());
    for (std::size_t i = first; !headed && kind.front() && i + 1 < longest.first + longest.second &&
                                !is_value(records_[i][0]);
         ++i)
      first = i + 1;
    // A name with nothing beside it is a row too, if it stands between the header and the others.
    std::size_t named = first;
    while (named > 1 && !kind.front() && records_[named - 1].cells.size() == 1) --named;
    return named > 0 && filled(records_[named - 1]) >= kind.size() &&
                   !has_value(records_[named - 1])
               ? named
               : first;
  }

  /// Whether the last row of a table of names has a name that is above it too, or has more than its
  /// name and is no remark by its form.
  [[nodiscard]] bool is_named_row(std::span<const Record> rows,
                                  const std::vector<bool>& kind) const {
    const Record& row = rows.back();
    if (!row[0].empty() && rows[rows.size() - 2][0] == row[0]) return true;
    const bool labelled = row[0].find(": ") != std::string_view::npos || row[0].ends_with(':');
    return delimiter_ != spaces && !labelled && !row.after_blank && filled(row) > 1 &&
           row.cells.size() <= kind.size() &&
           std::none_of(row.cells.begin() + 1, row.cells.end(), is_prose);
  }

  /// A remark or a total under the table, as against a row with a fault in it.
  [[nodiscard]] bool ends_in_footnote(std::span<const Record> rows,
                                      const std::vector<bool>& kind) const {
    const Record& row = rows.back();
    const std::string first = lower_case(*std::find_if(
        row.cells.begin(), row.cells.end(), [](std::string_view cell) { return !cell.empty(); }));
    if (first == "total" || first == "totals" || first == "sum" || first == "mean" ||
        first == "average")
      return kind.front() || adds_up(rows);
    if (kind.front() &&
        (first == "max" || first == "min" || first == "maximum" || first == "minimum"))
      return true;
    const bool marked = is_footnote_mark(first);
    for (std::size_t i = 0; i < kind.size(); ++i) {
      if (is_plainly_time(row[i]) && is_plainly_time(rows.front()[i])) return false;
    }
    if (!kind.front() && !marked && is_named_row(rows, kind)) return false;
    if (kind.front() && !has_value(row) &&
        (marked || std::any_of(row.cells.begin(), row.cells.end(), is_prose)))
      return true;
    std::ptrdiff_t kept = 0;
    for (std::size_t i = 0; i < kind.size(); ++i) kept += kind[i] && is_value(row[i]) ? 1 : 0;
    if (2 * kept > std::count(kind.begin(), kind.end(), true)) return false;
    if (delimiter_ == spaces && row.cells.size() > std::max<std::size_t>(kind.size(), 2))
      return true;
    if (is_value(first))
      return delimiter_ == wide_spaces && std::count(row[1].begin(), row[1].end(), ' ') >= 2;
    return (filled(row) == 1 && kind.size() > 1) || first.find(": ") != std::string::npos ||
           first.ends_with(':') || first.starts_with('*') ||
           std::count(first.begin(), first.end(), ' ') >= 2;
  }

  /// In aligned columns an empty cell leaves no trace, so a short row's cells go by where they
  /// stand.
  static void align(Record& row, const Record& header) {
    if (row.cells.size() >= header.cells.size()) return;
    std::vector<std::string_view> placed;
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      const std::ptrdiff_t from = row.cells[i].data() - row.start;
      const auto gap = [&](std::size_t k) {
        const std::ptrdiff_t start = header.cells[k].data() - header.start;
        return (std::max)(start, from) -
               (std::min)(start + std::ssize(header.cells[k]), from + std::ssize(row.cells[i]));
      };
      while (header.cells.size() - placed.size() > row.cells.size() - i &&
             gap(placed.size()) >= 0 && gap(placed.size() + 1) < gap(placed.size()))
        placed.emplace_back();
      placed.push_back(row.cells[i]);
    }
    row.cells = std::move(placed);
  }

  /// Whether a row between a header and data gives units, known or not.
  [[nodiscard]] bool stands_for_units(std::size_t at) const {
    const Record& row = records_[at];
    const std::size_t names = filled(records_[at - 1]);
    if (names < filled(row)) return false;
    if (row[0].empty()) return names >= records_[at + 1].cells.size() && !has_value(row);
    const bool named = !is_value(records_[at + 1][0]) && unbracketed(row[0]) == row[0] &&
                       find_unit(row[0]) == nullptr;
    return !named && is_units(row);
  }

  /// In a table of one column a blank line is an empty cell, unless every other line is blank.
  static void restore_empty_cells(std::vector<Record>& rows) {
    if (std::any_of(rows.begin(), rows.end(),
                    [](const Record& row) { return row.cells.size() > 1; }) ||
        (rows.size() > 3 && std::all_of(rows.begin() + 1, rows.end(),
                                        [](const Record& row) { return row.after_blank; })))
      return;
    std::vector<Record> all;
    for (Record& row : rows) {
      while (row.after_blank && !all.empty() && all.back().line + 1 < row.line)
        all.push_back({all.back().line + 1});
      all.push_back(std::move(row));
    }
    rows = std::move(all);
  }

  [[nodiscard]] Layout run(bool chosen) && {
    narrow();
    Layout layout{.delimiter = delimiter_};
    if (chosen) layout.of_other_keys = pick_stacked_table(records_, source_, options_);
    const bool given = options_.header_line > 0 && !records_.empty();
    const std::size_t first = !given                                         ? first_row()
                              : records_.size() > 1 && is_units(records_[1]) ? 2
                                                                             : 1;
    if (first >= records_.size()) return layout;
    std::size_t above = first;
    if (above > 1 && stands_for_units(above - 1)) layout.units = records_[--above];
    if (above > 0 && (given || filled(records_[above - 1]) > 1 || filled(records_[first]) == 1))
      layout.header = records_[--above];
    if (above > 0) layout.groups = records_[above - 1];
    const bool aligned = delimiter_ == spaces || delimiter_ == wide_spaces;
    if (aligned) align(layout.units, layout.header);
    for (std::string_view& cell : layout.units.cells) cell = unbracketed(cell);

    // The first row with values shows what rows are like.
    const auto usual =
        static_cast<std::size_t>(std::find_if(records_.begin() + static_cast<std::ptrdiff_t>(first),
                                              records_.end(), has_value) -
                                 records_.begin());
    const std::vector<bool> kind =
        usual < records_.size() ? pattern(records_[usual]) : std::vector<bool>{};
    while (records_.size() > usual + 1 &&
           ends_in_footnote(std::span{records_}.subspan(usual), kind))
      records_.pop_back();
    for (std::size_t i = first; i < records_.size(); ++i) {
      if (records_[i].cells == layout.header.cells) continue;  // as at the top of each page
      if (aligned) align(records_[i], layout.header);
      layout.rows.push_back(std::move(records_[i]));
    }
    if (layout.header.cells.size() <= 1) restore_empty_cells(layout.rows);
    return layout;
  }

  std::vector<Record> records_;
  std::string_view source_;
  const ReadOptions& options_;
  char delimiter_;
};

}  // namespace headrace::io::detail
