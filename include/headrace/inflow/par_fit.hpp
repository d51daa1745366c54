/// Fits a PAR(p) model to a history, by the periodic Yule-Walker equations.
///
/// Each season is standardized, and rho_m(k) is the mean of z[t] z[t - k] over the pairs that have
/// no gap. Then R phi = rho, with R_ij = rho_{m - min(i, j)}(|i - j|), which is not Toeplitz.
#pragma once

#include <headrace/inflow/par.hpp>

namespace headrace::inflow {

/// How many lags `fit_par` gives each season.
struct FitOptions {
  /// The most lags, from 0 to 100.
  int max_order = 6;
  /// Each season takes the largest order whose last coefficient exceeds 1.96 / sqrt(years) in size.
  /// If false, each takes the largest that its data supports.
  bool choose_order = true;
};

/// Fits each site by itself. Sites are coupled by the correlation of their noise, over all seasons
/// together.
/// @throws Error if the history fails its `check`, a season has fewer than 3 values, or `max_order`
/// is out of range.
[[nodiscard]] Par fit_par(const History& history, const FitOptions& options = {});

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/par_fit.ipp>
#endif
