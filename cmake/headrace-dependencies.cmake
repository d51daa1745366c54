# Finds the libraries that the headers include. A target that the user's project has already is
# taken as it is. It is a function, so that no variable of that project changes.

# Sets <problem> to a sentence about what is missing, or to nothing.
function(headrace_find_dependencies problem)
  set(${problem} "" PARENT_SCOPE)
  if(NOT TARGET Threads::Threads)
    find_package(Threads REQUIRED)
  endif()
  foreach(dependency IN ITEMS "fmt;9;fmt::fmt" "Eigen3;3.4;Eigen3::Eigen" "Boost;1.74;Boost::headers")
    list(POP_FRONT dependency package least target)
    if(NOT TARGET ${target})
      find_package(${package} ${least} CONFIG QUIET)
    endif()
    # Eigen 5 calls itself no match for an earlier version.
    if(NOT TARGET ${target} AND package STREQUAL Eigen3 AND Eigen3_CONSIDERED_VERSIONS MATCHES "(^|;)[5-9]")
      find_package(Eigen3 CONFIG QUIET)
    endif()
    if(NOT TARGET ${target})
      set(found "none was found")
      if(${package}_CONSIDERED_VERSIONS)
        list(GET ${package}_CONSIDERED_VERSIONS 0 version)
        set(found "this system's, ${version}, is too old")
      endif()
      set(${problem} "headrace needs ${package} ${least} or later, and ${found}. Install one, \
and add its folder to CMAKE_PREFIX_PATH." PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()
