/// The definitions of `sddp/stage.hpp`.
#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/sddp/stage.hpp>

namespace headrace::sddp {

HEADRACE_INLINE Stage::Stage(int index, const inflow::OpeningTree& tree)
    : index_{index}, tree_{tree} {
  parts_.sites.resize(tree.sites());
}

HEADRACE_INLINE Model& Stage::start(Timeline timeline) {
  if (parts_.model)
    detail::fail("stage {}: start() was called twice. Keep the model that it gave.", index_);
  return parts_.model.emplace(std::move(timeline));
}

HEADRACE_INLINE void Stage::state(Variable variable) {
  const Scalar in = model().vary_initial(variable, Initial::handed_on);
  parts_.states.push_back({model().name(variable), in, variable[model().timeline().size() - 1],
                           model().initial(variable).value_or(0)});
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
  static_cast<void>(model());
  for (int site = 0; std::cmp_less(site, parts_.sites.size()); ++site) {
    if (!parts_.sites[site]) random(site);
  }
  return std::move(parts_);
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
  if (!openings.psi.empty()) made.psi = openings.psi[site];
  DynamicSum water = made.opening;
  for (std::size_t l = 0; l < tree_.order(site); ++l) {
    const std::string lag = fmt::format("{}.lag{}", name, l + 1);
    const std::size_t known = std::cmp_less(site, tree_.past.size()) ? tree_.past[site].size() : 0;
    made.lags.push_back({lag, model.scalar(lag),
                         l > 0 ? made.lags.back().in : model.scalar(name + ".next_lag"),
                         l < known ? tree_.past[site][known - 1 - l] : 0});
    if (l < made.psi.size()) water += made.psi[l] * made.lags.back().in;
  }
  const DynamicSum raw = water;
  if (treatment.method.has_slack)
    water += made.slack.emplace(model.scalar(name + ".slack", {.lower = 0}));
  if (treatment.method.floor) model.require(water >= 0, name + ".floor");
  if (!made.lags.empty())
    model.require(made.lags[0].out == (treatment.method.slack_carries ? water : raw),
                  name + ".lag");
  made.received = model.expression(name + ".inflow", [&](int) { return water; });
  return made;
}

}  // namespace headrace::sddp
