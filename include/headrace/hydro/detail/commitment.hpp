/// When a group's units start and stop, and how long they must then stay so.
///
/// The rows are those of Rajan and Takriti: no more units have started within the minimum up time
/// than run, and no more have stopped within the minimum down time than stand still. Before the
/// plan, those of a group are counted by the step from which they are free.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/generating_unit.hpp>
#include <string>
#include <utility>
#include <vector>

namespace headrace::hydro::detail {

class Commitment {
 public:
  /// Checks the options, which must outlive this.
  Commitment(Model& model, const std::string& name, const UnitOptions& options)
      : model_{model}, name_{name}, options_{options}, statuses_{options.initial} {
    for (const auto& [what, value] : {std::pair{"start_cost", options.start_cost},
                                      {"stop_cost", options.stop_cost},
                                      {"min_up, in seconds,", options.min_up.count()},
                                      {"min_down, in seconds,", options.min_down.count()}})
      check_number(name, what, value, {0, finite.upper}, "zero or more");
    if (options.initially_on < 0 || options.initially_on > options.count)
      fail("{}: {} of its {} unit(s) are to be on at the start. Give initially_on from 0 to {}.",
           name, options.initially_on, options.count, options.count);
    if (!statuses_.empty() && (std::ssize(statuses_) != options.count || options.initially_on != 0))
      fail(
          "{}: `initial` has {} entries for {} unit(s). Give one for each, and leave initially_on "
          "out.",
          name, statuses_.size(), options.count);
    for (const UnitStatus& status : statuses_)
      check_limit(name, "initial's time", status.time.count());
    for (int k = 0; k < options.initially_on; ++k) statuses_.push_back({true});
  }

  [[nodiscard]] double initially_on() const {
    return static_cast<double>(std::count_if(statuses_.begin(), statuses_.end(),
                                             [](const UnitStatus& status) { return status.on; }));
  }

  /// Makes `available`, `starts`, `stops` and `cost`, for a unit that has `running`.
  void add_to(GeneratingUnit& unit) const {
    unit.available = (options_.available.present() ? options_.available : Given(options_.count))
                         .series(model_, name_ + ".available", {});
    if (const Interval given = model_.range(unit.available);
        !Interval{0, 1.0 * options_.count}.contains(given))
      fail("{}: from {} to {} of its {} unit(s) are available. Give numbers from 0 to {}.", name_,
           given.lower, given.upper, options_.count, options_.count);
    const AnySeries running = unit.running;
    model_.before_linearizing([running, name = name_, count = options_.count](Model& now) {
      if (const double on = now.initial(running).value_or(0); on > count)
        fail(
            "{}: {} of its {} unit(s) are on at the start. Continue from a plan with the same "
            "units, or set its initial value.",
            name, on, count);
    });
    unit.starts = model_.expression(name_ + ".starts",
                                    [&](int t) { return maximum(running[t] - running[t - 1], 0); });
    // The same maximum serves both, and is pushed down in each.
    unit.stops = model_.expression(
        name_ + ".stops", [&](int t) { return unit.starts[t] - running[t] + running[t - 1]; });
    unit.cost = model_.expression(name_ + ".cost", [&](int t) {
      return options_.start_cost * unit.starts[t] + options_.stop_cost * unit.stops[t];
    });
    const int held_on = set_history(unit.starts, true, options_.min_up);
    const int held_off = set_history(unit.stops, false, options_.min_down);

    for (const int t : model_.steps()) {
      model_.require(running[t] <= unit.available[t], name_ + ".available");
      if (const int first = t < held_off ? t - held_off : first_within(t, options_.min_down);
          first < t)
        model_.require(total(unit.stops, first, t) + running[t] <= options_.count,
                       name_ + ".min_down");
      if (const int first = first_within(t, options_.min_up); first < t)
        model_.require(total(unit.starts, first, t) <= running[t], name_ + ".min_up");
      if (t >= held_on) continue;
      // An outage frees a unit that was started before the plan, if no other can be the one that is
      // out.
      const DynamicSum out = maximum(Steps{0, t + 1}, [&](int earlier) {
        return maximum(total(unit.starts, earlier - held_on, -1) - unit.available[earlier], 0);
      });
      model_.require(total(unit.starts, t - held_on, t) <= running[t] + out, name_ + ".min_up");
    }
  }

 private:
  /// A time that is a smaller share of a step is rounding.
  static constexpr double sliver = 1e-9;

  [[nodiscard]] static DynamicSum total(AnySeries series, int first, int last) {
    return sum(Steps{first, last + 1}, [&](int t) { return series[t]; });
  }

  /// The first step of the plan that begins less than `time` before step `t` does.
  [[nodiscard]] int first_within(int t, Timeline::Duration time) const {
    double left = time.count() * (1 - sliver);
    while (t > 0 && (left -= model_.timeline().seconds(t - 1)) > 0) --t;
    return t;
  }

  /// Counts the units that went on, or else off, less than the `least` time ago, and returns for
  /// how many steps any such unit could be held. Those that are held for one step are the oldest in
  /// the history, those for two the next, and so on.
  [[nodiscard]] int set_history(AnySeries switched, bool on, Timeline::Duration least) const {
    constexpr std::size_t most_steps = 100'000;
    const Timeline& timeline = model_.timeline();
    std::vector<Timeline::Duration> ages;
    for (double left = least.count(); left > sliver * least.count();
         left -= timeline.seconds((std::min)(static_cast<int>(ages.size()), timeline.size()) - 1)) {
      if (ages.size() == most_steps)
        fail("{}.{} is longer than 100,000 steps. Give a shorter time.", name_,
             on ? "min_up" : "min_down");
      ages.emplace_back(left);
    }
    std::vector<Timeline::Duration> ago;
    for (const UnitStatus& status : statuses_) {
      if (status.on == on) ago.push_back(status.time);
    }
    model_.set_events(switched, ago, ages);
    return static_cast<int>(ages.size());
  }

  Model& model_;
  std::string name_;
  const UnitOptions& options_;
  std::vector<UnitStatus> statuses_;
};

}  // namespace headrace::hydro::detail
