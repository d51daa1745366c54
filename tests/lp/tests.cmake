headrace_test(lp_tests lp solvers testing)

# The programs that read the MPS and LP files back. The test for one that is missing is skipped.
foreach(reader glpsol cbc highs)
  string(TOUPPER ${reader} upper)
  find_program(HEADRACE_${upper}_PROGRAM ${reader}
               PATHS ${HEADRACE_HIGHS_ROOT} ${HEADRACE_HIGHS_HINT} ${HEADRACE_HIGHSBOX}
               PATH_SUFFIXES bin)
  set(program "")
  if(HEADRACE_${upper}_PROGRAM)
    set(program ${HEADRACE_${upper}_PROGRAM})
  endif()
  target_compile_definitions(lp_tests PRIVATE HEADRACE_${upper}_PROGRAM="${program}")
endforeach()
