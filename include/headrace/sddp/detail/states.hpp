/// What a policy knows of its states apart from any model, so that another model can be matched to
/// them by name.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <headrace/model/linking.hpp>
#include <headrace/sddp/detail/cuts.hpp>

namespace headrace::sddp::detail {

using headrace::detail::fail;

struct StateLabel {
  std::string name{};
  std::string unit{};
  std::string series{};  ///< the key of the series that it is a value of. Empty for a lag
  int back = 1;          ///< the next stage reads it at this many steps before 0
};

/// What a state stands for at the end of one stage.
struct Handover {
  double usual = 0;  ///< what it is taken to be if a caller leaves it out
  bool used = true;  ///< whether a later stage reads it
  HistoryLayout layout{};
};

/// All that it takes to end a model on a stage's cuts.
struct Valuation {
  std::vector<StateLabel> labels{};
  std::vector<Handover> handovers{};
  std::size_t needed = 0;  ///< how many of the states a caller must give
  double sign = 1;         ///< -1 if the stages maximize
};

/// A model's series by key: the name, and for a second series of that name "name#2".
[[nodiscard]] inline std::map<std::string, ListedSeries> series_by_key(const Model& model) {
  std::map<std::string, ListedSeries> all;
  std::map<std::string, int> counts;
  for (ListedSeries& series : list_series(model)) {
    const int count = ++counts[series.name];
    std::string key = count == 1 ? series.name : fmt::format("{}#{}", series.name, count);
    all.emplace(std::move(key), std::move(series));
  }
  return all;
}

/// A name as one word, which is how version 1 of the policy file has it.
[[nodiscard]] inline std::string stored_name(std::string name) {
  for (char& c : name) c = static_cast<unsigned char>(c) <= ' ' ? '_' : c;
  return name.empty() ? "_" : name;
}

[[nodiscard]] inline std::vector<std::string> names_of(const std::vector<StateLabel>& labels) {
  std::vector<std::string> names;
  names.reserve(labels.size());
  for (const StateLabel& label : labels) names.push_back(label.name);
  return names;
}

inline void check_stage(int stage, int stages) {
  if (stage < 0 || stage >= stages)
    fail("sddp: there is no stage {}. Use one from 0 to {}.", stage, stages - 1);
}

/// The Markov state that a caller means, of a stage that has `count`.
[[nodiscard]] inline int chosen_state(int stage, std::optional<int> state, int count) {
  if (state ? *state < 0 || *state >= count : count > 1)
    fail("sddp: stage {} has {} Markov state(s). Name one from 0 to {}.", stage, count, count - 1);
  return state.value_or(0);
}

/// A caller's state, with what it leaves out filled in.
[[nodiscard]] inline Vector completed(const Valuation& valuation, Vector state) {
  bool finite = true;
  for (const double value : state) finite = finite && std::isfinite(value);
  if (state.size() < valuation.needed || state.size() > valuation.labels.size() || !finite) {
    fail(
        "sddp: the state has {} values, or one is not finite. Give a finite one for each of the "
        "{} in state_names(){}.",
        state.size(), valuation.labels.size(),
        valuation.needed < valuation.labels.size()
            ? fmt::format(", or for the first {}", valuation.needed)
            : "");
  }
  while (state.size() < valuation.labels.size())
    state.push_back(valuation.handovers[state.size()].usual);
  return state;
}

inline void check_bounded(const Future& future) {
  if (!future.is_bounded()) fail("sddp: this stage has no cuts yet. Train for longer.");
}

/// A state may break a feasibility cut by this share of its size.
inline constexpr double limit_tolerance = 1e-7;

[[nodiscard]] inline double value_of(const Valuation& valuation, const Future& future,
                                     const Vector& given) {
  const Vector state = completed(valuation, given);
  if (future.excess(state) > limit_tolerance) return valuation.sign * infinity;
  check_bounded(future);
  const Cut* cut = future.cuts.highest(state);
  return valuation.sign * future.discount *
             (cut == nullptr ? future.floor : (std::max)((*cut)(state), future.floor)) +
         0.0;
}

[[nodiscard]] inline Vector water_values_of(const Valuation& valuation, const Future& future,
                                            const Vector& given) {
  const Vector state = completed(valuation, given);
  check_bounded(future);
  const Cut* cut = future.cuts.highest(state);
  Vector values(given.size());
  if (cut == nullptr || (*cut)(state) < future.floor) return values;
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = 0.0 - future.discount * cut->slopes[i];
  return values;
}

/// The label of the constraints that feasibility cuts become.
inline constexpr const char* later_stages = "later stages";

/// Gives a model the future's limits, and a scalar above the listed cuts. Returns that scalar: the
/// cost of the future beyond `reference`, which keeps a large constant out of every tolerance.
[[nodiscard]] inline Scalar add_cuts(Model& model, const std::vector<DynamicSum>& state,
                                     const Future& future, const std::vector<std::size_t>& cuts,
                                     double reference) {
  const auto rise = [&](const Cut& cut) {
    DynamicSum sum;
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (cut.slopes[i] != 0) sum += cut.slopes[i] * (state[i] - cut.at[i]);
    }
    return sum;
  };
  const double least = future.is_bounded() ? future.floor - reference : 0;
  const Scalar cost =
      model.scalar("future", {.lower = least, .upper = cuts.empty() ? least : infinity});
  for (const std::size_t k : cuts) {
    const Cut& cut = future.cuts.all()[k];
    model.require(cost - rise(cut) >= cut.value - reference, "future.cut");
  }
  for (const Limit& limit : future.limits) {
    double steepest = headrace::detail::tiny;
    for (const double slope : limit.cut.slopes) steepest = (std::max)(steepest, std::abs(slope));
    model.require((1 / steepest) * rise(limit.cut) <= -limit.cut.value / steepest, later_stages);
  }
  return cost;
}

}  // namespace headrace::sddp::detail
