/// What is to be said of a policy once training has stopped: its warnings, and whether its bound is
/// certified.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/simulator.hpp>

namespace headrace::sddp::detail {

/// What an objective of zero counts as, beside the largest cut.
[[nodiscard]] inline double bound_noise(const Study& study) {
  constexpr double share = 1e-9;
  double largest = 0;
  for (const Node& node : study.nodes) {
    for (const Cut& cut : node.future.cuts.all())
      largest = (std::max)(largest, std::abs(cut.value));
  }
  return share * largest;
}

/// Whether a site's inflow can be clamped while it depends on a lag, by the least that it can be.
[[nodiscard]] inline bool clamps_a_lag(const Study& study, std::size_t s) {
  const StageModel::Site& first = study.nodes[0].model.sites[s];
  std::vector<Interval> lags;
  for (std::size_t l = first.first_lag; l < first.first_lag + first.lags; ++l)
    lags.push_back({study.initial[l], study.initial[l]});
  for (int d = 0; d < study.graph.depth_for(0, deepest_cycle); ++d) {
    Interval next = headrace::detail::nowhere;
    for (const int n : study.graph.nodes(study.graph.stage_at(d))) {
      const StageModel::Site& site = study.nodes[n].model.sites[s];
      Interval raw = headrace::detail::nowhere;
      for (const Vector& opening : study.graph.places[n].openings.openings)
        raw = hull(raw, {opening[s], opening[s]});
      bool lagged = false;
      for (std::size_t l = 0; l < site.psi.size(); ++l) {
        if (site.psi[l] == 0) continue;
        raw = headrace::detail::add_scaled(raw, site.psi[l], lags[l]);
        lagged = lagged || lags[l].width() > 0;
      }
      const inflow::NonNegativity& method = site.treatment.method;
      if (method.clamps && lagged && raw.lower < 0) return true;
      if (method.clamps || method.slack_carries)
        raw = {(std::max)(0.0, raw.lower), method.clamps ? (std::max)(0.0, raw.upper) : infinity};
      next = hull(next, raw);
    }
    lags.insert(lags.begin(), next);
  }
  return false;
}

/// All that can be said without a simulation.
inline void add_warnings(const Study& study, TrainingResult& result) {
  const auto warn = [&](std::string text) {
    if (std::count(result.warnings.begin(), result.warnings.end(), text) == 0)
      result.warnings.push_back(std::move(text));
  };
  const auto doubt = [&](std::string text) {
    result.certified = false;
    warn(std::move(text));
  };
  if (std::isinf(result.bound))
    doubt("There is no bound yet, as the cuts still leave a stage unbounded. Train for longer.");
  if (study.unproven)
    doubt(
        "The bound is not certified: the solver's duals were too rough to prove some cuts. Lower "
        "the largest penalties, or try another solver.");
  if (study.doubtful)
    doubt(
        "The bound is not certified: the policy that was loaded was trained on other stages. "
        "Either they have changed, or an earlier release wrote their LPs differently, or handed "
        "fewer states on. Train a new one.");
  for (std::size_t s = 0; s < study.nodes[0].model.sites.size(); ++s) {
    const std::string name = fmt::format("site {}", s);
    if (clamps_a_lag(study, s))
      doubt(name +
            ": the bound is not certified. Clamping an inflow that has lags is not convex, so cuts "
            "can overshoot. The methods penalty and noise_adjustment are safe.");
    std::optional<std::string> order;
    for (const Node& node : study.nodes)
      order = order ? order : node.model.sites[s].treatment.warning(name);
    if (order) warn(*order);
  }
  if (study.any(study.all_nodes(), &StageProgram::approximate))
    warn(study.options.relax_integers
             ? "Some tables are approximated or integers relaxed, so the bound is that of the "
               "stages as linearized."
             : "Some tables are approximated, so the bound is that of the stages as linearized.");
  for (const Node& node : study.nodes) {
    for (const LookBack& back : node.programs[0]->linear.look_backs()) {
      if (back.approximate)
        warn(back.name +
             ": at step -1 its table is taken as a line, so a limit on it can be broken. State the "
             "limit on the state itself.");
    }
  }
  for (const std::string& text : study.remarks.warnings) warn(text);
  for (const std::string& text : study.remarks.doubts) doubt(text);
}

/// Simulates the policy, at no more cost than the `passes` of its training, and compares the bound.
inline void check_policy(const Study& study, TrainingResult& result, int passes) {
  constexpr Interval scenarios{30, 200};
  constexpr double every_path = 300;  // up to so many paths, each is run
  constexpr double margins = 2;       // by which a sample may miss the bound, or four deviations
  constexpr double agreement = 1e-4;  // of the bound, or of the scenarios' spread about zero
  constexpr double large_share = 0.1;
  const double paths =
      count_routes(study.graph, study.graph.depth_for(cycle_remainder, deepest_cycle));
  const SimulationOptions options{
      static_cast<int>(paths <= every_path ? paths : scenarios.clamp(passes)), study.options.seed};
  PolicySimulation run;
  try {
    run = Simulator{study, options}.run();
  } catch (const Error& error) {
    result.warnings.push_back(
        std::string{"The policy fails on a path that training did not take. "} + error.what());
    return;
  }

  const double noise = bound_noise(study);
  double size = 0;
  for (std::size_t k = 0; k < run.weights.size(); ++k)
    size += run.weights[k] * std::abs(run.objectives[k]);
  const double excess = study.sign() * (run.mean - result.bound);
  const double allowed =
      margins * run.margin + agreement * (std::max)({size, std::abs(result.bound), noise});
  // A sample may miss a rare cost, so only the whole tree can show that a policy beats its bound.
  const bool beaten = paths <= every_path && excess < -allowed;
  if (study.graph.is_risk_neutral() && (excess > allowed || beaten)) {
    result.certified = result.certified && !beaten;
    result.warnings.push_back(
        fmt::format("The simulated cost and the bound disagree: the policy comes to {:.6g} over {} "
                    "scenarios, and the bound is {:.6g}. {}",
                    run.mean, run.weights.size(), result.bound,
                    beaten ? "So the bound does not hold, and is not certified."
                           : "Train for longer, or lower the largest penalties."));
  }
  const double rest = std::abs(study.sign() * run.mean - run.inflow_cost);
  if (run.inflow_cost > large_share * (run.inflow_cost + rest) + agreement * noise) {
    result.warnings.push_back(
        fmt::format("Bought inflow is {:.0f}% of the objective, so its price shapes the policy and "
                    "the water values. Check the inflow model, and the limits that need water "
                    "which the river does not have.",
                    100 * run.inflow_cost / (run.inflow_cost + rest)));
  }
}

}  // namespace headrace::sddp::detail
