/// The definitions of `model/exact.hpp`.
#pragma once

#include <memory>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/modes/exact_rounds.hpp>
#include <headrace/model/detail/modes/notes.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

HEADRACE_INLINE Solution Exact::run(const Model& model, lp::Session& session) const {
  return detail::with_assumptions_noted(
      detail::solve_exactly(detail::analyse(model), session, *this));
}

namespace detail {

HEADRACE_INLINE LinearModel linearize_exactly(const Model& model, const Exact& options) {
  const std::shared_ptr<const Analysis> analysis = analyse(model);
  return Access::make<LinearModel>(
      Lowering::run(analysis, std::make_shared<ExactForms>(analysis->data(), options.encoding)));
}

}  // namespace detail

}  // namespace headrace
