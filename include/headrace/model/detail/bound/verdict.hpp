/// What a proof makes of the status and the message of a refinement.
#pragma once

#include <cmath>
#include <headrace/model/detail/bound/prover.hpp>
#include <headrace/model/detail/results/gap.hpp>
#include <memory>
#include <string>

namespace headrace::detail::bounding {

[[nodiscard]] inline std::string percent(double share) {
  constexpr double two_digits = 0.1;
  return share < two_digits ? formatted("{:.2g}%", 100 * share) : formatted("{:.0f}%", 100 * share);
}

/// For a model that one LP holds exactly. The solver may have been told to stop at a wider gap.
[[nodiscard]] inline std::shared_ptr<Outcome> with_solvers_bound(std::shared_ptr<Outcome> outcome,
                                                                 const Bound& options) {
  constexpr double solver_noise = 1e-7;  // of the objective
  lp::Result& result = outcome->result;
  outcome->proven = true;
  if (result.status == Status::infeasible) result.bound = -outcome->record.data().sign() * infinity;
  if (!result.feasible || !options.gap) return outcome;
  const double gap = gap_of(*outcome);
  if (gap <= *options.gap + solver_noise || result.bound == result.objective) {
    result.status = Status::optimal;
    return outcome;
  }
  if (result.status == Status::optimal) result.status = Status::stalled;
  result.message = formatted("The solver stopped at a gap of {}, and {} was asked for. {}",
                             percent(gap), percent(*options.gap),
                             result.status == Status::stalled
                                 ? "Give it a smaller gap in its Limits."
                                 : "Give the bound more seconds, or raise the solver's Limits.");
  return outcome;
}

[[nodiscard]] inline std::shared_ptr<Outcome> with_proof(std::shared_ptr<Outcome> outcome,
                                                         const Bound& options, const Proof& proof) {
  const ModelData& data = outcome->record.data();
  lp::Result& result = outcome->result;
  const bool maximizes = data.sign() > 0;
  const bool interrupted = !proof.closed && (options.gap || proof.status == Status::cancelled);
  result.bound = data.sign() * proof.bound + 0.0;
  outcome->proven = true;
  outcome->noise = proof.noise;
  std::string said = std::isinf(proof.bound)
                         ? "No finite bound was proven."
                         : formatted("No schedule has an objective {} {}.",
                                     maximizes ? "above" : "below", show(result.bound));
  if (proof.bound == -infinity) {
    result.status = Status::infeasible;
    result.message =
        "It is proven that no schedule keeps every limit. Model::diagnose names the cause.";
    return outcome;
  }
  if (result.feasible && std::isfinite(proof.bound))
    said += formatted(" That is a proven gap of {}.", percent(gap_of(*outcome)));
  if (proof.closed && options.gap) {
    result.status = Status::optimal;
    result.message = said;
    return outcome;
  }
  if (interrupted) result.status = proof.status;
  if (options.gap) {
    said += formatted(" The gap of {} that was asked for is not reached.{}", percent(*options.gap),
                      !proof.obstacle.empty()                   ? ""
                      : proof.status == Status::time_limit      ? " Give it more seconds."
                      : proof.status == Status::iteration_limit ? " Raise max_splits."
                                                                : "");
  }
  if (!proof.closed && !proof.obstacle.empty()) said += " " + proof.obstacle;
  result.message = options.gap && result.feasible ? said : said + " " + result.message;
  return outcome;
}

}  // namespace headrace::detail::bounding
