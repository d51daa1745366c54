/// Counts how often a schedule breaks each requirement, over random draws.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include <headrace/core/detail/normal.hpp>
#include <headrace/core/detail/random.hpp>
#include <headrace/robust/detail/rows.hpp>
#include <headrace/robust/detail/sampler.hpp>
#include <headrace/robust/reliability.hpp>

namespace headrace::robust::detail {

[[nodiscard]] inline Chance chance_of(double failures, double samples) {
  constexpr double z = 1.959963984540054;
  const double centre = (failures + z * z / 2) / (samples + z * z);
  const double half =
      z * std::sqrt(failures * (samples - failures) / samples + z * z / 4) / (samples + z * z);
  return {failures / samples, {(std::max)(0.0, centre - half), (std::min)(1.0, centre + half)}};
}

/// `sizes` says for each row what a miss must be a share of to count. `centre` is near the
/// objective.
[[nodiscard]] inline Reliability sample_failures(const UncertainSystem& subject,
                                                 const AnyExecutor& executor,
                                                 const std::vector<Row>& rows, const Vector& sizes,
                                                 double centre, std::span<const double> x,
                                                 const MonteCarlo& options) {
  constexpr int max_batches = 64;
  constexpr double tolerance = 1e-7;  // of a row's size, within which it holds
  if (options.samples < 2) fail("robust: {} sample(s). Give 2 or more.", options.samples);
  const int batches = (std::min)(options.samples, max_batches);
  const std::size_t n = rows.size();
  Vector totals(n + 3);  // each row's failures, the joint ones, and the objective's sum and squares
  for (const Vector& batch : executor.map(batches, [&](int k) {
         Vector counts(n + 3);
         Vector xi(subject.dimensions);
         headrace::detail::Random random{options.seed, static_cast<std::uint64_t>(k)};
         for (int s = k; s < options.samples; s += batches) {
           for (double& part : xi) part = headrace::detail::normal_quantile(random.uniform());
           const Sample sample{subject, x, subject.parameters(xi)};
           bool any = false;
           for (std::size_t r = 0; r < n; ++r) {
             if (rows[r].side == 0) continue;
             const double value = sample.value(rows[r].requirement);
             if (std::abs(value - rows[r].bounds.clamp(value)) <= tolerance * sizes[r]) continue;
             ++counts[r];
             any = true;
           }
           const double offset = sample.value(-1) - centre;
           counts[n] += any ? 1 : 0;
           counts[n + 1] += offset;
           counts[n + 2] += offset * offset;
         }
         return counts;
       })) {
    for (std::size_t i = 0; i < totals.size(); ++i) totals[i] += batch[i];
  }
  const double count = options.samples;
  const double mean = totals[n + 1] / count;
  Reliability found{
      {},
      chance_of(totals[n], count),
      centre + mean,
      headrace::detail::deviations_95 *
          std::sqrt((std::max)(0.0, totals[n + 2] / count - mean * mean) / (count - 1))};
  for (std::size_t r = 0; r < n; ++r) {
    if (totals[r] > 0)
      found.single.push_back(
          {subject.name(rows[r].requirement) + (rows[r].side > 0 ? " max" : " min"),
           chance_of(totals[r], count)});
  }
  std::sort(found.single.begin(), found.single.end(), [](const Failure& a, const Failure& b) {
    return std::tie(b.chance.estimate, a.name) < std::tie(a.chance.estimate, b.name);
  });
  return found;
}

}  // namespace headrace::robust::detail
