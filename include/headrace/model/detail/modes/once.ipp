/// The definitions of `LinearizeOnce`.
#pragma once

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/results/outcome.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

HEADRACE_INLINE Solution LinearizeOnce::run(const Model& model, lp::Session& session) const {
  return detail::Access::make<Solution>(detail::solve_lowered(
      session, detail::Lowering::run(detail::analyse(detail::Access::store(model)))));
}

}  // namespace headrace
