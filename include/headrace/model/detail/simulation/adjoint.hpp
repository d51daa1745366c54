/// How a simulated figure changes with each decision, in one sweep back through the steps.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/model/detail/simulation/replay.hpp>

namespace headrace::detail {

/// An expression streams into it. `finish` then gives its derivative by each cell.
class Adjoint {
 public:
  Adjoint(const ModelData& data, const Trajectory& run)
      : data_{data}, run_{run}, rates_(data.cells) {}

  void term(const Place& place, double coefficient) { add(data_.find(place), coefficient); }
  void constant(double /*value*/) {}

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
      const double x = value_at(data_, run_.values, {quantity.x(), cell->step});
      const double z = value_at(data_, run_.values, {quantity.z(), cell->step});
      add({quantity.x(), cell->step}, rate * quantity.table->x_slope(x, z));
      add({quantity.z(), cell->step}, rate * quantity.table->z_slope(x, z));
    }
  }

  const ModelData& data_;
  const Trajectory& run_;
  CellValues rates_;
};

}  // namespace headrace::detail
