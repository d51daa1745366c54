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

HEADRACE_INLINE Solution LinearizeOnce::run(const Model& model, lp::Session& session) const {
  detail::Lowered lowered = detail::Lowering::run(detail::analyse(model));
  const lp::Problem kept =
      detail::has_lp_assumptions(lowered.record.data()) ? lowered.problem : lp::Problem{};
  const std::shared_ptr<detail::Outcome> outcome =
      detail::solve_lowered(session, std::move(lowered));
  detail::LpAssumptions::check(outcome->record, kept, outcome->result, [&](lp::Problem problem) {
    return session.solve(std::move(problem));
  });
  detail::note_broken_limits(*outcome);
  return detail::with_assumptions_noted(outcome);
}

}  // namespace headrace
