/// An open channel between two reservoirs.
///
///     flow = table(avg(first pool) - avg(second pool))
///
/// Nobody operates it. A negative flow runs from the second reservoir to the first.
#pragma once

#include <string>

#include <headrace/hydro/reservoir.hpp>

namespace headrace::hydro {

/// The description of a `Canal`.
struct CanalOptions {
  std::string name{};            ///< required, and unique within the river
  GivenCurve<Undecided> flow{};  ///< the flow against the difference between the pools. Required
};

/// The handles of a channel whose flow follows from the pools at its two ends.
class Canal {
 public:
  /// Adds the canal's flow to the balances of both reservoirs. If it throws, nothing has changed.
  /// @throws Error if the name is empty or taken, the two reservoirs are one, or the table is
  /// missing or lacks its shape.
  Canal(River& river, const Reservoir& first, const Reservoir& second, const CanalOptions& options);

  std::string name;  ///< the prefix of its series' names
  AnySeries head;    ///< the first pool less the second, as means over the step
  AnySeries flow;    ///< positive from the first reservoir to the second
};

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/canal.ipp>
#endif
