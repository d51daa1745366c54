/// Runs a policy forward over scenarios, and sums up what it did.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/routes.hpp>
#include <headrace/sddp/detail/stage_run.hpp>

namespace headrace::sddp::detail {

class Simulator {
 public:
  /// Both must outlive it.
  Simulator(const Study& study, const SimulationOptions& options)
      : study_{study}, graph_{study.graph}, options_{options} {
    if (options.scenarios < 1) fail("sddp: {} scenarios. Give 1 or more.", options.scenarios);
    if (options.refine && options.refine->from)
      fail("sddp: refine.from is a solution of one model, and there are many. Leave it out.");
    if (options.stages && (!graph_.cycle || !options.given.empty() || *options.stages < 1))
      fail(
          "sddp: `stages` is {}. It is for drawing from a cycle: give 1 or more there, or leave it "
          "out.",
          *options.stages);
    depth_ = options.stages.value_or(graph_.depth_for(cycle_remainder, deepest_cycle));
    if (!options.given.empty()) {
      count_ = static_cast<int>(options.given.size());
      if (graph_.cycle) depth_ = (std::max)(1, static_cast<int>(options.given[0].values.size()));
      for (int k = 0; k < count_; ++k) check(k);
    } else if (count_routes(graph_, depth_) <= options.scenarios) {
      every_route_ = all_routes(graph_, depth_);
      count_ = static_cast<int>(every_route_.size());
    } else {
      count_ = options.scenarios;
    }
  }

  [[nodiscard]] PolicySimulation run() const {
    PolicySimulation all{.inflows = std::vector<inflow::InflowReport>(sites())};
    std::vector<std::optional<Lane>> lanes(study_.options.passes);
    const auto write = [&](int lane, int scenario, Packet& out) {
      if (!lanes[lane]) lanes[lane].emplace(study_);
      walk(*lanes[lane], scenario, out);
      if (scenario + study_.options.passes >= count_) lanes[lane].reset();
    };
    share_out(study_.options, count_, write,
              [&](int scenario, Packet& in) { unpack(in, scenario, all); });
    all.margin = every_route_.empty() ? margin_of(all.objectives, all.mean) : 0;
    return all;
  }

 private:
  [[nodiscard]] std::size_t sites() const { return study_.nodes[0].model.sites.size(); }

  void check(int index) const {
    const Scenario& scenario = options_.given[index];
    if (std::ssize(scenario.values) != depth_)
      fail("scenario {}: it has {} stages, and {} {}. Give as many.", index, scenario.values.size(),
           graph_.cycle ? "the first has" : "the policy has", depth_);
    if (!scenario.markov_states.empty() && std::ssize(scenario.markov_states) != depth_)
      fail("scenario {}: it has {} Markov states for {} stages. Give one for each.", index,
           scenario.markov_states.size(), depth_);
    for (int d = 0; d < depth_; ++d) {
      const Vector& values = scenario.values[d];
      if (values.size() != sites() || !std::all_of(values.begin(), values.end(), [](double value) {
            return std::isfinite(value);
          }))
        fail(
            "scenario {}, stage {}: it has {} values, or one is not finite. Give a finite one for "
            "each of {} site(s).",
            index, d, values.size(), sites());
      const Steps nodes = graph_.nodes(graph_.stage_at(d));
      const int state =
          scenario.markov_states.empty() ? nodes.size() == 1 ? 0 : -1 : scenario.markov_states[d];
      if (state < 0 || state >= nodes.size() || !graph_.places[*nodes.begin() + state].reachable)
        fail(
            "scenario {}, stage {}: it needs a Markov state that the chain can reach. Give "
            "markov_states, from 0 to {} here.",
            index, d, nodes.size() - 1);
    }
  }

  /// `lags` is a state whose lags are the scenario's own values.
  [[nodiscard]] Visit given_visit(const Scenario& scenario, int depth, const Vector& lags) const {
    const int n = *graph_.nodes(graph_.stage_at(depth)).begin() +
                  (scenario.markov_states.empty() ? 0 : scenario.markov_states[depth]);
    const Node& node = study_.nodes[n];
    Visit visit{n, scenario.values[depth]};
    for (std::size_t s = 0; s < sites(); ++s)
      visit.opening[s] -= node.model.raw(s, lags, Vector(sites()));
    for (int k = 0; !visit.program && k < std::ssize(node.programs); ++k) {
      if (node.model.prices_of(study_.opening_of({n, k})) == node.model.prices_of(visit.opening))
        visit.program = node.programs[k];
    }
    if (!visit.program)
      visit.program = std::make_shared<const StageProgram>(node.model, visit.opening,
                                                           study_.options.relax_integers);
    return visit;
  }

  [[nodiscard]] Route route_of(int scenario) const {
    if (!options_.given.empty()) return {};
    Random random{~options_.seed, static_cast<std::uint64_t>(scenario)};
    return every_route_.empty() ? drawn(graph_, {}, depth_, random) : every_route_[scenario];
  }

  [[nodiscard]] StageResult run_stage(Lane& lane, int scenario, const Visit& visit,
                                      const Vector& state) const {
    std::optional<StageResult> result = StageRun{study_, options_, visit, state}.run(lane);
    if (result) return std::move(*result);
    const StageModel& model = study_.nodes[visit.node].model;
    throw InfeasibleError{
        fmt::format("scenario {}, {}: infeasible.\n{}{}", scenario, model.name,
                    cause_of(study_.sessions(), model, state, visit.opening),
                    "Training guards a hard limit only on the paths that it has tried, and as it "
                    "is linearized. Train for longer, or give the limit a slack with a price.")};
  }

  void walk(Lane& lane, int scenario, Packet& out) const {
    const Route route = route_of(scenario);
    Vector state = study_.initial;
    Vector untouched = state;  // its lags are those of the inflow model alone
    std::vector<inflow::InflowReport> reports(sites());
    double weight = every_route_.empty() ? 1.0 / count_ : 1;
    double discount = 1;
    double cost = 0;
    double true_cost = 0;
    double bought = 0;
    for (int d = 0; d < depth_; ++d) {
      const Visit visit = route.empty()
                              ? given_visit(options_.given[scenario], d, untouched)
                              : Visit{route[d].node, study_.opening_of(route[d]),
                                      study_.nodes[route[d].node].programs[route[d].opening]};
      if (!every_route_.empty()) weight *= route[d].probability;
      const Node& node = study_.nodes[visit.node];
      StageResult result = run_stage(lane, scenario, visit, state);
      cost += discount * result.cost;
      true_cost += discount * result.true_cost;
      for (std::size_t s = 0; s < sites(); ++s) {
        const StageModel::Site& site = node.model.sites[s];
        bought += discount * node.model.parts.sites[s]->slack_cost * result.bought[s];
        const double pure = node.model.raw(s, untouched, visit.opening);
        reports[s].add(1.0 / depth_, site.treatment.method, pure,
                       node.model.raw(s, state, visit.opening), result.bought[s]);
        for (std::size_t l = site.lags; l-- > 0;)
          untouched[site.first_lag + l] = l > 0 ? untouched[site.first_lag + l - 1] : pure;
      }
      discount *= node.future.discount;
      write(visit.node, result, out);
      state = std::move(result.state);
      if (graph_.cycle && d + 1 == depth_) {
        cost += discount * node.future.believed(state);
        true_cost += discount * node.future.believed(state);
      }
    }
    out.put(Vector{weight, study_.sign() * cost, study_.sign() * true_cost, bought});
    for (const inflow::InflowReport& report : reports)
      out.put(Vector{report.bias, report.clamped, report.slack, report.imaginary});
  }

  static void write(int node, const StageResult& result, Packet& out) {
    out.put(node);
    out.put(result.records);
    out.put(result.state);
    out.put(result.unsettled ? 1 : 0);
    out.put(static_cast<double>(result.broken.size()));
    for (const BrokenLimit& limit : result.broken) {
      out.put(limit.name);
      for (const double number : {1.0 * limit.step, limit.amount, limit.share}) out.put(number);
      out.put(limit.text);
    }
  }

  void unpack(Packet& in, int scenario, PolicySimulation& all) const {
    const std::vector<StateLabel>& labels = study_.valuations[0].labels;
    for (int d = 0; d < depth_; ++d) {
      const auto keep = [&](std::vector<Vector>& values, double value) {
        if (values.empty()) values.assign(depth_, Vector(count_, headrace::detail::unknown));
        values[d][scenario] = value;
      };
      const std::vector<Record>& records = study_.nodes[in.whole()].model.parts.records;
      const Vector values = in.list();
      for (std::size_t k = 0; k < values.size(); ++k) keep(all.records[records[k].name], values[k]);
      const Vector state = in.list();
      for (std::size_t i = 0; i < state.size(); ++i) {
        const bool own = i < study_.nodes[0].model.parts.states.size();
        keep(all.states[own ? labels[i].series : labels[i].name], state[i]);
      }
      all.unsettled += in.whole();
      for (int k = in.whole(); k > 0; --k)
        all.broken_limits.push_back(
            {scenario, d, {in.text(), in.whole(), in.number(), in.number(), in.text()}});
    }
    const Vector totals = in.list();
    const double weight = all.weights.emplace_back(totals[0]);
    all.mean += weight * all.objectives.emplace_back(totals[1]);
    all.true_mean += weight * all.true_objectives.emplace_back(totals[2]);
    all.inflow_cost += weight * totals[3];
    for (inflow::InflowReport& report : all.inflows) {
      const Vector parts = in.list();
      std::size_t k = 0;
      for (double* field : {&report.bias, &report.clamped, &report.slack, &report.imaginary})
        *field += weight * parts[k++];
    }
  }

  const Study& study_;
  const Graph& graph_;
  const SimulationOptions& options_;
  std::vector<Route> every_route_;  ///< empty, unless each is run once
  int depth_ = 0;
  int count_ = 0;
};

}  // namespace headrace::sddp::detail
