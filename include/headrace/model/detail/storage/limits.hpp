/// The one list of all that a model limits: its constraints, its variables' bounds and the ends of
/// its tables. The audit, a simulation's obligations and the diagnosis all read it.
#pragma once

#include <concepts>
#include <cstdint>
#include <string>

#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/text.hpp>

namespace headrace::detail {

struct ModelLimit {
  enum class Kind : std::uint8_t { constraint, bounds, table_ends };

  Kind kind = Kind::constraint;
  Interval bounds{};    ///< both sides may be open
  int constraint = -1;  ///< if it is one
  Cell owner{};         ///< otherwise the variable, or the table slot
  Cell subject{};       ///< and what is bounded: that variable, or an argument of that slot
};

/// The ends of a table slot's x, which is axis 0, or of its z.
[[nodiscard]] inline ModelLimit table_ends(const ModelData& data, Cell slot, int axis) {
  const Quantity& quantity = data[slot];
  return {ModelLimit::Kind::table_ends,
          axis == 0 ? quantity.function->x_domain() : quantity.function->z_domain(),
          -1,
          slot,
          {quantity.sources[axis], slot.step}};
}

/// Whether the ends of a slot's table limit its arguments. An input overrides the table, and what
/// is handed on was limited where it came from.
[[nodiscard]] inline bool has_table_ends(const ModelData& data, Cell cell) {
  const Quantity& slot = data[cell];
  return slot.kind == Kind::function &&
         (cell.step < 0 ? slot.start == Start::chosen : !is_known(slot.input(cell.step)));
}

/// The limits that one cell brings with it.
template <std::invocable<const ModelLimit&> Visitor>
void for_each_limit(const ModelData& data, Cell cell, const Visitor& visit) {
  const Quantity& quantity = data[cell];
  if (quantity.kind == Kind::variable) {
    visit(ModelLimit{ModelLimit::Kind::bounds, quantity.bounds_at(cell.step), -1, cell, cell});
  } else if (has_table_ends(data, cell)) {
    for (int axis = 0; axis < std::ssize(quantity.sources); ++axis)
      visit(table_ends(data, cell, axis));
  }
}

/// Those of the cells, in the order of their making, and then the constraints.
template <std::invocable<const ModelLimit&> Visitor>
void for_each_limit(const ModelData& data, const Visitor& visit) {
  for (int q = 0; q < data.size(); ++q) {
    for (const int t : data.quantities[q].steps()) for_each_limit(data, {q, t}, visit);
  }
  for (int c = 0; c < data.constraints.size(); ++c)
    visit(ModelLimit{ModelLimit::Kind::constraint, data.constraints.bounds(c), c});
}

/// The label of a constraint, which may be empty, or the name of the variable or the slot.
[[nodiscard]] inline std::string name_of(const ModelData& data, const ModelLimit& limit) {
  return limit.constraint >= 0 ? std::string{data.constraints.label(limit.constraint)}
                               : data[limit.owner].name;
}

/// The latest step that a limit involves, or -1.
[[nodiscard]] inline int step_of(const ModelData& data, const ModelLimit& limit) {
  if (limit.constraint >= 0) return latest_step(data, data.constraints.terms(limit.constraint));
  return data[limit.owner].scalar ? -1 : limit.owner.step;
}

/// The value of what a limit bounds.
[[nodiscard]] inline double value_of(const ModelData& data, const CellValues& values,
                                     const ModelLimit& limit) {
  return limit.constraint >= 0 ? total(data, values, data.constraints.terms(limit.constraint))
                               : value_at(data, values, limit.subject);
}

}  // namespace headrace::detail
