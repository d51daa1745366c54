/// Fits a PAR(p) model to a history, by the periodic Yule-Walker equations.
///
/// Each season is standardized, and rho_m(k) is the mean of z[t] z[t - k] over the pairs that have
/// no gap. Then R phi = rho, with R_ij = rho_{m - min(i, j)}(|i - j|), which is not Toeplitz.
#pragma once

#include <headrace/inflow/par.hpp>

namespace headrace::inflow {

struct FitOptions {
  /// Each season takes the largest order up to this whose last coefficient exceeds 1.96 /
  /// sqrt(years).
  int max_order = 6;
  bool choose_order = true;  ///< if not, each takes the largest that its data supports
};

/// Sites are coupled by the correlation of their noise, over all seasons together.
[[nodiscard]] Par fit_par(const History& history, const FitOptions& options = {});

}  // namespace headrace::inflow

#ifndef HEADRACE_COMPILED
#include <headrace/inflow/detail/par_fit.ipp>
#endif
