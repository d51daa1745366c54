/// The definitions of `model/detail/storage/data.hpp`.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/storage/data.hpp>

namespace headrace::detail {

HEADRACE_INLINE std::string ModelData::name(Cell cell) const {
  const Quantity& quantity = (*this)[cell];
  if (quantity.unnamed) return operators.name(*this, cell);
  return quantity.scalar ? quantity.name : formatted("{}[{}]", quantity.name, cell.step);
}

HEADRACE_INLINE Labels ModelData::labels_of(const Quantity& slot) const {
  return {slot.name, quantities[slot.x()].unit, slot.unit};
}

HEADRACE_INLINE Cell ModelData::find_step(const Place& place) const {
  Cell cell = find(place);
  if ((*this)[cell].start == Start::chosen) cell = owner(cell);
  if (cell.step < 0) refuse_step(cell);
  return cell;
}

HEADRACE_INLINE int ModelData::find_constraint(Key key) const {
  const auto after = std::partition_point(authors.begin(), authors.end(),
                                          [&](Key author) { return author.index <= key.index; });
  if (after == authors.begin() || (after - 1)->stamp != key.stamp ||
      key.index >= constraints.size()) {
    refuse(key, "constraint");
  }
  return key.index;
}

HEADRACE_INLINE void ModelData::refuse_step(Cell cell) const {
  fail("{}: step {} is outside the timeline. Use a step from 0 to {}.", name(cell), cell.step,
       timeline.size() - 1);
}

HEADRACE_INLINE void ModelData::refuse(Key key, std::string_view what) {
  if (key.index < 0) fail("The handle of a {} is empty. Assign it one that the model made.", what);
  fail(
      "The handle of {} {} is from another model, or was made after this solution or copy. Use "
      "a handle that this model made.",
      what, key.index);
}

}  // namespace headrace::detail
