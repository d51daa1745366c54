/// One stage of a multistage problem: an ordinary model, and what ties it to the others.
///
///     hr::Model& model = stage.start(hr::Timeline{1, 730h});
///     auto storage = model.variable("storage", {.lower = 0, .upper = 200, .initial = 100});
///     stage.state(storage);           // storage[-1] is what the stage before left
///     auto inflow = stage.inflow(0);  // known when the stage begins
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/inflow/non_negativity.hpp>
#include <headrace/inflow/openings.hpp>
#include <headrace/model/model.hpp>

namespace headrace::sddp {
namespace detail {

using headrace::detail::fail;

/// What is handed from stage to stage: a storage, or the lag of an inflow.
struct State {
  std::string name{};
  Scalar in{};
  Term<Linear> out{};
  double initial = 0;
};

struct SiteInStage {
  inflow::Treatment treatment{inflow::None{}};
  Scalar opening{};
  std::optional<Scalar> slack{};
  std::vector<double> psi{};
  std::vector<State> lags{};
  AnySeries received{};
};

struct StageParts {
  std::optional<Model> model{};
  std::vector<State> states{};
  std::vector<std::optional<SiteInStage>> sites{};
  std::vector<std::pair<std::string, DynamicSum>> records{};
};

}  // namespace detail

class Stage {
 public:
  Stage(int index, const inflow::OpeningTree& tree) : index_{index}, tree_{tree} {
    parts_.sites.resize(tree.sites());
  }

  /// Counted from 0.
  [[nodiscard]] int index() const { return index_; }

  /// Makes the stage's model. Several steps are its load blocks, or its weeks.
  Model& start(Timeline timeline) {
    if (parts_.model)
      detail::fail("stage {}: start() was called twice. Keep the model that it gave.", index_);
    return parts_.model.emplace(std::move(timeline));
  }

  /// Hands a variable's last value on to the next stage, as its value at step -1. Its `.initial`
  /// counts in stage 0 alone. All stages must name the same states, in the same order.
  void state(Variable variable) {
    const Scalar in = model().vary_initial(variable);
    parts_.states.push_back({model().name(variable), in, variable[model().timeline().size() - 1],
                             model().initial(variable).value_or(0)});
  }

  /// The water that a site gives, the same at each step. The price of any slack joins the
  /// objective.
  AnySeries inflow(int site, const inflow::Treatment& treatment = {}) {
    if (site < 0 || std::cmp_greater_equal(site, parts_.sites.size())) {
      detail::fail("stage {}: there is no site {}. The opening tree has {}, counted from 0.",
                   index_, site, parts_.sites.size());
    }
    if (parts_.sites[site])
      detail::fail("stage {}: site {} was asked for twice. Keep the series that it gave.", index_,
                   site);
    treatment.check(fmt::format("site {}", site));
    return parts_.sites[site].emplace(add_site(site, treatment)).received;
  }

  /// A site's value as it is drawn: for a load, or anything else that is no inflow.
  AnySeries random(int site) { return inflow(site, {inflow::None{}}); }

  /// Has simulations keep the true value of an expression.
  template <Operand E>
  void record(std::string name, const E& expression) {
    parts_.records.emplace_back(std::move(name), expression);
  }

  /// Not API. A site that the stage does not use still passes its lags on.
  [[nodiscard]] detail::StageParts finish() && {
    static_cast<void>(model());
    for (int site = 0; std::cmp_less(site, parts_.sites.size()); ++site) {
      if (!parts_.sites[site]) random(site);
    }
    return std::move(parts_);
  }

 private:
  [[nodiscard]] Model& model() {
    if (!parts_.model) detail::fail("stage {}: it has no model yet. Call start() first.", index_);
    return *parts_.model;
  }

  /// The opening and the lags are columns that each solve fixes, so psi stays in the matrix.
  [[nodiscard]] detail::SiteInStage add_site(int site, const inflow::Treatment& treatment) {
    Model& model = this->model();
    const std::string name = fmt::format("site{}", site);
    const inflow::StageOpenings& openings = tree_.stages[index_];
    detail::SiteInStage made{treatment, model.scalar(name + ".opening")};
    if (!openings.psi.empty()) made.psi = openings.psi[site];
    DynamicSum water = made.opening;
    for (std::size_t l = 0; l < tree_.order(site); ++l) {
      const std::string lag = fmt::format("{}.lag{}", name, l + 1);
      const std::size_t known =
          std::cmp_less(site, tree_.past.size()) ? tree_.past[site].size() : 0;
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

  int index_;
  const inflow::OpeningTree& tree_;
  detail::StageParts parts_;
};

}  // namespace headrace::sddp
