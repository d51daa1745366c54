/// The passes of stochastic dual dynamic programming, after Pereira and Pinto (1991).
///
/// A forward pass goes as far as it has solutions. Going back, each state that it reached gives
/// every node of that stage a cut, or a feasibility cut where a later opening has no solution.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/appraisal.hpp>
#include <headrace/sddp/detail/routes.hpp>

namespace headrace::sddp::detail {

class Engine {
 public:
  Engine(const inflow::OpeningTree& tree, const std::function<void(Stage&)>& build,
         std::function<lp::Session()> sessions, Options options)
      : study{tree, build, std::move(sessions), std::move(options)} {
    forget();
  }
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine() = default;

  Study study;
  bool troubled = false;  ///< the last passes met a state with no solution, or with no bound

  /// Drops the solvers, and what it knows of where the passes have been.
  void forget() {
    for (std::vector<Lane>* lanes : {&deciding_, &cutting_}) {
      lanes->clear();
      while (std::ssize(*lanes) < study.options.passes) lanes->emplace_back(study);
    }
    reach_.assign(study.nodes.size(), first_reach);
    visited_.clear();
  }

  /// One forward and one backward pass in each lane. Returns the forward passes' costs.
  Vector iterate() {
    const Options& options = study.options;
    const int depth = pass_depth(study.graph, options.seed, study.bounds.size());
    std::vector<Route> routes;
    routes.reserve(options.passes);
    for (int lane = 0; lane < options.passes; ++lane) {
      routes.push_back(pass_route(study.graph, options.seed,
                                  study.bounds.size() * options.passes + lane, depth));
      for (const Outcome& step : routes.back()) visited_[{step.node, step.opening}] = iteration();
    }
    // Hard limits and risk are a matter of the worst paths, which are seldom drawn.
    const auto has_limits = [](const Node& node) { return !node.future.limits.empty(); };
    if (iteration() % extremes_interval == 0 &&
        (!study.graph.is_risk_neutral() ||
         std::any_of(study.nodes.begin(), study.nodes.end(), has_limits))) {
      for (Route& route : extreme_routes(study.graph, depth)) routes.push_back(std::move(route));
    }
    Vector costs;
    backward(forward(routes, costs), study.graph.cycle.has_value());
    costs.resize(options.passes);
    study.bounds.push_back(root_cost());
    return costs;
  }

  /// Passes along what the last `window` iterations may have missed: every route of a small tree,
  /// and otherwise the extreme ones, and each opening that they did not draw. Returns about how
  /// much of the cost it found that the cuts did not know. It follows a cycle until the discount
  /// leaves `tolerance`.
  double explore(int window, double tolerance) {
    constexpr double every_route = 1000;  // up to so many, each is taken
    constexpr Interval remainders{1e-9, cycle_remainder};
    const Graph& graph = study.graph;
    const int depth = graph.cycle ? graph.depth_for(remainders.clamp(tolerance), deepest_cycle)
                                  : graph.stages() - 1;
    const bool all = count_routes(graph, depth) <= every_route;
    Vector costs;
    const double found =
        backward(forward(all ? all_routes(graph, depth) : rare_routes(window, depth), costs), true);
    const double before = std::exchange(study.bounds.back(), root_cost());
    if (std::isinf(before)) return infinity;
    return (std::max)(found, std::abs(study.bounds.back() - before));
  }

 private:
  /// While its cuts leave a node unbounded, its states may go to so many times their size. That
  /// widens whenever the cuts are right where it ends.
  static constexpr double first_reach = 10;
  static constexpr double widening = 10;
  static constexpr double last_reach = 1e9;
  static constexpr int extremes_interval = 4;  ///< iterations

  /// A state that a node left.
  struct Trial {
    Vector state{};
    double weight = 0;         ///< the most that it can count in the objective
    std::vector<int> nodes{};  ///< those that left it
    std::vector<int> boxed{};  ///< those of them that would have gone further
  };
  using Trials = std::vector<std::vector<Trial>>;  ///< for each depth

  [[nodiscard]] int iteration() const { return static_cast<int>(study.bounds.size()) + 1; }

  [[nodiscard]] std::vector<Route> rare_routes(int window, int deepest) const {
    constexpr int even_routes = 32;  // on which rare openings meet each other
    const Graph& graph = study.graph;
    const int depth = graph.depth_for(cycle_remainder, deepest_cycle);
    Random random{study.options.seed + 1, study.bounds.size()};
    const std::vector<Route> to_nodes = routes_to_nodes(graph);
    std::vector<Route> routes = extreme_routes(graph, depth);
    for (const int n : study.all_nodes()) {
      if (to_nodes[n].empty() || !graph.next(graph.places[n].stage)) continue;
      for (int k = 0; k < std::ssize(study.nodes[n].programs); ++k) {
        const auto last = visited_.find({n, k});
        if (last == visited_.end() || last->second < iteration() - window)
          routes.push_back(
              drawn(graph, route_through(graph, to_nodes[n], k, random), depth, random));
      }
    }
    for (int k = 0; k < even_routes; ++k) routes.push_back(drawn(graph, {}, deepest, random, true));
    return routes;
  }

  /// One that has no solution costs most.
  [[nodiscard]] Outcome costliest_after(int node, Lane& lane, const Vector& state) const {
    std::pair<double, Outcome> worst{-infinity, study.graph.after(node)[0]};
    for (const Outcome& next : study.graph.after(node)) {
      const lp::Result result = lane.solver(next).solve(state, study.opening_of(next));
      if (result.status == Status::infeasible) return next;
      if (result.status == Status::optimal && result.objective > worst.first)
        worst = {result.objective, next};
    }
    return worst.second;
  }

  /// Writes the cost, or infinity if the pass ends early, each state that it leaves, and its way.
  void walk(Lane& lane, const Route& route, Packet& out) const {
    Vector way;  // each node, and its chance
    int node = Graph::root;
    Vector path;
    Vector boxed;
    Vector state = study.initial;
    double cost = 0;
    double discount = 1;
    for (Outcome step : route) {
      if (step.node == costliest.node) step = costliest_after(node, lane, state);
      node = step.node;
      way.insert(way.end(), {1.0 * node, step.probability});
      StageSolver& solver = lane.solver(step);
      const lp::Result result = solver.decide(state, study.opening_of(step), reach_[step.node]);
      if (result.status == Status::unbounded) refuse_runaway(step, state);
      if (result.status == Status::infeasible) {
        cost = infinity;
        break;
      }
      cost += discount * solver.stage_cost(result);
      discount *= study.nodes[step.node].future.discount;
      state = solver.outgoing(result);
      path.insert(path.end(), state.begin(), state.end());
      boxed.push_back(solver.boxed ? 1 : 0);
    }
    if (study.graph.cycle) cost += discount * study.nodes[node].future.believed(state);
    out.put(cost);
    out.put(path);
    out.put(boxed);
    out.put(way);
  }

  [[nodiscard]] Trials forward(const std::vector<Route>& routes, Vector& costs) {
    const std::size_t n = study.initial.size();
    troubled = false;
    Trials trials;
    std::vector<std::map<Vector, std::size_t>> places;
    const auto write = [&](int lane, int item, Packet& out) {
      walk(deciding_[lane], routes[item], out);
    };
    share_out(study.options, static_cast<int>(routes.size()), write, [&](int /*item*/, Packet& in) {
      troubled = std::isinf(costs.emplace_back(in.number())) || troubled;
      const Vector path = in.list();
      const Vector boxed = in.list();
      const Vector way = in.list();
      trials.resize((std::max)(trials.size(), boxed.size()));
      places.resize(trials.size());
      double weight = 1;
      for (std::size_t d = 0; d < boxed.size(); ++d) {
        const Outcome step{.node = static_cast<int>(way[2 * d]), .probability = way[2 * d + 1]};
        const int stage = study.graph.places[step.node].stage;
        const Risk risk = study.graph.risks[stage];
        weight *= study.graph.discounts[stage] *
                  (std::min)(1.0, step.probability * (1 - risk.lambda + risk.lambda / risk.alpha));
        Vector state(path.data() + d * n, path.data() + (d + 1) * n);
        const auto [place, fresh] = places[d].try_emplace(state, trials[d].size());
        if (fresh) trials[d].push_back({std::move(state)});
        Trial& trial = trials[d][place->second];
        trial.weight = (std::max)(trial.weight, weight);
        trial.nodes.push_back(step.node);
        if (boxed[d] != 0) trial.boxed.push_back(step.node);
        if (boxed[d] != 0) troubled = true;
      }
    });
    return trials;
  }

  /// For each state, those of a stage's nodes.
  [[nodiscard]] std::vector<std::vector<Appraisal>> appraise_all(int stage,
                                                                 const std::vector<Trial>& trials) {
    std::vector<std::vector<Appraisal>> all(trials.size());
    const auto write = [&](int lane, int item, Packet& out) {
      for (const int n : study.graph.nodes(stage)) {
        const Node& node = study.nodes[n];
        (study.graph.places[n].reachable
             ? appraise(study, n, node.future, cutting_[lane].solver({n, node.tour[0]}),
                        trials[item].state)
             : Appraisal{})
            .write(out);
      }
    };
    share_out(study.options, static_cast<int>(trials.size()), write, [&](int item, Packet& in) {
      for (const int n : study.graph.nodes(stage)) {
        const Appraisal& own = all[item].emplace_back(Appraisal::read(in, trials[item].state));
        study.unproven = study.unproven || own.unproven;
        if (std::isinf(own.limit.value))
          refuse_infeasible(study, {n, own.failed, own.limit.at}, -1);
      }
    });
    return all;
  }

  /// Returns the weighted sum of what the cuts rose by. If it is `choosy`, it keeps only those that
  /// raise anything.
  double backward(const Trials& trials, bool choosy) {
    double found = 0;
    for (int d = static_cast<int>(trials.size()) - 1; d >= 0; --d) {
      const int stage = study.graph.stage_at(d);
      const std::optional<int> next = study.graph.next(stage);
      if (!next) continue;
      const std::vector<std::vector<Appraisal>> appraisals = appraise_all(*next, trials[d]);
      for (const int n : study.graph.nodes(stage)) {
        if (!study.graph.places[n].reachable) continue;
        std::optional<bool> widen;
        for (std::size_t k = 0; k < trials[d].size(); ++k) {
          const Trial& trial = trials[d][k];
          const std::optional<double> rise = learn(n, appraisals[k], trial.state, choosy);
          if (std::count(trial.nodes.begin(), trial.nodes.end(), n) == 0) continue;
          troubled = troubled || !rise;
          found += trial.weight * rise.value_or(0);
          if (std::count(trial.boxed.begin(), trial.boxed.end(), n) > 0)
            widen = widen.value_or(true) && rise == 0.0;
        }
        if (!widen.value_or(false)) continue;
        reach_[n] *= widening;
        if (reach_[n] > last_reach) refuse_unbounded(n);
      }
    }
    return found;
  }

  /// Gives a node its cuts at a state. Returns how far that raised its future there, if it has a
  /// bound there.
  std::optional<double> learn(int n, const std::vector<Appraisal>& appraisals, const Vector& state,
                              bool choosy) {
    constexpr double noise = 1e-10;  // of the terms of a cut
    Future& future = study.nodes[n].future;
    for (const Outcome& next : study.graph.after(n)) {
      const Appraisal& own = appraisals[study.graph.places[next.node].markov_state];
      if (own.failed != next.opening || future.excess(state) >= (1 - noise) * own.limit.value)
        continue;
      future.limits.push_back(
          {own.limit, own.blamed < 0 ? Failure{next.node, next.opening, state}
                                     : study.nodes[next.node].future.limits[own.blamed].origin});
    }
    std::optional<Cut> cut = cut_for(study, n, appraisals, state);
    if (!cut) return std::nullopt;
    double terms = std::abs(cut->value);
    for (std::size_t i = 0; i < state.size(); ++i) terms += std::abs(cut->slopes[i] * state[i]);
    double rise = cut->value - future.believed(state);
    if (rise <= noise * terms) rise = 0;
    if (rise > 0 || !choosy) future.cuts.add(std::move(*cut), study.options.select_cuts);
    return rise;
  }

  /// Minus infinity, until the cuts are a bound.
  [[nodiscard]] double root_cost() {
    const std::vector<Appraisal> appraisals = appraise_all(0, {{study.initial}})[0];
    for (const Outcome& first : study.graph.after(Graph::root)) {
      const Appraisal& own = appraisals[study.graph.places[first.node].markov_state];
      if (own.failed >= 0)
        refuse_infeasible(study, {first.node, own.failed, study.initial}, own.blamed);
    }
    const std::optional<Cut> cut = cut_for(study, Graph::root, appraisals, study.initial);
    return cut ? cut->value : -infinity;
  }

  [[noreturn]] void refuse_runaway(const Outcome& step, const Vector& state) const {
    const StageModel& model = study.nodes[step.node].model;
    fail(
        "{}, opening {}: unbounded.\n{}Give its decisions finite bounds, and every slack a price "
        "above the value of water.",
        model.name, step.opening, cause_of(study.sessions(), model, state, study.opening_of(step)));
  }

  [[noreturn]] void refuse_unbounded(int n) {
    reach_[n] = last_reach;
    fail(
        "{}: unbounded. The later stages still pay for more of a state that is {:g} times its "
        "usual size. Give every state finite bounds, and every slack a price above the value of "
        "water.",
        study.nodes[n].model.name, last_reach);
  }

  /// Each has its own solvers, so that neither spoils the other's basis.
  std::vector<Lane> deciding_;
  std::vector<Lane> cutting_;
  Vector reach_;
  std::map<std::pair<int, int>, int> visited_;  ///< the last iteration that drew a node's opening
};

}  // namespace headrace::sddp::detail
