/// Names for the LP's columns and rows, made only when a file or a message needs them.
#pragma once

#include <headrace/model/detail/lowering/record.hpp>
#include <headrace/model/detail/storage/text.hpp>

namespace headrace::detail {

/// The variable that a column belongs to.
[[nodiscard]] inline Cell cell_of_column(const Analysis& analysis, int column) {
  int q = analysis.data().size() - 1;
  while (analysis.first_column(q) < 0 || analysis.first_column(q) > column) --q;
  return {q, column - analysis.first_column(q)};
}

/// `spelled_out` writes constraints in full, as a message wants them.
[[nodiscard, gnu::cold]] inline lp::Names make_names(const LoweringRecord& record,
                                                     bool spelled_out) {
  const ModelData& data = record.data();
  lp::Names names;
  for (int q = 0; q < data.size(); ++q) {
    if (data.quantities[q].kind != Kind::variable) continue;
    for (int t = 0; t < data.quantities[q].length; ++t) names.columns.push_back(data.name({q, t}));
  }
  names.columns.resize(record.columns);
  int binary = record.columns;
  for (const PieceSet& set : record.piece_sets) binary -= set.binaries;
  for (const PieceSet& set : record.piece_sets) {
    for (int i = 0; i < set.binaries; ++i) {
      names.columns[binary++] =
          formatted("{}.binary{}[{}]", data[set.cell].name, i + 1, set.cell.step);
    }
    for (int i = 0; i < set.form->columns(); ++i) {
      names.columns[set.first_column + i] = formatted("{}.{}{}[{}]", data[set.cell].name,
                                                      set.form->mesh || set.form->counts ? "weight"
                                                      : set.form->has_pieces()           ? "piece"
                                                                                         : "value",
                                                      i + 1, set.cell.step);
    }
  }
  for (int c = 0; c < data.constraints.size(); ++c) {
    if (record.row_of[c] < 0) continue;
    names.rows.push_back(spelled_out ? "'" + constraint_text(data, c) + "'"
                                     : constraint_name(data, c));
  }
  for (const Origin& origin : record.added_rows) {
    names.rows.push_back(formatted("{}.{}[{}]", data[origin.slot].name,
                                   origin.kind == Origin::Kind::pieces  ? "pieces"
                                   : origin.kind == Origin::Kind::order ? "order"
                                                                        : "table_ends",
                                   origin.slot.step));
  }
  return names;
}

}  // namespace headrace::detail
