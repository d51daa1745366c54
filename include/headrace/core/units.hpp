/// The size of common units in SI, as plain factors.
///
/// A model has no units of its own: it computes in whatever the user writes. Multiply by a unit to
/// reach SI, and divide to leave it: `1000 * cfs * hour / acre_foot` is a volume in acre-ft.
#pragma once

namespace headrace::units {

inline constexpr double metre = 1;
inline constexpr double foot = 0.3048;

inline constexpr double second = 1;
inline constexpr double hour = 3600;
inline constexpr double day = 24 * hour;

inline constexpr double square_metre = 1;
inline constexpr double acre = 43560 * foot * foot;

inline constexpr double cubic_metre = 1;
inline constexpr double cubic_hectometre = 1e6;
inline constexpr double acre_foot = acre * foot;

inline constexpr double cms = 1;  ///< cubic metres a second
inline constexpr double cfs = foot * foot * foot;
inline constexpr double kcfs = 1000 * cfs;

inline constexpr double watt = 1;
inline constexpr double kilowatt = 1e3;
inline constexpr double megawatt = 1e6;

/// The weight of a cubic metre of water, in newtons.
inline constexpr double water_weight = 9806.65;

}  // namespace headrace::units
