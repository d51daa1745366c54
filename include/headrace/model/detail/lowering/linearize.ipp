/// The members of `Model` that read its analysis.
#pragma once

#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/linearize/detail/surface_forms.hpp>
#include <headrace/model/detail/lowering/inspection.hpp>
#include <headrace/model/detail/lowering/lowering.hpp>
#include <headrace/model/detail/lowering/set_order.hpp>
#include <headrace/model/model.hpp>

namespace headrace {

HEADRACE_INLINE const detail::SurfaceSupport* detail::surface_support() {
  static constexpr SurfaceSupport support{
      {[](const FunctionInUse& use) { return mesh_form(use); }, &shared_forms}, &SetOrder::run};
  return &support;
}

HEADRACE_INLINE LinearModel Model::linearize() const {
  return detail::Access::make<LinearModel>(detail::Lowering::run(detail::analyse(*this)));
}

HEADRACE_INLINE std::vector<Inspection> Model::inspect(
    const std::vector<DynamicSum>& expressions) const {
  // As constraints of a copy, they are rewritten as they will be at a solve.
  Model copy = *this;
  const int first = store_.data().constraints.size();
  std::vector<double> constants;
  constants.reserve(expressions.size());
  for (const DynamicSum& expression : expressions) {
    detail::Recorder recorder{copy.store_.edit(), copy.store_.draft(), std::nullopt};
    expression.visit(1, recorder);
    constants.push_back(recorder.finish([] { return "an expression"; }));
    copy.store_.add_constraint(recorder, -infinity, infinity, {});
  }
  return detail::inspect(*detail::analyse(copy), first, constants);
}

}  // namespace headrace
