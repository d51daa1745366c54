/// How far what was claimed for a series is from the truth.
#pragma once

#include <string>

namespace headrace {

/// The step at which the LP was furthest from a slot's true value, over all uses of the slot.
struct SlotError {
  std::string slot{};
  std::string unit{};
  double error = 0;  ///< the size of `believed - truth`
  int step = 0;
  double believed = 0;
  double truth = 0;
};

}  // namespace headrace
