/// The definitions of `hydro/reach.hpp`.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/hydro/detail/checks.hpp>
#include <headrace/hydro/reach.hpp>

namespace headrace::hydro {

HEADRACE_INLINE Reach::Reach(River& river, const ReachOptions& options) : name{options.name} {
  river.add(name, [&] {
    Model& model = river.model();
    const SeriesOptions flow{.unit = river.units().flow.name};
    local_inflow = options.inflow.series(model, name + ".local_inflow", flow);
    inflow = river.inflow_link(name, local_inflow);
    const std::vector<Shares> shares = std::visit(
        [&](const auto& method) { return route(model.timeline(), method); }, options.routing);
    const Lag* lag = std::get_if<Lag>(&options.routing);
    set_earlier_inflow(model, options.earlier_inflow, -shares[0].first,
                       lag != nullptr ? lag->time : Timeline::Duration{infinity});
    outflow = model.expression(
        name + ".outflow",
        [&](int t) {
          DynamicSum sum;
          int from = shares[t].first;
          for (const double weight : shares[t].weights) sum += weight * inflow[from++];
          return sum;
        },
        flow);
    model.bind_inputs(outflow);
  });
}

HEADRACE_INLINE std::vector<Reach::Shares> Reach::route(const Timeline& timeline,
                                                        NoRouting /*method*/) const {
  return route(timeline, Lag{});
}

HEADRACE_INLINE std::vector<Reach::Shares> Reach::route(const Timeline& timeline,
                                                        const ImpulseResponse& method) const {
  constexpr double rounded_weights = 1e-6;  // by which their sum may pass 1
  const std::vector<double>& weights = method.weights;
  for (const double weight : weights)
    detail::check_number(name, "weights", weight, detail::finite, "finite numbers");
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!(sum > 0 && sum <= 1 + rounded_weights)) {
    detail::fail(
        "{}.weights add up to {}. Give weights that add up to 1, or to less for a reach that "
        "loses water.",
        name, sum);
  }
  std::vector<Shares> all;
  for (const int t : timeline.steps()) {
    if (timeline.seconds(t) != timeline.seconds(0) && weights.size() > 1) {
      detail::fail(
          "{}.weights count steps, but step {} is not as long as the first. Use equal steps, or "
          "a Lag.",
          name, t);
    }
    all.push_back({t + 1 - static_cast<int>(weights.size()), {weights.rbegin(), weights.rend()}});
  }
  return all;
}

HEADRACE_INLINE std::vector<Reach::Shares> Reach::route(const Timeline& timeline,
                                                        Lag method) const {
  constexpr double max_lag = 1e6;        // steps
  constexpr double sliver_share = 1e-9;  // of a step: a shorter overlap is rounding
  const double lag = method.time.count();
  const double first = timeline.seconds(0);
  detail::check_number(name, "lag", lag / first, {0, max_lag},
                       "a time from zero to a million steps");
  std::vector<double> starts{0};
  for (const int t : timeline.steps()) starts.push_back(starts.back() + timeline.seconds(t));
  const auto start = [&](int t) { return t < 0 ? t * first : starts[t]; };

  std::vector<Shares> all;
  int from = -static_cast<int>(lag / first) - 1;
  for (const int t : timeline.steps()) {
    const Interval window{start(t) - lag, start(t + 1) - lag};
    const double sliver = sliver_share * window.width();
    while (start(from + 1) <= window.lower + sliver) ++from;
    Shares& shares = all.emplace_back(Shares{from});
    for (int k = from; k <= t && start(k) < window.upper - sliver; ++k) {
      shares.weights.push_back(intersection(window, {start(k), start(k + 1)}).width() /
                               window.width());
    }
  }
  return all;
}

HEADRACE_INLINE void Reach::set_earlier_inflow(Model& model, const std::vector<double>& given,
                                               int needed, Timeline::Duration span) const {
  if (given.size() != 1 && std::cmp_less(given.size(), needed)) {
    detail::fail(
        "{}.inflow needs {} initial value(s), for the water that is on its way at the start. "
        "Give that many in earlier_inflow, or one for all.",
        name, needed);
  }
  model.set_history(inflow,
                    given.size() == 1 ? std::vector((std::max)(needed, 1), given[0]) : given, span);
}

HEADRACE_INLINE Confluence::Confluence(River& river, const std::string& confluence_name,
                                       const Given& local)
    : Reach{river, {.name = confluence_name, .inflow = local}} {}

}  // namespace headrace::hydro
