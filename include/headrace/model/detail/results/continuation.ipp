/// The members of `Model` that take over the state of an earlier plan.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/model.hpp>
#include <map>
#include <string>
#include <vector>

namespace headrace {

namespace detail {

/// An earlier plan's values over time, counted in seconds from the end of one of its steps.
class EarlierPlan {
 public:
  EarlierPlan(const ModelData& data, const CellValues& values, int step)
      : data_{data}, values_{values}, step_{step} {
    for (int q = data.size() - 1; q >= 0; --q) {
      if (!data.quantities[q].unnamed && !data.quantities[q].scalar)
        by_name_[data.quantities[q].name].push_back(q);
    }
  }

  /// The next series of a name that has not been asked for yet, or -1.
  [[nodiscard]] int take(const std::string& name) {
    std::vector<int>& left = by_name_[name];
    if (left.empty()) return -1;
    const int found = left.back();
    left.pop_back();
    return found;
  }

  /// The values of `count` steps of one length, the latest first.
  [[nodiscard]] std::vector<double> before(int quantity, Carry carry, std::size_t count,
                                           double seconds) const {
    std::vector<double> history(count, carry == Carry::last ? unknown : 0);
    const double sliver = sliver_share * seconds;
    double value = unknown;
    double newer = 0;  // how long ago the step at hand ended
    for (int t = step_; newer < static_cast<double>(count) * seconds - sliver; --t) {
      // Where even the earlier plan's history ends, its oldest value stands for all before it.
      const double own = value_at(data_, values_, {quantity, t});
      value = is_known(own) ? own : value;
      const Interval ago{newer, newer + data_.timeline.seconds(std::max(t, 0))};
      newer = ago.upper;
      for (auto k = static_cast<std::size_t>((ago.lower + sliver) / seconds);
           k < count && static_cast<double>(k) * seconds < ago.upper - sliver; ++k) {
        const double overlap = intersection(ago, {static_cast<double>(k) * seconds,
                                                  static_cast<double>(k + 1) * seconds})
                                   .width();
        history[k] = carry == Carry::mean   ? history[k] + value * overlap / seconds
                     : is_known(history[k]) ? history[k]
                                            : value;
      }
    }
    return history;
  }

  /// How many events are younger than each of some rising ages, and not than the one before it. One
  /// from before
  /// the earlier plan counts as the youngest that it can be.
  [[nodiscard]] std::vector<double> events(int quantity, const std::vector<double>& ages) const {
    std::vector<double> counts(ages.size());
    const auto count = [&](double age, double number) {
      const auto older =
          std::upper_bound(ages.begin(), ages.end(), age + sliver_share * ages.back());
      if (older != ages.end()) counts[older - ages.begin()] += number;
    };
    double age = 0;
    for (int t = step_; t >= 0; --t)
      count(age += data_.timeline.seconds(t), values_[data_.index({quantity, t})]);
    const Quantity& own = data_.quantities[quantity];
    for (std::size_t k = 0; k < own.ages.size(); ++k)
      count(age + (k == 0 ? 0 : own.ages[k - 1]), own.history[k]);
    return counts;
  }

  /// The values in the middle of each step of the next plan. Past its own end, the last stays.
  [[nodiscard]] std::vector<double> after(int quantity, const Timeline& next) const {
    std::vector<double> all;
    int t = step_;
    double left = 0;  // from the start of the next plan's step to the end of step t
    for (const int own : next.steps()) {
      while (left < next.seconds(own) / 2 && t + 1 < data_.timeline.size())
        left += data_.timeline.seconds(++t);
      all.push_back(value_at(data_, values_, {quantity, t}));
      left -= next.seconds(own);
    }
    return all;
  }

 private:
  /// A time that is a smaller share of a step is rounding.
  static constexpr double sliver_share = 1e-9;

  const ModelData& data_;
  const CellValues& values_;
  int step_;
  std::map<std::string, std::vector<int>> by_name_;  ///< the first last
};

}  // namespace detail

HEADRACE_INLINE std::vector<std::string> Model::continue_from(const Solution& earlier, int step) {
  static_cast<void>(earlier.objective());  // throws if there are no values
  const detail::Outcome& outcome = detail::Access::outcome(earlier);
  return continue_from(outcome.record.data(), outcome.slot_values.truth, step);
}

HEADRACE_INLINE std::vector<std::string> Model::continue_from(const Simulation& earlier, int step) {
  const auto [data, values] = detail::Access::replayed(earlier);
  return continue_from(*data, *values, step);
}

HEADRACE_INLINE std::vector<std::string> Model::continue_from(const detail::ModelData& earlier,
                                                              const detail::CellValues& values,
                                                              int step) {
  if (step < 0 || step >= earlier.timeline.size())
    detail::fail(
        "continue_from: the earlier plan has no step {}. Give the last that was carried out, from "
        "0 to {}.",
        step, earlier.timeline.size() - 1);
  detail::EarlierPlan plan{earlier, values, step};
  std::vector<std::string> kept;
  bool any = false;
  detail::Store::Transaction transaction{store_};
  for (int q = 0; q < store_.data().size(); ++q) {
    const detail::Quantity& own = store_.data().quantities[q];
    if (own.unnamed || own.scalar) continue;
    const int twin = plan.take(own.name);
    if (twin < 0 && !own.history.empty()) kept.push_back(own.name);
    if (twin < 0 || (own.history.empty() && own.kind != detail::Kind::variable)) continue;
    any = true;
    detail::Quantity& quantity = store_.edit(q);
    quantity.history =
        !quantity.ages.empty()
            ? plan.events(twin, quantity.ages)
            : plan.before(twin, quantity.carry, quantity.history.size(), timeline().seconds(0));
    for (double& value : quantity.history) {
      if (!detail::is_known(value))
        detail::fail(
            "{}: the earlier plan has no value of it at step {}. Connect it there, or rename it "
            "here.",
            quantity.name, step);
      if (quantity.integer) value = std::round(value);
    }
    if (quantity.kind == detail::Kind::variable) quantity.guess = plan.after(twin, timeline());
  }
  if (!any)
    detail::fail(
        "continue_from: no series of this model has the name of one in the earlier plan. Build "
        "both with the same names.");
  detail::update_starts(store_.edit());
  transaction.commit();
  return kept;
}

}  // namespace headrace
