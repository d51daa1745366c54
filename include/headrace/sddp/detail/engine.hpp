/// The passes of stochastic dual dynamic programming, after Pereira and Pinto (1991).
///
/// Each forward pass is a lane with its own solvers. What a lane solves, and in what order, does
/// not depend on where it runs, so neither does the result.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/random.hpp>
#include <headrace/sddp/detail/stage_solver.hpp>
#include <headrace/sddp/options.hpp>

namespace headrace::sddp::detail {

using Vector = std::vector<double>;

/// The opening at which the probabilities have added up to `share`.
[[nodiscard]] inline std::size_t opening_at(const inflow::StageOpenings& stage, double share) {
  std::size_t k = 0;
  while (k + 1 < stage.openings.size() && (share -= stage.probability(k)) > 0) ++k;
  return k;
}

/// Each has its own solvers, so that neither spoils the other's basis.
enum class Purpose : std::uint8_t { cuts, decisions };

class Engine {
 public:
  Engine(const inflow::OpeningTree& tree, const std::function<void(Stage&)>& build,
         std::function<lp::Session()> sessions, Options given)
      : options{std::move(given)}, sessions_{std::move(sessions)} {
    check_options();
    tree.check();
    for (int t = 0; std::cmp_less(t, tree.stages.size()); ++t) {
      Stage stage{t, tree};
      build(stage);
      StageParts parts = headrace::detail::Access::finish(stage);
      if (t > 0) admit_all_of(stages.back(), parts);
      check_fit(stages.emplace_back(t, std::move(parts), tree.stages[t]));
    }
    for (const State& state : stages[0].states) initial.push_back(state.initial);
    pools.resize(stages.size());
    set_floors();
    for (const StageProgram& stage : stages) tours_.push_back(tour_of(stage.openings));
    lanes_.resize(2 * static_cast<std::size_t>(options.passes));
  }

  Options options;
  std::deque<StageProgram> stages;
  std::vector<CutPool> pools;  ///< the last stays empty
  Vector initial;
  Vector bounds;          ///< after each iteration
  bool doubtful = false;  ///< the cuts were loaded, and may be those of other stages
  bool unproven = false;  ///< the duals of some cut were not feasible

  /// A solver of its own, without cuts, so that using it leaves the lanes as they are.
  [[nodiscard]] StageSolver solver_for(std::size_t stage) const {
    return {stages[stage], sessions_};
  }

  /// Drops the solvers, and their cuts with them.
  void forget() {
    for (auto& lane : lanes_) lane.clear();
  }

  /// A stage's cost from a state, over its openings and adjusted for risk, and the slopes of that.
  [[nodiscard]] Cut cut_at(StageSolver& solver, std::size_t t, const Vector& state) const {
    constexpr double solver_noise = 1e-11;  // of the steepest slope
    const StageProgram& stage = stages[t];
    const std::size_t count = stage.openings.openings.size();
    Vector costs(count);
    Vector probabilities(count);
    Vector slopes(count * state.size());
    for (const std::size_t k : tours_[t]) {
      const lp::Result result = solver.solve(state, k);
      costs[k] = result.objective;
      probabilities[k] = stage.openings.probability(k);
      for (std::size_t i = 0; i < state.size(); ++i)
        slopes[k * state.size() + i] = result.reduced_costs[stage.patched[i]];
    }
    const Vector weights = options.risk.weights(costs, std::move(probabilities));
    Cut cut{state, 0, Vector(state.size())};
    double steepest = 0;
    for (std::size_t k = 0; k < count; ++k) {
      cut.value += weights[k] * costs[k];
      for (std::size_t i = 0; i < state.size(); ++i)
        cut.slopes[i] += weights[k] * slopes[k * state.size() + i];
    }
    for (const double slope : cut.slopes) steepest = std::max(steepest, std::abs(slope));
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (std::abs(cut.slopes[i]) > solver_noise * steepest) continue;
      // It stays below the true cut wherever the state can be.
      const int column = stage.patched[i];
      const double fall =
          cut.slopes[i] * (state[i] - (cut.slopes[i] > 0 ? stage.base.column_lower
                                                         : stage.base.column_upper)[column]);
      cut.value -= std::isfinite(fall) ? std::max(0.0, fall) : 0;
      cut.slopes[i] = 0;
    }
    return cut;
  }

  /// One forward and one backward pass in each lane. Returns the forward passes' costs.
  Vector iterate() {
    const std::size_t n = initial.size();
    const std::vector<Vector> paths =
        options.executor.map(options.passes, [&](int lane) { return forward(lane); });
    for (std::size_t t = stages.size() - 1; t > 0; --t) {
      std::vector<Vector> states;
      for (const Vector& path : paths) {
        Vector state(path.data() + (t - 1) * n, path.data() + t * n);
        if (std::find(states.begin(), states.end(), state) == states.end())
          states.push_back(std::move(state));
      }
      const std::vector<Vector> found = cuts_at(t, states);
      for (std::size_t k = 0; k < states.size(); ++k) {
        pools[t - 1].add({states[k], found[k].back(), {found[k].begin(), found[k].end() - 1}},
                         options.select_cuts);
      }
    }
    bounds.push_back(cuts_at(0, {initial})[0].back());
    Vector costs;
    costs.reserve(paths.size());
    for (const Vector& path : paths) costs.push_back(path.back());
    return costs;
  }

 private:
  void check_options() const {
    if (!(options.discount > 0 && options.discount <= 1))
      fail("sddp: the discount is {}. Give a factor above 0 and at most 1.", options.discount);
    if (!(options.risk.lambda >= 0 && options.risk.lambda <= 1 && options.risk.alpha > 0 &&
          options.risk.alpha <= 1)) {
      fail("sddp: the risk has lambda {} and alpha {}. Give shares up to 1, and an alpha above 0.",
           options.risk.lambda, options.risk.alpha);
    }
    if (options.passes < 1) fail("sddp: passes is {}. Give 1 or more.", options.passes);
  }

  /// Lets each state come in at any value that the stage before can leave, so that its tables do
  /// too.
  static void admit_all_of(const StageProgram& before, StageParts& parts) {
    for (std::size_t i = 0; i < std::min(parts.states.size(), before.parts.states.size()); ++i) {
      const Interval left{before.base.column_lower[before.outgoing[i]],
                          before.base.column_upper[before.outgoing[i]]};
      parts.model->set_bounds(parts.states[i].in,
                              hull(parts.model->bounds(parts.states[i].in), left));
    }
  }

  void check_fit(const StageProgram& stage) const {
    const StageProgram& first = stages[0];
    if (stage.sign != first.sign)
      fail("stage {}: it {}, and stage 0 does not. Give all one sense.", stage.index,
           stage.sign > 0 ? "minimizes" : "maximizes");
    const auto names = [](const StageProgram& of) {
      std::string all;
      for (const State& state : of.parts.states) all += (all.empty() ? "" : ", ") + state.name;
      return all;
    };
    if (names(stage) != names(first) || stage.states.size() != first.states.size()) {
      fail(
          "stage {}: its states are ({}), and those of stage 0 are ({}). Name the same ones, in "
          "the same order.",
          stage.index, names(stage), names(first));
    }
  }

  /// No stage costs less than it would with its pick of states and openings.
  void set_floors() {
    double floor = 0;
    for (std::size_t t = stages.size() - 1; t > 0; --t) {
      lp::Problem problem = stages[t].base;
      for (std::size_t i = 0; i < initial.size(); ++i) {
        problem.column_lower[stages[t].patched[i]] =
            stages[t - 1].base.column_lower[stages[t - 1].outgoing[i]];
        problem.column_upper[stages[t].patched[i]] =
            stages[t - 1].base.column_upper[stages[t - 1].outgoing[i]];
      }
      lp::Result best = sessions_().solve(problem);
      if (best.has_duals) {
        const Proof proof = prove(problem, sizes_of(problem), best);
        best.objective = proven_objective(best, proof);
      }
      floor =
          best.status == Status::optimal ? best.objective + options.discount * floor : -infinity;
      stages[t - 1].future_floor = floor;
    }
  }

  /// The openings from the driest to the wettest, so that each solve starts near its answer.
  [[nodiscard]] static std::vector<std::size_t> tour_of(const inflow::StageOpenings& stage) {
    std::vector<std::pair<double, std::size_t>> sums;
    sums.reserve(stage.openings.size());
    for (const Vector& opening : stage.openings)
      sums.emplace_back(std::accumulate(opening.begin(), opening.end(), 0.0), sums.size());
    std::sort(sums.begin(), sums.end());
    std::vector<std::size_t> tour;
    tour.reserve(sums.size());
    for (const auto& [sum, k] : sums) tour.push_back(k);
    return tour;
  }

  [[nodiscard]] StageSolver& solver(int lane, std::size_t t, Purpose purpose) {
    std::vector<StageSolver>& own = lanes_[2 * lane + (purpose == Purpose::cuts ? 0 : 1)];
    while (own.size() < stages.size()) own.push_back(solver_for(own.size()));
    own[t].load(pools[t], options.discount);
    return own[t];
  }

  /// For each state, the slopes and then the value.
  [[nodiscard]] std::vector<Vector> cuts_at(std::size_t t, const std::vector<Vector>& states) {
    std::vector<Vector> found =
        options.executor.map(static_cast<int>(states.size()), [&](int lane) {
          StageSolver& stage = solver(lane, t, Purpose::cuts);
          Cut cut = cut_at(stage, t, states[lane]);
          cut.slopes.insert(cut.slopes.end(), {cut.value, stage.unproven ? 1.0 : 0.0});
          return std::move(cut.slopes);
        });
    for (Vector& cut : found) {
      unproven = unproven || cut.back() != 0;
      cut.pop_back();
    }
    return found;
  }

  /// The state after each stage, and then the cost. Passes draw each stage's openings in shuffled
  /// rounds, so that none waits long for its turn.
  [[nodiscard]] Vector forward(int lane) {
    const std::uint64_t pass = bounds.size() * options.passes + lane;
    Vector path;
    Vector state = initial;
    double cost = 0;
    for (std::size_t t = 0; t < stages.size(); ++t) {
      const std::size_t count = stages[t].openings.openings.size();
      headrace::detail::Random random{options.seed, (pass / count) << 20U | t};
      const double share =
          (random.permutation(static_cast<int>(count))[pass % count] + random.uniform()) /
          static_cast<double>(count);
      StageSolver& stage = solver(lane, t, Purpose::decisions);
      const lp::Result result = stage.decide(state, opening_at(stages[t].openings, share));
      cost += std::pow(options.discount, t) * stage.stage_cost(result);
      state = stage.outgoing(result);
      path.insert(path.end(), state.begin(), state.end());
    }
    path.push_back(cost);
    return path;
  }

  std::function<lp::Session()> sessions_;
  std::vector<std::vector<std::size_t>> tours_;
  std::vector<std::vector<StageSolver>> lanes_;
};

}  // namespace headrace::sddp::detail
