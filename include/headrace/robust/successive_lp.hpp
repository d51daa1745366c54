/// The optimizer that a robust problem runs when it is given an LP solver.
#pragma once

#include <headrace/lp/successive_lp.hpp>

namespace headrace::robust {

using lp::SuccessiveLp;
using lp::SuccessiveLpOptions;

}  // namespace headrace::robust
