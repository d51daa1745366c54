/// The definitions of `model/refine.hpp`.
#pragma once

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/modes/notes.hpp>
#include <headrace/model/detail/modes/refiner.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

HEADRACE_INLINE Solution Refine::run(const Model& model, lp::Session& session) const {
  return detail::with_assumptions_noted(detail::refine(detail::analyse(model), session, *this));
}

}  // namespace headrace
