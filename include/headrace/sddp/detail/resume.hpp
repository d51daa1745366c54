/// Turns a study into a stored policy, and tells whether a stored policy is that of a study.
///
/// Probes tell another problem, which is refused. They stay the same when a later release writes
/// the same LP differently. The fingerprint tells any change at all, after which the cuts are in
/// doubt.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/appraisal.hpp>
#include <headrace/sddp/detail/policy_file.hpp>

namespace headrace::sddp::detail {

/// Of all that the cuts were made from, but for the floors.
[[nodiscard]] inline std::string fingerprint_of(const Study& study) {
  Hash hash;
  const auto add = [&](const Vector& numbers) {
    for (std::size_t k = 0; k <= numbers.size(); ++k) {
      const auto bits = k == 0 ? std::uint64_t{numbers.size()}
                               : std::bit_cast<std::uint64_t>(numbers[k - 1] + 0.0);
      for (unsigned shift = 0; shift < 64; shift += 8)
        hash.add(static_cast<unsigned char>(bits >> shift));
    }
  };
  for (const int n : study.all_nodes()) {
    const Graph::Place& place = study.graph.places[n];
    for (const Outcome& next : place.outcomes)
      add({1.0 * next.node, 1.0 * next.opening, next.probability});
    if (study.graph.before(place.stage).empty()) continue;
    for (const Vector& opening : place.openings.openings) add(opening);
    for (const StageModel::Site& site : study.nodes[n].model.sites)
      add({site.treatment.method.clamps ? 1.0 : 0.0});
    for (const SharedProgram& program : study.nodes[n].distinct) {
      lp::Problem own = program->base;
      for (const int column : program->patched)
        own.column_lower[column] = own.column_upper[column] = 0;
      add({own.offset});
      for (const Vector* list : {&own.cost, &own.column_lower, &own.column_upper, &own.row_lower,
                                 &own.row_upper, &own.entry_value})
        add(*list);
      for (const std::vector<int>* list :
           {&std::as_const(own).row_start, &std::as_const(own).entry_column, &program->patched,
            &program->outgoing})
        add({list->begin(), list->end()});
    }
  }
  return hash.text();
}

/// A stage's cost from three states that were visited, with three of its cuts to give water a
/// value.
[[nodiscard]] inline double probe(const Study& study, int stage, const StoredPolicy& policy) {
  const auto three = [](const std::vector<Cut>& cuts) {
    std::vector<Cut> some;
    for (std::size_t k = 0; k < 3 && !cuts.empty(); ++k)
      some.push_back(cuts[k * (cuts.size() - 1) / 2]);
    return some;
  };
  std::vector<Future> futures;
  std::vector<StageSolver> solvers;
  for (const StoredNode& node : policy.stages[stage].nodes) {
    StoredNode own{0, three(node.cuts)};
    for (const Cut& cut : own.cuts) own.floor -= 2 * std::abs(cut.value);
    futures.push_back(own.restored(policy.stages[stage].discount, false));
    solvers.emplace_back(study.sessions);
  }
  double sum = 0;
  for (const int before : study.graph.nodes(stage - 1)) {
    const int from = study.graph.places[before].markov_state;
    for (const Cut& known : three(policy.stages[stage - 1].nodes[from].cuts)) {
      std::vector<Appraisal> appraisals;
      for (const int n : study.graph.nodes(stage)) {
        const std::size_t m = appraisals.size();
        appraisals.push_back(appraise(study, n, futures[m], solvers[m], known.at));
      }
      sum += cut_for(study, before, appraisals, known.at).value_or(Cut{}).value;
    }
  }
  return sum;
}

[[nodiscard]] inline StoredPolicy stored(const Study& study) {
  StoredPolicy policy{.sign = study.sign(),
                      .cycle = study.graph.cycle,
                      .doubtful = study.doubtful,
                      .unproven = study.unproven,
                      .fingerprint = fingerprint_of(study),
                      .labels = study.valuations[0].labels,
                      .needed = study.valuations[0].needed,
                      .bounds = study.bounds};
  for (int t = 0; t < study.graph.stages(); ++t) {
    policy.stages.push_back(
        {study.graph.discounts[t], study.graph.risks[t], study.valuations[t].handovers});
    for (const int n : study.graph.nodes(t)) {
      const Future& future = study.nodes[n].future;
      policy.stages[t].nodes.push_back({future.floor, future.cuts.all()});
      for (const Limit& limit : future.limits)
        policy.stages[t].nodes.back().limits.push_back(limit.cut);
    }
  }
  for (int t = 1; t < study.graph.stages(); ++t) policy.probes.push_back(probe(study, t, policy));
  return policy;
}

/// Why a policy cannot be that of a study. Empty, if it can.
[[nodiscard]] inline std::string misfit(const Study& study, const StoredPolicy& policy) {
  const Graph& graph = study.graph;
  const Valuation& own = study.valuations[0];
  if (std::ssize(policy.stages) != graph.stages())
    return fmt::format("it has {} stages", policy.stages.size());
  std::vector<std::string> names = names_of(own.labels);
  if (policy.version == 1) {
    names.resize(own.needed);
    for (std::string& name : names) name = stored_name(std::move(name));
  }
  if (names != names_of(policy.labels)) return "its states differ";
  if (policy.cycle != graph.cycle) return "its cycle differs";
  for (int t = 0; t < graph.stages(); ++t) {
    const StoredStage& stage = policy.stages[t];
    if (std::ssize(stage.nodes) != graph.nodes(t).size())
      return fmt::format("it has {} Markov state(s) in stage {}", stage.nodes.size(), t);
    if (policy.sign != study.sign() || stage.discount != graph.discounts[t] ||
        stage.risk.lambda != graph.risks[t].lambda || stage.risk.alpha != graph.risks[t].alpha)
      return "its sense, discount or risk differs";
  }
  return "";
}

/// Whether the floors that the cuts were made with still hold.
[[nodiscard]] inline bool floors_hold(const Study& study, const StoredPolicy& policy) {
  constexpr double tolerance = 1e-9;
  const Steps nodes = study.all_nodes();
  return std::all_of(nodes.begin(), nodes.end(), [&](int n) {
    const Graph::Place& place = study.graph.places[n];
    const double then = policy.stages[place.stage].nodes[place.markov_state].floor;
    return study.graph.before(place.stage).empty() ||
           study.nodes[n].future.floor >= then - tolerance * std::abs(then);
  });
}

/// Replaces the study's cuts, or throws and leaves them.
inline void resume(Study& study, StoredPolicy policy, const std::string& source) {
  constexpr double probe_tolerance = 1e-6;
  const auto refuse = [&](const std::string& why) {
    fail("{}: the policy is for another problem, as {}. Train a new one.", source, why);
  };
  if (const std::string why = misfit(study, policy); !why.empty()) refuse(why);
  // Version 1 has no states for look-backs, so its cuts are level in those.
  const bool fewer = policy.labels.size() < study.initial.size();
  for (std::size_t t = 0; fewer && t < policy.stages.size(); ++t) {
    for (Cut& cut : policy.stages[t].nodes[0].cuts) {
      cut.at = completed(study.valuations[t], std::move(cut.at));
      cut.slopes.resize(cut.at.size());
    }
  }
  const bool printed = policy.version > 1 && policy.fingerprint == fingerprint_of(study);
  bool doubtful =
      policy.doubtful || fewer || (policy.version > 1 && !(printed && floors_hold(study, policy)));
  for (int t = 1; !fewer && !printed && t < study.graph.stages(); ++t) {
    const double now = probe(study, t, policy);
    if (std::abs(now - policy.probes[t - 1]) <= probe_tolerance * (std::abs(now) + 1)) continue;
    doubtful = true;
    if (!study.any(study.graph.nodes(t), &StageProgram::corrected))
      refuse(
          fmt::format("stage {} or its openings differ (as it does if a fixed_head is left to "
                      "follow the initial pool)",
                      t));
  }
  std::vector<Future> futures;
  for (const int n : study.all_nodes()) {
    const Graph::Place& place = study.graph.places[n];
    futures.push_back(policy.stages[place.stage].nodes[place.markov_state].restored(
        study.graph.discounts[place.stage], study.options.select_cuts));
    futures.back().floor = study.nodes[n].future.floor;
  }
  for (const int n : study.all_nodes()) study.nodes[n].future = std::move(futures[n]);
  study.bounds = std::move(policy.bounds);
  study.doubtful = doubtful;
  study.unproven = policy.unproven;
}

}  // namespace headrace::sddp::detail
