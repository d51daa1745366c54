/// The definitions of `sddp/planner.hpp`.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/core/detail/path_text.hpp>
#include <headrace/sddp/detail/ending.hpp>
#include <headrace/sddp/detail/resume.hpp>
#include <headrace/sddp/detail/trainer.hpp>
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
  return detail::Trainer{*engine_, rules}.run();
}

HEADRACE_INLINE int Planner::iterations() const {
  return static_cast<int>(engine_->study.bounds.size());
}

HEADRACE_INLINE double Planner::bound() const {
  if (iterations() == 0) detail::fail("sddp: there is no bound yet. Call train() first.");
  return engine_->study.sign() * engine_->study.bounds.back();
}

HEADRACE_INLINE std::vector<double> Planner::bounds() const {
  std::vector<double> all = engine_->study.bounds;
  for (double& each : all) each *= engine_->study.sign();
  return all;
}

HEADRACE_INLINE PolicySimulation Planner::simulate(const SimulationOptions& options) const {
  return detail::Simulator{engine_->study, options}.run();
}

HEADRACE_INLINE std::vector<std::string> Planner::state_names() const {
  return detail::names_of(engine_->study.valuations[0].labels);
}

HEADRACE_INLINE const std::vector<double>& Planner::initial_state() const {
  return engine_->study.initial;
}

HEADRACE_INLINE FutureValue Planner::future(int stage, std::optional<int> markov_state) const {
  const detail::Future& own = engine_->study.nodes[node_of(stage, markov_state)].future;
  return FutureValue{std::make_shared<const detail::Ending>(
      detail::Ending{engine_->study.valuations[stage], own})};
}

HEADRACE_INLINE double Planner::future_value(int stage, const std::vector<double>& state,
                                             std::optional<int> markov_state) const {
  const detail::Future& own = engine_->study.nodes[node_of(stage, markov_state)].future;
  return detail::value_of(engine_->study.valuations[stage], own, state);
}

HEADRACE_INLINE std::vector<double> Planner::water_values(int stage,
                                                          const std::vector<double>& state,
                                                          std::optional<int> markov_state) const {
  const detail::Future& own = engine_->study.nodes[node_of(stage, markov_state)].future;
  return detail::water_values_of(engine_->study.valuations[stage], own, state);
}

HEADRACE_INLINE void Planner::save(const std::filesystem::path& path) const {
  static_cast<void>(bound());
  io::write_file(path, detail::to_text(detail::stored(engine_->study)));
}

HEADRACE_INLINE void Planner::load(const std::filesystem::path& path) {
  detail::resume(engine_->study,
                 detail::PolicyReader::read(io::read_file(path), headrace::detail::path_text(path)),
                 headrace::detail::path_text(path));
  engine_->forget();
}

HEADRACE_INLINE int Planner::node_of(int stage, std::optional<int> markov_state) const {
  static_cast<void>(bound());
  const detail::Graph& graph = engine_->study.graph;
  detail::check_stage(stage, graph.stages());
  const Steps nodes = graph.nodes(stage);
  const int node = *nodes.begin() + detail::chosen_state(stage, markov_state, nodes.size());
  if (!graph.places[node].reachable)
    detail::fail(
        "sddp: the chain never reaches Markov state {} of stage {}, so that has no cuts. Name "
        "another.",
        graph.places[node].markov_state, stage);
  return node;
}

}  // namespace headrace::sddp
