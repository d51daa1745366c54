/// Stretches of river with no storage to operate: a reach, and a confluence.
///
/// A reach's local inflow joins at its head, and is routed with the rest.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <variant>
#include <vector>

#include <headrace/hydro/river.hpp>

namespace headrace::hydro {

/// out[t] = in[t]
struct NoRouting {};

/// The water of each step arrives this much later. For a lag of n + f equal steps,
/// out[t] = (1 - f) in[t - n] + f in[t - n - 1].
struct Lag {
  Timeline::Duration time{};
};

/// out[t] = the sum of weights[k] in[t - k]
struct ImpulseResponse {
  std::vector<double> weights{};
};

using Routing = std::variant<NoRouting, Lag, ImpulseResponse>;

struct ReachOptions {
  std::string name{};
  Routing routing{};
  Given inflow{};  ///< the local inflow

  /// The whole inflow before the first step, oldest first, in steps as long as the first. One
  /// value stands for all.
  std::vector<double> earlier_inflow{};
};

class Reach {
 public:
  Reach(River& river, const ReachOptions& options) : name{options.name} {
    river.add(name, [&] {
      Model& model = river.model();
      const SeriesOptions flow{.unit = river.units().flow.name};
      local_inflow = options.inflow.series(model, name + ".local_inflow", flow);
      inflow = river.inflow_link(name, local_inflow);
      const std::vector<Shares> shares = std::visit(
          [&](const auto& method) { return route(model.timeline(), method); }, options.routing);
      set_earlier_inflow(model, options.earlier_inflow, -shares[0].first);
      outflow = model.expression(
          name + ".outflow",
          [&](int t) {
            DynamicSum sum;
            int from = shares[t].first;
            for (const double weight : shares[t].weights) sum += weight * inflow[from++];
            return sum;
          },
          flow);
    });
  }

  std::string name;
  AnySeries local_inflow;
  Link inflow;  ///< the local inflow, and all that flows in from upstream
  AnySeries outflow;

 private:
  /// The weights of one step's outflow on the inflows from step `first` on.
  struct Shares {
    int first = 0;
    std::vector<double> weights{};
  };

  [[nodiscard]] std::vector<Shares> route(const Timeline& timeline, NoRouting /*method*/) const {
    return route(timeline, Lag{});
  }

  [[nodiscard]] std::vector<Shares> route(const Timeline& timeline,
                                          const ImpulseResponse& method) const {
    const std::vector<double>& weights = method.weights;
    for (const double weight : weights)
      detail::check_number(name, "weights", weight, detail::finite, "finite numbers");
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    if (!(sum > 0 && sum <= 1 + 1e-6)) {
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

  /// Each inflow counts by how long its step overlaps this one, moved back by the lag.
  [[nodiscard]] std::vector<Shares> route(const Timeline& timeline, Lag method) const {
    const double lag = method.time.count();
    const double first = timeline.seconds(0);
    detail::check_number(name, "lag", lag / first, {0, 1e6}, "a time from zero to a million steps");
    std::vector<double> starts{0};
    for (const int t : timeline.steps()) starts.push_back(starts.back() + timeline.seconds(t));
    const auto start = [&](int t) { return t < 0 ? t * first : starts[t]; };

    std::vector<Shares> all;
    int from = -static_cast<int>(lag / first) - 1;
    for (const int t : timeline.steps()) {
      const Interval window{start(t) - lag, start(t + 1) - lag};
      const double sliver = 1e-9 * window.width();
      while (start(from + 1) <= window.lower + sliver) ++from;
      Shares& shares = all.emplace_back(Shares{from});
      for (int k = from; k <= t && start(k) < window.upper - sliver; ++k) {
        shares.weights.push_back(intersection(window, {start(k), start(k + 1)}).width() /
                                 window.width());
      }
    }
    return all;
  }

  void set_earlier_inflow(Model& model, const std::vector<double>& given, int needed) const {
    if (given.size() != 1 && std::cmp_less(given.size(), needed)) {
      detail::fail(
          "{}.inflow needs {} initial value(s), for the water that is on its way at the start. "
          "Give that many in earlier_inflow, or one for all.",
          name, needed);
    }
    model.set_history(inflow,
                      given.size() == 1 ? std::vector(std::max(needed, 1), given[0]) : given);
  }
};

/// Where rivers meet: the outflow is the sum of all that is connected to it.
class Confluence : public Reach {
 public:
  Confluence(River& river, const std::string& confluence_name, const Given& local = {})
      : Reach{river, {.name = confluence_name, .inflow = local}} {}
};

}  // namespace headrace::hydro
