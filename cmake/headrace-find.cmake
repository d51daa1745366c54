# How one solver is found: through its CMake config, else where pkg-config says, else in the usual
# folders. All is done inside functions, so that no variable of the user's project changes.

# Sets <result> to the first of the pairs "package=target" whose target exists or can be loaded.
function(headrace_find_config result)
  set(${result} "" PARENT_SCOPE)
  foreach(pair IN LISTS ARGN)
    string(REPLACE "=" ";" pair ${pair})
    list(POP_FRONT pair package target)
    if(NOT TARGET ${target})
      find_package(${package} CONFIG QUIET)
    endif()
    if(TARGET ${target})
      set(${result} ${target} PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

# headrace_find_solver(<name> ...) defines headrace::<name>, if the solver is on this machine.
#   CONFIGS    pairs of a CMake package and its target
#   MODULE     its name for pkg-config
#   HEADERS    one from each package that it includes, its own first
#   LIBRARIES  those that it must have, in the order of linking
#   OPTIONAL   those that only some builds have, which are linked first
#   NEEDS      other targets of ours
#   SUFFIXES, HINTS, PATHS  as for find_path
function(headrace_find_solver name)
  cmake_parse_arguments(arg "" MODULE "CONFIGS;HEADERS;LIBRARIES;OPTIONAL;NEEDS;SUFFIXES;HINTS;PATHS" ${ARGN})
  string(TOUPPER ${name} upper)
  if(TARGET headrace::${name} OR (DEFINED HEADRACE_WITH_${upper} AND NOT HEADRACE_WITH_${upper}))
    return()
  endif()
  foreach(needed IN LISTS arg_NEEDS)
    if(NOT TARGET ${needed})
      return()
    endif()
  endforeach()

  # A place that the user has named comes first.
  set(libraries "")
  set(folders "")
  set(flags "")
  if(NOT arg_HINTS AND NOT HEADRACE_${upper}_INCLUDE_DIR)
    headrace_find_config(libraries ${arg_CONFIGS})
  endif()
  if(NOT libraries)
    set(pc HEADRACE_PC_${upper})
    find_package(PkgConfig QUIET)
    if(PKG_CONFIG_FOUND AND arg_MODULE)
      pkg_check_modules(${pc} QUIET ${arg_MODULE})
    endif()

    set(variable HEADRACE_${upper}_INCLUDE_DIR)
    list(TRANSFORM arg_SUFFIXES PREPEND include/ OUTPUT_VARIABLE below_root)
    foreach(header IN LISTS arg_HEADERS)
      if(folders)
        string(MAKE_C_IDENTIFIER HEADRACE_${upper}_${header} variable)
      endif()
      find_path(${variable} ${header} HINTS ${folders} ${arg_HINTS} ${${pc}_INCLUDE_DIRS}
                PATHS ${arg_PATHS} PATH_SUFFIXES ${arg_SUFFIXES} ${below_root})
      mark_as_advanced(${variable})
      if(NOT ${variable})
        return()
      endif()
      list(APPEND folders ${${variable}})
    endforeach()
    list(REMOVE_DUPLICATES folders)

    # An optional library counts only beside a required one: elsewhere it is another version's.
    set(places HINTS ${arg_HINTS} ${${pc}_STATIC_LIBRARY_DIRS} PATHS ${arg_PATHS} PATH_SUFFIXES lib lib64)
    foreach(library IN LISTS arg_LIBRARIES)
      find_library(HEADRACE_${library}_LIBRARY NAMES ${library} lib${library} ${places})
      if(NOT HEADRACE_${library}_LIBRARY)
        return()
      endif()
      list(APPEND libraries ${HEADRACE_${library}_LIBRARY})
    endforeach()
    list(GET libraries 0 first)
    cmake_path(GET first PARENT_PATH beside)
    foreach(library IN LISTS arg_OPTIONAL)
      find_library(HEADRACE_${library}_LIBRARY NAMES ${library} lib${library} PATHS ${beside} NO_DEFAULT_PATH)
      if(HEADRACE_${library}_LIBRARY)
        list(PREPEND libraries ${HEADRACE_${library}_LIBRARY})
      endif()
    endforeach()

    # A static library does not bring its own dependencies. ClpSolver is left out, as it has symbols
    # that would take the place of CbcSolver's.
    if(first MATCHES "\\.(a|lib)$" AND NOT first MATCHES "\\.dll\\.a$")
      set(flags ${${pc}_STATIC_CFLAGS_OTHER})
      set(others ${${pc}_STATIC_LIBRARIES})
      list(REMOVE_ITEM others ClpSolver ${arg_LIBRARIES} ${arg_OPTIONAL})
      foreach(library IN LISTS others)
        find_library(HEADRACE_${library}_LIBRARY ${library} ${places})
        if(HEADRACE_${library}_LIBRARY)
          set(library ${HEADRACE_${library}_LIBRARY})
        endif()
        list(APPEND libraries ${library})
      endforeach()
    endif()
  endif()

  add_library(headrace::${name} INTERFACE IMPORTED GLOBAL)
  target_include_directories(headrace::${name} INTERFACE ${folders})
  target_compile_options(headrace::${name} INTERFACE ${flags})
  target_link_libraries(headrace::${name} INTERFACE headrace::headrace ${libraries} ${arg_NEEDS})
endfunction()
