/// The definitions of `LinearizeOnce`.
#pragma once

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/modes/notes.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

HEADRACE_INLINE Solution LinearizeOnce::run(const Model& model, lp::Session& session) const {
  const std::shared_ptr<detail::Outcome> outcome =
      detail::solve_lowered(session, detail::Lowering::run(detail::analyse(model)));
  detail::note_broken_limits(*outcome);
  return detail::with_assumptions_noted(outcome);
}

}  // namespace headrace
