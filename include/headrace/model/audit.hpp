/// What a simulation reports of each limit that a schedule breaks.
#pragma once

#include <string>

namespace headrace {

/// A constraint, a bound or the end of a table that a schedule goes past.
struct BrokenLimit {
  std::string name{};  ///< the constraint's label, or the name of the variable or the slot
  int step = 0;        ///< the latest step that it involves, or -1 if it has none
  double amount = 0;   ///< how far it is broken, in the units in which it was written
  /// The amount as a share of the limit, or of the largest term in it if that is larger.
  double share = 0;
  std::string text{};  ///< "upper.capacity: upper.power[3] <= 90 is broken by 1.2"
};

}  // namespace headrace
