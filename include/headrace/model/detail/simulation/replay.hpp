/// Works out a model's states from its decisions, one step after another, on the true tables.
///
/// The unknowns of a step are solved together by Newton's method, since evaporation depends on the
/// storage that it changes and a canal ties two pools. Their equations are the first equalities,
/// in the order of their stating, that settle them. Later ones are limits to be checked.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <headrace/model/detail/simulation/elimination.hpp>
#include <headrace/model/detail/storage/evaluation.hpp>

namespace headrace::detail {

/// What becomes known at one step.
struct ReplayStage {
  std::vector<Cell> unknowns{};
  std::vector<Cell> derived{};
  std::vector<int> equations{};
  std::vector<int> taken{};                     ///< those that settle the unknowns
  std::vector<std::vector<double>> jacobian{};  ///< their slopes by the unknowns
};

struct Trajectory {
  CellValues values{};
  std::vector<ReplayStage> stages{};
};

class Replay {
 public:
  /// `values` holds every input and decision. The variables that it leaves `unknown` are solved
  /// for.
  [[nodiscard]] static Trajectory run(const ModelData& data, const Order& order,
                                      CellValues values) {
    Replay replay{data, std::move(values)};
    std::vector<ReplayStage> stages = replay.stages(order);
    for (ReplayStage& stage : stages) replay.settle(stage);
    return {std::move(replay.values_), std::move(stages)};
  }

 private:
  static constexpr int max_newton_steps = 100;
  static constexpr int max_halvings = 40;  ///< of one step
  /// Equations hold if each misses by this share of its terms.
  static constexpr double tolerance = 1e-14;
  /// If together they miss by this, one more step ends the search.
  static constexpr double last_step_tolerance = 1e-12;
  /// If no step helps, this much is put down to rounding in a table with a high datum.
  static constexpr double stuck_tolerance = 1e-9;

  using Stage = ReplayStage;

  /// Derivatives by the unknowns of the stage at hand. Most cells depend on one or two.
  using Gradient = std::vector<std::pair<std::size_t, double>>;

  Replay(const ModelData& data, CellValues values)
      : data_{data}, values_{std::move(values)}, gradients_(data.cells) {}

  /// Stage 0 is what depends on no unknown, and stage t + 1 is step t.
  [[nodiscard]] std::vector<Stage> stages(const Order& order) const {
    std::vector<Stage> all(data_.timeline.size() + 1);
    std::vector<int> stage_of(data_.cells);
    const auto stage_at = [&](Cell cell) {
      return data_.is_past(cell) ? 0 : stage_of[data_.index(cell)];
    };
    const auto latest = [&](Terms terms) {
      int stage = 0;
      for (const StoredTerm term : terms) stage = (std::max)(stage, stage_at(term.cell()));
      return stage;
    };
    for (int q = 0; q < data_.size(); ++q) {
      for (int t = 0; data_.quantities[q].kind == Kind::variable && t < data_.quantities[q].length;
           ++t) {
        if (is_known(values_[data_.index({q, t})])) continue;
        stage_of[data_.index({q, t})] = t + 1;
        all[t + 1].unknowns.push_back({q, t});
      }
    }
    for (const Cell cell : order.cells()) {
      const Quantity& quantity = data_[cell];
      int& stage = stage_of[data_.index(cell)];
      if (is_known(quantity.input(cell.step))) continue;
      if (quantity.kind == Kind::function) {
        stage =
            (std::max)(stage_at({quantity.x(), cell.step}), stage_at({quantity.z(), cell.step}));
      } else if (!quantity.definition.empty()) {
        stage = latest(quantity.definition.at(cell.step));
      }
      all[stage].derived.push_back(cell);
    }
    for (int c = 0; c < data_.constraints.size(); ++c) {
      if (data_.constraints.bounds(c).width() == 0)
        all[latest(data_.constraints.terms(c))].equations.push_back(c);
    }
    return all;
  }

  void update(const Stage& stage) {
    for (const Cell cell : stage.derived)
      values_[data_.index(cell)] = evaluate(data_, values_, cell);
  }

  void accumulate(Gradient& sum, Cell source, double factor) const {
    if (data_.is_past(source)) return;
    for (const auto& [j, rate] : gradients_[data_.index(source)]) {
      const auto same = std::find_if(sum.begin(), sum.end(),
                                     [wanted = j](const auto& e) { return e.first == wanted; });
      if (same == sum.end()) {
        sum.emplace_back(j, factor * rate);
      } else {
        same->second = add_cancelling(same->second, factor * rate);
      }
    }
  }

  [[nodiscard]] Gradient gradient(Terms terms) const {
    Gradient sum;
    for (const StoredTerm term : terms) accumulate(sum, term.cell(), term.coefficient());
    return sum;
  }

  void differentiate(const Stage& stage) {
    for (std::size_t j = 0; j < stage.unknowns.size(); ++j)
      gradients_[data_.index(stage.unknowns[j])] = {{j, 1.0}};
    for (const Cell cell : stage.derived) {
      const Quantity& quantity = data_[cell];
      Gradient sum;
      if (quantity.is_sum()) {
        sum = gradient(quantity.definition.at(cell.step));
      } else {
        const auto [by_x, by_z] = slopes_of(data_, values_, cell);
        accumulate(sum, {quantity.x(), cell.step}, by_x);
        accumulate(sum, {quantity.z(), cell.step}, by_z);
      }
      gradients_[data_.index(cell)] = std::move(sum);
    }
  }

  [[nodiscard]] double residual(int equation) const {
    return data_.constraints.bounds(equation).lower -
           total(data_, values_, data_.constraints.terms(equation));
  }

  [[nodiscard]] double size_of(int equation) const {
    return magnitude(data_, values_, data_.constraints.terms(equation)) +
           std::abs(data_.constraints.bounds(equation).lower) + tiny;
  }

  /// One damped step. Says whether the equations held already, so that the slopes are those of the
  /// answer.
  bool newton(Stage& stage) {
    stage.taken.clear();
    stage.jacobian.clear();
    differentiate(stage);
    const std::size_t n = stage.unknowns.size();
    Elimination system{n};
    std::vector<std::pair<int, double>> taken;
    for (const int equation : stage.equations) {
      if (system.complete()) break;
      std::vector<double> row(n + 1);
      for (const auto& [j, rate] : gradient(data_.constraints.terms(equation))) row[j] = rate;
      row[n] = residual(equation);
      if (!system.add(row)) continue;
      // A flow that is nearly zero still has the rounding of the storage that it comes from.
      double size = size_of(equation);
      for (std::size_t j = 0; j < n; ++j)
        size += std::abs(row[j] * values_[data_.index(stage.unknowns[j])]);
      taken.emplace_back(equation, size);
      stage.taken.push_back(equation);
      stage.jacobian.push_back(std::move(row));
    }
    if (!system.complete()) {
      fail(
          "{}: the schedule has no value for it, and no equality of that step settles it. Give it "
          "values with Schedule::set, or in a robust problem, make it a control.",
          data_.name(stage.unknowns[system.unsettled()]));
    }
    const auto miss = [&] {
      double sum = 0;
      for (const auto& [equation, size] : taken) sum += std::abs(residual(equation)) / size;
      return sum;
    };
    const double before = miss();
    if (before <= tolerance * static_cast<double>(n)) return true;
    const std::vector<double> step = system.solve();
    std::vector<double> from;
    from.reserve(n);
    for (const Cell cell : stage.unknowns) from.push_back(values_[data_.index(cell)]);
    for (int halvings = 0; halvings < max_halvings; ++halvings) {
      for (std::size_t j = 0; j < n; ++j)
        values_[data_.index(stage.unknowns[j])] = from[j] + std::ldexp(step[j], -halvings);
      update(stage);
      if (miss() < before) return before <= last_step_tolerance;
    }
    return before <= stuck_tolerance;
  }

  void settle(Stage& stage) {
    for (const Cell cell : stage.unknowns) {
      const double last =
          data_[cell].scalar ? unknown : value_at(data_, values_, {cell.quantity, cell.step - 1});
      values_[data_.index(cell)] =
          is_known(last) ? last : data_[cell].bounds_at(cell.step).clamp(0);
    }
    update(stage);
    if (stage.unknowns.empty()) return;
    for (int tries = 0; !newton(stage); ++tries) {
      if (tries < max_newton_steps) continue;
      fail(
          "{}: the equations of this step have no solution that the simulation can find. Check the "
          "tables that they use, or take shorter steps.",
          data_.name(stage.unknowns.front()));
    }
    for (const auto* cells : {&stage.unknowns, &stage.derived}) {
      for (const Cell cell : *cells) gradients_[data_.index(cell)] = {};
    }
  }

  const ModelData& data_;
  CellValues values_;
  std::vector<Gradient> gradients_;
};

}  // namespace headrace::detail
