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
                     [](const Assumption& assumption) { return assumption.slack.has_value(); });
}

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

  struct Failure {
    int column = 0;  ///< of the step's slack
    std::string text{};
  };

  LpAssumptions(const LoweringRecord& record, const lp::Problem& solved, const Solve& solve)
      : record_{record}, data_{record.data()}, solved_{solved}, solve_{solve} {}

  [[nodiscard]] int column_of(AnySeries variable, int step) const {
    return record_.analysis->first_column(data_.find(Access::key(variable))) + step;
  }

  /// An optimum stands unless the slack of a step with a breach would improve it.
  void check_optimum(const lp::Result& result) const {
    const std::vector<Failure> failures = failures_at(result);
    if (failures.empty()) return;
    lp::Problem loose = solved_;
    for (const Failure& failure : failures) loose.column_upper[failure.column] = infinity;
    const lp::Result other = solve_(std::move(loose));
    if (other.status == Status::unbounded) refuse(failures[0], "misses its optimum");
    if (!other.feasible) return;
    double gain = 0;
    double terms = 0;
    for (int j = 0; j < solved_.columns(); ++j) {
      gain += solved_.cost[j] * (other.values[j] - result.values[j]);
      terms += std::abs(solved_.cost[j]) * (std::abs(other.values[j]) + std::abs(result.values[j]));
    }
    if ((solved_.sense == lp::Sense::maximize ? gain : -gain) > least_gain * terms)
      refuse_most_loosened(failures, other, "misses its optimum");
  }

  /// An LP is rightly infeasible unless the least slack that mends it goes to a step with a breach.
  /// All slacks are opened together, as one cause can reach several assumptions.
  void check_infeasible() const {
    lp::Problem loose = solved_;
    loose.sense = lp::Sense::minimize;
    std::fill(loose.cost.begin(), loose.cost.end(), 0.0);
    for (const Assumption& assumption : data_.assumptions) {
      for (int t = 0; assumption.slack && t < data_.timeline.size(); ++t) {
        const int column = column_of(*assumption.slack, t);
        loose.column_upper[column] = infinity;
        loose.cost[column] = 1;
      }
    }
    const lp::Result nearest = solve_(std::move(loose));
    if (nearest.feasible) refuse_most_loosened(failures_at(nearest), nearest, "has no solution");
  }

  [[nodiscard]] std::vector<Failure> failures_at(const lp::Result& result) const {
    std::optional<Solution> solution;  // which costs far more than reading a column
    const Assumption::Values read = [&](AnySeries series, int step) {
      const Quantity& quantity = data_.quantities[data_.find(Access::key(series))];
      if (quantity.kind == Kind::variable && quantity.inputs.empty() && step >= 0 &&
          step < quantity.length)
        return result.values[column_of(series, step)];
      if (!solution)
        solution = Access::make<Solution>(std::make_shared<const Outcome>(record_, result));
      return solution->value(series[step]);
    };
    std::vector<Failure> failures;
    for (const Assumption& assumption : data_.assumptions) {
      for (int t = 0; assumption.slack && t < data_.timeline.size(); ++t) {
        if (const std::optional<Breach> breach = assumption.check(read, t))
          failures.push_back(
              {column_of(*assumption.slack, t), assumption.name + ": " + breach->text});
      }
    }
    return failures;
  }

  [[noreturn]] static void refuse(const Failure& failure, const char* effect) {
    fail("{} Otherwise one LP {}. hr::Refine is not affected.", failure.text, effect);
  }

  static void refuse_most_loosened(const std::vector<Failure>& failures, const lp::Result& loosened,
                                   const char* effect) {
    const auto most =
        std::max_element(failures.begin(), failures.end(), [&](const Failure& a, const Failure& b) {
          return loosened.values[a.column] < loosened.values[b.column];
        });
    if (most != failures.end() && loosened.values[most->column] > 0) refuse(*most, effect);
  }

  const LoweringRecord& record_;
  const ModelData& data_;
  const lp::Problem& solved_;
  const Solve& solve_;
};

}  // namespace headrace::detail
