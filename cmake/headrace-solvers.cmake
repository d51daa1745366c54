# Defines headrace::clp, headrace::cbc, headrace::glpk and headrace::highs, each if its solver is on
# this machine, and lists them in HEADRACE_SOLVERS. The installed package runs this file again, so
# a user's project gets the solvers of the machine that builds it.
#
# HEADRACE_WITH_<NAME>=OFF leaves one out. HEADRACE_HIGHS_ROOT names a folder with HiGHS's include/
# and lib/.

set(HEADRACE_SOLVERS "")

# headrace_find_solver(<name> HEADER <file> LIBRARIES <names>... [SUFFIXES ...] [PATHS ...])
function(headrace_find_solver name)
  cmake_parse_arguments(arg "" HEADER "LIBRARIES;SUFFIXES;HINTS;PATHS;NEEDS" ${ARGN})
  string(TOUPPER ${name} upper)
  if(DEFINED HEADRACE_WITH_${upper} AND NOT HEADRACE_WITH_${upper})
    return()
  endif()
  foreach(needed IN LISTS arg_NEEDS)
    if(NOT TARGET ${needed})
      return()
    endif()
  endforeach()

  if(NOT TARGET headrace::${name})
    list(TRANSFORM arg_SUFFIXES PREPEND include/ OUTPUT_VARIABLE below_root)
    find_path(HEADRACE_${upper}_INCLUDE_DIR ${arg_HEADER} HINTS ${arg_HINTS} PATHS ${arg_PATHS}
              PATH_SUFFIXES ${arg_SUFFIXES} ${below_root})
    if(NOT HEADRACE_${upper}_INCLUDE_DIR)
      return()
    endif()
    set(libraries "")
    foreach(library IN LISTS arg_LIBRARIES)
      find_library(HEADRACE_${library}_LIBRARY ${library} HINTS ${arg_HINTS} PATHS ${arg_PATHS}
                   PATH_SUFFIXES lib lib64)
      if(NOT HEADRACE_${library}_LIBRARY)
        return()
      endif()
      list(APPEND libraries ${HEADRACE_${library}_LIBRARY})
    endforeach()
    add_library(headrace::${name} INTERFACE IMPORTED GLOBAL)
    target_include_directories(headrace::${name} INTERFACE ${HEADRACE_${upper}_INCLUDE_DIR})
    target_link_libraries(headrace::${name} INTERFACE headrace::headrace ${libraries} ${arg_NEEDS})
  endif()
  set(HEADRACE_SOLVERS ${HEADRACE_SOLVERS} ${name} PARENT_SCOPE)
endfunction()

# The folder of the pip package highsbox, if the Python on the PATH has it.
function(headrace_find_highsbox result)
  execute_process(
    COMMAND python3 -c "import highsbox; print(highsbox.__path__[0] + '/highs_dist')"
    OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  set(${result} ${folder} PARENT_SCOPE)
endfunction()

headrace_find_solver(clp HEADER Clp_C_Interface.h LIBRARIES Clp CoinUtils
                     SUFFIXES coin coin-or clp/coin)
headrace_find_solver(cbc HEADER Cbc_C_Interface.h LIBRARIES CbcSolver Cbc Cgl OsiClp Osi
                     SUFFIXES coin coin-or cbc/coin NEEDS headrace::clp)
headrace_find_solver(glpk HEADER glpk.h LIBRARIES glpk)

# PATHS are searched last, so the system's HiGHS wins over highsbox.
headrace_find_highsbox(HEADRACE_HIGHSBOX)
headrace_find_solver(highs HEADER interfaces/highs_c_api.h LIBRARIES highs SUFFIXES highs
                     HINTS ${HEADRACE_HIGHS_ROOT} PATHS ${HEADRACE_HIGHS_HINT} ${HEADRACE_HIGHSBOX})

# None of these solves LPs, so they are listed in HEADRACE_EXTRAS.
set(headrace_lp_solvers ${HEADRACE_SOLVERS})
set(HEADRACE_SOLVERS "")
headrace_find_solver(ipopt HEADER IpStdCInterface.h LIBRARIES ipopt SUFFIXES coin coin-or)
if(NOT DEFINED HEADRACE_WITH_ZONES OR HEADRACE_WITH_ZONES)
  if(NOT TARGET headrace::zones)
    find_package(date QUIET CONFIG)
    if(TARGET date::date-tz)
      add_library(headrace::zones INTERFACE IMPORTED GLOBAL)
      target_link_libraries(headrace::zones INTERFACE headrace::headrace date::date-tz)
    endif()
  endif()
  if(TARGET headrace::zones)
    list(APPEND HEADRACE_SOLVERS zones)
  endif()
endif()
if(NOT DEFINED HEADRACE_WITH_MPI OR HEADRACE_WITH_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    if(NOT TARGET headrace::mpi)
      add_library(headrace::mpi INTERFACE IMPORTED GLOBAL)
      target_link_libraries(headrace::mpi INTERFACE headrace::headrace MPI::MPI_CXX)
    endif()
    list(APPEND HEADRACE_SOLVERS mpi)
  endif()
endif()
set(HEADRACE_EXTRAS ${HEADRACE_SOLVERS})
set(HEADRACE_SOLVERS ${headrace_lp_solvers})

if(NOT headrace_FIND_QUIETLY)
  message(STATUS "headrace: solvers found: ${HEADRACE_SOLVERS} ${HEADRACE_EXTRAS}")
endif()
