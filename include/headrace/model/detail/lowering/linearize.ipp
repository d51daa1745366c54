/// The members of `Model` that read its analysis.
#pragma once

#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/lowering/inspection.hpp>
#include <headrace/model/detail/lowering/lowering.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

HEADRACE_INLINE LinearModel Model::linearize() const {
  return detail::Access::make<LinearModel>(detail::Lowering::run(detail::analyse(*this)));
}

HEADRACE_INLINE std::vector<Inspection> Model::inspect(
    const std::vector<DynamicSum>& expressions) const {
  return detail::inspect(*detail::analyse(*this), expressions);
}

}  // namespace headrace
