/// The columns that stand for a table at one step: its pieces, or the weights of its mesh.
///
/// All uses of a cell share them. The lowering ties them to the table's arguments.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <headrace/model/detail/lowering/record.hpp>

namespace headrace::detail {

/// The pressure on an argument, given that on a table that runs so.
[[nodiscard]] constexpr Pressure passed_on(Pressure pressure, Trend trend) {
  if (trend == Trend::turning) return Pressure::pinned;
  return trend == Trend::rising ? pressure : opposite(pressure);
}

/// A cell that has no finite range, and is a variable if that is to blame.
[[nodiscard, gnu::cold]] inline Cell open_cell_in(const ModelData& data, Cell cell) {
  Ranges ranges{data};
  for (int depth = 0; depth < data.size(); ++depth) {
    const Quantity& quantity = data[cell];
    const Terms terms = quantity.definition.empty() ? Terms{} : quantity.definition.at(cell.step);
    const Cell from = cell;
    for (std::size_t k = quantity.is_sum() ? terms.size() : quantity.sources.size(); k-- > 0;) {
      const Cell part = quantity.is_sum() ? terms[k].cell() : Cell{quantity.sources[k], from.step};
      if (std::isinf(ranges.at_step(part).width())) cell = part;
    }
    if (cell.quantity == from.quantity) break;
  }
  return cell;
}

[[noreturn, gnu::cold]] inline void refuse_open_argument(const ModelData& data, Cell cell) {
  if (!data[cell].function->is_table()) {
    const Cell open = open_cell_in(data, cell);
    fail(
        "{}: it cannot be linearized without a finite range, and {} has none. Give bounds to the "
        "variables in it: a constraint does not count as one.{}",
        data.name(cell),
        open.quantity == cell.quantity ? "its argument, at some step," : data.name(open),
        refers_to_itself(data, open.quantity) ? " Nor has a link that uses its own earlier steps: "
                                                "make that a variable with an equation."
                                              : "");
  }
  fail(
      "{}: it takes binaries or a mesh, and those need arguments with a finite range, not far "
      "beyond the table's rows. Give such bounds to the variables in {}.",
      data.name(cell),
      data.quantities[data[cell].x()].name + (data[cell].function->is_surface()
                                                  ? " and " + data.quantities[data[cell].z()].name
                                                  : ""));
}

class PieceSets {
 public:
  PieceSets(LoweringRecord& record, lp::Problem& problem)
      : record_{record},
        data_{record.data()},
        problem_{problem},
        index_of_(data_.quantities.size()) {}

  /// The set of a cell that has the columns of a form. It is made at its first use.
  int use(Cell cell, const Form& form, Pressure pressure) {
    std::vector<int>& sets = index_of_[cell.quantity];
    if (sets.empty()) sets.assign(data_[cell].length + 1, -1);
    int& latest = sets[cell.step + 1];
    for (int index = latest; index >= 0; index = record_.piece_sets[index].next) {
      PieceSet& set = record_.piece_sets[index];
      if (!form.shares_columns_with(*set.form) ||
          (!form.ordered && !form.counts && set.pressure != pressure))
        continue;
      if (set.pressure != pressure) set.pressure = Pressure::pinned;
      return index;
    }
    if (record_.columns > max_columns - form.columns()) {
      fail("{}: its {} pieces a step make more columns than a solver can index. Set max_error.",
           data_[cell].name, form.columns());
    }
    record_.piece_sets.push_back({cell, &form, record_.columns, pressure, 0, 0, latest});
    record_.columns += form.columns();
    return latest = static_cast<int>(record_.piece_sets.size()) - 1;
  }

  /// Adds `coefficient` times the set's value, less its constant, to the open row.
  void add_value(const PieceSet& set, double coefficient) {
    for (int i = 0; i < set.form->columns() - set.form->spare_columns; ++i) {
      const double rate = set.form->rate(i);
      if (rate != 0) problem_.add_entry(set.first_column + i, coefficient * rate);
    }
  }

  /// Gives the columns their costs and bounds. The end pieces go on as far as `reach`.
  void add_columns(const PieceSet& set, Interval reach) {
    if (problem_.columns() < record_.columns) {
      for (auto* all : {&problem_.cost, &problem_.column_lower, &problem_.column_upper})
        all->resize(record_.columns);
    }
    const Form& form = *set.form;
    const Polyline& f = form.pieces;
    const int last = form.columns() - form.spare_columns - 1;
    for (int i = 0; i <= last; ++i) {
      problem_.cost[set.first_column + i] = set.cost * form.rate(i);
      problem_.column_upper[set.first_column + i] = form.counts         ? infinity
                                                    : form.has_pieces() ? f.x[i + 1] - f.x[i]
                                                                        : 1;
    }
    if (!form.facets.empty() || (form.mesh && form.mesh->has_margins())) {
      problem_.column_lower[set.first_column + last] = -infinity;
      problem_.column_upper[set.first_column + last] = infinity;
    }
    if (!form.has_pieces() || form.counts) return;
    problem_.column_lower[set.first_column] = (std::min)(0.0, reach.lower - f.x[0]);
    problem_.column_upper[set.first_column + last] =
        (std::max)(reach.upper, f.x.back()) - f.x[last];
  }

  /// Takes the set's own idea of an argument, less the value that is returned, from the open row.
  [[nodiscard, gnu::flatten]] double subtract_argument(const PieceSet& set, int axis) {
    const Form& form = *set.form;
    if (form.counts) {
      for (int i = 0; i < form.columns(); ++i) {
        if (axis == 1 || form.pieces.x[i] != 0)
          problem_.add_entry(set.first_column + i, axis == 0 ? -form.pieces.x[i] : -1);
      }
      return 0;
    }
    if (!form.mesh) {
      for (int i = 0, n = form.columns(); i < n; ++i) problem_.add_entry(set.first_column + i, -1);
      return form.pieces.x[0];
    }
    const std::vector<double>& lines = form.mesh->lines(axis);
    for (int k = 0; k < form.mesh->points(); ++k) {
      const int line = form.mesh->line_of(axis, k);
      if (line > 0) problem_.add_entry(set.first_column + k, lines[0] - lines[line]);
    }
    return lines[0];
  }

 private:
  static constexpr int max_columns = 1'000'000'000;

  LoweringRecord& record_;
  const ModelData& data_;
  lp::Problem& problem_;
  std::vector<std::vector<int>> index_of_;  ///< by quantity, and by step from -1
};

}  // namespace headrace::detail
