/// Stops a build in which the library could not give right answers.
#pragma once

// A missing bound is infinity and an unknown value is NaN. These flags let the compiler assume
// that neither exists.
#if (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(_M_FP_FAST)
#error "headrace needs infinities and NaN: compile this file with -fno-fast-math (or /fp:precise)."
#endif
