headrace_test(lp_tests lp solvers testing)
set_tests_properties(lp_tests PROPERTIES
  ENVIRONMENT "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/support/solver_leaks.txt'")
target_compile_definitions(lp_tests PRIVATE $<$<BOOL:${HEADRACE_SANITIZE}>:HEADRACE_SANITIZE>)

# Osi's interfaces that Debian has. The tests of one that is missing are left out.
headrace_find_solver(osi_clp MODULE osi-clp HEADERS OsiClpSolverInterface.hpp LIBRARIES OsiClp
                     NEEDS headrace::osi headrace::clp SUFFIXES coin coin-or)
headrace_find_solver(osi_cbc MODULE osi-cbc HEADERS OsiCbcSolverInterface.hpp LIBRARIES OsiCbc
                     NEEDS headrace::osi headrace::cbc SUFFIXES coin coin-or)
headrace_find_solver(osi_sym MODULE osi-sym HEADERS OsiSymSolverInterface.hpp LIBRARIES OsiSym Sym
                     NEEDS headrace::osi_clp SUFFIXES coin coin-or)
foreach(interface osi_clp osi_cbc osi_sym)
  headrace_use(lp_tests ${interface})
endforeach()

# The programs that read the MPS and LP files back. The test for one that is missing is skipped.
foreach(reader glpsol cbc highs)
  string(TOUPPER ${reader} upper)
  find_program(HEADRACE_${upper}_PROGRAM ${reader}
               PATHS ${HEADRACE_HIGHS_ROOT} ${HEADRACE_HIGHS_HINT} ${HEADRACE_HIGHS_INCLUDE_DIR}/../..
               PATH_SUFFIXES bin)
  set(program "")
  if(HEADRACE_${upper}_PROGRAM)
    set(program ${HEADRACE_${upper}_PROGRAM})
  endif()
  target_compile_definitions(lp_tests PRIVATE HEADRACE_${upper}_PROGRAM="${program}")
endforeach()
