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
  /// What `method_named` knows it by. The text must outlive the method.
  std::string_view name = "truncation_with_penalty";
  /// Whether the raw inflow is raised to zero, for free.
  bool clamps = true;
  /// Whether water can be bought.
  bool has_slack = true;
  /// Whether what is received must not be negative.
  bool floor = false;
  /// Whether bought water counts in the next lag.
  bool slack_carries = false;
};

/// A negative inflow is received as it is, which may make a model infeasible.
struct None : NonNegativity {
  /// The method "none".
  constexpr None() : NonNegativity{"none", false, false} {}
};
/// Enough water must be bought to lift the inflow to zero. Later lags see the raw inflow.
struct Penalty : NonNegativity {
  /// The method "penalty".
  constexpr Penalty() : NonNegativity{"penalty", false, true, true} {}
};
/// Water may be bought, but storage may absorb a negative inflow instead, as in Cobre's code.
struct PenaltyWithoutFloor : NonNegativity {
  /// The method "penalty_without_floor".
  constexpr PenaltyWithoutFloor() : NonNegativity{"penalty_without_floor", false, true} {}
};
/// A negative inflow becomes zero for free, which biases the mean upwards.
struct Truncation : NonNegativity {
  /// The method "truncation".
  constexpr Truncation() : NonNegativity{"truncation", true, false} {}
};
/// A negative inflow becomes zero for free, and more water may be bought. This is the default.
struct TruncationWithPenalty : NonNegativity {};
/// As `Penalty`, but bought water raises the later inflows too, through their lags.
struct NoiseAdjustment : NonNegativity {
  /// The method "noise_adjustment".
  constexpr NoiseAdjustment() : NonNegativity{"noise_adjustment", false, true, true, true} {}
};

/// Every method, for a program that offers or compares them.
inline constexpr std::array<NonNegativity, 6> methods{None{},
                                                      Penalty{},
                                                      Truncation{},
                                                      TruncationWithPenalty{},
                                                      NoiseAdjustment{},
                                                      PenaltyWithoutFloor{}};

/// The one of `methods` that has this name.
/// @throws Error, which lists the names, if none has.
[[nodiscard]] NonNegativity method_named(std::string_view name);

/// How one plant takes its inflow.
struct Treatment {
  /// By default, `TruncationWithPenalty`.
  NonNegativity method{};
  /// The price of the slack, for each unit of flow and hour.
  double price = 1000;

  /// The power that a unit of this flow yields at this plant and all below it. Only `warning` uses
  /// it, and 0 turns that off.
  double productivity = 0;
  /// The highest thermal or contract price. Only `warning` uses it.
  double highest_price = 0;

  /// Checks the numbers.
  /// @throws Error, which begins with `name`, unless each is finite, and zero or more.
  void check(std::string_view name) const;

  /// A message, which begins with `name`, if the slack costs no more for each MWh than
  /// `highest_price`. Such slack is bought for its power.
  [[nodiscard]] std::optional<std::string> warning(std::string_view name) const;
};

/// What a method did to one site's inflow. Each is a mean over the stages, and the scenarios.
struct InflowReport {
  /// The water received, less what the untouched model would give.
  double bias = 0;
  /// The share of stages in which clamping acted.
  double clamped = 0;
  /// The share of stages in which water was bought.
  double slack = 0;
  /// What was bought beyond lifting a negative inflow to zero.
  double imaginary = 0;

  /// Adds one stage, with weights that add up to 1 over all calls. `raw` has this method's lags in
  /// it, and `untouched` has not.
  void add(double weight, const NonNegativity& method, double untouched, double raw, double bought);
};

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/non_negativity.ipp>
#endif
