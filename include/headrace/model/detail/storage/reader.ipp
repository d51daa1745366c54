/// The definitions of `model/detail/storage/reader.hpp`.
#pragma once

#include <cmath>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/reader.hpp>

namespace headrace::detail {

HEADRACE_INLINE void Reader::term(const Place& place, double coefficient) {
  const Cell cell = data_.find(place);
  const double value = value_at(data_, values_, cell);
  if (!is_known(value)) check_defined(data_, cell);
  total_ += coefficient * value;
}

HEADRACE_INLINE std::vector<double> each_step(const ModelData& data, AnySeries series,
                                              const CellValues& cells) {
  std::vector<double> all;
  all.reserve(data.timeline.size());
  for (const int t : data.timeline.steps()) all.push_back(Reader{data, cells}.read(series[t]));
  return all;
}

HEADRACE_INLINE SlotError worst_error(const Quantity& slot, const CellValues& claims,
                                      const CellValues& truths) {
  SlotError worst{slot.name, slot.unit};
  for (const int t : slot.steps()) {
    const double believed = claims[slot.first_cell + t];
    const double truth = truths[slot.first_cell + t];
    if (is_known(truth) &&
        (std::abs(believed - truth) > worst.error || (t == 0 && worst.error == 0))) {
      worst = {slot.name, slot.unit, std::abs(believed - truth), t, believed, truth};
    }
  }
  return worst;
}

}  // namespace headrace::detail
