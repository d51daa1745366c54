/// How far what was claimed for a series is from the truth.
#pragma once

#include <string>

namespace headrace {

/// The step at which the LP was furthest from a slot's true value, over all uses of the slot.
struct SlotError {
  std::string slot{};   ///< the name of the series
  std::string unit{};   ///< the unit of the values here
  double error = 0;     ///< the size of `believed - truth`
  int step = 0;         ///< the step at which the error is largest
  double believed = 0;  ///< what the LP or the schedule claimed at that step
  double truth = 0;     ///< what the true tables give at that step
};

}  // namespace headrace
