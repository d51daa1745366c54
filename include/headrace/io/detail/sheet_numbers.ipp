/// The members of `Sheet` that read numbers, with their units and their gaps.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/io/detail/gaps.hpp>
#include <headrace/io/detail/sheet_text.hpp>
#include <headrace/io/detail/stated_units.hpp>
#include <headrace/io/sheet.hpp>

namespace headrace::io {

HEADRACE_INLINE std::vector<double> Sheet::numbers(const Column& column, Gaps gaps) const {
  return numbers(column, cells(index_of(column)), gaps);
}

HEADRACE_INLINE std::vector<std::vector<double>> Sheet::traces(const Column& column,
                                                               std::string_view key) const {
  std::vector<std::vector<double>> all;
  std::optional<Periods> first;
  for (const std::string& value : keys(key)) {
    const Sheet own = where(key, value);
    const Series series = own.series(column);
    if (!first) first = series.periods;
    if (series.periods.starts != first->starts)
      detail::fail("{}: the times of {} {} are not those of the first. Give all the same times.",
                   own.place(0), key, value);
    static_cast<void>(own.timeline("time"));
    all.push_back(align(series, *first));
  }
  return all;
}

HEADRACE_INLINE int Sheet::unit_column(int column) const {
  const std::string& name = columns_[column].name;
  for (int i = 0; i < std::ssize(columns_); ++i) {
    const std::string& own = columns_[i].name;
    const std::string_view first = text_->layout.rows[0][i];
    if (i == column || first.empty() || detail::is_value(first)) continue;
    if (same_name(own, name + " unit") || same_name(own, name + " units")) return i;
    const bool plainly =
        same_name(own, "uom") || same_name(own, "unit of measure") || same_name(own, "units");
    if (!plainly && !same_name(own, "unit")) continue;
    // "Unit" may be a machine, and a table may have several values.
    const bool known = detail::find_unit(first) != nullptr;
    if (same_name(name, "value") || ((known || plainly) && (i == column + 1 || i + 1 == column)))
      return i;
    const auto values = std::count_if(columns_.begin(), columns_.end(), [&](const Column& each) {
      const std::string_view cell = text_->layout.rows[0][each.position - 1];
      return each.unit.empty() && detail::is_value(cell) && !detail::is_plainly_time(cell);
    });
    if ((known || plainly) && values <= 1) return i;
  }
  return -1;
}

HEADRACE_INLINE double Sheet::factor_by_remarks(const Column& column) const {
  double factor = 1;
  for (const std::string& unit : detail::units_in_remarks(text_->skipped)) {
    const std::optional<double> own = conversion(unit, column.unit);
    if (!own || *own == 1 || *own == factor) continue;
    // A price is told from other columns by what it is asked for in, and no other kind is.
    if (factor != 1 || detail::find_unit(unit)->kind != "price")
      detail::fail(
          "{}: a line outside the table speaks of {}, and {} has no unit of its own. Say which it "
          "is "
          "in, with the option units (--unit).",
          header_place(), unit, columns_[index_of(column)].name);
    factor = *own;
  }
  return factor;
}

HEADRACE_INLINE void Sheet::refuse_multiplier(int column, std::string_view wanted) const {
  const Column& own = columns_[column];
  for (const Column& given : options_.units) {
    const std::vector<int> found = matches(given.name);
    if (std::find(found.begin(), found.end(), column) != found.end()) return;
  }
  std::optional<detail::Multiplier> found = detail::multiplier_in(text_->layout.header[column]);
  for (const SkippedLine& line : text_->skipped) {
    if (found || line.reason == Skipped::past_last_line) break;
    found = detail::multiplier_in(line.text);
    // One that names a unit is not for a column in another.
    if (found && !found->unit.empty() &&
        (own.unit.empty() ? !conversion(found->unit, wanted)
                          : conversion(found->unit, own.unit) != 1))
      found.reset();
  }
  if (found)
    detail::fail(
        "{}: the file says '{}', which may apply to {}. Say which unit it is in, such as kcfs or "
        "cfs, with the option units (--unit).",
        header_place(), found->words, own.name);
}

HEADRACE_INLINE std::vector<double> Sheet::factors_for(const Column& column,
                                                       const Cells& all) const {
  const int index = index_of(column);
  const Column& own = columns_[index];
  const auto factor = [&](std::string_view unit, int row) {
    if (const std::optional<double> found = conversion(unit, column.unit)) return *found;
    const std::string_view header = text_->layout.header[index];
    if (row < 0 && same_name(header, column.name) &&
        header.find_first_of("[(") == std::string_view::npos && own.name != header)
      return 1.0;  // what looked like a unit is part of the name
    detail::fail(
        "{}: {} is in '{}', which cannot be converted to {}. Give it in that unit, or say its unit "
        "with the option units (--unit).{}",
        row < 0 ? header_place() : place(row), own.name, unit, column.unit,
        conversion(unit, "m3") && conversion("m3/s", column.unit)
            ? fmt::format(" A series of the volumes of each month is in '{}/month'.", unit)
            : "");
  };
  if (!column.unit.empty()) refuse_multiplier(index, column.unit);
  const int units = own.unit.empty() ? unit_column(index) : -1;
  std::vector<double> factors(all.size(), column.unit.empty() || units >= 0 ? 1
                                          : own.unit.empty() ? factor_by_remarks(column)
                                                             : factor(own.unit, -1));
  std::string_view last;
  for (int row = 0; units >= 0 && row < std::ssize(all); ++row) {
    const std::string_view unit = text_->layout.rows[row][units];
    if (!detail::is_value(all[row])) continue;
    if (unit.empty()) refuse(row, columns_[units].name, unit, "the unit of each value");
    if (column.unit.empty() && !last.empty() && unit != last)
      refuse(row, columns_[units].name, unit,
             "one unit in all rows, or ask for the column in a unit");
    if (!column.unit.empty())
      factors[row] = row > 0 && unit == last && detail::is_value(all[row - 1]) ? factors[row - 1]
                                                                               : factor(unit, row);
    last = unit;
  }
  return factors;
}

HEADRACE_INLINE std::vector<double> Sheet::numbers(const Column& column, const Cells& all,
                                                   Gaps gaps) const {
  const std::vector<double> factors = factors_for(column, all);
  const std::string& name = columns_[index_of(column)].name;
  detail::Marks own;
  for (const std::string_view cell : all) own.note(cell);
  std::optional<char> decimal = options_.decimal ? options_.decimal
                                : own.decimal()  ? own.decimal()
                                                 : text_->marks.decimal();
  if (!decimal && (text_->layout.delimiter == ',' || own.point)) decimal = '.';
  std::vector<double> values;
  values.reserve(all.size());
  for (const std::string_view cell : all) {
    const int row = static_cast<int>(values.size());
    const std::optional<double> value = detail::parse_number(cell, decimal.value_or('.'));
    const bool doubtful = value && !decimal && value != detail::parse_number(cell, ',');
    const bool is_code = value && !doubtful && detail::is_gap_code(*value, options_);
    if (!value && detail::is_dash(cell) && options_.dash_is_zero) {
      values.push_back(0);
    } else if (gaps == Gaps::allow && (value ? is_code : detail::is_gap_word(cell, options_))) {
      values.push_back(headrace::detail::unknown);
    } else if (!value) {
      refuse(row, name, cell,
             detail::is_dash(cell) ? "a number, or the option dash_is_zero (--dash-is-zero)"
             : gaps == Gaps::allow ? "a finite number, or name this word for a gap in the option "
                                     "missing_words (--missing)"
             : decimal == ','      ? "a finite number, such as 1234,5"
                                   : "a finite number, such as 1234.5");
    } else if (doubtful) {
      refuse(row, name, cell,
             "the option decimal (--decimal), as its mark could set off thousands or decimals");
    } else if (!is_code) {
      values.push_back(*value);
    } else {
      refuse(row, name, cell,
             "a value in place of this code for a gap, or take the code out of the option missing");
    }
  }
  refuse_likely_codes(name, all, values);
  for (std::size_t row = 0; row < values.size(); ++row) values[row] *= factors[row];
  return values;
}

HEADRACE_INLINE void Sheet::refuse_likely_codes(std::string_view name, const Cells& all,
                                                const std::vector<double>& values) const {
  if (options_.missing != ReadOptions{}.missing) return;
  Interval others{0, 0};
  for (const double value : values) {
    if (!std::isnan(value) && !detail::may_be_code(value)) others = hull(others, {value, value});
  }
  const auto code = std::find_if(values.begin(), values.end(), [&](double value) {
    return detail::may_be_code(value) && detail::stands_out(value, others);
  });
  if (code == values.end()) return;
  const auto row = static_cast<int>(code - values.begin());
  refuse(row, name, all[row],
         "the option missing (--missing), with this code if it stands for a gap, as no other value "
         "is like it");
}

HEADRACE_INLINE std::vector<std::vector<double>> Sheet::table(
    const std::vector<Column>& wanted) const {
  int longest = 0;
  int shortest = rows();
  for (const Column& column : wanted) {
    longest = (std::max)(longest, extents_[index_of(column)]);
    shortest = (std::min)(shortest, extents_[index_of(column)]);
  }
  // Among more columns, one may end before the others. A row that is cut off has no delimiters
  // left.
  const std::vector<detail::Record>& all_rows = text_->layout.rows;
  const bool ends_early = columns_.size() > wanted.size() && shortest > 1 &&
                          longest > shortest + 1 &&
                          std::all_of(all_rows.begin() + shortest, all_rows.begin() + longest,
                                      [&](const detail::Record& row) {
                                        return row.padded || row.cells.size() == columns_.size();
                                      });
  const int length = ends_early ? shortest : longest;
  std::vector<std::vector<double>> values;
  for (const Column& column : wanted) {
    Cells all = cells(index_of(column));
    all.resize(length);
    values.push_back(numbers(column, all, Gaps::refuse));
  }
  const std::vector<double>& x = values[0];
  for (int row = 1, start = 0; row < length; ++row) {
    if (values.size() == 3 && values[2][row] != values[2][row - 1]) start = row;
    if (row == start || (x[row] - x[row - 1]) * (x[start + 1] - x[start]) > 0) continue;
    for (int i = 0; i < std::ssize(columns_); ++i) {
      const auto is_it = [&](const Column& column) { return index_of(column) == i; };
      const auto same = [&](const detail::Record& other) { return other[i] == all_rows[0][i]; };
      if (row > 1 && std::none_of(wanted.begin(), wanted.end(), is_it) && !all_rows[0][i].empty() &&
          !same(all_rows[row]) && std::all_of(all_rows.begin(), all_rows.begin() + row, same))
        refuse_keys(i);
    }
    detail::fail("{}: {} {} {}. {}", place(row), columns_[index_of(wanted[0])].name,
                 x[row] == x[row - 1] ? "repeats" : "is out of order at",
                 all_rows[row][index_of(wanted[0])],
                 x[row] == x[row - 1] ? "Keep one of the two rows." : "Sort the rows by it.");
  }
  return values;
}

}  // namespace headrace::io
