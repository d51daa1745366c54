/// An LP on a coarser timeline, whose duals are an estimate of the fine one's.
///
/// Within a block of steps, the columns of a series are one, with the mean of their bounds, and the
/// rows of a series are added up. It is neither a relaxation nor a restriction, and proves nothing.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include <headrace/lp/detail/numeric_range.hpp>
#include <headrace/lp/detail/parts/stages.hpp>
#include <headrace/lp/detail/parts/tally.hpp>
#include <headrace/lp/scaling.hpp>

namespace headrace::lp::detail {

class Coarse {
 public:
  /// `scaling` is what the view has had. The last step is a block of its own, as a plan's end often
  /// has limits of its own.
  Coarse(const ProblemView& view, const Scaling& scaling, const Stages& stages, int block) {
    const auto coarse_step = [&](int step) {
      return step / block + (step == stages.steps - 1 ? 1 : 0);
    };
    stages_.steps = coarse_step(stages.steps - 1) + 1;
    const auto group = [&](const std::vector<Place>& fine, const std::vector<double>& factors,
                           std::vector<Place>& places, std::vector<double>& own_factors) {
      std::unordered_map<std::uint64_t, int> groups;
      std::vector<Member> members;
      for (std::size_t k = 0; k < fine.size(); ++k) {
        const double factor = factors.empty() ? 1 : factors[k];
        const bool timed = fine[k].step != Place::timeless;
        const Place place{fine[k].series, timed ? coarse_step(fine[k].step) : Place::timeless};
        const int next = static_cast<int>(places.size());
        const int at = timed ? groups.try_emplace(key_of(place), next).first->second : next;
        if (at == next) {
          places.push_back(place);
          own_factors.push_back(factor);
        }
        members.push_back({at, own_factors[at] / factor});
      }
      return members;
    };
    columns_ = group(stages.columns, scaling.columns, stages_.columns, scaling_.columns);
    rows_ = group(stages.rows, scaling.rows, stages_.rows, scaling_.rows);
    add_columns(view);
    add_rows(view);
  }

  [[nodiscard]] ProblemView view() const { return view_of(problem_); }
  [[nodiscard]] const Scaling& scaling() const { return scaling_; }
  [[nodiscard]] const Stages& stages() const { return stages_; }

  /// The duals of the fine rows that those of the coarse ones stand for.
  [[nodiscard]] std::vector<double> fine_duals(const std::vector<double>& duals) const {
    std::vector<double> fine;
    fine.reserve(rows_.size());
    for (const Member row : rows_) fine.push_back(row.weight * duals[row.group]);
    return fine;
  }

 private:
  /// A fine column is its group times the weight, and a fine row counts so many times in its own.
  struct Member {
    int group = 0;
    double weight = 1;
  };

  void add_columns(const ProblemView& view) {
    std::vector<int> counts(stages_.columns.size());
    for (const Member column : columns_) ++counts[column.group];
    for (std::size_t g = 0; g < counts.size(); ++g) problem_.add_column({0, 0});
    for (int j = 0; j < view.columns(); ++j) {
      const auto [g, weight] = columns_[j];
      problem_.cost[g] += weight * view.cost[j];
      problem_.column_lower[g] += view.column_lower[j] / weight / counts[g];
      problem_.column_upper[g] += view.column_upper[j] / weight / counts[g];
    }
  }

  void add_rows(const ProblemView& view) {
    constexpr double cancelled = 1e-9;  // of a sum's terms
    std::vector<std::vector<int>> groups(stages_.rows.size());
    for (int i = 0; i < view.rows(); ++i) groups[rows_[i].group].push_back(i);
    std::vector<Tally> sums(problem_.columns());
    std::vector<int> met;
    for (const std::vector<int>& group : groups) {
      Interval bounds{0, 0};
      for (const int i : group) {
        bounds = {bounds.lower + rows_[i].weight * view.row_lower[i],
                  bounds.upper + rows_[i].weight * view.row_upper[i]};
        for (int k = view.row_start[i]; k < view.row_start[i + 1]; ++k) {
          const auto [g, weight] = columns_[view.entry_column[k]];
          if (sums[g].size == 0) met.push_back(g);
          sums[g].add(rows_[i].weight * view.entry_value[k] * weight);
        }
      }
      for (const int g : std::exchange(met, {})) {
        const Tally sum = std::exchange(sums[g], {});
        if (std::abs(sum.sum) > (std::max)(least_entry, cancelled * sum.size))
          problem_.add_entry(g, sum.sum);
      }
      problem_.close_row(bounds);
    }
  }

  Problem problem_;
  Scaling scaling_;
  Stages stages_;
  std::vector<Member> columns_;  ///< for each of the fine LP
  std::vector<Member> rows_;
};

}  // namespace headrace::lp::detail
