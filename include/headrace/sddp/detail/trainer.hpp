/// Runs iterations until a rule of `Training` holds.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>

#include <headrace/sddp/detail/engine.hpp>
#include <headrace/sddp/detail/verdict.hpp>

namespace headrace::sddp::detail {

class Trainer {
 public:
  /// Both must outlive it.
  Trainer(Engine& engine, const Training& rules)
      : engine_{engine}, study_{engine.study}, rules_{rules} {
    if (rules.max_iterations < 1 || rules.stall_iterations < 1)
      fail("sddp: max_iterations is {}, and stall_iterations {}. Give 1 or more.",
           rules.max_iterations, rules.stall_iterations);
    if (!(rules.seconds >= 0 && rules.stall_tolerance >= 0 && rules.gap >= 0))
      fail("sddp: seconds, stall_tolerance or gap is negative or NaN. Give zero or more.");
    if (rules.gap > 0 && !study_.graph.is_risk_neutral())
      fail("sddp: sampled costs say nothing of a bound that is adjusted for risk. Leave gap at 0.");
  }

  [[nodiscard]] TrainingResult run() {
    const auto started = std::chrono::steady_clock::now();
    std::optional<Stop> stop;
    for (int done = 1; !stop; ++done) {
      const Vector costs = engine_.iterate();
      sampled_.insert(sampled_.end(), costs.begin(), costs.end());
      const std::optional<Stop> converged = convergence();
      const Progress state{
          iterations(), bound(), study_.sign() * mean(costs),
          std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count()};
      if (done >= rules_.max_iterations) stop = Stop::iteration_limit;
      if (const std::optional<Stop> asked =
              agree(rules_.progress && !rules_.progress(state), state.seconds >= rules_.seconds))
        stop = asked;
      if (converged) stop = converged;
    }
    TrainingResult result{*stop, iterations(), bound()};
    add_warnings(study_, result);
    if (*stop != Stop::cancelled && *stop != Stop::time_limit && std::isfinite(result.bound))
      check_policy(study_, result, static_cast<int>(sampled_.size()));
    return result;
  }

 private:
  [[nodiscard]] int iterations() const { return static_cast<int>(study_.bounds.size()); }
  [[nodiscard]] double bound() const { return study_.sign() * study_.bounds.back(); }

  [[nodiscard]] static double mean(const Vector& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  }

  /// The drawn passes may have missed what is rare and costly, so no rule holds until a search for
  /// that has found nothing. Once one has found something, each iteration searches, until one has
  /// not.
  [[nodiscard]] std::optional<Stop> convergence() {
    if (study_.graph.stages() == 1 && !study_.graph.cycle) return Stop::stalled;
    const bool calm = !engine_.troubled;
    std::optional<Stop> stop;
    if (calm && rules_.gap > 0 && gap_closed()) stop = Stop::gap;
    if (calm && stalled()) stop = Stop::stalled;
    if (!stop && !exploring_ && std::isfinite(bound())) return std::nullopt;
    const double tolerance = stop == Stop::gap ? rules_.gap : rules_.stall_tolerance;
    const double found = engine_.explore(rules_.stall_iterations, tolerance);
    const double allowed = tolerance * std::abs(bound());
    exploring_ = std::isinf(found) || found > allowed || engine_.troubled;
    return exploring_ ? std::nullopt : stop;
  }

  /// Clocks and callbacks differ between ranks, so all stop if any wants to.
  [[nodiscard]] std::optional<Stop> agree(bool cancel, bool late) const {
    double most = 0;
    for (const Vector& vote : study_.options.executor.map(study_.options.passes, [&](int) {
           return Vector{cancel ? 2.0 : late ? 1.0 : 0.0};
         }))
      most = (std::max)(most, vote[0]);
    return most == 0 ? std::nullopt : std::optional{most == 2 ? Stop::cancelled : Stop::time_limit};
  }

  [[nodiscard]] bool stalled() const {
    const Vector& bounds = study_.bounds;
    if (iterations() <= rules_.stall_iterations) return false;
    const auto [low, high] =
        std::minmax_element(bounds.end() - rules_.stall_iterations - 1, bounds.end());
    return std::isfinite(*low) && *high - *low <= rules_.stall_tolerance * std::abs(bounds.back());
  }

  /// The earlier half of the passes was made by a worse policy, and is left out.
  [[nodiscard]] bool gap_closed() const {
    constexpr std::ptrdiff_t least_passes = 200;
    if (std::ssize(sampled_) < least_passes || std::isinf(bound())) return false;
    const Vector recent(sampled_.end() - (std::max)(least_passes, std::ssize(sampled_) / 2),
                        sampled_.end());
    const double cost = study_.bounds.back();
    return mean(recent) + margin_of(recent, mean(recent)) - cost <= rules_.gap * std::abs(cost);
  }

  Engine& engine_;
  const Study& study_;
  const Training& rules_;
  Vector sampled_;
  bool exploring_ = false;
};

}  // namespace headrace::sddp::detail
