/// The definitions of `sddp/stage.hpp`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/linking.hpp>
#include <headrace/sddp/stage.hpp>

namespace headrace::sddp {

HEADRACE_INLINE Stage::Stage(int index, const inflow::OpeningTree& tree, int markov_state)
    : index_{index}, markov_state_{markov_state}, tree_{tree} {
  if (index < 0 || std::cmp_greater_equal(index, tree.stages.size()))
    detail::fail("stage {}: the opening tree has {} stage(s). Give one of those, counted from 0.",
                 index, tree.stages.size());
  if (markov_state < 0)
    detail::fail("stage {}: the Markov state is {}. Count from 0.", index, markov_state);
  parts_.sites.resize(tree.sites());
}

HEADRACE_INLINE Model& Stage::start(Timeline timeline) {
  if (parts_.model)
    detail::fail("stage {}: start() was called twice. Keep the model that it gave.", index_);
  return parts_.model.emplace(std::move(timeline));
}

HEADRACE_INLINE void Stage::state(Variable variable) {
  const Scalar in = model().vary_initial(variable, Initial::handed_on);
  const Term<Linear> out = variable[model().timeline().size() - 1];
  parts_.states.push_back(
      {model().name(variable), in, out, model().initial(variable).value_or(0), out});
  parts_.variables.push_back(variable);
}

HEADRACE_INLINE void Stage::restart(AnySeries series) {
  static_cast<void>(model().name(series));  // throws if it is another model's
  parts_.restarted.push_back(series);
}

HEADRACE_INLINE AnySeries Stage::price(int site) {
  if (site >= 0 && std::cmp_less(site, parts_.sites.size()) && tree_.order(site) > 0)
    detail::fail(
        "stage {}: site {} has lags, and cuts cannot follow a price that depends on the state. "
        "Use Markov states for its memory.",
        index_, site);
  const AnySeries series = random(site);
  parts_.sites[site]->is_price = true;
  return series;
}

HEADRACE_INLINE void Stage::end_with(const FutureValue& future, GivenStates given) {
  if (end_) detail::fail("stage {}: end_with() was called twice. Keep one.", index_);
  end_.emplace(future, std::move(given));
}

HEADRACE_INLINE void Stage::record(std::string name, ConstraintHandle constraint) {
  parts_.records.push_back({std::move(name), {}, constraint});
}

HEADRACE_INLINE AnySeries Stage::inflow(int site, const inflow::Treatment& treatment) {
  if (site < 0 || std::cmp_greater_equal(site, parts_.sites.size())) {
    detail::fail("stage {}: there is no site {}. The opening tree has {}, counted from 0.", index_,
                 site, parts_.sites.size());
  }
  if (parts_.sites[site])
    detail::fail("stage {}: site {} was asked for twice. Keep the series that it gave.", index_,
                 site);
  treatment.check(fmt::format("site {}", site));
  return parts_.sites[site].emplace(add_site(site, treatment)).received;
}

HEADRACE_INLINE detail::StageParts Stage::finish() {
  Model& model = this->model();
  DynamicSum bought;
  bool buys = false;
  for (int site = 0; std::cmp_less(site, parts_.sites.size()); ++site) {
    if (!parts_.sites[site]) random(site);
    const detail::SiteInStage& made = *parts_.sites[site];
    if (made.slack) bought += made.slack_cost * *made.slack;
    buys = buys || made.slack;
  }
  if (buys) add_cost(model, bought);
  if (end_) add_end_value();
  // As a formula of the model, a record reads what the stage before left.
  for (detail::Record& record : parts_.records) {
    if (!looks_back(record.expression)) continue;
    record.expression = model.expression("record " + record.name, [&](int t) {
      return t == 0 ? record.expression : DynamicSum{};
    })[0];
  }
  return std::move(parts_);
}

HEADRACE_INLINE void Stage::add_end_value() {
  auto& [future, given] = *end_;
  const std::vector<std::string> names = future.state_names();
  for (const std::optional<detail::SiteInStage>& site : parts_.sites) {
    for (const detail::State& lag : site->lags) {
      if (std::find(names.begin(), names.end(), lag.name) != names.end())
        given.emplace(lag.name, lag.out);
    }
  }
  future.end(model(), given);
}

HEADRACE_INLINE Model& Stage::model() {
  if (!parts_.model) detail::fail("stage {}: it has no model yet. Call start() first.", index_);
  return *parts_.model;
}

HEADRACE_INLINE detail::SiteInStage Stage::add_site(int site, const inflow::Treatment& treatment) {
  Model& model = this->model();
  const std::string name = fmt::format("site{}", site);
  const inflow::StageOpenings& openings = tree_.stages[index_];
  detail::SiteInStage made{treatment, model.scalar(name + ".opening")};
  const std::size_t order = tree_.order(site);  // throws if a stage's psi lacks the site
  if (!openings.psi.empty()) made.psi = openings.psi[site];
  DynamicSum water = made.opening;
  for (std::size_t l = 0; l < order; ++l) {
    const std::string lag = fmt::format("{}.lag{}", name, l + 1);
    const std::size_t known = std::cmp_less(site, tree_.past.size()) ? tree_.past[site].size() : 0;
    made.lags.push_back({lag, model.scalar(lag),
                         l > 0 ? made.lags.back().in : model.scalar(name + ".next_lag"),
                         l < known ? tree_.past[site][known - 1 - l] : 0});
    made.lags.back().formula = made.lags.back().out;
    if (l < made.psi.size()) water += made.psi[l] * made.lags.back().in;
  }
  const DynamicSum raw = water;
  if (treatment.method.has_slack)
    water += made.slack.emplace(model.scalar(name + ".slack", {.lower = 0}));
  for (const int t : model.steps()) made.slack_cost += model.timeline().hours(t);
  made.slack_cost *= treatment.price;
  if (treatment.method.floor) model.require(water >= 0, name + ".floor");
  if (!made.lags.empty())
    model.require(made.lags[0].out == (treatment.method.slack_carries ? water : raw),
                  name + ".lag");
  made.received = model.expression(name + ".inflow", [&](int) { return water; });
  return made;
}

}  // namespace headrace::sddp
