/// Stretches of river with no storage to operate: a reach, and a confluence.
///
/// A reach's local inflow joins at its head, and is routed with the rest.
#pragma once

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
  Reach(River& river, const ReachOptions& options);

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
  Confluence(River& river, const std::string& confluence_name, const Given& local = {});
};

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/reach.ipp>
#endif
