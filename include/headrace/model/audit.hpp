/// What a simulation reports of each limit that a schedule breaks.
#pragma once

#include <string>

namespace headrace {

/// A constraint, a bound or the end of a table that a schedule goes past.
struct BrokenLimit {
  std::string name{};  ///< the constraint's label, or the name of the variable or the slot
  int step = 0;        ///< the latest that it involves, or -1
  double amount = 0;   ///< in the units in which the limit was written
  double share = 0;    ///< of the limit, or of the most that a term of it reaches if that is more
  std::string text{};  ///< "upper.capacity: upper.power[3] <= 90 is broken by 1.2"
};

}  // namespace headrace
