/// The ways through a graph that forward passes and simulations take. They depend on a seed alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include <headrace/core/detail/random.hpp>
#include <headrace/sddp/detail/graph.hpp>

namespace headrace::sddp::detail {

using headrace::detail::Random;

/// A cycle is followed until its discount leaves this share, but to no more than this depth.
inline constexpr double cycle_remainder = 0.01;
inline constexpr int deepest_cycle = 1000;

[[nodiscard]] inline int end_of(const Route& route) {
  return route.empty() ? Graph::root : route.back().node;
}

/// The outcome at which the probabilities have added up to `share`.
[[nodiscard]] inline Outcome outcome_at(const std::vector<Outcome>& outcomes, double share) {
  std::size_t k = 0;
  while (k + 1 < outcomes.size() && (share -= outcomes[k].probability) > 0) ++k;
  return outcomes[k];
}

/// Draws the rest of a route, by the outcomes' probabilities or else `evenly`.
[[nodiscard]] inline Route drawn(const Graph& graph, Route route, int depth, Random& random,
                                 bool evenly = false) {
  while (std::ssize(route) < depth) {
    const std::vector<Outcome>& next = graph.after(end_of(route));
    route.push_back(evenly ? next[random.bits() % next.size()]
                           : outcome_at(next, random.uniform()));
  }
  return route;
}

/// Passes draw each stage's outcomes in shuffled rounds, so that none waits long for its turn.
[[nodiscard]] inline Route pass_route(const Graph& graph, std::uint64_t seed, std::uint64_t pass,
                                      int depth) {
  Route route;
  for (std::uint64_t t = 0; std::cmp_less(t, depth); ++t) {
    const std::vector<Outcome>& next = graph.after(end_of(route));
    const std::size_t count = next.size();
    Random random{seed, (pass / count) << 20U | t};
    const double share =
        (random.permutation(static_cast<int>(count))[pass % count] + random.uniform()) /
        static_cast<double>(count);
    route.push_back(outcome_at(next, share));
  }
  return route;
}

/// How far an iteration's passes go. In a cycle, each round is the last with the chance that its
/// discount takes off.
[[nodiscard]] inline int pass_depth(const Graph& graph, std::uint64_t seed,
                                    std::uint64_t iteration) {
  if (!graph.cycle) return graph.stages();
  Random random{~seed, ~iteration};
  const double rounds = std::floor(std::log(random.uniform()) / std::log(graph.round_discount()));
  return graph.stages() + static_cast<int>(std::min<double>(
                              deepest_cycle, rounds * (graph.stages() - *graph.cycle)));
}

[[nodiscard]] inline double count_routes(const Graph& graph, int depth) {
  Vector onward(graph.places.size(), 1);  // from each node to that depth
  const auto total = [&](int node) {
    double sum = 0;
    for (const Outcome& next : graph.after(node)) sum += onward[next.node];
    return sum;
  };
  for (int d = depth - 2; d >= 0; --d) {
    Vector earlier = onward;
    for (const int node : graph.nodes(graph.stage_at(d))) earlier[node] = total(node);
    onward = std::move(earlier);
  }
  return total(Graph::root);
}

/// The outcome of stage 0 changes fastest.
[[nodiscard]] inline std::vector<Route> all_routes(const Graph& graph, int depth) {
  std::vector<Route> routes(1);
  for (int d = 0; d < depth; ++d) {
    std::vector<Route> longer;
    for (std::size_t k = 0, before = 1; std::exchange(before, longer.size()) != longer.size();
         ++k) {
      for (const Route& route : routes) {
        if (const std::vector<Outcome>& next = graph.after(end_of(route)); k < next.size())
          longer.emplace_back(route).push_back(next[k]);
      }
    }
    routes = std::move(longer);
  }
  return routes;
}

/// An outcome that a pass chooses as it gets there: the one that costs most, as far as the cuts
/// know.
inline constexpr Outcome costliest{.node = -2};

/// For each site, and for all together, the routes of the lowest and of the highest openings. And
/// last the one that is the costliest at every stage.
[[nodiscard]] inline std::vector<Route> extreme_routes(const Graph& graph, int depth) {
  const std::size_t sites = graph.places[0].openings.openings[0].size();
  std::vector<Route> routes;
  for (std::size_t site = 0; site < sites + (sites > 1 ? 1 : 0); ++site) {
    const auto size_of = [&](const Outcome& outcome) {
      const Vector& values = graph.places[outcome.node].openings.openings[outcome.opening];
      return site < sites ? values[site] : std::accumulate(values.begin(), values.end(), 0.0);
    };
    for (const double sign : {1, -1}) {
      for (Route& route = routes.emplace_back(); std::ssize(route) < depth;) {
        const std::vector<Outcome>& next = graph.after(end_of(route));
        route.push_back(
            *std::min_element(next.begin(), next.end(), [&](const Outcome& a, const Outcome& b) {
              return sign * size_of(a) < sign * size_of(b);
            }));
      }
    }
  }
  routes.emplace_back(depth, costliest);
  return routes;
}

/// For each node, the likeliest of the shortest routes that end in it. Empty, if there is none.
[[nodiscard]] inline std::vector<Route> routes_to_nodes(const Graph& graph) {
  std::vector<Route> best(graph.places.size());
  Vector chances(graph.places.size());
  std::vector<int> order{Graph::root};
  for (std::size_t i = 0; i < order.size(); ++i) {
    const Route own = i == 0 ? Route{} : best[order[i]];
    for (const Outcome& next : graph.after(order[i])) {
      const double chance = (i == 0 ? 0 : chances[order[i]]) + std::log(next.probability);
      Route& known = best[next.node];
      if (known.empty()) order.push_back(next.node);
      if (!known.empty() && (known.size() <= own.size() || chance <= chances[next.node])) continue;
      (known = own).push_back(next);
      chances[next.node] = chance;
    }
  }
  return best;
}

/// A route that ends in a given outcome. It comes by drawn openings, so that the state is a usual
/// one.
[[nodiscard]] inline Route route_through(const Graph& graph, Route to_node, int opening,
                                         Random& random) {
  for (Outcome& step : to_node) {
    const inflow::StageOpenings& own = graph.places[step.node].openings;
    step.opening = 0;
    for (double share = random.uniform(); step.opening + 1 < std::ssize(own.openings) &&
                                          (share -= own.probability(step.opening)) > 0;)
      ++step.opening;
  }
  to_node.back().opening = opening;
  return to_node;
}

}  // namespace headrace::sddp::detail
