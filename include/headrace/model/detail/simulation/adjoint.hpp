/// How a simulated figure changes with each decision, in one sweep back through the steps.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/expr/detail/operation_order.hpp>
#include <headrace/model/detail/simulation/replay.hpp>
#include <headrace/model/detail/storage/reader.hpp>

namespace headrace::detail {

/// An expression streams into it. `finish` then gives its derivative by each cell.
class Adjoint {
 public:
  Adjoint(const ModelData& data, const Trajectory& run)
      : data_{data}, run_{run}, rates_(data.cells) {}

  void term(const Place& place, double coefficient) { add(data_.find(place), coefficient); }
  void constant(double /*value*/) {}

  void operation(const SharedOperation& outermost, double coefficient) {
    const OperationOrder order{*outermost};
    const std::vector<std::array<double, 2>> operands = Reader{data_, run_.values}.operands(order);
    std::vector<double> rates(operands.size());
    rates.back() = coefficient;
    for (std::size_t at = rates.size(); at-- > 0;) {
      const Operation& each = *order.all()[at];
      const std::array<double, 2> slopes =
          slopes_of(each.applies, operands[at][0], operands[at][1]);
      for (const std::size_t k : {0U, 1U}) {
        each.operands[k].visit_linear(rates[at] * slopes[k], *this);
        for (const auto& [inner, factor] : each.operands[k].operations)
          rates[order.place_of(inner)] += rates[at] * slopes[k] * factor;
      }
    }
  }

  [[nodiscard]] CellValues finish() && {
    for (auto stage = run_.stages.rbegin(); stage != run_.stages.rend(); ++stage) {
      sweep(*stage);
      const std::size_t n = stage->unknowns.size();
      if (std::all_of(stage->unknowns.begin(), stage->unknowns.end(),
                      [&](Cell cell) { return rates_[data_.index(cell)] == 0; }))
        continue;
      // The states move so that their equations go on holding.
      Elimination system{n};
      for (std::size_t j = 0; j < n; ++j) {
        std::vector<double> row(n + 1, rates_[data_.index(stage->unknowns[j])]);
        for (std::size_t k = 0; k < n; ++k) row[k] = stage->jacobian[k][j];
        system.add(std::move(row));
      }
      const std::vector<double> multipliers = system.solve();
      for (std::size_t k = 0; k < n; ++k)
        add(data_.constraints.terms(stage->taken[k]), -multipliers[k]);
      sweep(*stage);
    }
    return std::move(rates_);
  }

 private:
  void add(Cell cell, double rate) {
    if (!data_.is_past(cell))
      rates_[data_.index(cell)] = add_cancelling(rates_[data_.index(cell)], rate);
  }

  void add(Terms terms, double rate) {
    for (const StoredTerm term : terms) add(term.cell(), rate * term.coefficient());
  }

  void sweep(const ReplayStage& stage) {
    for (auto cell = stage.derived.rbegin(); cell != stage.derived.rend(); ++cell) {
      const double rate = std::exchange(rates_[data_.index(*cell)], 0.0);
      const Quantity& quantity = data_[*cell];
      if (rate == 0) continue;
      if (quantity.is_sum()) {
        add(quantity.definition.at(cell->step), rate);
        continue;
      }
      const auto [by_x, by_z] = slopes_of(data_, run_.values, *cell);
      add({quantity.x(), cell->step}, rate * by_x);
      add({quantity.z(), cell->step}, rate * by_z);
    }
  }

  const ModelData& data_;
  const Trajectory& run_;
  CellValues rates_;
};

}  // namespace headrace::detail
