/// The rows and binaries that keep pieces, or the weights of a mesh, in order.
#pragma once

#include <algorithm>
#include <cmath>
#include <headrace/linearize/detail/encoder.hpp>
#include <headrace/model/detail/lowering/piece_sets.hpp>
#include <vector>

namespace headrace::detail {

class SetOrder {
 public:
  /// Adds the rows and binaries that keep a set in order. All sets must have their columns.
  static void run(LoweringRecord& record, lp::Problem& problem, int index, Encoding encoding) {
    SetOrder own{record, problem};
    PieceSet& set = record.piece_sets[index];
    const int rows = problem.rows();
    const int columns = problem.columns();
    set.form->mesh ? own.order_mesh(set, encoding) : own.order_pieces(set, encoding);
    record.added_rows.insert(record.added_rows.end(), problem.rows() - rows,
                             {Origin::Kind::order, index, set.cell});
    set.binaries = problem.columns() - columns;
    record.columns = problem.columns();
  }

 private:
  SetOrder(LoweringRecord& record, lp::Problem& problem)
      : record_{record}, data_{record.data()}, problem_{problem} {}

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
};

}  // namespace headrace::detail
