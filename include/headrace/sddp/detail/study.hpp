/// A multistage problem once it is built: each node's LPs, and what it has learned of the future.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/carry.hpp>
#include <headrace/sddp/detail/proof.hpp>
#include <headrace/sddp/detail/stage_program.hpp>

namespace headrace::sddp::detail {

using SharedProgram = std::shared_ptr<const StageProgram>;

struct Node {
  StageModel model;
  std::vector<SharedProgram> programs{};  ///< for each opening. Those of equal prices share one
  std::vector<SharedProgram> distinct{};
  /// The openings from the driest to the wettest, so that each solve starts near its answer.
  std::vector<int> tour{};
  Future future{};
};

class Study {
 public:
  Study(const inflow::OpeningTree& tree, const std::function<void(Stage&)>& build,
        std::function<lp::Session()> solvers, Options given)
      : options{std::move(given)}, graph{tree, options}, sessions{std::move(solvers)} {
    if (options.passes < 1) fail("sddp: passes is {}. Give 1 or more.", options.passes);
    std::vector<StageParts> parts;
    for (const Graph::Place& place : graph.places) {
      Stage stage{place.stage, tree, place.markov_state};
      build(stage);
      parts.push_back(headrace::detail::Access::finish(stage));
      check_states(parts);
    }
    valuations.assign(graph.stages(), describe(parts[0]));
    remarks = Carrier::run(graph, parts, valuations);
    for (int n = 0; n < std::ssize(parts); ++n)
      nodes.push_back({{name_of(n), std::move(parts[n])}});
    for (int n = 0; n < std::ssize(nodes); ++n) add_programs(n);
    for (const int n : all_nodes()) check_late_reads(n);
    for (Valuation& valuation : valuations) valuation.sign = sign();
    for (const State& state : nodes[0].model.states) initial.push_back(state.initial);
    check_initial();
    set_sizes();
    set_floors();
  }

  Options options;
  Graph graph;
  std::function<lp::Session()> sessions;
  std::deque<Node> nodes{};
  std::vector<Valuation> valuations{};  ///< for each stage
  Vector initial{};
  Remarks remarks{};

  Vector bounds{};        ///< after each iteration
  bool doubtful = false;  ///< the cuts were loaded, and may be those of other stages
  bool unproven = false;  ///< the duals of some cut were not feasible

  [[nodiscard]] double sign() const { return nodes[0].programs[0]->sign; }

  [[nodiscard]] const Vector& opening_of(const Outcome& outcome) const {
    return graph.places[outcome.node].openings.openings[outcome.opening];
  }

  /// What the stages that hand on to one can leave of a state.
  [[nodiscard]] Interval incoming(int stage, std::size_t state) const {
    Interval range = headrace::detail::nowhere;
    for (const int before : graph.before(stage)) {
      for (const int n : graph.nodes(before)) {
        // The way back of a cycle is not linearized yet when its first stage is.
        if (nodes[n].distinct.empty())
          range = hull(range, nodes[n].model.parts.model->bounds(nodes[n].model.states[state].out));
        for (const SharedProgram& program : nodes[n].distinct)
          range = hull(range, program->left(state));
      }
    }
    return range;
  }

  /// Whether any LP has a property.
  [[nodiscard]] bool any(Steps among, bool StageProgram::* property) const {
    return std::any_of(among.begin(), among.end(), [&](int n) {
      return std::any_of(nodes[n].distinct.begin(), nodes[n].distinct.end(),
                         [&](const SharedProgram& program) { return *program.*property; });
    });
  }

  [[nodiscard]] Steps all_nodes() const { return {0, static_cast<int>(nodes.size())}; }

 private:
  [[nodiscard]] std::string name_of(int node) const {
    const Graph::Place& place = graph.places[node];
    return graph.nodes(place.stage).size() == 1
               ? fmt::format("stage {}", place.stage)
               : fmt::format("stage {} in Markov state {}", place.stage, place.markov_state);
  }

  void check_states(const std::vector<StageParts>& parts) const {
    const auto names = [](const StageParts& of) {
      std::string all;
      for (const State& state : of.states) all += (all.empty() ? "" : ", ") + state.name;
      return all;
    };
    if (names(parts.back()) != names(parts[0]) ||
        parts.back().states.size() != parts[0].states.size()) {
      fail(
          "{}: its states are ({}), and those of stage 0 are ({}). Name the same ones, in the same "
          "order.",
          name_of(static_cast<int>(parts.size()) - 1), names(parts.back()), names(parts[0]));
    }
  }

  /// The user's states and the lags.
  [[nodiscard]] static Valuation describe(const StageParts& parts) {
    const std::map<std::string, ListedSeries> all = series_by_key(*parts.model);
    Valuation valuation;
    for (const std::string& key : keys_of(all, {parts.variables.begin(), parts.variables.end()}))
      valuation.labels.push_back({all.at(key).name, all.at(key).unit, key});
    for (const std::optional<SiteInStage>& site : parts.sites) {
      for (const State& lag : site->lags) valuation.labels.push_back({lag.name});
    }
    valuation.needed = valuation.labels.size();
    valuation.handovers.resize(valuation.needed);
    return valuation;
  }

  void check_initial() const {
    for (const int n : graph.nodes(0)) {
      for (std::size_t i = 0; i < valuations[0].needed; ++i) {
        const State& state = nodes[n].model.states[i];
        if (state.initial != initial[i])
          fail("{}: {} starts at {}, and in Markov state 0 at {}. Give all one initial value.",
               nodes[n].model.name, state.name, state.initial, initial[i]);
      }
    }
  }

  void add_programs(int n) {
    Node& node = nodes[n];
    const Graph::Place& place = graph.places[n];
    // Each state may come in at any value that the stage before can leave, so that its tables do
    // too.
    Model& model = *node.model.parts.model;
    for (std::size_t i = 0; i < node.model.parts.states.size(); ++i) {
      const Scalar in = node.model.states[i].in;
      if (!graph.before(place.stage).empty())
        model.set_bounds(in, hull(model.bounds(in), incoming(place.stage, i)));
    }
    std::map<Vector, SharedProgram> by_prices;
    std::vector<std::pair<std::pair<Vector, double>, int>> order;
    for (const Vector& opening : place.openings.openings) {
      SharedProgram& program = by_prices[node.model.prices_of(opening)];
      if (!program)
        program = std::make_shared<const StageProgram>(node.model, opening, options.relax_integers);
      node.programs.push_back(program);
      order.push_back(
          {{node.model.prices_of(opening), std::accumulate(opening.begin(), opening.end(), 0.0)},
           static_cast<int>(order.size())});
    }
    for (const auto& entry : by_prices) node.distinct.push_back(entry.second);
    std::sort(order.begin(), order.end());
    for (const auto& entry : order) node.tour.push_back(entry.second);
    node.future.discount = graph.discounts[place.stage];
    if (node.programs[0]->sign != sign())
      fail("{}: it {}, and stage 0 does not. Give all one sense.", node.model.name,
           sign() < 0 ? "minimizes" : "maximizes");
  }

  /// What is added to a model as it is linearized comes too late to be handed on.
  void check_late_reads(int n) {
    const StageParts& parts = nodes[n].model.parts;
    if (graph.before(graph.places[n].stage).empty()) return;
    std::vector<LookBack> reads = nodes[n].programs[0]->linear.look_backs();
    std::erase_if(reads, [](const LookBack& back) { return back.approximate; });
    if (reads.empty()) return;
    const std::vector<ListedSeries> all = list_series(*parts.model);
    if (std::any_of(all.begin(), all.end(),
                    [](const ListedSeries& series) { return series.steps_read > 0; }))
      return;
    remarks.warnings.push_back(
        reads[0].name +
        ": what before_linearizing() adds reads it before step 0 as a "
        "given number, and not as what the stage before left. Hand it on with state().");
  }

  /// A state's range, or where that is open or vast, the largest number that any stage has.
  void set_sizes() {
    double amount = 0;
    for (const int n : all_nodes()) {
      for (const SharedProgram& program : nodes[n].distinct)
        amount = (std::max)(amount, sizes_of(program->base).amount);
      for (const Vector& opening : graph.places[n].openings.openings) {
        for (const double value : opening) amount = (std::max)(amount, std::abs(value));
      }
    }
    Vector sizes;
    for (std::size_t i = 0; i < initial.size(); ++i) {
      double width = 0;
      for (const Node& node : nodes)
        width = (std::max)(width, node.model.parts.model->bounds(node.model.states[i].in).width());
      sizes.push_back(width > 0 && width < amount ? width
                                                  : (std::max)(amount, std::abs(initial[i])));
    }
    for (Node& node : nodes) node.model.sizes = sizes;
  }

  /// What a node costs with its pick of states and openings.
  [[nodiscard]] double least_cost(int n, const StageProgram& program) const {
    const StageModel& model = nodes[n].model;
    lp::Problem problem = program.base;
    const auto allow = [&](std::size_t parameter, Interval range) {
      problem.column_lower[program.patched[parameter]] = range.lower;
      problem.column_upper[program.patched[parameter]] = range.upper;
    };
    for (std::size_t i = 0; i < initial.size(); ++i)
      allow(i, i < valuations[0].needed ? incoming(graph.places[n].stage, i)
                                        : model.parts.model->bounds(model.states[i].in));
    for (std::size_t s = 0; s < model.sites.size(); ++s) {
      Interval range = headrace::detail::nowhere;
      for (const Vector& opening : graph.places[n].openings.openings)
        range = hull(range, {opening[s], opening[s]});
      if (model.sites[s].treatment.method.clamps)
        range.upper = model.sites[s].psi.empty() ? (std::max)(0.0, range.upper) : infinity;
      allow(initial.size() + s, range);
    }
    lp::Result best = sessions().solve(problem);
    if (best.status != Status::optimal) return -infinity;
    if (!best.has_duals) return best.objective;
    const Proof proof = prove(problem, sizes_of(problem), best);
    return proven_objective(best, proof);
  }

  void set_floors() {
    const int stages = graph.stages();
    Vector least(stages, infinity);
    for (const int n : all_nodes()) {
      const int stage = graph.places[n].stage;
      if (graph.before(stage).empty() || !graph.places[n].reachable) continue;
      for (const SharedProgram& program : nodes[n].distinct)
        least[stage] = (std::min)(least[stage], least_cost(n, *program));
    }
    double floor = 0;  // of all that follows the stage at hand
    for (int t = stages - 1; graph.cycle && t >= *graph.cycle; --t) {
      if (std::isinf(least[t]))
        fail(
            "stage {}: a cycle needs a limit on what each stage can earn from any state, and this "
            "one has none, or has no solution. Give its decisions or its states finite bounds.",
            t);
      floor = least[t] + graph.discounts[t] * floor;
    }
    if (graph.cycle) floor /= 1 - graph.round_discount();
    for (int t = stages - 1; t >= 0; --t) {
      for (const int n : graph.nodes(t)) nodes[n].future.floor = floor;
      floor = least[t] + graph.discounts[t] * floor;
    }
  }
};

}  // namespace headrace::sddp::detail
