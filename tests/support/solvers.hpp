/// Every solver that this build has, for TEST_CASE_TEMPLATE(name, Solver, ALL_SOLVERS).
#pragma once

#include <doctest/doctest.h>

#include <headrace/solvers/clp.hpp>
TYPE_TO_STRING(headrace::Clp);

#ifdef HEADRACE_HAS_CBC
#include <headrace/solvers/cbc.hpp>
TYPE_TO_STRING(headrace::Cbc);
#define AND_CBC , headrace::Cbc
#else
#define AND_CBC
#endif

#ifdef HEADRACE_HAS_GLPK
#include <headrace/solvers/glpk.hpp>
TYPE_TO_STRING(headrace::Glpk);
#define AND_GLPK , headrace::Glpk
#else
#define AND_GLPK
#endif

#ifdef HEADRACE_HAS_HIGHS
#include <headrace/solvers/highs.hpp>
TYPE_TO_STRING(headrace::Highs);
#define AND_HIGHS , headrace::Highs
#else
#define AND_HIGHS
#endif

#if defined(HEADRACE_HAS_CBC)
#define INTEGER_SOLVERS headrace::Cbc AND_GLPK AND_HIGHS
#elif defined(HEADRACE_HAS_GLPK)
#define INTEGER_SOLVERS headrace::Glpk AND_HIGHS
#elif defined(HEADRACE_HAS_HIGHS)
#define INTEGER_SOLVERS headrace::Highs
#else
#define INTEGER_SOLVERS
#endif

#define ALL_SOLVERS headrace::Clp AND_CBC AND_GLPK AND_HIGHS
