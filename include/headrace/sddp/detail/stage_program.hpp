/// A stage as an LP that is built once. Each solve patches the columns that hold the incoming state
/// and the opening, and starts from the last basis. Everything here is a minimization.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/cuts.hpp>
#include <headrace/sddp/stage.hpp>

namespace headrace::sddp::detail {

/// What does not change, and all threads share.
struct StageProgram {
  struct Site {
    inflow::Treatment treatment{};
    std::vector<double> psi{};
    std::size_t first_lag = 0;  ///< in the state
    std::size_t lags = 0;
    int slack = -1;
  };

  StageProgram(int stage, StageParts made, inflow::StageOpenings outcomes)
      : index{stage},
        parts{std::move(made)},
        openings{std::move(outcomes)},
        linear{parts.model->linearize()},
        base{linear.problem()},
        sign{base.sense == lp::Sense::maximize ? -1.0 : 1.0},
        states{parts.states} {
    if (!base.integers.empty()) {
      fail("stage {}: {} is an integer, and cuts need duals. Make it continuous.", index,
           linear.names().columns[base.integers[0]]);
    }
    base.sense = lp::Sense::minimize;
    base.offset *= sign;
    for (double& cost : base.cost) cost *= sign;
    double hours = 0;
    for (const int t : parts.model->steps()) hours += parts.model->timeline().hours(t);
    for (const std::optional<SiteInStage>& site : parts.sites) {
      sites.push_back({site->treatment, site->psi, states.size(), site->lags.size(),
                       site->slack ? linear.column(*site->slack) : -1});
      if (site->slack) base.cost[sites.back().slack] += site->treatment.price * hours;
      states.insert(states.end(), site->lags.begin(), site->lags.end());
    }
    for (const State& state : states) {
      parameters.push_back(state.in);
      outgoing.push_back(linear.column(state.out));
    }
    for (const std::optional<SiteInStage>& site : parts.sites) parameters.push_back(site->opening);
    for (const Scalar parameter : parameters) patched.push_back(linear.column(parameter));
    future = base.add_column({0, 0});
    for (const State& state : parts.states) keep_limits_on(state.in);
    for (const Use& use : linear.uses()) {
      approximate = approximate || (use.max_error > 0 && use.step >= 0);
      corrected = corrected || use.step < 0 || use.slot.ends_with(".power_below_capacity");
    }
  }

  /// A constraint on an incoming state alone has become its bound, which each solve overwrites.
  void keep_limits_on(Scalar incoming) {
    const int column = linear.column(incoming);
    const Interval own = parts.model->bounds(incoming);
    const Interval asked{
        base.column_lower[column] > own.lower ? base.column_lower[column] : -infinity,
        base.column_upper[column] < own.upper ? base.column_upper[column] : infinity};
    if (asked != Interval{}) base.add_row(asked, {{column, 1}});
  }

  /// A site's inflow before any clamping.
  [[nodiscard]] double raw(std::size_t site, const std::vector<double>& state,
                           std::size_t opening) const {
    double value = openings.openings[opening][site];
    for (std::size_t l = 0; l < sites[site].psi.size(); ++l)
      value += sites[site].psi[l] * state[sites[site].first_lag + l];
    return value;
  }

  int index;
  StageParts parts;
  inflow::StageOpenings openings;
  LinearModel linear;
  lp::Problem base;
  double sign;                ///< -1 if the user maximizes
  std::vector<State> states;  ///< the user's, and then the lags
  std::vector<Site> sites{};
  std::vector<Scalar> parameters{};  ///< the incoming states, and then the openings
  std::vector<int> patched{};        ///< their columns
  std::vector<int> outgoing{};
  int future = 0;  ///< the column of the later stages' cost
  double future_floor = -infinity;
  bool approximate = false;
  /// It has a table at step -1, or planes with a capacity. Version 1 policies exist that were
  /// trained with a line in the place of each.
  bool corrected = false;
};

}  // namespace headrace::sddp::detail
