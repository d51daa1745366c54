/// Stretches of river with no storage to operate: a reach, and a confluence.
///
/// A reach's local inflow joins at its head, and is routed with the rest.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include <headrace/hydro/river.hpp>

namespace headrace::hydro {

/// Water leaves in the step in which it enters: out[t] = in[t].
struct NoRouting {};

/// The water of each step arrives this much later. For a lag of n + f equal steps,
/// out[t] = (1 - f) in[t - n] + f in[t - n - 1].
struct Lag {
  Timeline::Duration time{};  ///< the travel time, from zero up. It need not be whole steps
};

/// Each step's inflow is spread over that step and later ones: out[t] = the sum of weights[k]
/// in[t - k]. With more than one weight, all steps must be equally long.
struct ImpulseResponse {
  /// The share that arrives k steps later. The sum is above 0, up to 1.
  std::vector<double> weights{};
};

/// How a reach delays its inflow. By default, it does not.
using Routing = std::variant<NoRouting, Lag, ImpulseResponse>;

/// The description of a `Reach`, in the river's units.
struct ReachOptions {
  std::string name{};  ///< required, and unique within the river
  Routing routing{};   ///< how the outflow follows the inflow
  Given inflow{};      ///< the local inflow

  /// The whole inflow before the first step, oldest first, in steps as long as the first. One
  /// value stands for all.
  std::vector<double> earlier_inflow{};
};

/// The handles of a stretch of river that delays the water that flows through it.
class Reach {
 public:
  /// Adds the reach to the river's model. If it throws, nothing has changed.
  /// @throws Error if the name is empty or taken, the routing is out of range, the local inflow
  /// does not fit the timeline, or `earlier_inflow` does not cover the travel time.
  Reach(River& river, const ReachOptions& options);

  std::string name;        ///< the prefix of its series' names
  AnySeries local_inflow;  ///< the water that joins at its head
  Link inflow;             ///< the local inflow, and all that flows in from upstream
  AnySeries outflow;       ///< the routed flow at its lower end

 private:
  /// The weights of one step's outflow on the inflows from step `first` on.
  struct Shares {
    int first = 0;
    std::vector<double> weights{};
  };

  [[nodiscard]] std::vector<Shares> route(const Timeline& timeline, NoRouting /*method*/) const;

  [[nodiscard]] std::vector<Shares> route(const Timeline& timeline,
                                          const ImpulseResponse& method) const;

  /// Each inflow counts by how long its step overlaps this one, moved back by the lag.
  [[nodiscard]] std::vector<Shares> route(const Timeline& timeline, Lag method) const;

  void set_earlier_inflow(Model& model, const std::vector<double>& given, int needed,
                          Timeline::Duration span) const;
};

/// Where rivers meet: the outflow is the sum of all that is connected to it.
class Confluence : public Reach {
 public:
  /// Adds a reach with no travel time, and with `local` as its local inflow.
  /// @throws Error if the name is empty or taken, or `local` does not fit the timeline.
  Confluence(River& river, const std::string& confluence_name, const Given& local = {});
};

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/reach.ipp>
#endif
