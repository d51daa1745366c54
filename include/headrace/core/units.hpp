/// The size of common units in SI, as plain factors.
///
/// A model has no units of its own: it computes in whatever the user writes. Multiply by a unit to
/// reach SI, and divide to leave it: `1000 * cfs * hour / acre_foot` is a volume in acre-ft.
#pragma once

namespace headrace::units {

inline constexpr double metre = 1;      ///< the SI unit of length
inline constexpr double foot = 0.3048;  ///< the international foot, in metres

inline constexpr double second = 1;       ///< the SI unit of time
inline constexpr double hour = 3600;      ///< an hour in seconds
inline constexpr double day = 24 * hour;  ///< a day of 24 hours, in seconds

inline constexpr double square_metre = 1;            ///< the SI unit of area
inline constexpr double acre = 43560 * foot * foot;  ///< an acre in square metres

inline constexpr double cubic_metre = 1;          ///< the SI unit of volume
inline constexpr double cubic_hectometre = 1e6;   ///< a million cubic metres (hm3)
inline constexpr double acre_foot = acre * foot;  ///< an acre-foot in cubic metres

inline constexpr double cms = 1;                   ///< a cubic metre a second, the SI unit of flow
inline constexpr double cfs = foot * foot * foot;  ///< a cubic foot a second, in m3/s
inline constexpr double kcfs = 1000 * cfs;         ///< a thousand cubic feet a second, in m3/s

inline constexpr double watt = 1;        ///< the SI unit of power
inline constexpr double kilowatt = 1e3;  ///< a kilowatt in watts
inline constexpr double megawatt = 1e6;  ///< a megawatt in watts

/// The weight of a cubic metre of water, in newtons.
inline constexpr double water_weight = 9806.65;

}  // namespace headrace::units
