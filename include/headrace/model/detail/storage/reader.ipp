/// The definitions of `model/detail/storage/reader.hpp`.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/expr/detail/operation_order.hpp>
#include <headrace/model/detail/storage/evaluation.hpp>
#include <headrace/model/detail/storage/reader.hpp>

namespace headrace::detail {

HEADRACE_INLINE void Reader::term(const Place& place, double coefficient) {
  const Cell cell = data_.find(place);
  const double value = value_at(data_, values_, cell);
  if (!is_known(value)) check_defined(data_, cell);
  total_ += coefficient * value;
}

HEADRACE_INLINE void Reader::operation(const SharedOperation& outermost, double coefficient) {
  const auto [a, b] = operands(OperationOrder{*outermost}).back();
  total_ += coefficient * apply(outermost->applies, a, b);
}

HEADRACE_INLINE std::vector<std::array<double, 2>> Reader::operands(
    const OperationOrder& order) const {
  std::vector<std::array<double, 2>> all;
  for (const Operation* each : order.all()) {
    std::array<double, 2> own{};
    for (const std::size_t k : {0U, 1U}) {
      Reader operand{data_, values_};
      each->operands[k].visit_linear(1, operand);
      for (const auto& [inner, factor] : each->operands[k].operations) {
        const auto [a, b] = all[order.place_of(inner)];
        operand.constant(factor * apply(inner->applies, a, b));
      }
      own[k] = operand.total_;
    }
    all.push_back(own);
  }
  return all;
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
  bool first = true;
  for (const int t : slot.steps()) {
    if (!slot.exists(t)) continue;
    const double believed = claims[slot.first_cell + t];
    const double truth = truths[slot.first_cell + t];
    if (is_known(truth) && (std::abs(believed - truth) > worst.error ||
                            (t >= 0 && std::exchange(first, false) && worst.error == 0))) {
      worst = {slot.name, slot.unit, std::abs(believed - truth), t, believed, truth};
    }
  }
  return worst;
}

}  // namespace headrace::detail
