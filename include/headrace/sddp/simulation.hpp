/// What a trained policy does over many scenarios.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <headrace/inflow/intake.hpp>
#include <headrace/inflow/non_negativity.hpp>
#include <headrace/inflow/openings.hpp>
#include <headrace/model/model.hpp>

namespace headrace::sddp {

/// One course of events, which need not be in the tree.
struct Scenario {
  /// `values[stage][site]`: the inflow or price itself, with whatever its lags add.
  std::vector<std::vector<double>> values{};
  std::vector<int> markov_states{};  ///< one for each stage, if there is a Markov chain
};

/// A scenario for each year in which the record has all of `stages` values from `first_season` on.
/// @throws Error if there is none.
[[nodiscard]] std::vector<Scenario> recorded_scenarios(const inflow::History& history, int stages,
                                                       int first_season = 0);

/// The scenario of a path for each site, such as `Par::scenario` draws.
/// @throws Error if the paths differ in length.
[[nodiscard]] Scenario scenario_of(const std::vector<inflow::Path>& paths);

/// Which scenarios `Planner::simulate` runs, and how closely it follows the true tables.
struct SimulationOptions {
  /// How many scenarios to draw. If the tree has no more paths than this, each is run once.
  int scenarios = 1000;
  std::uint64_t seed = 0;  ///< seeds the drawing of scenarios

  /// Scenarios to run, as equally likely, in place of the tree's.
  std::vector<Scenario> given{};

  /// Runs each stage's decisions through its true tables, and hands on the state that they truly
  /// leave.
  bool replay = false;
  /// Replays too, but first refines each stage on its true tables, with its integers.
  std::optional<Refine> refine{};
  /// Makes the sessions for `refine`, if the planner's solver will not do. It is called from
  /// several threads.
  std::function<lp::Session()> sessions{};

  /// How many stages of a cycle to draw. By default, until the discount leaves 1%, or 1,000.
  std::optional<int> stages{};
};

/// A limit that a stage broke in a scenario.
struct StageBreach {
  int scenario = 0;     ///< the scenario, counted from 0
  int stage = 0;        ///< the stage, counted from 0
  BrokenLimit limit{};  ///< what was broken, and by how much
};

/// What a policy earned or cost, and the states that it passed through, in each scenario.
struct PolicySimulation {
  double mean = 0;    ///< the mean discounted objective, with the price of any slack
  double margin = 0;  ///< half the width of its 95% confidence interval. Zero if every path was run
  std::vector<double> objectives{};  ///< the discounted objective of each scenario
  std::vector<double> weights{};     ///< the probability of each scenario
  /// For each site, what its treatment of negative inflow did.
  std::vector<inflow::InflowReport> inflows{};

  /// What the stages recorded, as `records[name][stage][scenario]`. It is NaN where a stage did not
  /// record that name.
  std::map<std::string, std::vector<std::vector<double>>> records{};
  double inflow_cost = 0;  ///< the mean discounted price of the water that was bought

  /// The value in which each stage left each state, as `states[name][stage][scenario]`.
  std::map<std::string, std::vector<std::vector<double>>> states{};

  /// The mean that the decisions earn on the true tables, where `mean` is what the stages' LPs
  /// claim. It is NaN if a table is approximated and there was no replay.
  double true_mean = 0;
  /// What each scenario earns on the true tables. They are NaN when `true_mean` is.
  std::vector<double> true_objectives{};

  /// What a replay found broken. A stage that could leave no state which is safe for all later
  /// openings is listed too, as "later stages".
  std::vector<StageBreach> broken_limits{};
  int unsettled = 0;  ///< how many refinements ended with no optimum

  /// The mean of a record at a stage.
  /// @throws Error if that stage did not record it in every scenario.
  [[nodiscard]] double mean_of(const std::string& name, int stage) const;
};

namespace detail {

/// Half the width of the 95% confidence interval of a sample's mean.
[[nodiscard]] double margin_of(const std::vector<double>& sample, double mean);

}  // namespace detail
}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/simulation.ipp>
#endif
