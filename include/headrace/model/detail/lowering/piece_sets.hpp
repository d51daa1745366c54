/// The columns that stand for a table at one step: its pieces, or the weights of its mesh.
///
/// All uses of a cell share them. The lowering ties them to the table's arguments.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <headrace/linearize/detail/encoder.hpp>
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
    problem_.column_lower[set.first_column] = std::min(0.0, reach.lower - f.x[0]);
    problem_.column_upper[set.first_column + last] = std::max(reach.upper, f.x.back()) - f.x[last];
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

  /// Adds the rows and binaries that keep a set in order. All sets must have their columns.
  void keep_in_order(int index, Encoding encoding) {
    PieceSet& set = record_.piece_sets[index];
    const int rows = problem_.rows();
    const int columns = problem_.columns();
    set.form->mesh ? order_mesh(set, encoding) : order_pieces(set, encoding);
    record_.added_rows.insert(record_.added_rows.end(), problem_.rows() - rows,
                              {Origin::Kind::order, index, set.cell});
    set.binaries = problem_.columns() - columns;
    record_.columns = problem_.columns();
  }

 private:
  static constexpr int max_columns = 1'000'000'000;

  /// The weight of point k is the filled share of piece k - 1, less that of piece k.
  void order_pieces(const PieceSet& set, Encoding encoding) {
    const Polyline& f = set.form->pieces;
    const std::vector<int> joints = wrong_bends(f, set.pressure);
    if (joints.empty()) return;
    const Interval reach = record_.analysis->plan(set.cell).plan.use().x_reach;
    if (std::isinf(reach.width()) || reach.lower < f.x.front())
      refuse_open_argument(data_, set.cell);
    const auto weights = [&](int first, int last) {
      if (first > 0)
        problem_.add_entry(set.first_column + first - 1, 1 / (f.x[first] - f.x[first - 1]));
      if (last < f.segments())
        problem_.add_entry(set.first_column + last, -1 / (f.x[last + 1] - f.x[last]));
      return first == 0 ? 1.0 : 0.0;
    };
    for (int k = 1; k < f.segments(); ++k) {
      const bool implied =
          encoding == Encoding::incremental && std::binary_search(joints.begin(), joints.end(), k);
      if (!implied) problem_.close_row({.lower = weights(k, k)});
    }
    Encoder{problem_, weights, joints, f.segments()}.encode(encoding);
  }

  void order_mesh(const PieceSet& set, Encoding encoding) {
    const Mesh& mesh = *set.form->mesh;
    for (int k = 0; k < mesh.points(); ++k) problem_.add_entry(set.first_column + k, 1);
    problem_.close_row({1, 1});
    // The last column is how far the function is from the mesh.
    for (const auto side : {&Interval::lower, &Interval::upper}) {
      if (!mesh.has_margins()) break;
      for (int k = 0; k < mesh.points(); ++k) {
        if (mesh.margin(k).*side != 0)
          problem_.add_entry(set.first_column + k, -(mesh.margin(k).*side));
      }
      problem_.add_entry(set.first_column + mesh.points(), 1);
      Interval bounds;
      bounds.*side = 0;
      problem_.close_row(bounds);
    }
    for (const int axis : {0, 1}) {
      const auto weights = [&](int first, int last) {
        for (int i = first; i <= last; ++i) {
          for (int k = 0; k < mesh.size(1 - axis); ++k)
            problem_.add_entry(set.first_column + mesh.point(axis, i, k), 1);
        }
        return 0.0;
      };
      Encoder{problem_, weights, mesh.wrong_bends(axis, set.pressure), mesh.size(axis) - 1}.encode(
          encoding);
    }
    // Pressure picks the diagonal of a cell. Without it one more binary does, as in a Union Jack.
    // A form source does without, since the hull of a cell's corners holds the whole table.
    if (set.pressure != Pressure::pinned || set.form->exact() || record_.form_source) return;
    const int side = add_binary(problem_);
    for (const int parity : {0, 1}) {
      for (int k = 0; k < mesh.points(); ++k) {
        if (mesh.line_of(0, k) % 2 == parity && mesh.line_of(1, k) % 2 != parity)
          problem_.add_entry(set.first_column + k, 1);
      }
      problem_.add_entry(side, parity == 0 ? -1 : 1);
      problem_.close_row({.upper = static_cast<double>(parity)});
    }
  }

  LoweringRecord& record_;
  const ModelData& data_;
  lp::Problem& problem_;
  std::vector<std::vector<int>> index_of_;  ///< by quantity, and by step from -1
};

}  // namespace headrace::detail
