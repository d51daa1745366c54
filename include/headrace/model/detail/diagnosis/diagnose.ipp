/// The definitions of `Model::diagnose`.
#pragma once

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/diagnosis/diagnoser.hpp>
#include <headrace/model/model.hpp>

namespace headrace::detail {

HEADRACE_INLINE Diagnosis Diagnosing::run(const Model& model, lp::Session& session) const {
  return Diagnoser{Access::prepared(model), session}.run();
}

}  // namespace headrace::detail
