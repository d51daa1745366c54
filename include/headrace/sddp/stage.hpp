/// One stage of a multistage problem: an ordinary model, and what ties it to the others.
///
///     hr::Model& model = stage.start(hr::Timeline{1, 730h});
///     auto storage = model.variable("storage", {.lower = 0, .upper = 200, .initial = 100});
///     stage.state(storage);           // storage[-1] is what the stage before left
///     auto inflow = stage.inflow(0);  // known when the stage begins
#pragma once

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
  Stage(int index, const inflow::OpeningTree& tree);

  /// Counted from 0.
  [[nodiscard]] int index() const { return index_; }

  /// Makes the stage's model. Several steps are its load blocks, or its weeks.
  Model& start(Timeline timeline);

  /// Hands a variable's last value on to the next stage, as its value at step -1. Its `.initial`
  /// counts in stage 0 alone. All stages must name the same states, in the same order.
  void state(Variable variable);

  /// The water that a site gives, the same at each step. The price of any slack joins the
  /// objective.
  AnySeries inflow(int site, const inflow::Treatment& treatment = {});

  /// A site's value as it is drawn: for a load, or anything else that is no inflow.
  AnySeries random(int site) { return inflow(site, {inflow::None{}}); }

  /// Has simulations keep the true value of an expression.
  template <Operand E>
  void record(std::string name, const E& expression) {
    parts_.records.emplace_back(std::move(name), expression);
  }

 private:
  friend struct headrace::detail::Access;

  /// A site that the stage does not use still passes its lags on.
  [[nodiscard]] detail::StageParts finish();

  [[nodiscard]] Model& model();

  /// The opening and the lags are columns that each solve fixes, so psi stays in the matrix.
  [[nodiscard]] detail::SiteInStage add_site(int site, const inflow::Treatment& treatment);

  int index_;
  const inflow::OpeningTree& tree_;
  detail::StageParts parts_;
};

}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/stage.ipp>
#endif
