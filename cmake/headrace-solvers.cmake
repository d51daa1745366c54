# Defines headrace::clp, cbc, glpk and highs, each if its solver is on this machine, and lists them in
# HEADRACE_SOLVERS. It does the same for osi, ipopt, zones and mpi, in HEADRACE_EXTRAS. The installed
# package runs this file again, so a user's project gets the solvers of the machine that builds it.
#
# HEADRACE_WITH_<NAME>=OFF leaves one out. HEADRACE_HIGHS_ROOT names a folder with HiGHS's include/
# and lib/.

include(${CMAKE_CURRENT_LIST_DIR}/headrace-find.cmake)

function(headrace_find_coin)
  # Homebrew gives each package a folder of its own.
  set(suffixes coin coin-or clp/coin cbc/coin cgl/coin osi/coin coinutils/coin)
  headrace_find_solver(clp CONFIGS Clp=Coin::Clp coin-clp=coin-clp::coin-clp MODULE clp
    HEADERS Clp_C_Interface.h CoinMessageHandler.hpp LIBRARIES Clp CoinUtils SUFFIXES ${suffixes})
  headrace_find_solver(cbc CONFIGS Cbc=Coin::CbcSolver Cbc=Coin::Cbc coin-cbc=coin-cbc::coin-cbc MODULE cbc
    HEADERS Cbc_C_Interface.h OsiSolverInterface.hpp CglConfig.h
    LIBRARIES Cbc Cgl OsiClp Osi OPTIONAL CbcSolver NEEDS headrace::clp SUFFIXES ${suffixes})
  headrace_find_solver(osi CONFIGS Osi=Coin::Osi coin-osi=coin-osi::coin-osi MODULE osi
    HEADERS OsiSolverInterface.hpp CoinMessageHandler.hpp LIBRARIES Osi CoinUtils SUFFIXES ${suffixes})
  headrace_find_solver(ipopt CONFIGS coin-ipopt=coin-ipopt::coin-ipopt MODULE ipopt
    HEADERS IpStdCInterface.h LIBRARIES ipopt SUFFIXES coin coin-or)
endfunction()

function(headrace_find_highs)
  # The pip package highsbox, beside the Python on the PATH. It is searched last.
  find_program(headrace_python python3 NO_CACHE)
  set(pip "")
  if(headrace_python)
    cmake_path(GET headrace_python PARENT_PATH bin)
    file(GLOB pip ${bin}/../lib/python3*/*-packages/highsbox/highs_dist
         $ENV{HOME}/.local/lib/python3*/*-packages/highsbox/highs_dist)
  endif()
  # Its own config names a folder that it lacks, and would end the user's configure.
  set(configs highs=highs::highs)
  if("${CMAKE_PREFIX_PATH};$ENV{CMAKE_PREFIX_PATH};$ENV{PATH}" MATCHES highs_dist)
    set(configs "")
  endif()
  headrace_find_solver(highs CONFIGS ${configs} MODULE highs HEADERS interfaces/highs_c_api.h
    LIBRARIES highs SUFFIXES highs HINTS ${HEADRACE_HIGHS_ROOT} PATHS ${HEADRACE_HIGHS_HINT} ${pip})
endfunction()

# headrace_find_extra(<name> <target> <arguments of find_package>...)
function(headrace_find_extra name target)
  string(TOUPPER ${name} upper)
  if(TARGET headrace::${name} OR (DEFINED HEADRACE_WITH_${upper} AND NOT HEADRACE_WITH_${upper}))
    return()
  endif()
  if(NOT TARGET ${target})
    find_package(${ARGN} QUIET)
  endif()
  if(TARGET ${target})
    add_library(headrace::${name} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(headrace::${name} INTERFACE headrace::headrace ${target})
  endif()
endfunction()

# headrace_list_found(<result> <names>...)
function(headrace_list_found result)
  set(found "")
  foreach(name IN LISTS ARGN)
    if(TARGET headrace::${name})
      list(APPEND found ${name})
    endif()
  endforeach()
  set(${result} "${found}" PARENT_SCOPE)
endfunction()

headrace_find_coin()
headrace_find_highs()
headrace_find_solver(glpk CONFIGS glpk=glpk::glpk MODULE glpk HEADERS glpk.h LIBRARIES glpk)
headrace_find_extra(zones date::date-tz date CONFIG)
headrace_find_extra(mpi MPI::MPI_CXX MPI COMPONENTS CXX)

headrace_list_found(HEADRACE_SOLVERS clp cbc glpk highs)
headrace_list_found(HEADRACE_EXTRAS osi ipopt zones mpi)
if(NOT headrace_FIND_QUIETLY)
  string(JOIN " " headrace_found_text ${HEADRACE_SOLVERS} ${HEADRACE_EXTRAS})
  message(STATUS "headrace: found ${headrace_found_text}")
endif()
