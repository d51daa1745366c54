/// Refuses the answer of one LP where that rests on rows whose assumption has failed.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/solution.hpp>

namespace headrace::detail {

[[nodiscard]] inline bool has_lp_assumptions(const ModelData& data) {
  return std::any_of(data.assumptions.begin(), data.assumptions.end(),
                     [](const Assumption& assumption) { return !assumption.lp_rows.empty(); });
}

/// The values of series in an LP's result. It makes a `Solution`, which costs far more than reading
/// columns, only for a table or an earlier step.
class LpValues {
 public:
  LpValues(const LoweringRecord& record, const lp::Result& result)
      : record_{record}, result_{result} {}

  [[nodiscard]] double operator()(AnySeries series, int step) {
    const Cell cell = record_.data().find(Access::place(series[step]));
    return at(cell, cell.step);
  }

 private:
  [[nodiscard]] double at(Cell cell, int step) {
    const Quantity& quantity = record_.data()[cell];
    if (cell.step >= 0 && cell.step == step) {
      if (is_known(quantity.input(step))) return quantity.input(step);
      if (quantity.kind == Kind::variable)
        return result_.values[record_.analysis->first_column(cell.quantity) + step];
      if (quantity.is_sum() && !quantity.definition.empty()) {
        double sum = quantity.definition.constant(step);
        for (const StoredTerm term : quantity.definition.at(step))
          sum += term.coefficient() * at(term.cell(), step);
        return sum;
      }
    }
    if (!solution_)
      solution_ = Access::make<Solution>(std::make_shared<const Outcome>(record_, result_));
    return solution_->value(AnySeries{Key{cell.quantity, quantity.stamp}}[cell.step]);
  }

  const LoweringRecord& record_;
  const lp::Result& result_;
  std::optional<Solution> solution_;
};

class LpAssumptions {
 public:
  using Solve = std::function<lp::Result(lp::Problem)>;

  /// @throws Error if rows whose assumption fails have made `solved` infeasible, or `result` worse.
  static void check(const LoweringRecord& record, const lp::Problem& solved,
                    const lp::Result& result, const Solve& solve) {
    if (!has_lp_assumptions(record.data())) return;
    const LpAssumptions assumptions{record, solved, solve};
    if (result.status == Status::optimal) assumptions.check_optimum(result);
    if (result.status == Status::infeasible) assumptions.check_infeasible();
  }

 private:
  /// A gain of a smaller share of the objective's terms is the solver's noise.
  static constexpr double least_gain = 1e-7;

  /// One step of one assumption.
  struct Suspect {
    const Assumption* assumption = nullptr;
    int step = 0;
    std::optional<Breach> breach{};
  };

  LpAssumptions(const LoweringRecord& record, const lp::Problem& solved, const Solve& solve)
      : record_{record}, solved_{solved}, solve_{solve} {}

  /// An optimum stands unless loosening the steps with a breach would improve it.
  void check_optimum(const lp::Result& result) const {
    std::vector<Suspect> suspects = all_steps();
    find_breaches(suspects, result);
    std::erase_if(suspects, [](const Suspect& suspect) { return !suspect.breach; });
    if (suspects.empty()) return;
    const lp::Result other = solve_(loosened(solved_, suspects, 0));
    if (other.status == Status::unbounded) refuse(suspects[0], "misses its optimum");
    if (!other.feasible) return;
    double gain = 0;
    double terms = 0;
    for (int j = 0; j < solved_.columns(); ++j) {
      gain += solved_.cost[j] * (other.values[j] - result.values[j]);
      terms += std::abs(solved_.cost[j]) * (std::abs(other.values[j]) + std::abs(result.values[j]));
    }
    if ((solved_.sense == lp::Sense::maximize ? gain : -gain) > least_gain * terms)
      refuse_most_loosened(suspects, other, "misses its optimum");
  }

  /// An LP is rightly infeasible unless the least slack that mends it goes to a step with a breach.
  /// All steps are loosened together, as one cause can reach several assumptions.
  void check_infeasible() const {
    lp::Problem costless = solved_;
    costless.sense = lp::Sense::minimize;
    std::fill(costless.cost.begin(), costless.cost.end(), 0.0);
    std::vector<Suspect> suspects = all_steps();
    const lp::Result nearest = solve_(loosened(std::move(costless), suspects, 1));
    if (!nearest.feasible) return;
    find_breaches(suspects, nearest);
    refuse_most_loosened(suspects, nearest, "has no solution");
  }

  [[nodiscard]] std::vector<Suspect> all_steps() const {
    std::vector<Suspect> all;
    for (const Assumption& assumption : record_.data().assumptions) {
      for (int t = 0; t < std::ssize(assumption.lp_rows); ++t) all.push_back({&assumption, t});
    }
    return all;
  }

  void find_breaches(std::vector<Suspect>& suspects, const lp::Result& result) const {
    LpValues values{record_, result};
    const Assumption::Values read = std::ref(values);
    for (Suspect& suspect : suspects)
      suspect.breach = suspect.assumption->check(read, suspect.step);
  }

  /// Appends a slack column for each suspect, and replaces its rows with copies that have it.
  [[nodiscard]] lp::Problem loosened(lp::Problem problem, const std::vector<Suspect>& suspects,
                                     double cost) const {
    for (const Suspect& suspect : suspects) {
      const int slack = problem.add_column({0, infinity}, cost);
      for (const ConstraintHandle constraint : suspect.assumption->lp_rows[suspect.step]) {
        const int row = record_.row_of[record_.data().find_constraint(Access::key(constraint))];
        if (row < 0) continue;
        const Interval bounds{std::exchange(problem.row_lower[row], -infinity),
                              std::exchange(problem.row_upper[row], infinity)};
        for (int k = solved_.row_start[row]; k < solved_.row_start[row + 1]; ++k)
          problem.add_entry(solved_.entry_column[k], solved_.entry_value[k]);
        problem.add_entry(slack, bounds.upper < infinity ? -1 : 1);
        problem.close_row(bounds);
      }
    }
    return problem;
  }

  [[noreturn]] static void refuse(const Suspect& suspect, const char* effect) {
    fail("{}: {} Otherwise one LP {}. hr::Refine is not affected.", suspect.assumption->name,
         suspect.breach.value().text, effect);
  }

  void refuse_most_loosened(const std::vector<Suspect>& suspects, const lp::Result& result,
                            const char* effect) const {
    const Suspect* worst = nullptr;
    double most = 0;
    for (int k = 0; k < std::ssize(suspects); ++k) {
      const double slack = result.values[solved_.columns() + k];
      if (!suspects[k].breach || slack <= most) continue;
      worst = &suspects[k];
      most = slack;
    }
    if (worst != nullptr) refuse(*worst, effect);
  }

  const LoweringRecord& record_;
  const lp::Problem& solved_;
  const Solve& solve_;
};

}  // namespace headrace::detail
