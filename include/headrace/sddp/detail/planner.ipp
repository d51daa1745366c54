/// The definitions of `sddp/planner.hpp`.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/sddp/detail/policy_file.hpp>
#include <headrace/sddp/detail/simulator.hpp>
#include <headrace/sddp/planner.hpp>

namespace headrace::sddp {

HEADRACE_INLINE Planner::Planner(const inflow::OpeningTree& tree,
                                 const std::function<void(Stage&)>& build,
                                 std::function<lp::Session()> sessions, Options options)
    : engine_{
          std::make_unique<detail::Engine>(tree, build, std::move(sessions), std::move(options))} {}

HEADRACE_INLINE Planner::Planner(Planner&& other) noexcept = default;
HEADRACE_INLINE Planner& Planner::operator=(Planner&& other) noexcept = default;
HEADRACE_INLINE Planner::~Planner() = default;

HEADRACE_INLINE TrainingResult Planner::train(const Training& rules) {
  check(rules);
  const auto started = std::chrono::steady_clock::now();
  std::vector<double> sampled;
  std::optional<Stop> stop;
  for (int done = 1; !stop; ++done) {
    const std::vector<double> costs = engine_->iterate();
    sampled.insert(sampled.end(), costs.begin(), costs.end());
    const Progress state{
        iterations(), bound(), sign() * mean(costs),
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count()};
    if (done >= rules.max_iterations) stop = Stop::iteration_limit;
    if (const std::optional<Stop> asked =
            agree(rules.progress && !rules.progress(state), state.seconds >= rules.seconds))
      stop = asked;
    if (rules.gap > 0 && gap_closed(sampled, rules.gap)) stop = Stop::gap;
    if (stalled(rules)) stop = Stop::stalled;
  }
  TrainingResult result{*stop, iterations(), bound()};
  add_warnings(result);
  warn_of_look_backs(result);
  if (*stop != Stop::cancelled && *stop != Stop::time_limit)
    check_policy(result, static_cast<int>(sampled.size()));
  return result;
}

HEADRACE_INLINE int Planner::iterations() const { return static_cast<int>(engine_->bounds.size()); }

HEADRACE_INLINE double Planner::bound() const {
  if (engine_->bounds.empty()) detail::fail("sddp: there is no bound yet. Call train() first.");
  return sign() * engine_->bounds.back();
}

HEADRACE_INLINE PolicySimulation Planner::simulate(const SimulationOptions& options) const {
  return detail::Simulator{*engine_, options}.run();
}

HEADRACE_INLINE std::vector<std::string> Planner::state_names() const {
  std::vector<std::string> names;
  names.reserve(engine_->initial.size());
  for (const detail::State& state : engine_->stages[0].states) names.push_back(state.name);
  return names;
}

HEADRACE_INLINE const std::vector<double>& Planner::initial_state() const {
  return engine_->initial;
}

HEADRACE_INLINE double Planner::future_value(int stage, const std::vector<double>& state) const {
  const detail::Cut* cut = cut_at(stage, state);
  return cut == nullptr ? 0
                        : sign() * engine_->options.discount *
                              std::max((*cut)(state), engine_->stages[stage].future_floor);
}

HEADRACE_INLINE std::vector<double> Planner::water_values(int stage,
                                                          const std::vector<double>& state) const {
  const detail::Cut* cut = cut_at(stage, state);
  std::vector<double> values(state.size());
  if (cut == nullptr || (*cut)(state) < engine_->stages[stage].future_floor) return values;
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = 0.0 - engine_->options.discount * cut->slopes[i];
  return values;
}

HEADRACE_INLINE void Planner::save(const std::filesystem::path& path) const {
  static_cast<void>(bound());
  detail::StoredPolicy policy = description();
  policy.bounds = engine_->bounds;
  for (std::size_t t = 0; t + 1 < engine_->stages.size(); ++t) {
    policy.cuts.push_back(engine_->pools[t].all());
  }
  for (std::size_t t = 1; t < engine_->stages.size(); ++t)
    policy.probes.push_back(probe(t, policy));
  // Cuts that are in doubt stay so: their probes are made not to match.
  for (std::size_t t = 1; engine_->doubtful && t < engine_->stages.size(); ++t) {
    if (engine_->stages[t].corrected)
      policy.probes[t - 1] = -1 - 2 * std::abs(policy.probes[t - 1]);
  }
  io::write_file(path, detail::to_text(policy));
}

HEADRACE_INLINE void Planner::load(const std::filesystem::path& path) {
  constexpr double probe_tolerance = 1e-6;
  const detail::StoredPolicy policy =
      detail::PolicyReader::read(io::read_file(path), path.string());
  const detail::StoredPolicy own = description();
  const auto refuse = [&](const std::string& what) {
    detail::fail("{}: the policy is for another problem, as {}. Train a new one.", path.string(),
                 what);
  };
  if (policy.cuts.size() + 1 != engine_->stages.size())
    refuse(fmt::format("it has {} stages", policy.cuts.size() + 1));
  if (policy.states != own.states) refuse("its states differ");
  if (policy.settings != own.settings) refuse("its sense, discount or risk differs");
  bool doubtful = false;
  std::vector<detail::CutPool> pools(engine_->stages.size());
  for (std::size_t t = 0; t < policy.cuts.size(); ++t) {
    const double now = probe(t + 1, policy);
    const bool same = std::abs(now - policy.probes[t]) <= probe_tolerance * (std::abs(now) + 1);
    doubtful = doubtful || !same;
    if (!same && !engine_->stages[t + 1].corrected)
      refuse(
          fmt::format("stage {} or its openings differ (as it does if a fixed_head is left to "
                      "follow the initial pool)",
                      t + 1));
    for (const detail::Cut& cut : policy.cuts[t]) pools[t].add(cut, engine_->options.select_cuts);
  }
  engine_->pools = std::move(pools);
  engine_->bounds = policy.bounds;
  engine_->doubtful = doubtful;
  engine_->forget();
}

HEADRACE_INLINE double Planner::sign() const { return engine_->stages[0].sign; }

HEADRACE_INLINE double Planner::mean(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

HEADRACE_INLINE void Planner::check(const Training& rules) const {
  if (rules.max_iterations < 1 || rules.stall_iterations < 1)
    detail::fail("sddp: max_iterations is {}, and stall_iterations {}. Give 1 or more.",
                 rules.max_iterations, rules.stall_iterations);
  if (!(rules.seconds >= 0 && rules.stall_tolerance >= 0 && rules.gap >= 0))
    detail::fail("sddp: seconds, stall_tolerance or gap is negative or NaN. Give zero or more.");
  if (rules.gap > 0 && engine_->options.risk.lambda > 0)
    detail::fail(
        "sddp: sampled costs say nothing of a bound that is adjusted for risk. Leave gap at 0.");
}

HEADRACE_INLINE std::optional<Stop> Planner::agree(bool cancel, bool late) const {
  double most = 0;
  for (const std::vector<double>& vote :
       engine_->options.executor.map(engine_->options.passes, [&](int) {
         return std::vector<double>{cancel ? 2.0 : late ? 1.0 : 0.0};
       }))
    most = std::max(most, vote[0]);
  return most == 0 ? std::nullopt : std::optional{most == 2 ? Stop::cancelled : Stop::time_limit};
}

HEADRACE_INLINE bool Planner::stalled(const Training& rules) const {
  const std::vector<double>& bounds = engine_->bounds;
  if (engine_->stages.size() == 1) return true;
  if (iterations() <= rules.stall_iterations) return false;
  const auto [low, high] =
      std::minmax_element(bounds.end() - rules.stall_iterations - 1, bounds.end());
  return *high - *low <= rules.stall_tolerance * std::abs(bounds.back());
}

HEADRACE_INLINE bool Planner::gap_closed(const std::vector<double>& sampled, double gap) const {
  constexpr std::ptrdiff_t least_passes = 200;
  if (std::ssize(sampled) < least_passes) return false;
  const std::vector<double> recent(sampled.end() - std::max(least_passes, std::ssize(sampled) / 2),
                                   sampled.end());
  const double bound = engine_->bounds.back();
  return mean(recent) + detail::margin_of(recent, mean(recent)) - bound <= gap * std::abs(bound);
}

HEADRACE_INLINE bool Planner::clamps_a_lag(std::size_t s) const {
  const detail::StageProgram::Site& first = engine_->stages[0].sites[s];
  std::vector<Interval> lags;
  lags.reserve(first.lags + engine_->stages.size());
  for (std::size_t l = 0; l < first.lags; ++l)
    lags.push_back({engine_->initial[first.first_lag + l], engine_->initial[first.first_lag + l]});
  for (const detail::StageProgram& stage : engine_->stages) {
    const detail::StageProgram::Site& site = stage.sites[s];
    Interval raw = headrace::detail::nowhere;
    for (const std::vector<double>& opening : stage.openings.openings)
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
      raw = {std::max(0.0, raw.lower), method.clamps ? std::max(0.0, raw.upper) : infinity};
    lags.insert(lags.begin(), raw);
  }
  return false;
}

HEADRACE_INLINE void Planner::add_warnings(TrainingResult& result) const {
  if (engine_->unproven) {
    result.certified = false;
    result.warnings.emplace_back(
        "The bound is not certified: the solver's duals were too rough to prove some cuts. Lower "
        "the largest "
        "penalties, or try another solver.");
  }
  if (engine_->doubtful) {
    result.certified = false;
    result.warnings.emplace_back(
        "The bound is not certified: the policy that was loaded was trained on other stages. "
        "Either they have "
        "changed, or it took a table at step -1, or the capacity of a power surface, as a line. "
        "Train a new one.");
  }
  for (std::size_t s = 0; s < engine_->stages[0].sites.size(); ++s) {
    const std::string name = fmt::format("site {}", s);
    if (clamps_a_lag(s)) {
      result.certified = false;
      result.warnings.push_back(
          name +
          ": the bound is not certified. Clamping an inflow that has lags is not convex, so cuts "
          "can overshoot. The methods penalty and noise_adjustment are safe.");
    }
    std::optional<std::string> order;
    for (const detail::StageProgram& stage : engine_->stages)
      order = order ? order : stage.sites[s].treatment.warning(name);
    if (order) result.warnings.push_back(*order);
  }
  if (std::any_of(engine_->stages.begin(), engine_->stages.end(),
                  [](const detail::StageProgram& stage) { return stage.approximate; })) {
    result.warnings.emplace_back(
        "Some tables are approximated, so the bound is that of the stages as linearized.");
  }
}

HEADRACE_INLINE void Planner::check_policy(TrainingResult& result, int passes) const {
  constexpr Interval scenarios{30, 200};
  constexpr double every_path = 300;  // up to so many paths, each is run
  constexpr double margins = 2;       // by which a sample may miss the bound, or four deviations
  constexpr double agreement = 1e-4;  // of the bound, or of the scenarios' spread about zero
  constexpr double large_share = 0.1;
  double paths = 1;
  for (const detail::StageProgram& stage : engine_->stages)
    paths *= static_cast<double>(stage.openings.openings.size());
  PolicySimulation run;
  try {
    run = simulate({static_cast<int>(paths <= every_path ? paths : scenarios.clamp(passes)),
                    engine_->options.seed});
  } catch (const Error& error) {
    result.warnings.push_back(
        std::string{"The policy fails on a path that training did not take. "} + error.what());
    return;
  }

  double size = 0;
  for (std::size_t k = 0; k < run.weights.size(); ++k)
    size += run.weights[k] * std::abs(run.objectives[k]);
  const double excess = sign() * (run.mean - result.bound);
  const double allowed =
      margins * run.margin + agreement * std::max({size, std::abs(result.bound), bound_noise()});
  // A sample may miss a rare cost, so only the whole tree can show that a policy beats its bound.
  const bool beaten = paths <= every_path && excess < -allowed;
  if (engine_->options.risk.lambda == 0 && (excess > allowed || beaten)) {
    result.certified = result.certified && !beaten;
    result.warnings.push_back(
        fmt::format("The simulated cost and the bound disagree: the policy comes to {:.6g} over {} "
                    "scenarios, and the bound is {:.6g}. {}",
                    run.mean, run.weights.size(), result.bound,
                    beaten ? "So the bound does not hold, and is not certified."
                           : "Train for longer, or lower the largest penalties."));
  }
  const double rest = std::abs(sign() * run.mean - run.inflow_cost);
  if (run.inflow_cost > large_share * (run.inflow_cost + rest) + agreement * bound_noise()) {
    result.warnings.push_back(
        fmt::format("Bought inflow is {:.0f}% of the objective, so its price shapes the policy and "
                    "the water values. Check the "
                    "inflow model, and the limits that need water which the river does not have.",
                    100 * run.inflow_cost / (run.inflow_cost + rest)));
  }
}

HEADRACE_INLINE double Planner::bound_noise() const {
  constexpr double share = 1e-9;
  double largest = 0;
  for (const detail::CutPool& pool : engine_->pools) {
    for (const detail::Cut& cut : pool.all()) largest = std::max(largest, std::abs(cut.value));
  }
  return share * largest;
}

HEADRACE_INLINE void Planner::warn_of_look_backs(TrainingResult& result) const {
  for (const detail::StageProgram& stage : engine_->stages) {
    for (const LookBack& back : stage.linear.look_backs()) {
      if (stage.index == 0 && !back.approximate) continue;
      const std::string text =
          back.name +
          (back.approximate
               ? ": at step -1 its table is taken as a line, so a limit on it can be broken. "
                 "State the limit on the state itself."
               : ": every stage reads it before step 0 as a given number, and not as what the "
                 "stage before left. Hand it on with state(), or leave out the lag.");
      if (std::count(result.warnings.begin(), result.warnings.end(), text) == 0)
        result.warnings.push_back(text);
    }
  }
}

HEADRACE_INLINE const detail::Cut* Planner::cut_at(int stage,
                                                   const std::vector<double>& state) const {
  static_cast<void>(bound());
  if (stage < 0 || std::cmp_greater_equal(stage, engine_->stages.size()))
    detail::fail("sddp: there is no stage {}. Use one from 0 to {}.", stage,
                 engine_->stages.size() - 1);
  if (state.size() != engine_->initial.size() ||
      !std::isfinite(std::accumulate(state.begin(), state.end(), 0.0))) {
    detail::fail(
        "sddp: the state has {} values, or one is not finite. Give a finite one for each of the "
        "{} in state_names().",
        state.size(), engine_->initial.size());
  }
  return engine_->pools[stage].highest(state);
}

HEADRACE_INLINE detail::StoredPolicy Planner::description() const {
  detail::StoredPolicy policy{state_names(),
                              {sign(), engine_->options.discount, engine_->options.risk.lambda,
                               engine_->options.risk.alpha}};
  for (std::string& name : policy.states) name = detail::stored_name(std::move(name));
  return policy;
}

HEADRACE_INLINE double Planner::probe(std::size_t t, const detail::StoredPolicy& policy) const {
  const auto three = [&](std::size_t stage) {
    std::vector<detail::Cut> some;
    for (std::size_t k = 0; k < 3 && stage < policy.cuts.size() && !policy.cuts[stage].empty(); ++k)
      some.push_back(policy.cuts[stage][k * (policy.cuts[stage].size() - 1) / 2]);
    return some;
  };
  detail::CutPool pool;
  double floor = 0;
  for (const detail::Cut& cut : three(t)) {
    pool.add(cut, false);
    floor -= 2 * std::abs(cut.value);
  }
  detail::StageSolver solver = engine_->solver_for(t);
  solver.load(pool, engine_->options.discount, floor);
  double sum = 0;
  for (const detail::Cut& cut : three(t - 1)) sum += engine_->cut_at(solver, t, cut.at).value;
  return sum;
}

}  // namespace headrace::sddp
