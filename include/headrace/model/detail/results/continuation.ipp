/// The members of `Model` that take over the state of an earlier plan, and that say how.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/detail/parts/placed_basis.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/history.hpp>
#include <headrace/model/model.hpp>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace headrace {

namespace detail {

/// Makes a quantity's history from its events.
inline void count_events(Quantity& quantity) {
  const std::vector<double>& ages = quantity.ages;
  quantity.history.assign(ages.size(), 0);
  for (const Event event : quantity.events) {
    if (const std::size_t k = place_of_age(ages, event.age); k < ages.size())
      quantity.history[k] += event.count;
  }
}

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

  /// The history that `next` needs, in steps of one length, the latest first.
  [[nodiscard]] std::vector<double> before(int quantity, const Quantity& next,
                                           double seconds) const {
    std::vector<double> history;
    double value = unknown;
    int t = step_ + 1;
    for (const std::vector<StepShare>& shares : history_shares(
             data_.timeline, step_, {.seconds = data_.timeline.seconds(0)},
             {next.carry, seconds, next.carry_span}, static_cast<int>(next.history.size()))) {
      double& sum = history.emplace_back(0);
      for (const StepShare share : shares) {
        // Where even the earlier plan's history ends, its oldest value stands for all before it.
        while (t > share.step) {
          const double own = value_at(data_, values_, {quantity, --t});
          value = is_known(own) ? own : value;
        }
        sum += share.weight * value;
      }
    }
    return history;
  }

  [[nodiscard]] std::vector<Event> events(int quantity) const {
    std::vector<Event> all;
    double age = 0;
    for (int t = step_; t >= 0; --t) {
      age += data_.timeline.seconds(t);
      if (const double count = values_[data_.index({quantity, t})]; count != 0)
        all.push_back({age, count});
    }
    for (const Event older : data_.quantities[quantity].events)
      all.push_back({age + older.age, older.count});
    return all;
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
  const ModelData& data_;
  const CellValues& values_;
  int step_;
  std::map<std::string, std::vector<int>> by_name_;  ///< the first last
};

/// For each step of the next plan, the step of the earlier one that covers the same time, or -1.
[[nodiscard]] inline std::vector<int> same_steps(const Timeline& earlier, int last_done,
                                                 const Timeline& next) {
  std::vector<int> steps;
  int t = last_done + 1;
  double ahead = 0;  // from the start of the next plan's step to that of step t
  for (const int own : next.steps()) {
    while (ahead < 0 && t < earlier.size()) ahead += earlier.seconds(t++);
    steps.push_back(
        t < earlier.size() && ahead == 0 && earlier.seconds(t) == next.seconds(own) ? t : -1);
    ahead -= next.seconds(own);
  }
  return steps;
}

}  // namespace detail

HEADRACE_INLINE void Model::set_history(AnySeries series, const std::vector<double>& values,
                                        Timeline::Duration span) {
  if (!(span.count() >= 0))
    detail::fail("{}: its history spans {} s. Give zero or more.", name(series), span.count());
  set_history(series, values);
  store_.edit(detail::Access::key(series)).carry_span = span.count();
}

HEADRACE_INLINE void Model::set_events(AnySeries series, const std::vector<Timeline::Duration>& ago,
                                       const std::vector<Timeline::Duration>& ages) {
  detail::Quantity counted;
  for (auto age = ages.rbegin(); age != ages.rend(); ++age) {
    if (!(age->count() > (counted.ages.empty() ? 0 : counted.ages.back())))
      detail::fail(
          "{}: the ages of its events must fall and stay above zero. Give the oldest first.",
          name(series));
    counted.ages.push_back(age->count());
  }
  for (const Timeline::Duration time : ago) {
    if (!(time.count() >= 0))
      detail::fail("{}: an event was {} s ago. Give zero or more.", name(series), time.count());
    counted.events.push_back({time.count()});
  }
  detail::count_events(counted);
  set_history(series, {counted.history.rbegin(), counted.history.rend()});
  detail::Quantity& quantity = store_.edit(detail::Access::key(series));
  quantity.ages = std::move(counted.ages);
  quantity.events = std::move(counted.events);
}

HEADRACE_INLINE std::vector<std::string> Model::continue_from(const Solution& earlier, int step) {
  static_cast<void>(earlier.objective());  // throws if there are no values
  const detail::Outcome& outcome = detail::Access::outcome(earlier);
  const detail::ModelData& data = outcome.record.data();
  std::vector<std::string> kept = continue_from(data, outcome.slot_values.truth, step);
  if (outcome.basis)
    store_.edit().guessed_basis = std::make_shared<lp::detail::PlacedBasis>(
        outcome.basis->moved(detail::same_steps(data.timeline, step, timeline())));
  return kept;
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
    if (quantity.ages.empty()) {
      quantity.history = plan.before(twin, quantity, timeline().seconds(0));
    } else {
      quantity.events = plan.events(twin);
      detail::count_events(quantity);
    }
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
  store_.edit().guessed_basis = nullptr;
  detail::update_starts(store_.edit());
  transaction.commit();
  return kept;
}

}  // namespace headrace
