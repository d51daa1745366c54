/// An open channel between two reservoirs.
///
///     flow = table(avg(first pool) - avg(second pool))
///
/// Nobody operates it. A negative flow runs from the second reservoir to the first.
#pragma once

#include <string>

#include <headrace/hydro/reservoir.hpp>

namespace headrace::hydro {

struct CanalOptions {
  std::string name{};
  GivenCurve<Undecided> flow{};  ///< against the difference between the pools
};

class Canal {
 public:
  Canal(River& river, const Reservoir& first, const Reservoir& second, const CanalOptions& options);

  std::string name;
  AnySeries head;  ///< the difference between the pools
  AnySeries flow;
};

}  // namespace headrace::hydro

#ifndef HEADRACE_COMPILED
#include <headrace/hydro/detail/canal.ipp>
#endif
