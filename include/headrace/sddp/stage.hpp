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
#include <headrace/sddp/future_value.hpp>

namespace headrace::sddp {
namespace detail {

using headrace::detail::fail;

/// What is handed from stage to stage: a storage, the lag of an inflow, or what a stage looks back
/// at.
struct State {
  std::string name{};
  Scalar in{};
  Term<Linear> out{};
  double initial = 0;
  DynamicSum formula{};  ///< what `out` is on the true tables
};

/// What a simulation keeps: the value of an expression, or else the dual of a constraint.
struct Record {
  std::string name{};
  DynamicSum expression{};
  std::optional<ConstraintHandle> constraint{};
};

struct SiteInStage {
  inflow::Treatment treatment{inflow::None{}};
  Scalar opening{};
  std::optional<Scalar> slack{};
  std::vector<double> psi{};
  std::vector<State> lags{};
  AnySeries received{};
  bool is_price = false;  ///< the stage is linearized for each of its values
  double slack_cost = 0;  ///< for all the stage's hours
};

struct StageParts {
  std::optional<Model> model{};
  std::vector<State> states{};
  std::vector<std::optional<SiteInStage>> sites{};
  std::vector<Record> records{};
  std::vector<Variable> variables{};  ///< those of `states`
  std::vector<AnySeries> restarted{};
  std::vector<State> carried{};  ///< the states that look-backs add
};

}  // namespace detail

/// What a planner's `build` function is given to describe one stage. Call `start` first: the
/// members that need the model throw `Error` before that. It lasts only for that call of `build`.
class Stage {
 public:
  /// Makes a stage with no model yet. The planner does this for you. `tree` must outlive the stage.
  /// @throws Error if the tree has no such stage or no openings, or `markov_state` is negative.
  Stage(int index, const inflow::OpeningTree& tree, int markov_state = 0);

  /// Which stage this is, counted from 0.
  [[nodiscard]] int index() const { return index_; }

  /// Which Markov state this is, counted from 0. A stage is built once for each of its states.
  [[nodiscard]] int markov_state() const { return markov_state_; }

  /// Makes the stage's model, which the stage owns. Its steps may be load blocks, or weeks.
  /// @throws Error if it was called before.
  Model& start(Timeline timeline);

  /// Hands a variable's last value on to the next stage, as its value at step -1. Its `.initial`
  /// counts in stage 0 alone. All stages must name the same states, in the same order.
  /// @throws Error if the variable has no initial value, or is a state already.
  void state(Variable variable);

  /// Has this stage read a series' own initial value and history. Any other series that it looks
  /// back at is taken over from the stage before, by its name.
  void restart(AnySeries series);

  /// The water that a site gives, the same at each step. The price of any slack joins the
  /// objective.
  /// @throws Error if the tree has no such site, it was asked for before, or the treatment is not
  /// valid.
  AnySeries inflow(int site, const inflow::Treatment& treatment = {});

  /// A site's value as it is drawn, for a load or anything else that is no inflow. It may be
  /// negative. It throws as `inflow` does.
  AnySeries random(int site) { return inflow(site, {inflow::None{}}); }

  /// A site's value as a known number, which may multiply a decision: `price[t] * energy[t]`. The
  /// stage is then linearized for each value that its openings have.
  /// @throws Error if the site has lags.
  AnySeries price(int site);

  /// Ends this stage on the cuts of another study, as `FutureValue::add_to` does a model. That
  /// happens once the stage is built, and the lags of its sites count as its series.
  /// @throws Error if it was called before.
  void end_with(const FutureValue& future, GivenStates given = {});

  /// Has simulations keep the dual of a constraint, in the money of this stage: that of a balance
  /// is a water value, and that of a load a marginal cost.
  void record(std::string name, ConstraintHandle constraint);

  /// Has simulations keep the true value of an expression.
  template <Operand E>
  void record(std::string name, const E& expression) {
    parts_.records.push_back({std::move(name), expression});
  }

 private:
  friend struct headrace::detail::Access;

  /// A site that the stage does not use still passes its lags on.
  [[nodiscard]] detail::StageParts finish();

  [[nodiscard]] Model& model();

  /// The opening and the lags are columns that each solve fixes, so psi stays in the matrix.
  [[nodiscard]] detail::SiteInStage add_site(int site, const inflow::Treatment& treatment);

  void add_end_value();

  int index_;
  int markov_state_;
  const inflow::OpeningTree& tree_;
  detail::StageParts parts_;
  std::optional<std::pair<FutureValue, GivenStates>> end_;
};

}  // namespace headrace::sddp

#ifndef HEADRACE_COMPILED
#include <headrace/sddp/detail/stage.ipp>
#endif
