/// Reads a user's expressions and series off the values of a model's cells.
#pragma once

#include <array>
#include <vector>

#include <headrace/model/detail/storage/data.hpp>
#include <headrace/model/slot_error.hpp>

namespace headrace::detail {

class OperationOrder;

/// Adds up an expression over given cell values.
class Reader {
 public:
  Reader(const ModelData& data, const CellValues& values) : data_{data}, values_{values} {}

  void term(const Place& place, double coefficient);
  void constant(double value) { total_ += value; }
  void operation(const SharedOperation& outermost, double coefficient);

  /// The values of the two operands of each operation.
  [[nodiscard]] std::vector<std::array<double, 2>> operands(const OperationOrder& order) const;

  template <Operand E>
  [[nodiscard]] double read(const E& operand) && {
    to_node(operand).visit(1, *this);
    return total_;
  }

 private:
  const ModelData& data_;
  const CellValues& values_;
  double total_ = 0;
};

[[nodiscard]] std::vector<double> each_step(const ModelData& data, AnySeries series,
                                            const CellValues& cells);

[[nodiscard]] SlotError worst_error(const Quantity& slot, const CellValues& claims,
                                    const CellValues& truths);

}  // namespace headrace::detail

#ifndef HEADRACE_COMPILED
#include <headrace/model/detail/storage/reader.ipp>
#endif
