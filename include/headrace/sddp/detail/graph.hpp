/// How the stages follow each other: Markov states, openings, the cycle, discounts and risks.
///
/// A node is a stage in one Markov state. Depth counts the stages that have been passed, so in a
/// cycle it goes on beyond the last.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <headrace/core/error.hpp>
#include <headrace/core/timeline.hpp>
#include <headrace/sddp/detail/cuts.hpp>
#include <headrace/sddp/options.hpp>

namespace headrace::sddp::detail {

using headrace::detail::fail;

/// What can happen next.
struct Outcome {
  int node = 0;
  int opening = 0;
  double probability = 1;
};

/// An outcome for each depth.
using Route = std::vector<Outcome>;

class Graph {
 public:
  /// What comes before stage 0, in the place of a node.
  static constexpr int root = -1;

  struct Place {
    int stage = 0;
    int markov_state = 0;
    inflow::StageOpenings openings{};
    std::vector<Outcome> outcomes{};  ///< those that follow it
    bool reachable = false;
  };

  Graph(const inflow::OpeningTree& tree, const Options& options)
      : cycle{options.cycle}, discounts{options.discounts}, risks{options.risks} {
    tree.check();
    stages_ = static_cast<int>(tree.stages.size());
    settle_stages(options);
    std::vector<std::vector<Vector>> transitions = options.markov.transitions;
    const int links = stages_ + (cycle ? 1 : 0);
    if (transitions.empty()) transitions.assign(links, {{1}});
    if (std::ssize(transitions) != links)
      fail("sddp: there are {} matrices of transitions for {} stages. Give one for each{}.",
           transitions.size(), stages_, cycle ? ", and one more for the way back" : "");
    for (int t = 0; t < stages_; ++t) add_stage(tree, options.markov, t, transitions[t]);
    for (int link = 0; link < links; ++link) add_outcomes(link, transitions[link]);
    for (std::vector<int> pending{root}; !pending.empty();) {
      const int from = pending.back();
      pending.pop_back();
      for (const Outcome& next : after(from)) {
        if (!std::exchange(places[next.node].reachable, true)) pending.push_back(next.node);
      }
    }
  }

  std::optional<int> cycle;
  Vector discounts;
  std::vector<Risk> risks;
  std::vector<Place> places{};  ///< one for each node, stage after stage

  [[nodiscard]] int stages() const { return stages_; }

  /// The nodes of a stage.
  [[nodiscard]] Steps nodes(int stage) const { return {first_[stage], first_[stage + 1]}; }

  [[nodiscard]] const std::vector<Outcome>& after(int node) const {
    return node == root ? start_ : places[node].outcomes;
  }

  [[nodiscard]] int stage_at(int depth) const {
    return depth < stages_ ? depth : *cycle + (depth - stages_) % (stages_ - *cycle);
  }

  /// None, if the stage is the end.
  [[nodiscard]] std::optional<int> next(int stage) const {
    return stage + 1 < stages_ ? stage + 1 : cycle;
  }

  /// The stages that hand on to one.
  [[nodiscard]] std::vector<int> before(int stage) const {
    std::vector<int> all;
    if (stage > 0) all.push_back(stage - 1);
    if (cycle == stage) all.push_back(stages_ - 1);
    return all;
  }

  /// What is left of money after one round of the cycle.
  [[nodiscard]] double round_discount() const {
    return std::accumulate(discounts.begin() + *cycle, discounts.end(), 1.0,
                           [](double product, double factor) { return product * factor; });
  }

  /// The depth at which a cycle's discount has left no more than `share`, up to `most`. It is never
  /// less than the number of stages.
  [[nodiscard]] int depth_for(double share, int most) const {
    int depth = 0;
    for (double left = 1; depth < stages_ || (cycle && left > share && depth < most); ++depth)
      left *= discounts[stage_at(depth)];
    return depth;
  }

  [[nodiscard]] bool is_risk_neutral() const {
    return std::all_of(risks.begin(), risks.end(), [](Risk risk) { return risk.lambda == 0; });
  }

 private:
  void settle_stages(const Options& options) {
    if (!discounts.empty() && options.discount != 1)
      fail("sddp: there is a discount, and there are discounts. Give one of the two.");
    if (!risks.empty() && options.risk.lambda != 0)
      fail("sddp: there is a risk, and there are risks. Give one of the two.");
    if (discounts.empty()) discounts.assign(stages_, options.discount);
    if (risks.empty()) risks.assign(stages_, options.risk);
    if (std::ssize(discounts) != stages_ || std::ssize(risks) != stages_)
      fail("sddp: there are {} discounts and {} risks for {} stages. Give one for each stage.",
           options.discounts.size(), options.risks.size(), stages_);
    for (const double discount : discounts) {
      if (!(discount > 0 && discount <= 1))
        fail("sddp: the discount is {}. Give a factor above 0 and at most 1.", discount);
    }
    for (const Risk risk : risks) {
      if (!(risk.lambda >= 0 && risk.lambda <= 1 && risk.alpha > 0 && risk.alpha <= 1))
        fail(
            "sddp: the risk has lambda {} and alpha {}. Give shares up to 1, and an alpha above 0.",
            risk.lambda, risk.alpha);
    }
    if (cycle && (*cycle < 0 || *cycle >= stages_))
      fail("sddp: the cycle goes back to stage {}. Give one from 0 to {}.", *cycle, stages_ - 1);
    if (cycle && round_discount() == 1)
      fail(
          "sddp: the cycle has no discount, so its objective would grow for ever. Give a discount "
          "below 1 to one of its stages.");
  }

  void add_stage(const inflow::OpeningTree& tree, const MarkovChain& chain, int t,
                 const std::vector<Vector>& into) {
    const int states = into.empty() ? 0 : static_cast<int>(into[0].size());
    if (states == 0)
      fail("stage {}: its transitions are empty. Give it one Markov state or more.", t);
    if (!chain.openings.empty() && std::ssize(chain.openings) != stages_)
      fail("sddp: the Markov chain has openings for {} of {} stages. Give a list for each.",
           chain.openings.size(), stages_);
    const bool own = !chain.openings.empty() && !chain.openings[t].empty();
    if (own && std::ssize(chain.openings[t]) != states)
      fail("stage {}: there are openings for {} of its {} Markov states. Give them for each.", t,
           chain.openings[t].size(), states);
    for (int m = 0; m < states; ++m) {
      places.push_back({t, m, own ? checked(tree, t, m, chain.openings[t][m]) : tree.stages[t]});
    }
    first_.push_back(static_cast<int>(places.size()));
  }

  [[nodiscard]] static inflow::StageOpenings checked(inflow::OpeningTree tree, int t, int state,
                                                     inflow::StageOpenings own) {
    if (!own.psi.empty() && own.psi != tree.stages[t].psi)
      fail("stage {}: Markov state {} has a psi of its own. Give that in the tree.", t, state);
    if (!own.openings.empty() && own.openings[0].size() != tree.sites())
      fail("stage {}: an opening of Markov state {} has {} values. Give one for each of {} sites.",
           t, state, own.openings[0].size(), tree.sites());
    own.psi = tree.stages[t].psi;
    tree.stages[t] = own;
    tree.check();
    return own;
  }

  /// The link leads to the stage of its number, and the one after the last back into the cycle.
  void add_outcomes(int link, const std::vector<Vector>& chances) {
    constexpr double sum_tolerance = 1e-9;
    const Steps from = link == 0 ? Steps{root, 0} : nodes(link - 1);
    const int stage = stage_at(link);
    if (std::ssize(chances) != from.size())
      fail("transitions[{}] has {} rows. Give {}: one for each Markov state that comes before it.",
           link, chances.size(), from.size());
    for (const int node : from) {
      const int row = node - *from.begin();
      const Vector& p = chances[row];
      if (std::ssize(p) != nodes(stage).size())
        fail(
            "transitions[{}][{}] has {} chances. Give one for each of stage {}'s {} Markov states.",
            link, row, p.size(), stage, nodes(stage).size());
      const double sum = std::accumulate(p.begin(), p.end(), 0.0);
      if (!(std::abs(sum - 1) < sum_tolerance && *std::min_element(p.begin(), p.end()) >= 0))
        fail(
            "transitions[{}][{}]: the chances add up to {:.10g}. Give chances of zero or more that "
            "add up to 1.",
            link, row, sum);
      std::vector<Outcome>& outcomes = node == root ? start_ : places[node].outcomes;
      for (const int to : nodes(stage)) {
        const double chance = p[places[to].markov_state];
        for (int k = 0; chance > 0 && k < std::ssize(places[to].openings.openings); ++k)
          outcomes.push_back({to, k, chance * places[to].openings.probability(k)});
      }
    }
  }

  int stages_ = 0;
  std::vector<int> first_{0};  ///< each stage's first node
  std::vector<Outcome> start_;
};

}  // namespace headrace::sddp::detail
