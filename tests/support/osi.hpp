/// Osi's interfaces that this build has, to follow ALL_SOLVERS in a list of types.
#pragma once

#include <doctest/doctest.h>

/// Whether a search that stops at a limit says how good a solution could be.
template <class Solver>
inline constexpr bool knows_bound = true;

#ifdef HEADRACE_HAS_OSI_CLP
#include <OsiClpSolverInterface.hpp>
#include <headrace/solvers/osi.hpp>
using OsiClp = headrace::Osi<OsiClpSolverInterface>;
TYPE_TO_STRING(OsiClp);
#define AND_OSI_CLP , OsiClp
#else
#define AND_OSI_CLP
#endif

#ifdef HEADRACE_HAS_OSI_CBC
#include <OsiCbcSolverInterface.hpp>
#include <headrace/solvers/osi.hpp>
using OsiCbc = headrace::Osi<OsiCbcSolverInterface>;
TYPE_TO_STRING(OsiCbc);
#define AND_OSI_CBC , OsiCbc
#else
#define AND_OSI_CBC
#endif

#ifdef HEADRACE_HAS_OSI_SYM
#include <OsiSymSolverInterface.hpp>
#include <headrace/solvers/osi.hpp>
using OsiSym = headrace::Osi<OsiSymSolverInterface>;
TYPE_TO_STRING(OsiSym);
template <>
inline constexpr bool knows_bound<OsiSym> = false;
#define AND_OSI_SYM , OsiSym
#else
#define AND_OSI_SYM
#endif

#define AND_OSI AND_OSI_CLP AND_OSI_CBC AND_OSI_SYM
