/// A stage as an LP that is built once. Each solve patches the columns that hold the incoming state
/// and the opening, and starts from the last basis. Everything here is a minimization.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/cuts.hpp>
#include <headrace/sddp/stage.hpp>

namespace headrace::sddp::detail {

/// A stage in one Markov state, as the user wrote it.
struct StageModel {
  struct Site {
    inflow::Treatment treatment{};
    Vector psi{};
    std::size_t first_lag = 0;  ///< in the state
    std::size_t lags = 0;
    bool is_price = false;
  };

  StageModel(std::string called, StageParts made)
      : name{std::move(called)}, parts{std::move(made)}, states{parts.states} {
    for (const std::optional<SiteInStage>& site : parts.sites) {
      sites.push_back(
          {site->treatment, site->psi, states.size(), site->lags.size(), site->is_price});
      states.insert(states.end(), site->lags.begin(), site->lags.end());
    }
    states.insert(states.end(), parts.carried.begin(), parts.carried.end());
    for (const State& state : states) parameters.push_back(state.in);
    for (const std::optional<SiteInStage>& site : parts.sites) parameters.push_back(site->opening);
  }

  /// A site's inflow before any clamping.
  [[nodiscard]] double raw(std::size_t site, const Vector& state, const Vector& opening) const {
    double value = opening[site];
    for (std::size_t l = 0; l < sites[site].psi.size(); ++l)
      value += sites[site].psi[l] * state[sites[site].first_lag + l];
    return value;
  }

  /// The values of `parameters`. An opening is raised by what clamping adds.
  [[nodiscard]] Vector values_for(const Vector& state, const Vector& opening) const {
    Vector values;
    values.reserve(parameters.size());
    values.assign(state.begin(), state.end());
    for (std::size_t s = 0; s < sites.size(); ++s)
      values.push_back(opening[s] + (sites[s].treatment.method.clamps
                                         ? (std::max)(0.0, -raw(s, state, opening))
                                         : 0));
    return values;
  }

  /// The model with all those known.
  [[nodiscard]] Model model_at(const Vector& state, const Vector& opening) const {
    Model model = *parts.model;
    const Vector values = values_for(state, opening);
    for (std::size_t k = 0; k < values.size(); ++k) {
      model.set_bounds(parameters[k], {values[k], values[k]});
      model.set_input(parameters[k], values[k]);
    }
    return model;
  }

  /// All of an opening that its LP is built from.
  [[nodiscard]] Vector prices_of(const Vector& opening) const {
    Vector prices;
    for (std::size_t s = 0; s < sites.size(); ++s) {
      if (sites[s].is_price) prices.push_back(opening[s]);
    }
    return prices;
  }

  [[nodiscard]] LinearModel linearized(const Vector& opening) const {
    Model model = *parts.model;
    for (std::size_t s = 0; s < sites.size(); ++s) {
      if (sites[s].is_price) model.set_input(parts.sites[s]->opening, opening[s]);
    }
    try {
      return model.linearize();
    } catch (const Error& error) {
      const std::string text = error.what();
      const auto is_named = [&](const std::optional<SiteInStage>& site) {
        return text.find(model.name(site->received)) != std::string::npos;
      };
      if (std::none_of(parts.sites.begin(), parts.sites.end(), is_named)) throw;
      fail("{}: {} A site's value that multiplies a decision must be taken with price().", name,
           text);
    }
  }

  std::string name;  ///< "stage 3", for messages
  StageParts parts;
  std::vector<State> states;  ///< the user's, then the lags, and then those of look-backs
  std::vector<Site> sites{};
  std::vector<Scalar> parameters{};  ///< the incoming states, and then the openings
  Vector sizes{};                    ///< how large each state usually is
};

/// What does not change, and all threads share. Its model must outlive it.
struct StageProgram {
  StageProgram(const StageModel& written, const Vector& opening, bool relax_integers)
      : model{&written},
        linear{written.linearized(opening)},
        base{linear.problem()},
        sign{base.sense == lp::Sense::maximize ? -1.0 : 1.0},
        approximate{!base.integers.empty()} {
    if (!base.integers.empty() && !relax_integers) {
      fail(
          "{}: {} is an integer, and cuts need duals. Make it continuous, or set the option "
          "relax_integers.",
          written.name, linear.names().columns[base.integers[0]]);
    }
    base.integers.clear();
    base.sense = lp::Sense::minimize;
    base.offset *= sign;
    for (double& cost : base.cost) cost *= sign;
    for (const std::optional<SiteInStage>& site : written.parts.sites)
      slacks.push_back(site->slack ? linear.column(*site->slack) : -1);
    for (const State& state : written.states) outgoing.push_back(linear.column(state.out));
    for (const Scalar parameter : written.parameters) patched.push_back(linear.column(parameter));
    future = base.add_column({0, 0});
    for (std::size_t k = 0; k < patched.size(); ++k) {
      if (k < outgoing.size() || !written.sites[k - outgoing.size()].is_price)
        keep_limits_on(written.parameters[k]);
    }
    for (const Use& use : linear.uses()) {
      approximate = approximate || (use.max_error > 0 && use.step >= 0);
      corrected = corrected || use.step < 0 || use.slot.ends_with(".power_below_capacity");
    }
  }

  /// A constraint on a parameter alone has become its bound, which each solve overwrites.
  void keep_limits_on(Scalar parameter) {
    const int column = linear.column(parameter);
    const Interval own = model->parts.model->bounds(parameter);
    const Interval asked{
        base.column_lower[column] > own.lower ? base.column_lower[column] : -infinity,
        base.column_upper[column] < own.upper ? base.column_upper[column] : infinity};
    if (asked != Interval{}) base.add_row(asked, {{column, 1}});
  }

  /// What the LP can leave of a state.
  [[nodiscard]] Interval left(std::size_t state) const {
    return {base.column_lower[outgoing[state]], base.column_upper[outgoing[state]]};
  }

  /// Which way a state goes among decisions that tie: one of the user's up, and that of a look-back
  /// down, unless that side is open. A lag has no way.
  [[nodiscard]] double lean(std::size_t state) const {
    const bool own = state < model->parts.states.size();
    if (!own && state + model->parts.carried.size() < outgoing.size()) return 0;
    const Interval range = own ? left(state) : model->parts.model->bounds(model->states[state].in);
    if (own && std::isfinite(range.upper)) return 1;
    return std::isfinite(range.lower) ? -1 : std::isfinite(range.upper) ? 1 : 0;
  }

  /// Adds the row `weight` x future + the cut <= 0 to a copy of `base`.
  void add_cut(lp::Problem& problem, const Cut& cut, double weight) const {
    double constant = cut.value;
    if (weight != 0) problem.add_entry(future, -weight);
    for (std::size_t i = 0; i < cut.at.size(); ++i) {
      constant -= cut.slopes[i] * cut.at[i];
      if (cut.slopes[i] != 0) problem.add_entry(outgoing[i], -cut.slopes[i]);
    }
    problem.close_row({.lower = constant});
  }

  /// Sets the parameters in a copy of `base`.
  void patch(lp::Problem& problem, const Vector& state, const Vector& opening) const {
    const Vector values = model->values_for(state, opening);
    for (std::size_t k = 0; k < values.size(); ++k)
      problem.column_lower[patched[k]] = problem.column_upper[patched[k]] = values[k];
  }

  const StageModel* model;
  LinearModel linear;
  lp::Problem base;
  double sign;                 ///< -1 if the user maximizes
  bool approximate;            ///< a table is, or an integer is relaxed
  std::vector<int> slacks{};   ///< the column of each site's, or -1
  std::vector<int> patched{};  ///< the parameters' columns
  std::vector<int> outgoing{};
  int future = 0;  ///< the column of the later stages' cost
  /// It has a table at step -1, or planes with a capacity. Version 1 policies exist that were
  /// trained with a line in the place of each.
  bool corrected = false;
};

}  // namespace headrace::sddp::detail
