/// What a proof makes of the status and the message of a refinement.
#pragma once

#include <cmath>
#include <headrace/model/detail/bound/prover.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/detail/results/sizes.hpp>
#include <memory>
#include <string>

namespace headrace::detail::bounding {

[[nodiscard]] inline std::shared_ptr<Outcome> with_proof(std::shared_ptr<Outcome> outcome,
                                                         const Bound& options, const Proof& proof) {
  const ModelData& data = outcome->record.data();
  lp::Result& result = outcome->result;
  const bool maximizes = data.sign() > 0;
  const bool interrupted = !proof.closed && (options.gap || proof.status == Status::cancelled);
  result.bound = data.sign() * proof.bound;
  outcome->proven = true;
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
  if (result.feasible && std::isfinite(proof.bound)) {
    const CellValues& truth = outcome->slot_values.truth;
    const double gain =
        data.sign() * total(data, truth, data.objective.at(0), data.objective.constants[0]);
    said += formatted(" That is a proven gap of {:.2g}%.",
                      100 * gap_between(gain, proof.bound, gap_scale(data, truth)));
  }
  if (proof.closed && options.gap) {
    result.status = Status::optimal;
    result.message = said;
    return outcome;
  }
  if (interrupted) result.status = proof.status;
  if (options.gap) {
    said +=
        formatted(" The gap of {:.2g}% that was asked for is not reached.{}", 100 * *options.gap,
                  proof.status == Status::time_limit        ? " Give it more seconds."
                  : proof.status == Status::iteration_limit ? " Raise max_splits."
                                                            : "");
  }
  if (!proof.closed && !proof.obstacle.empty()) said += " " + proof.obstacle;
  result.message = options.gap && result.feasible ? said : said + " " + result.message;
  return outcome;
}

}  // namespace headrace::detail::bounding
