/// The definitions of `model/exact.hpp`.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/modes/exact_rounds.hpp>
#include <headrace/model/detail/modes/local_model.hpp>
#include <headrace/model/detail/modes/notes.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

namespace detail {

/// Where a solver's errors may have hidden a better point, a short refinement looks for one. If it
/// finds any, the status and the bound are taken back.
inline void challenge_bound(Outcome& outcome, const Solution& found, const Model& model,
                            lp::Session& session, double tolerance) {
  constexpr int most_lps = 50;
  constexpr double tolerances_that_count = 10;
  const std::optional<Cell> distant =
      outcome.result.status == Status::optimal ? far_bounded_formula(outcome) : std::nullopt;
  if (!distant) return;
  const Solution refined =
      Refine{.tolerance = tolerance, .max_iterations = most_lps, .from = found}.run(model, session);
  outcome.lp_solves += refined.lp_solves();
  if (!refined.has_values()) return;
  const ModelData& data = outcome.record.data();
  const Outcome& other = Access::outcome(refined);
  if (data.sign() * (refined.true_objective() - outcome.result.bound) <=
          tolerances_that_count * tolerance *
              objective_scale(other.record.data(), other.slot_values.truth) ||
      !Audit::run(other.record.data(), other.slot_values.truth, tolerance).empty())
    return;
  outcome.result.status = Status::stalled;
  outcome.result.bound = data.sign() * infinity;
  outcome.result.message = formatted(
      "Refinement reaches {:g} from here, which the solver had ruled out: the bounds of the "
      "variables in {} are too far apart for it. Tighten them, or solve with hr::Refine.",
      refined.true_objective(), data.name(*distant));
}

/// The rounds saw only samples of a smooth function. What they claim takes a proof of its own.
[[nodiscard]] inline Solution proven_beyond_samples(const std::shared_ptr<Outcome>& outcome,
                                                    const Model& model, lp::Session& session,
                                                    const Exact& options) {
  constexpr double least_gap = 1e-4;
  const Status status = outcome->result.status;
  outcome->result.bound = outcome->record.data().sign() * infinity;
  if (status != Status::optimal && status != Status::infeasible)
    return with_assumptions_noted(outcome);
  Refine proof{.tolerance = options.tolerance,
               .bound = Bound{.gap = (std::max)(options.tolerance, least_gap),
                              .seconds = (std::min)(options.seconds, Bound{}.seconds)}};
  if (status == Status::optimal) proof.from = Access::make<Solution>(outcome);
  const auto proven = std::make_shared<Outcome>(Access::outcome(proof.run(model, session)));
  proven->lp_solves += outcome->lp_solves;
  if (proven->result.status == Status::infeasible && proven->result.bound == outcome->result.bound)
    proven->result.status = Status::stalled;
  return Access::make<Solution>(proven);
}

HEADRACE_INLINE LinearModel linearize_exactly(const Model& model, const Exact& options) {
  const std::shared_ptr<const Analysis> analysis = analyse(model);
  return Access::make<LinearModel>(
      Lowering::run(analysis, std::make_shared<ExactForms>(analysis->data(), options.encoding)));
}

}  // namespace detail

HEADRACE_INLINE Solution Exact::run(const Model& model, lp::Session& session) const {
  const std::shared_ptr<detail::Outcome> outcome =
      detail::solve_exactly(detail::analyse(model), session, *this);
  detail::challenge_bound(*outcome, detail::Access::make<Solution>(outcome), model, session,
                          tolerance);
  if (outcome->record.data().first_sampled() != nullptr)
    return detail::proven_beyond_samples(outcome, model, session, *this);
  return detail::with_assumptions_noted(outcome);
}

}  // namespace headrace
