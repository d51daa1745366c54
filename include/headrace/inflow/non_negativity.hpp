/// What to do when a model of inflow gives less than nothing. The methods are Cobre's.
///
///     method                    water received       next lag    cost
///     none                      r                    r
///     penalty                   r + u >= 0           r           c u T
///     penalty_without_floor     r + u                r           c u T
///     truncation                max(0, r)            max(0, r)
///     truncation_with_penalty   max(0, r) + u        max(0, r)   c u T
///     noise_adjustment          a = r + u >= 0       a           c u T
///
/// r is the raw inflow, u >= 0 a slack, c its price and T the stage's hours.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include <headrace/core/error.hpp>
#include <headrace/core/number.hpp>

namespace headrace::inflow {

/// A method as a value. Each of the types below is one.
struct NonNegativity {
  std::string_view name = "truncation_with_penalty";
  bool clamps = true;          ///< the raw inflow is raised to zero, for free
  bool has_slack = true;       ///< water can be bought
  bool floor = false;          ///< what is received must not be negative
  bool slack_carries = false;  ///< bought water counts in the next lag
};

struct None : NonNegativity {
  constexpr None() : NonNegativity{"none", false, false} {}
};
struct Penalty : NonNegativity {
  constexpr Penalty() : NonNegativity{"penalty", false, true, true} {}
};
/// As in Cobre's code: storage may absorb a negative inflow.
struct PenaltyWithoutFloor : NonNegativity {
  constexpr PenaltyWithoutFloor() : NonNegativity{"penalty_without_floor", false, true} {}
};
struct Truncation : NonNegativity {
  constexpr Truncation() : NonNegativity{"truncation", true, false} {}
};
struct TruncationWithPenalty : NonNegativity {};
struct NoiseAdjustment : NonNegativity {
  constexpr NoiseAdjustment() : NonNegativity{"noise_adjustment", false, true, true, true} {}
};

inline constexpr std::array<NonNegativity, 6> methods{None{},
                                                      Penalty{},
                                                      Truncation{},
                                                      TruncationWithPenalty{},
                                                      NoiseAdjustment{},
                                                      PenaltyWithoutFloor{}};

[[nodiscard]] NonNegativity method_named(std::string_view name);

/// How one plant takes its inflow.
struct Treatment {
  NonNegativity method{};
  double price = 1000;  ///< of the slack, for each unit of flow and hour

  /// For the warning on the penalty order: the power that a unit of this flow yields at this plant
  /// and all below it, and the highest thermal or contract price.
  double productivity = 0;
  double highest_price = 0;

  void check(std::string_view name) const;

  /// Slack that is cheaper than fuel is bought for its power.
  [[nodiscard]] std::optional<std::string> warning(std::string_view name) const;
};

/// What a method did to one site's inflow. Each is a mean over the stages, and the scenarios.
struct InflowReport {
  double bias = 0;       ///< the water received, less what the untouched model would give
  double clamped = 0;    ///< the share of stages in which clamping acted
  double slack = 0;      ///< the share in which water was bought
  double imaginary = 0;  ///< what was bought beyond lifting a negative inflow to zero

  /// Adds one stage. `raw` has this method's lags in it, and `untouched` has not.
  void add(double weight, const NonNegativity& method, double untouched, double raw, double bought);
};

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/non_negativity.ipp>
#endif
