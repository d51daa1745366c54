/// The definitions of `LinearizeOnce`.
#pragma once

#include <memory>
#include <utility>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/modes/notes.hpp>
#include <headrace/model/detail/results/lp_assumptions.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

HEADRACE_INLINE detail::AssumptionCheck detail::assumption_check() {
  return [](const LoweringRecord& record, const lp::Problem& solved, const lp::Result& result,
            lp::Session& session) {
    LpAssumptions::check(record, solved, result,
                         [&](lp::Problem problem) { return session.solve(std::move(problem)); });
  };
}

HEADRACE_INLINE Solution LinearizeOnce::run(const Model& model, lp::Session& session) const {
  detail::Lowered lowered = detail::Lowering::run(detail::analyse(model));
  const bool assumes = detail::has_lp_assumptions(lowered.record.data());
  const lp::Problem kept = assumes ? lowered.problem : lp::Problem{};
  const std::shared_ptr<detail::Outcome> outcome =
      detail::solve_lowered(session, std::move(lowered));
  if (assumes)
    outcome->record.data().check_assumptions(outcome->record, kept, outcome->result, session);
  detail::note_broken_limits(*outcome);
  return detail::with_assumptions_noted(outcome);
}

}  // namespace headrace
