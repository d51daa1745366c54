/// The definitions of `lp/detail/backend.hpp`.
#pragma once

#include <algorithm>
#include <cmath>

#include <headrace/core/detail/inline.hpp>
#include <headrace/lp/detail/backend.hpp>
#include <headrace/lp/survey.hpp>

namespace headrace::lp::detail {

HEADRACE_INLINE Result with_bound(Result result, const ProblemView& view, double gap) {
  constexpr double widest = 0.999;  // keeps the bound finite
  if (result.status != Status::optimal || result.bound > -huge || gap <= Limits{}.gap ||
      result.values.size() != view.cost.size())
    return result;
  double objective = 0;
  for (int j = 0; j < view.columns(); ++j) objective += view.cost[j] * result.values[j];
  result.bound = objective - std::abs(objective) * gap / (1 - (std::min)(gap, widest));
  return result;
}

}  // namespace headrace::lp::detail
